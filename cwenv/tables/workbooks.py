"""Rows into an xlsx workbook. openpyxl is slow to import, so that waits until it is needed."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date, datetime, time
from itertools import islice
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from cwenv.support.atomic import StrPath, writing
from cwenv.support.errors import InputError
from cwenv.tables.pages.sheet_xml import MAX_SHEET_ROWS

# What XML cannot hold is spelt _x0007_, so text that is already spelt so needs the same.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4}_)")
_NOT_UNICODE = re.compile("[\ud800-\udfff\ufffe\uffff]")
_PLAIN = re.compile(r"[A-Za-z0-9][A-Za-z0-9 :.-]*")

# The columns of our own tables whose ISO text becomes a real date or time in a workbook.
_DATED: dict[str, type[date] | type[time]] = {
    "departure": datetime,
    "arrival": datetime,
    "actual_departure": datetime,
    "actual_arrival": datetime,
    "known_at": datetime,
    "start": datetime,
    "end": datetime,
    "first_day": date,
    "last_day": date,
    "window_start": time,
    "prefers_start": time,
}
_FORMATS = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", time: "hh:mm"}
_FIRST_YEAR = 1901  # Excel has no dates before 1900, and miscounts that year
_WIDEST = 60


@contextmanager
def new_workbook(path: StrPath) -> Iterator[Any]:
    """A write-only openpyxl workbook that is saved, whole, when the block ends."""
    from openpyxl import Workbook
    from openpyxl.writer.excel import ExcelWriter

    # What a full disk leaves open is closed here, or it would print a traceback when collected.
    with writing(path) as file, ZipFile(file, "w", ZIP_DEFLATED) as archive:
        book = Workbook(write_only=True)
        try:
            yield book
            ExcelWriter(book, archive).write_data()
        finally:
            for sheet in book:
                with suppress(Exception):
                    sheet.close()


def text_cell(sheet: Any, text: str) -> Any:
    """A cell that stays text, even when it looks like a formula and someone edits it."""
    from openpyxl.cell import WriteOnlyCell

    text = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    cell = WriteOnlyCell(sheet, _NOT_UNICODE.sub("\ufffd", text))
    cell.data_type = "s"
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True
    return cell


def add_table(
    book: Any,
    title: str,
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    rounded: bool = False,
) -> None:
    """A sheet with the header frozen at the top, and columns as wide as their first cells.

    With `rounded`, fractions show two decimals, though their cells keep them all.
    """
    from openpyxl.utils import get_column_letter

    body = list(islice(rows, MAX_SHEET_ROWS))
    if len(body) == MAX_SHEET_ROWS:
        raise InputError(f"An xlsx sheet holds {MAX_SHEET_ROWS:,} rows at most. Write CSV instead.")
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for number, column in enumerate(zip(header, *body[:100], strict=False), 1):
        width = max(len(f"{one:.2f}" if isinstance(one, float) else str(one)) for one in column)
        sheet.column_dimensions[get_column_letter(number)].width = min(width, _WIDEST) + 3
    sheet.append([heading_cell(sheet, text) for text in header])
    dated = [(place, _DATED[name]) for place, name in enumerate(header) if name in _DATED]
    for row in body:
        values = list(row)
        for place, kind in dated:
            values[place] = _as_dated(values[place], kind)
        sheet.append([value_cell(sheet, value, rounded) for value in values])


def heading_cell(sheet: Any, text: str, size: int = 11) -> Any:
    from openpyxl.styles import Font

    cell = text_cell(sheet, text)
    cell.font = Font(name="Calibri", size=size, bold=True)
    return cell


def value_cell(sheet: Any, value: object, rounded: bool = False) -> object:
    """Text stays text, and a date or a time is a real one."""
    if isinstance(value, str):
        if not value or _PLAIN.fullmatch(value):
            return value or None
        return text_cell(sheet, value)
    if isinstance(value, float):
        if not math.isfinite(value):
            return str(value)
        return formatted_cell(sheet, value, "#,##0.00") if rounded else value
    if isinstance(value, date | time):
        return formatted_cell(sheet, value, _FORMATS[type(value)])
    return value


def formatted_cell(sheet: Any, value: object, number_format: str) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if isinstance(value, date) and value.year < _FIRST_YEAR:
        return text_cell(sheet, value.isoformat())
    cell = WriteOnlyCell(sheet, value)
    cell.number_format = number_format
    return cell


def _as_dated(value: object, kind: type[date] | type[time]) -> object:
    try:
        return kind.fromisoformat(value) if isinstance(value, str) else value
    except ValueError:
        return value
