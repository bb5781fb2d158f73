"""The KPIs, from an episode's totals. Free of numba, so that replays can use it too."""

from typing import Any, TypeAlias

from cwenv.model.costs import Costs
from cwenv.model.tally import Totals
from cwenv.support.clock import HOUR

# Counts are int, and the rest float.
Kpis: TypeAlias = dict[str, Any]

LABELS = {
    "undercoverage_pct": "Uncovered trips, %",
    "trips": "Trips",
    "covered": "Covered",
    "uncovered": "Uncovered",
    "engineers": "Engineers",
    "working_engineers": "Working engineers",
    "engineers_with_48h_rest": "Engineers with a 48 h rest a week",
    "trips_per_engineer_week": "Trips an engineer a week",
    "driving_hours_per_engineer_week": "Driving hours an engineer a week",
    "working_hours_per_engineer_week": "Working hours an engineer a week",
    "home_trip_pct": "Trips from home, %",
    "delayed_trips_per_week": "Delayed trips a week",
    "delay_hours_per_delayed_trip": "Delay hours a delayed trip",
    "delay_hours_per_trip": "Delay hours a trip",
    "van_rides": "Van rides",
    "held_away_hours": "Hours held away",
    "on_call_hours_per_engineer_week": "On-call hours an engineer a week",
    "days_off_kept_pct": "Days off kept, %",
    "start_shift_hours": "Start shift, hours",
    "vans_out": "Vans out",
    "reliefs": "Reliefs",
    "cancelled": "Cancelled trips",
    "absent_days": "Days absent",
    "cost": "Cost",
    "extra_jobs_pct": "Jobs for the extra board, %",
    "unfilled": "Unfilled jobs",
    "unfilled_pct": "Unfilled jobs, % of trips",
    "extra_wait_hours": "Hours that filled jobs waited",
    "extra_engineers": "Extra engineers",
    "extra_reliefs": "Reliefs of extra engineers",
    "run_arounds": "Run-arounds",
    "night_starts_pct": "Night starts, %",
    "pay": "Pay",
}


def _over(amount: float, count: float) -> float:
    """An average, which over nothing is 0."""
    return amount / count if count else 0.0


def from_totals(totals: Totals, days: float, costs: Costs) -> Kpis:
    """The KPIs of `days` days."""
    trips = totals.trips
    covered = totals.covered
    weeks = days / 7
    whole_weeks = days // 7
    engineer_weeks = totals.working_engineers * weeks
    rested_weeks = totals.working_engineers * whole_weeks - totals.weeks_without_rest
    driving = totals.driving_minutes / HOUR
    working = driving + totals.van_minutes / HOUR
    delay = totals.delay_minutes / HOUR
    held = totals.held_minutes / HOUR
    cost = (
        costs.uncovered * (trips - covered)
        + costs.delay_hour * delay
        + costs.van * totals.van_rides
        + costs.held_hour * held
        + costs.relief * totals.reliefs
        + costs.engineer_week * totals.engineers * weeks
        + costs.run_around * totals.run_arounds
        + costs.day_off * totals.days_off_touched
        + costs.unfilled * totals.unfilled
    )
    return {
        "undercoverage_pct": _over(100 * (trips - covered), trips),
        "trips": trips,
        "covered": covered,
        "uncovered": trips - covered,
        "engineers": totals.engineers,
        "working_engineers": totals.working_engineers,
        "engineers_with_48h_rest": _over(rested_weeks, whole_weeks),
        "trips_per_engineer_week": _over(covered, engineer_weeks),
        "driving_hours_per_engineer_week": _over(driving, engineer_weeks),
        "working_hours_per_engineer_week": _over(working, engineer_weeks),
        "home_trip_pct": _over(100 * totals.home_trips, covered),
        "delayed_trips_per_week": _over(totals.delayed_trips, weeks),
        "delay_hours_per_delayed_trip": _over(delay, totals.delayed_trips),
        "delay_hours_per_trip": _over(delay, trips),
        "van_rides": totals.van_rides,
        "held_away_hours": held,
        "on_call_hours_per_engineer_week": _over(totals.on_call_minutes / HOUR, engineer_weeks),
        "days_off_kept_pct": 100 - _over(100 * totals.days_off_touched, totals.days_off),
        "start_shift_hours": _over(totals.start_shift_minutes / HOUR, totals.start_shifts),
        "vans_out": totals.vans_out,
        "reliefs": totals.reliefs,
        "cancelled": totals.cancelled,
        "absent_days": totals.absent_days,
        "cost": float(cost),
        "extra_jobs_pct": _over(100 * (trips - covered + totals.reliefs), trips),
        "unfilled": totals.unfilled,
        "unfilled_pct": _over(100 * totals.unfilled, trips),
        "extra_wait_hours": totals.extra_wait_minutes / HOUR,
        "extra_engineers": totals.extra_engineers,
        "extra_reliefs": totals.extra_reliefs,
        "run_arounds": totals.run_arounds,
        "night_starts_pct": _over(100 * totals.night_starts, totals.starts),
        "pay": float(totals.pay),
    }
