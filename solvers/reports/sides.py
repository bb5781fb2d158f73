"""The engineers' side of a result, beside the railroad's."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from cwenv.model.roster import Roster, has_days_off
from solvers.reports.pages import Cell


class Figure(NamedTuple):
    """A KPI as a column of a report."""

    key: str
    heading: str
    decimals: int

    def text(self, value: float) -> str:
        return cost_words(value) if self.key == "cost" else f"{value:,.{self.decimals}f}"


RAILROAD = (
    Figure("undercoverage_pct", "Uncovered, %", 2),
    Figure("cost", "Cost", 1),
    Figure("van_rides", "Van rides", 1),
    Figure("reliefs", "Reliefs", 1),
    Figure("delay_hours_per_trip", "Delay, h a trip", 2),
)
ENGINEERS = (
    Figure("days_off_kept_pct", "Days off kept, %", 1),
    Figure("start_shift_hours", "Start shift, h", 2),
    Figure("on_call_hours_per_engineer_week", "On call, h a week", 1),
    Figure("held_away_hours", "Hours held away", 0),
)
START_SHIFT = (
    "Start shift is how far, round the clock, an engineer's start moves from one tour of duty to "
    "the next."
)


_DAYS_OFF_KEPT = "days_off_kept_pct"
_NONE_GIVEN = "none given"


def days_off_headline(kpis: Mapping[str, float], roster: Roster) -> tuple[str, str]:
    """A figure and its label."""
    if has_days_off(roster):
        return f"{kpis[_DAYS_OFF_KEPT]:.1f}%", "of days off kept"
    return "no", "days off"


def applies(key: str, roster: Roster) -> bool:
    return key != _DAYS_OFF_KEPT or has_days_off(roster)


def figure_values(
    figures: Iterable[Figure], kpis: Mapping[str, float], roster: Roster
) -> list[float | str]:
    return [kpis[one.key] if applies(one.key, roster) else _NONE_GIVEN for one in figures]


def figure_cells(
    figures: Iterable[Figure], kpis: Mapping[str, float], roster: Roster
) -> list[Cell]:
    return [
        Cell(one.text(kpis[one.key]) if applies(one.key, roster) else _NONE_GIVEN)
        for one in figures
    ]


def both_sides(kpis: Mapping[str, float], roster: Roster | None = None) -> list[str]:
    """A sentence for the railroad and one for its engineers, from KPIs or their means."""
    railroad = [
        f"{100 - kpis['undercoverage_pct']:.2f}% of trips covered",
        _mean_count(kpis["van_rides"], "van ride"),
    ]
    if kpis["reliefs"]:
        railroad.append(_mean_count(kpis["reliefs"], "relief"))
    railroad.append(f"cost {cost_words(kpis['cost'])}")
    days_off = f"{kpis[_DAYS_OFF_KEPT]:.1f}% of days off kept"
    if roster is not None and not has_days_off(roster):
        days_off = "no days off"
    return [
        f"For the railroad: {', '.join(railroad)}.",
        f"For the engineers: {days_off}, "
        f"start shift {kpis['start_shift_hours']:.1f} h, "
        f"{kpis['on_call_hours_per_engineer_week']:.0f} h a week on call.",
    ]


def cost_words(cost: float) -> str:
    """With a decimal only while it is small."""
    return f"{cost:,.1f}" if cost < 10_000 else f"{cost:,.0f}"


def _mean_count(mean: float, noun: str) -> str:
    figure = f"{mean:,.1f}".removesuffix(".0")
    return f"{figure} {noun}" if figure == "1" else f"{figure} {noun}s"
