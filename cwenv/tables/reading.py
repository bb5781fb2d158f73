"""Find the table in a file, under its titles and among its empty rows."""

import re
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError, warn
from cwenv.tables import delimited
from cwenv.tables.columns import Columns, rows_phrase
from cwenv.tables.decoding import open_text, read_bytes
from cwenv.tables.headers import Header, Layout, checked_choices
from cwenv.tables.sheets import sheets

MAX_TABLE_BYTES = 200 * 2**20

_HEADER_WITHIN = 100
_MAX_LINES = 3_000_000
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old xls workbook, or one with a password",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF": "a PDF",
    b"PAR1": "a Parquet file",
}
_REMARK = re.compile(r"#(?!\d)|(grand |sub)?totals?\b|sum\b|count\b", re.IGNORECASE)


class _Reading(NamedTuple):
    """One way to read the file: a sheet, or the text split at one delimiter."""

    source: str
    rows: Iterator[list[str]]
    delimiter: str = ""


def read_columns(
    path: StrPath, layout: Layout, columns: Mapping[str, str] | None, encoding: str | None
) -> Columns:
    """The cells of each field that the file has."""
    chosen = checked_choices(columns, layout)
    readings = _readings(path, encoding)
    nearest: tuple[Header, str] | None = None
    failure = None
    for reading in readings:
        try:
            top, header = _likeliest_header(reading, layout, chosen)
        except InputError as error:  # quotes that make no sense may do so at another delimiter
            failure = failure or error
            continue
        where = f"{reading.source}, row {top}"
        if not header.lack:
            table = _body(reading, header, header.columns(where), top)
            if not reading.delimiter:
                _mention_other_sheets(reading, readings, layout, chosen)
            return table
        if any(header.cells) and (not nearest or header.score > nearest[0].score):
            nearest = header, where
    if nearest and not failure:
        raise InputError(f"{nearest[1]}: {nearest[0].lack}")
    raise failure or InputError(f"{path} is empty. It should hold a table of {layout.what}.")


def _readings(path: StrPath, encoding: str | None) -> Iterator[_Reading]:
    data = read_bytes(path, MAX_TABLE_BYTES)
    for mark, name in _OTHER_FORMATS.items():
        if data.startswith(mark):
            raise InputError(f"{path} is {name}. Save the table as plain CSV or xlsx.")
    if data.startswith(b"PK\x03\x04"):
        for name, rows in sheets(data, path):
            yield _Reading(f"{path}, sheet {name!r}", rows)
        return
    if max(data.count(b"\n"), data.count(b"\r")) > _MAX_LINES:
        raise InputError(f"{path} is over the limit of {_MAX_LINES:,} lines. Split it by date.")
    text = open_text(data, path, encoding)
    for delimiter in delimited.DELIMITERS:
        yield _Reading(str(path), delimited.rows(text, delimiter, path), delimiter)


def _likeliest_header(
    reading: _Reading, layout: Layout, chosen: Mapping[str, str]
) -> tuple[int, Header]:
    """The first row with every needed column, else the nearest miss. Reads no further."""
    best = 0, Header([], layout, chosen)
    for number, row in enumerate(islice(reading.rows, _HEADER_WITHIN), 1):
        header = Header(row, layout, chosen)
        if not header.lack:
            return number, header
        if header.score > best[1].score:
            best = number, header
    return best


def _body(reading: _Reading, header: Header, places: dict[str, int], top: int) -> Columns:
    headers = {field: header.cells[column] for field, column in places.items()}
    table = Columns(reading.source, headers, set(header.chosen))
    targets = [(table.cells[field].append, column) for field, column in places.items()]
    width, limit = len(header.cells), header.layout.max_rows
    last = max(places.values())
    notes = []
    for number, row in enumerate(reading.rows, top + 1):
        if len(row) > width and reading.delimiter == "," and "".join(row[width:]).strip():
            raise InputError(
                f"{reading.source}, row {number}: it has {len(row)} cells and the header has "
                f"{width}. Put quotation marks round a cell with a comma, or head every column."
            )
        row += [""] * (last + 1 - len(row))
        if row[last].strip() in ("", header.cells[last]):
            filled = [text for cell in row if (text := cell.strip(" \t\n\xa0\ufeff\x1a"))]
            if _is_no_record(filled, header):
                notes += [number] if filled else []
                continue
        if len(table) == limit:
            raise InputError(
                f"{reading.source} is over the limit of {limit:,} rows of {header.layout.what}. "
                "Keep only the rows that you need."
            )
        table.rows.append(number)
        for append, column in targets:
            append(row[column].strip())
    if reading.delimiter:
        for cells in table.cells.values():
            cells[:] = [delimited.unguarded(c) if c[:1] in "'=" else c for c in cells]
    if notes:
        warn(f"{reading.source}: left out {rows_phrase(notes)} with only a note, total or header.")
    return table


def _is_no_record(filled: list[str], header: Header) -> bool:
    """Whether a row is empty, a note, a total, or the header over again."""
    return (
        len(filled) <= 1
        or (len(filled) <= 3 and bool(_REMARK.match(filled[0])))
        or filled == [cell for cell in header.cells if cell]
    )


def _mention_other_sheets(
    read: _Reading, others: Iterator[_Reading], layout: Layout, chosen: Mapping[str, str]
) -> None:
    for other in others:
        if not _likeliest_header(other, layout, chosen)[1].lack:
            warn(
                f"{other.source} also holds {layout.what} and was left out. Only the first such "
                f"sheet is read ({read.source}): copy the rows there to use them."
            )
