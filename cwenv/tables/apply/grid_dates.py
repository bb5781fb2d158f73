"""The dates that head a roster's grid."""

import re
from contextlib import suppress
from datetime import date

from cwenv.tables.cells.dates import date_of
from cwenv.tables.cells.text import CellError, name_key
from cwenv.tables.columns import Columns

_WEEKDAY = r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
NO_YEAR = re.compile(
    rf"(?:{_WEEKDAY},? ?)?(\d\d?[-/.]\d\d?|\d\d?[-/. ]?{_MONTH}|{_MONTH}[-/ ]?\d\d?)"
    rf"\.?(?: {_WEEKDAY})?"
)


def grid_dates(table: Columns, names: list[str], order: str, start: date | None) -> list[date]:
    """One with no year is nearest the one before it, a title's year, or the horizon's start."""
    years = (found[0] for _, text in table.remarks if (found := re.search(r"\b20\d\d\b", text)))
    near = date(int(year), 7, 2) if (year := next(years, "")) else start
    days: list[date] = []
    for name in names:
        text = name_key(table.headers[name])
        texts = [text]
        near = days[-1] if days else near
        if found := NO_YEAR.fullmatch(text):
            if near is None:
                raise table.error("the grid's dates have no year. Write each as 2026-01-31.")
            mark = " " if re.search("[a-z]", found[1]) else "/"
            texts = [f"{found[1]}{mark}{near.year + step}" for step in (-1, 0, 1)]
        fitting = []
        for text in texts:
            with suppress(CellError):
                fitting.append(date_of(text, order.replace("ymd", "mdy") if found else order))
        if not fitting:
            raise table.error(f"{table.named(name)} is not a date. Head it as 2026-01-31.")
        days.append(min(fitting, key=lambda day: abs(day - (near or day))))
        if found and len(days) == 1:
            table.note(f"the grid's dates have no year, so {table.named(name)} is {days[0]}.")
    return days
