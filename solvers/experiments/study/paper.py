"""The figures of Jia Guo and Jonathan F. Bard, "Call Window Scheduling for Freight Rail Engineers".

`paper-results.csv` holds their four tables of means over 25 instances. `paper-tests.csv` holds the
means and p-values of their ANOVA and paired t-tests, where 0 stands for under 0.001.
"""

import csv
from functools import cache
from pathlib import Path
from typing import Any

from solvers.experiments.study.grid import LEVELS

CREDIT = 'Jia Guo and Jonathan F. Bard, "Call Window Scheduling for Freight Rail Engineers"'


def _read(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(Path(__file__).with_name(name).read_text("utf-8").splitlines()))


@cache
def rows() -> dict[tuple[Any, ...], dict[str, float]]:
    """The figures by their level of each factor."""
    found = {}
    for row in _read("paper-results.csv"):
        district, planner, beta, window, delay, van = (row.pop(factor) for factor in LEVELS)
        figures = {key: float(text) for key, text in row.items()}
        home = figures.pop("trips_from_home")
        away = figures.pop("trips_from_away")
        figures["home_trip_pct"] = round(100 * home / (home + away), 2)
        found[district, planner, float(beta), int(window), int(delay), van == "true"] = figures
    return found


@cache
def tests() -> dict[tuple[Any, ...], dict[str, Any]]:
    """By district, planner, β, factor and KPI. The planner or β is None if it is the factor."""
    found = {}
    for row in _read("paper-tests.csv"):
        beta = float(row["beta"]) if row["beta"] else None
        found[row["district"], row["planner"] or None, beta, row["factor"], row["kpi"]] = {
            "means": [float(mean) for mean in row["means"].split()],
            "p_value": float(row["p_value"]),
        }
    return found
