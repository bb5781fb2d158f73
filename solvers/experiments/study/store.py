"""The results file: a row a case, from which a study resumes."""

import math
import os
from collections.abc import Callable
from typing import Any

from cwenv.model.kpis import LABELS
from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError
from cwenv.tables.columns import CellError, Columns, name
from cwenv.tables.headers import Layout
from cwenv.tables.reading import read_columns
from cwenv.tables.writing import write_table
from solvers.experiments.study.grid import LEVELS, MAX_CASES, Case, Grid, plain

VERSION = 1
FIGURES = (*LABELS, "one_pass_undercoverage_pct", "held_out_undercoverage_pct", "seconds")
HEADER = (*Case._fields, *FIGURES, "settings", "version")

Figures = dict[str, float]
Results = dict[Case, Figures]

_LAYOUT = Layout(
    "study results",
    dict.fromkeys(HEADER, ""),
    needs=[[field] for field in HEADER],
    max_rows=MAX_CASES,
    has_column_option=False,
)
_ELSEWHERE = "Choose another --out, or remove the file to start again."


def write_results(path: StrPath, grid: Grid, results: Results) -> None:
    """In the grid's order, whatever order the cases finished in."""
    rows = (
        (
            *case,
            *(plain(float(results[case][key])) for key in FIGURES),
            grid.settings[case.district].text,
            VERSION,
        )
        for case in grid
        if case in results
    )
    write_table(path, HEADER, rows)


def read_results(path: StrPath, grid: Grid) -> Results:
    """The grid's cases that the file holds. Refuses a file that finishing the grid would mix."""
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"{path} is not a file, and a study reads its results back. Name a file.")
    if not os.path.exists(path) or not os.path.getsize(path):
        return {}
    try:
        table = read_columns(path, _LAYOUT, None, None)
    except InputError as error:
        raise InputError(
            f"{path} exists, and cannot be resumed as a study. {_ELSEWHERE}\n{error}"
        ) from None
    for index, version in enumerate(table.parsed("version", _number)):
        if version != VERSION:
            raise table.fault(index, f"it is from another version of callwindow. {_ELSEWHERE}")
    stored = _parse(table)
    for index, (case, text) in enumerate(zip(stored, table.cells["settings"], strict=True)):
        setting = grid.settings.get(case.district)
        if setting and text != setting.text:
            theirs, ours = set(text.split()), set(setting.text.split())
            raise table.fault(
                index,
                f"it is a result with {' '.join(sorted(theirs - ours)) or 'other settings'}, but "
                f"this study has {' '.join(sorted(ours - theirs)) or setting.text}. {_ELSEWHERE}",
            )
    results = {case: stored[case] for case in grid if case in stored}
    if len(results) < len(grid):
        for index, case in enumerate(stored):
            for field, level in case._asdict().items():
                if level not in grid.levels[field]:
                    raise table.fault(
                        index,
                        f"it is a result with {field} {level}, which these options leave out. "
                        "Widen them to hold it, or choose another --out.",
                    )
    return results


def _parse(table: Columns) -> Results:
    readers: dict[str, Callable[[str], Any]] = {"district": name, "planner": name}
    readers["van_home"] = _truth
    fields = (table.parsed(field, readers.get(field, _number)) for field in (*LEVELS, "instance"))
    cases = list(map(Case._make, zip(*fields, strict=True)))
    names = [" ".join(map(str, case)) for case in cases]
    table.refuse_repeats("the case", names, "Remove one of the rows.")
    figures = zip(*(table.parsed(key, _number) for key in FIGURES), strict=True)
    return {
        case: dict(zip(FIGURES, values, strict=True))
        for case, values in zip(cases, figures, strict=True)
    }


def _number(text: str) -> float:
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        number = math.nan
    if not 0 <= number < 1e12:
        raise CellError("is not a figure of a study. Remove the row, and its case will run again.")
    return plain(number)


def _truth(text: str) -> bool:
    word = text.casefold()
    if word not in ("true", "false", "1", "0"):  # xlsx holds them as digits
        raise CellError("is neither true nor false. Remove the row, and its case will run again.")
    return word in ("true", "1")
