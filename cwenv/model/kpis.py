"""The KPIs, from an episode's totals. Free of numba, so that replays can use it too."""

from collections.abc import Mapping
from typing import Any

from cwenv.support.clock import HOUR

BREAK_MINUTES = 48 * HOUR
UNCOVERED_WEIGHT = 5

# `rested_weeks` counts the pairs of a working engineer and a whole week that hold a 48 h break.
# `on_call_minutes` is of working engineers too.
TOTALS = (
    "trips",
    "covered",
    "engineers",
    "working_engineers",
    "rested_weeks",
    "home_trips",
    "driving_minutes",
    "van_minutes",
    "van_rides",
    "delayed_trips",
    "delay_minutes",
    "held_minutes",
    "on_call_minutes",
)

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
}


def _over(amount: float, count: float) -> float:
    """An average, which over nothing is 0."""
    return amount / count if count else 0.0


def from_totals(totals: Mapping[str, Any], days: float) -> dict[str, Any]:
    """The KPIs of `days` days."""
    trips, covered = totals["trips"], totals["covered"]
    weeks = days / 7
    engineer_weeks = totals["working_engineers"] * weeks
    driving, delay = totals["driving_minutes"] / HOUR, totals["delay_minutes"] / HOUR
    working = driving + totals["van_minutes"] / HOUR
    return {
        "undercoverage_pct": _over(100 * (trips - covered), trips),
        "trips": trips,
        "covered": covered,
        "uncovered": trips - covered,
        "engineers": totals["engineers"],
        "working_engineers": totals["working_engineers"],
        "engineers_with_48h_rest": _over(totals["rested_weeks"], days // 7),
        "trips_per_engineer_week": _over(covered, engineer_weeks),
        "driving_hours_per_engineer_week": _over(driving, engineer_weeks),
        "working_hours_per_engineer_week": _over(working, engineer_weeks),
        "home_trip_pct": _over(100 * totals["home_trips"], covered),
        "delayed_trips_per_week": _over(totals["delayed_trips"], weeks),
        "delay_hours_per_delayed_trip": _over(delay, totals["delayed_trips"]),
        "delay_hours_per_trip": _over(delay, trips),
        "van_rides": totals["van_rides"],
        "held_away_hours": totals["held_minutes"] / HOUR,
        "on_call_hours_per_engineer_week": _over(totals["on_call_minutes"] / HOUR, engineer_weeks),
    }
