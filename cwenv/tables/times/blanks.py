"""Blank times, filled in from another column of the same row."""

import numpy as np

from cwenv.tables.columns import Columns, is_nothing
from cwenv.tables.times.choosing import Timing
from cwenv.tables.times.dates import split_date
from cwenv.tables.times.moments import Flags


def blank_times(table: Columns, name: str) -> Flags:
    cells = table.cells[name]
    blanks = {cell for cell in cells if len(cell) < 6 and is_nothing(cell)}
    if not blanks:
        return np.zeros(len(cells), np.bool_)
    return np.array([cell in blanks for cell in cells])


def borrow(table: Columns, timing: Timing, lender: Timing, rows: Flags) -> Flags:
    """In these rows, give `timing` the time of `lender`. Returns the rows that got one."""
    rows = rows & ~blank_times(table, lender.main)
    if not rows.any():
        return rows
    cells = list(table.cells[timing.main])
    dates = lender.parts.get("date") if lender.parts.get("date") != timing.parts.get("date") else ""
    offsets = lender.parts.get("offset") if "offset" not in lender.lent else ""
    for index in np.flatnonzero(rows).tolist():
        text = table.cells[lender.main][index]
        if not split_date(text)[0]:
            if dates and (day := split_date(table.cells[dates][index])[0]):
                text = f"{day} {text}"
            elif offsets and (days := table.cells[offsets][index].lstrip("+")).isdigit():
                text = f"{text} +{days}"
        cells[index] = text
    table.cells[timing.main] = cells
    return rows


def clear(table: Columns, names: list[str], rows: Flags) -> None:
    if rows.any():
        for name in names:
            pairs = zip(table.cells[name], rows.tolist(), strict=True)
            table.cells[name] = ["" if unwanted else cell for cell, unwanted in pairs]
