"""Rows into an xlsx workbook. openpyxl is slow to import, so that waits until it is needed."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain, islice
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from cwenv.support.atomic import StrPath, writing
from cwenv.support.errors import InputError
from cwenv.tables.sheet_xml import MAX_SHEET_ROWS

# What XML cannot hold is spelt _x0007_, so text that is already spelt so needs the same.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4}_)")
_NOT_UNICODE = re.compile("[\ud800-\udfff\ufffe\uffff]")
_PLAIN = re.compile(r"[A-Za-z0-9][A-Za-z0-9 :.-]*")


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
    book: Any, title: str, header: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """A sheet with the header frozen at the top, and columns as wide as their first cells."""
    from openpyxl.utils import get_column_letter

    body = list(islice(rows, MAX_SHEET_ROWS))
    if len(body) == MAX_SHEET_ROWS:
        raise InputError(f"An xlsx sheet holds {MAX_SHEET_ROWS:,} rows at most. Write CSV instead.")
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for number, column in enumerate(zip(header, *body[:100], strict=False), 1):
        width = min(40, max(len(str(value)) for value in column))
        sheet.column_dimensions[get_column_letter(number)].width = width + 3
    for row in chain([header], body):
        sheet.append([_cell(sheet, value) for value in row])


def _cell(sheet: Any, value: object) -> object:
    if isinstance(value, str):
        return value if _PLAIN.fullmatch(value) else text_cell(sheet, value) if value else None
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
