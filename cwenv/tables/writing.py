"""Tables on their way out, as CSV, TSV or xlsx."""

from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

from cwenv.support.atomic import StrPath, write_text
from cwenv.support.errors import InputError
from cwenv.tables import workbooks
from cwenv.tables.pages import delimited

_OTHER_FORMATS = (".pdf", ".xls", ".ods", ".docx", ".html", ".json", ".ics", ".gz", ".zip")


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """The table as CSV. Text that a spreadsheet would run gets an apostrophe before it."""
    return delimited.text_of(chain([header], rows), ",")


def check_table_name(path: StrPath) -> None:
    """Refuse a name that promises a format which CSV would only pass for."""
    if Path(path).suffix.lower() in _OTHER_FORMATS:
        raise InputError(f"Cannot write a table as {path}. End the name in .csv, .tsv or .xlsx.")


def write_table(path: StrPath, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write xlsx or TSV if the name ends so, and otherwise CSV. Pass numbers as numbers."""
    check_table_name(path)
    suffix = Path(path).suffix.lower()
    if suffix == ".xlsx":
        with workbooks.new_workbook(path) as book:
            workbooks.add_table(book, "Table", header, rows)
    else:
        delimiter = "\t" if suffix == ".tsv" else ","
        write_text(path, delimited.text_of(chain([header], rows), delimiter))
