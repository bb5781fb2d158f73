"""The engineers' side of a result, beside the railroad's."""

from collections.abc import Mapping
from typing import NamedTuple


class Figure(NamedTuple):
    """A KPI as a column of a report."""

    key: str
    heading: str
    decimals: int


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


def both_sides(kpis: Mapping[str, float]) -> list[str]:
    """A sentence for the railroad and one for its engineers, from KPIs or their means."""
    reliefs = f", {_count(kpis['reliefs'])} reliefs" if kpis["reliefs"] else ""
    return [
        f"For the railroad: {100 - kpis['undercoverage_pct']:.2f}% of trips covered, "
        f"{_count(kpis['van_rides'])} van rides{reliefs}, cost {kpis['cost']:,.1f}.",
        f"For the engineers: {kpis['days_off_kept_pct']:.1f}% of days off kept, "
        f"start shift {kpis['start_shift_hours']:.1f} h, "
        f"{kpis['on_call_hours_per_engineer_week']:.0f} h a week on call.",
    ]


def _count(mean: float) -> str:
    return f"{mean:,.1f}".removesuffix(".0")
