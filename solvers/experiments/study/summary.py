"""A finished study's means and tests, with the paper's beside them."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from solvers.experiments.study import paper
from solvers.experiments.study.grid import LEVELS, Grid
from solvers.experiments.study.store import FIGURES, Results

LAYERED = "undercoverage_pct"
ONE_PASS = "one_pass_undercoverage_pct"
HELD_OUT = "held_out_undercoverage_pct"

# The paper's ten KPIs, and the two figures that it leaves out.
TESTED = (
    *(LAYERED, ONE_PASS, HELD_OUT, "working_engineers", "engineers_with_48h_rest"),
    *("trips_per_engineer_week", "driving_hours_per_engineer_week"),
    *("working_hours_per_engineer_week", "home_trip_pct", "delayed_trips_per_week"),
    *("delay_hours_per_delayed_trip", "delay_hours_per_trip"),
)
# Each table of the paper is of one level of these, and pools the cases of the others.
GROUP = ("district", "planner", "beta")
POOLED = ("window", "max_delay", "van_home")

Row = dict[str, Any]


@dataclass(frozen=True)
class Summary:
    """`rows` are means over the instances, and `effects` are tests. docs/paper.md lists the keys.

    A mean is None where a row of an earlier version lacks its figure. `seconds` is processor time,
    which alone differs between runs.
    """

    grid: Grid
    rows: list[Row]
    effects: list[Row]
    seconds: float

    @property
    def main_beta(self) -> float:
        """The one to show first: that of the paper's tables, or else the largest."""
        return max(self.grid.levels["beta"], key=lambda beta: (beta == LEVELS["beta"][-1], beta))

    def groups(self) -> Iterator[Row]:
        for levels in product(*(self.grid.levels[factor] for factor in GROUP)):
            yield dict(zip(GROUP, levels, strict=True))

    def rows_of(self, **levels: Any) -> list[Row]:
        return [row for row in self.rows if levels.items() <= row.items()]

    def effects_of(self, **levels: Any) -> list[Row]:
        return [effect for effect in self.effects if levels.items() <= effect.items()]

    def mean(self, key: str, **levels: Any) -> tuple[float, float | None]:
        """Ours over some rows, and the paper's if it gives that mean."""
        rows = self.rows_of(**levels)
        ours = float(np.mean([row[key] for row in rows]))
        if levels.keys() == set(GROUP):  # these it prints, for β = 1.0 too
            for effect in self.effects_of(**levels | {"beta": None}):
                if theirs := effect["kpis"][key]["paper"]:
                    return ours, theirs["means"][effect["levels"].index(levels["beta"])]
        if all(key in (row["paper"] or ()) for row in rows):
            return ours, float(np.mean([row["paper"][key] for row in rows]))
        return ours, None


def summarise(grid: Grid, results: Results) -> Summary:
    # A row for each case, in the grid's order, and a column for each figure.
    table = np.array([[results[case].get(key, math.nan) for key in FIGURES] for case in grid])
    tested = table[:, [FIGURES.index(key) for key in TESTED]]
    by_level = tested.reshape(*map(len, grid.levels.values()), len(TESTED))
    effects: list[Row] = []
    for factor in (*POOLED, "beta", "planner"):
        if len(grid.levels[factor]) > 1:
            effects += _effects(grid, by_level, factor)
    seconds = float(table[:, FIGURES.index("seconds")].sum())
    return Summary(grid, list(_means(grid, table)), effects, seconds)


def _means(grid: Grid, table: NDArray[np.float64]) -> Iterator[Row]:
    """A row for each combination of levels, over its instances."""
    means = table.reshape(-1, len(grid.levels["instance"]), len(FIGURES)).mean(1)
    combinations = product(*(grid.levels[factor] for factor in LEVELS))
    for levels, figures in zip(combinations, means.tolist(), strict=True):
        row = dict(zip(LEVELS, levels, strict=True))
        row |= zip(FIGURES, map(_known, figures), strict=True)
        del row["seconds"]
        as_in_paper = grid.settings[row["district"]].as_in_paper
        row["paper"] = paper.rows().get(levels) if as_in_paper else None
        yield row


def _effects(grid: Grid, by_level: NDArray[np.float64], factor: str) -> Iterator[Row]:
    """As in the paper: one-way ANOVA for window and delay, and else paired t-tests.

    `by_level` has an axis for each field of a case, and a last one for the tested KPIs.
    """
    levels = list(grid.levels[factor])
    paired = len(levels) == 2 and factor not in ("window", "max_delay")
    papers_grid = all(tuple(grid.levels[name]) == LEVELS[name] for name in (*POOLED, factor))
    # Each test keeps to one level of the fixed factors, so their axes go first.
    fixed = [name for name in GROUP if name != factor]
    axes = [list(grid.levels).index(name) for name in (*fixed, factor)]
    by_level = np.moveaxis(by_level, axes, range(len(axes)))
    for places in np.ndindex(*by_level.shape[: len(fixed)]):
        group: Row = dict.fromkeys(GROUP)
        for name, place in zip(fixed, places, strict=True):
            group[name] = grid.levels[name][place]
        samples = by_level[places].reshape(len(levels), -1, len(TESTED))
        means = samples.mean(1)
        p_values = _p_values(samples, paired)
        as_in_paper = papers_grid and grid.settings[group["district"]].as_in_paper
        theirs = paper.tests() if as_in_paper else {}
        kpis = {
            key: {
                "means": means[:, column].tolist(),
                "p_value": p_values[column],
                "paper": theirs.get((*group.values(), factor, key)),
            }
            for column, key in enumerate(TESTED)
        }
        test = "paired t-test" if paired else "ANOVA"
        yield group | {"factor": factor, "levels": levels, "test": test, "kpis": kpis}


def _p_values(samples: NDArray[np.float64], paired: bool) -> list[float | None]:
    """One for each tested KPI, from samples by level, case and KPI."""
    test = stats.ttest_rel if paired else stats.f_oneway
    with warnings.catch_warnings(action="ignore"):  # a KPI that never varies has no test
        result = test(*samples, axis=0)
    p_values = np.broadcast_to(result.pvalue, len(TESTED))  # one NaN, if there are too few
    return [_known(p_value) for p_value in p_values.tolist()]


def _known(figure: float) -> float | None:
    return None if math.isnan(figure) else figure
