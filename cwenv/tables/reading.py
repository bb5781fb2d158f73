"""Find the table in a file, under its titles, and give its cells to a reader."""

from collections.abc import Callable, Iterator, Mapping
from itertools import chain, islice
from typing import NamedTuple, TypeVar

from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError
from cwenv.tables import delimited
from cwenv.tables.bad_rows import read_rows
from cwenv.tables.body import Body
from cwenv.tables.columns import Columns
from cwenv.tables.decoding import open_text, read_bytes
from cwenv.tables.halves import join_halves
from cwenv.tables.headers import Header, Layout, checked_choices, stacked
from cwenv.tables.rivals import settle_rivals
from cwenv.tables.sheets import Sheet, sheets
from cwenv.tables.unread import lack_of_times

MAX_TABLE_BYTES = 200 * 2**20

_HEADER_WITHIN = 100
_SAMPLE_ROWS = 200
_MAX_LINES = 3_000_000
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old xls workbook, or one with a password",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF": "a PDF",
    b"PAR1": "a Parquet file",
}

Result = TypeVar("Result")


class _Reading(NamedTuple):
    """One way to read the file: a sheet, or the text split at one delimiter."""

    source: str
    rows: Iterator[list[str]]
    delimiter: str = ""
    sheet: Sheet | None = None


class _Top(NamedTuple):
    """The first rows of a reading, and the likeliest header among them."""

    rows: list[list[str]]
    header: Header
    number: int  # of the header's last row, from 1


def read_table(
    path: StrPath,
    layout: Layout,
    read: Callable[[Columns], Result],
    *,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    skip_bad_rows: bool | None = False,
) -> Result:
    """What `read` makes of the file's table. With `skip_bad_rows` None, errors do not offer it."""
    chosen = checked_choices(columns, layout)
    readings = _readings(path, encoding, layout.sheet)
    reading, top = _find_table(path, readings, layout, chosen)
    body = Body(reading.source, top.header, reading.delimiter)
    body.add_titles(top.rows[: top.number - 1])
    body.add_rows(chain(top.rows[top.number :], reading.rows), top.number + 1)
    table = body.table()
    if reading.sheet:
        table = reading.sheet.without_continuations(table)
        reading.sheet.check(table)
    if untimed := lack_of_times(top.header, body.sample):
        raise InputError(f"{reading.source}, row {top.number}: {untimed}")
    join_halves(table)
    settle_rivals(table, layout, top.number)
    if reading.sheet and reading.sheet.name != layout.sheet:
        _mention_other_sheets(table, readings, layout, chosen)
    return read_rows(table, read, body.faults, skip_bad_rows)


def read_columns(
    path: StrPath, layout: Layout, columns: Mapping[str, str] | None, encoding: str | None
) -> Columns:
    """The cells of each field that the file has."""
    return read_table(
        path, layout, lambda table: table, columns=columns, encoding=encoding, skip_bad_rows=None
    )


def _find_table(
    path: StrPath, readings: Iterator[_Reading], layout: Layout, chosen: Mapping[str, str]
) -> tuple[_Reading, _Top]:
    nearest: tuple[_Reading, _Top] | None = None
    failure = None
    for reading in readings:
        try:
            top = _top(reading, layout, chosen)
        except InputError as error:  # quotes that make no sense may do so at another delimiter
            failure = failure or error
            continue
        if not top.header.lack:
            return reading, top
        if any(top.header.cells) and (not nearest or top.header.score > nearest[1].header.score):
            nearest = reading, top
    if failure or not nearest:
        raise failure or InputError(f"{path} is empty. It should hold a table of {layout.what}.")
    reading, top = nearest
    if reading.sheet:
        reading.sheet.check_header(reading.source)
    untimed = lack_of_times(top.header, top.rows[top.number :][:_SAMPLE_ROWS])
    lack = f"{untimed} Also, {top.header.lack}" if untimed else top.header.lack
    raise InputError(f"{reading.source}, row {top.number}: {lack}")


def _readings(path: StrPath, encoding: str | None, first_sheet: str) -> Iterator[_Reading]:
    data = read_bytes(path, MAX_TABLE_BYTES)
    for mark, name in _OTHER_FORMATS.items():
        if data.startswith(mark):
            raise InputError(f"{path} is {name}. Save the table as plain CSV or xlsx.")
    if data.startswith(b"PK\x03\x04"):
        for sheet in sorted(sheets(data, path), key=lambda sheet: sheet.name != first_sheet):
            yield _Reading(f"{path}, sheet {sheet.name!r}", sheet.rows(), sheet=sheet)
        return
    if max(data.count(b"\n"), data.count(b"\r")) > _MAX_LINES:
        raise InputError(f"{path} is over the limit of {_MAX_LINES:,} lines. Split it by date.")
    text = open_text(data, path, encoding)
    for delimiter in delimited.DELIMITERS:
        yield _Reading(str(path), delimited.rows(text, delimiter, path), delimiter)


def _top(reading: _Reading, layout: Layout, chosen: Mapping[str, str]) -> _Top:
    """The first row, or two rows together, with every needed column. Else the nearest miss."""
    rows = list(islice(reading.rows, 1))
    best = _Top(rows, Header([], layout, chosen), 0)
    for number in range(1, _HEADER_WITHIN + 1):
        if len(rows) < number:
            break
        rows += islice(reading.rows, 1)
        top = _Top(rows, Header(rows[number - 1], layout, chosen), number)
        if len(rows) > number:
            lower = Header(rows[number], layout, chosen)
            both = Header(stacked(rows[number - 1], rows[number], layout), layout, chosen)
            fields = [one.score[0] for one in (top.header, lower) if not one.lack]
            if not both.lack and both.score[0] > max(fields, default=0):
                top = _Top(rows, both, number + 1)
        if not top.header.lack:
            return top
        if top.header.score > best.header.score:
            best = top
    return best


def _mention_other_sheets(
    table: Columns, others: Iterator[_Reading], layout: Layout, chosen: Mapping[str, str]
) -> None:
    for other in others:
        if not _top(other, layout, chosen).header.lack:
            table.unread.append(other.source.rpartition(", ")[2])
            table.notes.append(
                f"{other.source} also holds {layout.what} and was left out. Only the first such "
                f"sheet is read ({table.source}): copy the rows there to use them."
            )
