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
    cube = np.array([[results[case].get(key, math.nan) for key in FIGURES] for case in grid])
    means = cube.reshape(-1, len(grid.levels["instance"]), len(FIGURES)).mean(1)
    rows = []
    combinations = product(*(grid.levels[factor] for factor in LEVELS))
    for levels, figures in zip(combinations, means.tolist(), strict=True):
        known = (None if math.isnan(figure) else figure for figure in figures)
        row = dict(zip((*LEVELS, *FIGURES), (*levels, *known), strict=True))
        del row["seconds"]
        row["paper"] = paper.rows().get(levels) if grid.settings[levels[0]].as_in_paper else None
        rows.append(row)
    tested = cube[:, [FIGURES.index(key) for key in TESTED]]
    tested = tested.reshape(*map(len, grid.levels.values()), len(TESTED))
    effects = [
        effect
        for factor in (*POOLED, "beta", "planner")
        if len(grid.levels[factor]) > 1
        for effect in _effects(grid, tested, factor)
    ]
    return Summary(grid, rows, effects, float(cube[:, FIGURES.index("seconds")].sum()))


def _effects(grid: Grid, cube: NDArray[np.float64], factor: str) -> Iterator[Row]:
    """As in the paper: one-way ANOVA for window and delay, and else paired t-tests."""
    levels = list(grid.levels[factor])
    paired = len(levels) == 2 and factor not in ("window", "max_delay")
    fixed = [name for name in GROUP if name != factor]
    axes = [list(grid.levels).index(name) for name in (*fixed, factor)]
    cube = np.moveaxis(cube, axes, range(len(axes)))
    papers_grid = all(tuple(grid.levels[name]) == LEVELS[name] for name in (*POOLED, factor))
    for at in np.ndindex(*cube.shape[: len(fixed)]):
        group: Row = dict.fromkeys(GROUP)
        group |= {name: grid.levels[name][i] for name, i in zip(fixed, at, strict=True)}
        samples = cube[at].reshape(len(levels), -1, len(TESTED))
        with warnings.catch_warnings(action="ignore"):  # a KPI that never varies has no test
            result = (stats.ttest_rel if paired else stats.f_oneway)(*samples, axis=0)
        p_values = np.broadcast_to(result.pvalue, len(TESTED))  # one NaN, if there are too few
        theirs = (
            paper.tests() if papers_grid and grid.settings[group["district"]].as_in_paper else {}
        )
        kpis = {
            key: {
                "means": means,
                "p_value": None if math.isnan(p_value) else p_value,
                "paper": theirs.get((*group.values(), factor, key)),
            }
            for key, means, p_value in zip(
                TESTED, samples.mean(1).T.tolist(), p_values.tolist(), strict=True
            )
        }
        test = "paired t-test" if paired else "ANOVA"
        yield group | {"factor": factor, "levels": levels, "test": test, "kpis": kpis}
