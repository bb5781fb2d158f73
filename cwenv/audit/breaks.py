"""Kept breaks: no tour touches one, unless its train overran. Then the whole break follows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from cwenv.audit.breach import Breach
from cwenv.audit.days import Days
from cwenv.audit.record import Leg, Record
from cwenv.audit.rests import call_came
from cwenv.audit.rows import Row
from cwenv.model.trips import Trips
from cwenv.support.clock import duration


class Overruns:
    """How soon each train was due to end. A log does not say, so that takes the planned trips."""

    def __init__(self, trips: Trips | None) -> None:
        self._trips = trips
        self._rows: dict[str, list[int]] = defaultdict(list)
        for row, name in enumerate(trips.ids if trips else ()):
            self._rows[name].append(row)

    def due(self, train: Row) -> int:
        """For a train that is not among the trips, the soonest that it can have been due."""
        if self._trips is None or train.trip not in self._rows:
            return train.start + 1
        same_id = (self._trips[row] for row in self._rows[train.trip])
        plan = min(same_id, key=lambda trip: abs(trip.departure - train.start))
        return train.start + plan.arrival - plan.departure


def check_breaks(record: Record, days: Days, overruns: Overruns | None) -> Iterator[Breach]:
    """With no `overruns`, every train ran to plan."""
    iso = record.clock.iso
    owed = 0  # the break that the tour before came home late for
    for tour in _tours(record):
        first = tour[0]
        if owed and first.before and first.call is not None:
            rested = first.call - first.before.duty.end
            if rested < owed:
                yield first.breach(
                    "short_break",
                    f"{call_came(record, first.call, rested)}; the whole break of {duration(owed)} "
                    "is owed after coming home late for it.",
                    owed,
                    rested,
                )
        owed = 0
        ends = max(leg.duty.end for leg in tour)
        touched = range(days.holding(first.duty.start), days.holding(ends - 1) + 1)
        day = next(filter(days.is_kept, touched), None)
        if day is None:
            continue
        begins = days.begins(day)
        if overruns and _due_home(tour, overruns) <= begins:
            owed = days.break_from(day)
            continue
        culprit = next(leg for leg in tour if leg.duty.end > begins)
        what = "day off" if days.is_off(day) else "day of leave"
        yield culprit.breach(
            "break",
            f"The tour from {iso(first.duty.start)} to {iso(ends)} touches "
            f"the {what} that begins at {iso(begins)}.",
        )


def _tours(record: Record) -> Iterator[list[Leg]]:
    """The legs from each leaving of home until getting back."""
    tour: list[Leg] = []
    for leg in record.legs:
        if tour and leg.from_home:
            yield tour
            tour = []
        tour.append(leg)
    yield tour


def _due_home(tour: Sequence[Leg], overruns: Overruns) -> int:
    """When the tour would have ended, had its last train run to plan."""
    last = tour[-1]
    if last.role == "train":
        return overruns.due(last.duty)
    train = last.before
    if last.from_home or not train or train.role != "train" or last.after_rest:
        return last.duty.end  # no train can be blamed
    van = last.duty.end - last.duty.start
    return overruns.due(train.duty) + (van if train.from_home else 0)
