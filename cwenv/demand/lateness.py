"""Learning a railroad's own lateness and rates of absence from its records."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from cwenv.model.disruption import MOST_EARLY, MOST_LATE, SHARES, Absence, Disruption
from cwenv.model.trips import CANCELLED, EXTRA, NOT_GIVEN, PLANNED, Integers, Trips
from cwenv.support.clock import HOUR, Horizon

_ON_TIME = (0.0,) * len(SHARES)
_FEWEST_KNOWN_TIMES = 20


def learn_disruption(
    trips: Trips | None, absences: Sequence[Absence], horizon: Horizon, engineers: int
) -> Disruption:
    """What the records show. What they do not show is taken not to happen."""
    engineers = max(1, engineers, len({absence.engineer for absence in absences}))
    leave, sick = (_days_absent(absences, horizon, kind) for kind in ("leave", "sick"))
    days = engineers * horizon.days
    rates = {"leave": leave / days, "sickness": min(1, sick / max(1, days - leave))}
    actual = trips.actuals if trips else None
    if trips is None or actual is None:
        return Disruption(
            departure_minutes=_ON_TIME,
            length_minutes=_ON_TIME,
            cancelled=0,
            extra=0,
            leave=rates["leave"],
            sickness=rates["sickness"],
        )
    planned = max(1, int((actual.status != EXTRA).sum()))
    overruns = (actual.arrival - actual.departure) - (trips.arrival - trips.departure)
    return Disruption(
        departure_minutes=_points((actual.departure - trips.departure)[actual.status == PLANNED]),
        length_minutes=_points(overruns[actual.status != CANCELLED]),
        cancelled=int((actual.status == CANCELLED).sum()) / planned,
        extra=min(1, int((actual.status == EXTRA).sum()) / planned),
        leave=rates["leave"],
        sickness=rates["sickness"],
        known_hours=_known_hours(np.minimum(trips.departure, actual.departure), actual.known_at),
    )


def _points(minutes: Integers) -> tuple[float, ...]:
    if not len(minutes):
        return _ON_TIME
    return tuple(np.clip(np.quantile(minutes, SHARES), -MOST_EARLY, MOST_LATE).round().tolist())


def _known_hours(departures: Integers, known_at: Integers) -> tuple[float, ...]:
    """The even spread that has the same quartiles as the times on record."""
    given = known_at != NOT_GIVEN
    if given.sum() < _FEWEST_KNOWN_TIMES:
        return Disruption.known_hours
    low, high = np.quantile((departures - known_at)[given] / HOUR, (0.25, 0.75))
    half = (high - low) / 2
    return tuple(np.clip((high + half, low - half), 3, 48).round(1).tolist())


def _days_absent(absences: Sequence[Absence], horizon: Horizon, kind: str) -> int:
    last_day = horizon.first_day + timedelta(horizon.days - 1)
    days: set[tuple[str, int]] = set()
    for absence in absences:
        if absence.kind == kind:
            first = max(absence.first_day, horizon.first_day).toordinal()
            last = min(absence.last_day, last_day).toordinal()
            days.update((absence.engineer, day) for day in range(first, last + 1))
    return len(days)


def describe_disruption(disruption: Disruption) -> str:
    def points(minutes: Sequence[float]) -> str:
        return ", ".join(f"{one:+.0f}" for one in minutes[1:-1])

    return (
        "Learned from the records, for look-alike episodes:\n"
        f"  departure against plan at 5, 25, 50, 75, 95 and 99%: "
        f"{points(disruption.departure_minutes)} min\n"
        f"  length against plan, the same: {points(disruption.length_minutes)} min\n"
        f"  {disruption.cancelled:.1%} of trips cancelled, {disruption.extra:.1%} extra; "
        f"leave on {disruption.leave:.1%} of days, sickness on {disruption.sickness:.1%}"
    )
