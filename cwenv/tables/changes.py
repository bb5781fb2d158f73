"""Tables of dated changes to a roster."""

from collections.abc import Iterable
from typing import Any

from cwenv.model.roster import Change
from cwenv.support.atomic import StrPath
from cwenv.tables.apply.absences import changes_of
from cwenv.tables.cells.windows import window_text
from cwenv.tables.infer.absences import CHANGES
from cwenv.tables.reading import read_table
from cwenv.tables.writing import write_table

HEADER = ("engineer", "date", "window")


def read_changes(path: StrPath, **how: Any) -> tuple[Change, ...]:
    return read_table(path, CHANGES, changes_of, **how)


def write_changes(path: StrPath, changes: Iterable[Change]) -> None:
    write_table(path, HEADER, map(change_row, changes))


def change_row(change: Change) -> tuple[str, str, str]:
    return change.engineer, change.date.isoformat(), window_text(*change[2:])
