"""The results file: a row a case, from which a study resumes."""

import io
import math
import os
import re
from collections.abc import Callable
from typing import Any
from zipfile import ZipFile

from cwenv.model.kpis import LABELS
from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError, first_few
from cwenv.tables.cells.text import CellError, name
from cwenv.tables.columns import Columns
from cwenv.tables.decoding import read_bytes
from cwenv.tables.infer.headers import Kind
from cwenv.tables.pages.splits import MAX_TABLE_BYTES, splits
from cwenv.tables.reading import read_table
from cwenv.tables.writing import write_table
from solvers.experiments.study.grid import LEVELS, MAX_CASES, Case, Grid, plain

OWN_FIGURES = ("one_pass_undercoverage_pct", "held_out_undercoverage_pct", "seconds")
# The figures that each version added. A row has all of its own version's, and of those before.
ADDED = {
    1: (
        *("undercoverage_pct", "trips", "covered", "uncovered", "engineers", "working_engineers"),
        *("engineers_with_48h_rest", "trips_per_engineer_week", "driving_hours_per_engineer_week"),
        *("working_hours_per_engineer_week", "home_trip_pct", "delayed_trips_per_week"),
        *("delay_hours_per_delayed_trip", "delay_hours_per_trip", "van_rides", "held_away_hours"),
        *("on_call_hours_per_engineer_week", *OWN_FIGURES),
    ),
    2: (
        *("days_off_kept_pct", "start_shift_hours", "vans_out", "reliefs", "cancelled"),
        *("absent_days", "cost"),
    ),
    3: (
        *("extra_jobs_pct", "unfilled", "unfilled_pct", "extra_wait_hours", "extra_engineers"),
        *("extra_reliefs", "run_arounds", "night_starts_pct", "pay"),
    ),
}
FIGURES = (*LABELS, *OWN_FIGURES)
HEADER = (*Case._fields, *FIGURES, "settings", "version")

# A figure that is newer than its row is unknown, and is left out.
Figures = dict[str, float]
Results = dict[Case, Figures]

_KIND = Kind(
    "study",
    "study results",
    dict.fromkeys(HEADER, ""),
    needs=[[field] for field in (*Case._fields, *ADDED[1], "settings", "version")],
    max_rows=MAX_CASES,
)
_ELSEWHERE = "Choose another --out, or remove the file to start again."
_RUN_AGAIN = "Remove the row, and its case will run again."


def write_results(path: StrPath, grid: Grid, results: Results) -> None:
    """In the grid's order, whatever order the cases finished in."""
    rows = (
        (
            *case,
            *(plain(float(figures[key])) if key in figures else "" for key in FIGURES),
            grid.settings[case.district].text,
            _version_of(figures),
        )
        for case in grid
        if (figures := results.get(case))
    )
    write_table(path, HEADER, rows)


def _version_of(figures: Figures) -> int:
    return max(version for version, keys in ADDED.items() if figures.keys() >= set(keys))


def read_results(path: StrPath, grid: Grid) -> Results:
    """The grid's cases that the file holds. Refuses a file that finishing the grid would mix."""
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"{path} is not a file, and a study reads its results back. Name a file.")
    if not os.path.exists(path) or not os.path.getsize(path):
        return {}
    try:
        table = read_table(path, _KIND, lambda table: table, skip_bad_rows=None)
    except InputError as error:
        raise InputError(
            f"{path} exists, and cannot be resumed as a study. {_ELSEWHERE}\n{error}"
        ) from None
    stored = _parse(table)
    for index, (case, text) in enumerate(zip(stored, table.cells["settings"], strict=True)):
        setting = grid.settings.get(case.district)
        if setting and text != setting.text:
            raise table.fault(index, f"{_difference(text, setting.text)} {_ELSEWHERE}")
    results = {case: stored[case] for case in grid if case in stored}
    if len(results) < len(grid):
        if added := _added(path, table):
            raise InputError(
                f"{path} has {added}, which would be lost when the study rewrites it. Keep your "
                "own work in a copy and take it out of this file, or choose another --out."
            )
        for index, case in enumerate(stored):
            for field, level in case._asdict().items():
                if level not in grid.levels[field]:
                    raise table.fault(
                        index,
                        f"it is a result with {field} {level}, which these options leave out. "
                        "Widen them to hold it, or choose another --out.",
                    )
    return results


def _added(path: StrPath, table: Columns) -> str:
    """What a user has put in the file beside the study's own rows and columns."""
    data = read_bytes(path, MAX_TABLE_BYTES)
    own_rows = {table.layout.header_row, *table.rows}
    own_columns = set(table.places.values())
    found: dict[object, str] = {}
    for split in splits(path, data, None, table.layout, lambda message: None):
        if split.source != table.source:
            found[split.source] = split.source.rpartition(", ")[2]
        elif split.separator == table.layout.separator:
            for number, row in enumerate(split.rows, 1):
                for column in (column for column, cell in enumerate(row) if cell.strip()):
                    if number not in own_rows:
                        found.setdefault(f"row {number}", f"a note in row {number}")
                    elif column not in own_columns:
                        found.setdefault(column, f"the column {row[column][:40]!r}")
    if table.layout.sheet:
        with ZipFile(io.BytesIO(data)) as book:
            if any(re.search("comments|drawings|pivot", part) for part in book.namelist()):
                found["parts"] = "comments or charts"
    return first_few(list(found.values()), 6)


def _difference(stored: str, asked: str) -> str:
    theirs = " ".join(word for word in stored.split() if word not in asked.split())
    ours = " ".join(word for word in asked.split() if word not in stored.split())
    if not theirs:
        return f"it is a result without {ours or 'these settings'}, which this study has."
    return f"it is a result with {theirs}, but this study has {ours or 'no such setting'}."


def _parse(table: Columns) -> Results:
    versions = table.parsed("version", _number)
    for index, version in enumerate(versions):
        if version not in ADDED:
            raise table.fault(index, f"it is from another version of callwindow. {_ELSEWHERE}")
    readers: dict[str, Callable[[str], Any]] = {"district": name, "planner": name}
    readers["van_home"] = _truth
    fields = (table.parsed(field, readers.get(field, _number)) for field in (*LEVELS, "instance"))
    cases = list(map(Case._make, zip(*fields, strict=True)))
    names = [" ".join(map(str, case)) for case in cases]
    table.refuse_repeats("the case", names, "Remove one of the rows.")
    results: Results = {case: {} for case in cases}
    for key in FIGURES:
        since = next((version for version, keys in ADDED.items() if key in keys), math.inf)
        numbers = table.parsed(key, _figure) if key in table.cells else [None] * len(cases)
        for index, (case, number) in enumerate(zip(cases, numbers, strict=True)):
            if number is not None:
                results[case][key] = number
            elif versions[index] >= since:
                raise table.fault(index, f"it has no {key}. {_RUN_AGAIN}")
    return results


def _figure(text: str) -> float | None:
    return _number(text) if text else None


def _number(text: str) -> float:
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        number = math.nan
    if not 0 <= number < 1e18:
        raise CellError(f"is not a figure of a study. {_RUN_AGAIN}")
    return plain(number)


def _truth(text: str) -> bool:
    word = text.casefold()
    if word not in ("true", "false", "1", "0"):  # xlsx holds them as digits
        raise CellError(f"is neither true nor false. {_RUN_AGAIN}")
    return word in ("true", "1")
