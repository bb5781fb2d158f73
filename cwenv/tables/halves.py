"""Columns of AM and PM, which belong to the times on their left."""

import re

from cwenv.tables.columns import Columns, is_nothing
from cwenv.tables.headers import HALF, base_of
from cwenv.tables.times.fields import END

_AM_OR_PM = re.compile(r"[ap]\.?(m\.?)?", re.IGNORECASE)
_ON_12_HOURS = re.compile(r"(\S+[ T])?(0?\d|1[0-2])([:.]?\d\d){0,2}")


def join_halves(table: Columns) -> None:
    by_place = {place: name for name, place in table.places.items() if base_of(name) != HALF}
    names = [name for name in table.cells if base_of(name) == HALF]
    for name in names:
        owner = by_place.get(table.places.pop(name) - 1, "")
        # One such column, after both times, may only name the shift.
        is_shift = len(names) == 1 and base_of(owner) in (END, "window_end")
        halves = table.cells.pop(name)
        if not any(halves):
            continue
        if owner and not is_shift and all(map(_belong_together, table.cells[owner], halves)):
            pairs = zip(table.cells[owner], halves, strict=True)
            table.cells[owner] = [time if is_nothing(time) else f"{time} {m}" for time, m in pairs]
        else:
            table.note(
                f"did not use {table.named(name)}. If it belongs to some times, write it in "
                "their cells, as 7:05 PM."
            )


def _belong_together(time: str, half: str) -> bool:
    return is_nothing(time) or bool(_AM_OR_PM.fullmatch(half) and _ON_12_HOURS.fullmatch(time))
