"""Rows of CSV and TSV, in and out."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import TextIO

from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError

DELIMITERS = ",;\t|"

_MAX_LINE = 100_000
_END = "\0end"
# A spreadsheet runs a cell that starts so. Apostrophes count, so that one can always come off.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r])")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')


def rows(text: TextIO, delimiter: str, path: StrPath) -> Iterator[list[str]]:
    """Every row from the top of the text, empty ones included."""
    text.seek(0)
    # The extra last line comes back as a row of its own unless an open quote swallows it.
    reader = csv.reader(chain(_lines(text), [_END]), delimiter=delimiter, skipinitialspace=True)
    count = 0
    try:
        for row in reader:
            if row and row[-1].endswith(_END):
                if row == [_END]:
                    return
                break
            count += 1
            yield row
    except csv.Error:
        pass
    raise InputError(
        f"{path}, row {count + 1}: a quotation mark is never closed, or the row is over "
        f"{_MAX_LINE:,} characters. Mend the row, or save the table again as CSV."
    )


def _lines(text: TextIO) -> Iterator[str]:
    while line := text.readline(_MAX_LINE):
        if len(line) == _MAX_LINE:
            raise csv.Error
        yield line


def unguarded(cell: str) -> str:
    """The text of a cell, without what kept a spreadsheet from running or converting it."""
    if cell.startswith("'") and _FORMULA.match(cell):
        return cell[1:]
    kept = _KEPT_AS_TEXT.fullmatch(cell)
    return kept[1] if kept else cell


def text_of(table: Iterable[Sequence[object]], delimiter: str) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerows(map(_guarded, row) for row in table)
    return text.getvalue()


def _guarded(cell: object) -> object:
    if isinstance(cell, str):
        # The csv module would leave a lone carriage return unquoted, and so start a new row.
        cell = cell.replace("\r", "\n")
        return "'" + cell if _FORMULA.match(cell) else cell
    return str(cell).lower() if isinstance(cell, bool) else cell
