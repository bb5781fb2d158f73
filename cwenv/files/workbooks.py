"""Rows of xlsx workbooks, in and out."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from typing import Any

from cwenv.errors import InputError
from cwenv.files.atomic import StrPath, writing

MAX_SHEET_ROWS = 1_048_576

_MEGABYTE = 2**20
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def sheets(data: bytes, path: StrPath) -> Iterator[tuple[str, Iterator[list[str]]]]:
    """The name and the rows of each sheet, with every cell as text."""
    import openpyxl

    with _damage_refused(path), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    for sheet in book.worksheets:
        yield sheet.title, _rows(sheet, path)


def _rows(sheet: Any, path: StrPath) -> Iterator[list[str]]:
    with _damage_refused(path):
        sheet.reset_dimensions()
        for row in sheet.iter_rows(values_only=True):
            yield [_text(value) for value in row]


def _text(value: object) -> str:
    if isinstance(value, datetime | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return "{}:{:02d}".format(*divmod(round(value.total_seconds() / 60), 60))
    return "" if value is None else str(value)


@contextmanager
def _damage_refused(path: StrPath) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise InputError(f"{path} is not a sound xlsx workbook. Save it again.") from error


@contextmanager
def new_workbook(path: StrPath) -> Iterator[Any]:
    """A write-only openpyxl workbook that is saved, whole, when the block ends."""
    import openpyxl

    with writing(path) as file:
        book = openpyxl.Workbook(write_only=True)
        yield book
        book.save(file)


def text_cell(sheet: Any, text: str) -> Any:
    """A cell that stays text, even when it looks like a formula and someone edits it."""
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, _NOT_XML.sub("\ufffd", text))
    cell.data_type = "s"
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True
    return cell


def add_table(book: Any, title: str, table: Any) -> None:
    sheet = book.create_sheet(title)
    for row in table:
        sheet.append([text_cell(sheet, v) if isinstance(v, str) else v for v in row])
