"""The ways to split a file into rows: each of its sheets, or its text at each separator."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError
from cwenv.tables.decoding import open_text
from cwenv.tables.layout import Layout
from cwenv.tables.pages import delimited
from cwenv.tables.pages.sheets import Sheet, sheets

MAX_TABLE_BYTES = 200 * 2**20

_MAX_LINES = 3_000_000
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old xls workbook, or one with a password",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF": "a PDF",
    b"PAR1": "a Parquet file",
}


class Split(NamedTuple):
    source: str
    rows: Iterator[list[str]]
    sheet: Sheet | None = None
    separator: str = ""
    code_page: str = ""


def splits(
    path: StrPath, data: bytes, encoding: str | None, first: Layout, tell: Callable[[str], None]
) -> Iterator[Split]:
    """Those that `first` names come first. `tell` hears of a code page that had to be chosen."""
    for mark, name in _OTHER_FORMATS.items():
        if data.startswith(mark):
            raise InputError(f"{path} is {name}. Save the table as plain CSV or xlsx.")
    if data.startswith(b"PK\x03\x04"):
        for sheet in sorted(sheets(data, path), key=lambda sheet: sheet.name != first.sheet):
            yield Split(f"{path}, sheet {sheet.name!r}", sheet.rows(), sheet)
        return
    if max(data.count(b"\n"), data.count(b"\r")) > _MAX_LINES:
        raise InputError(f"{path} is over the limit of {_MAX_LINES:,} lines. Split it by date.")
    text = open_text(data, path, encoding, first.encoding, tell)
    code_page = "" if text.encoding.lower().startswith("utf") else text.encoding
    for separator in dict.fromkeys(first.separator + delimited.DELIMITERS):
        yield Split(str(path), delimited.rows(text, separator, path), None, separator, code_page)
