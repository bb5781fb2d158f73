"""The line-up and the log, cut back to what was known at a minute."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from cwenv.board.state.log import rows_by_engineer
from cwenv.district import District
from cwenv.model.extra_board import LONGEST_WAIT
from cwenv.model.log import DutyLog, LogRow
from cwenv.model.network import NO_LINK
from cwenv.model.roster import Roster
from cwenv.model.trips import CANCELLED, EXTRA, NOT_GIVEN, PLANNED, Actuals, Trips
from cwenv.support.clock import DAY, HOUR, minutes


def known_trips(trips: Trips, now: int, notice: int) -> Trips:
    """Each trip with its news if that is out, and with its real length if it has arrived.

    News with no time is out only when it must be: at the call for the earlier departure.
    """
    nothing = np.zeros(len(trips), np.int64)
    actual = trips.actuals or Actuals(trips.departure, trips.arrival, nothing, nothing + NOT_GIVEN)
    latest = np.minimum(trips.departure, actual.departure) - notice
    known_at = np.where(actual.known_at == NOT_GIVEN, latest, np.minimum(actual.known_at, latest))
    changed = (actual.status != PLANNED) | (actual.departure != trips.departure)
    heard = changed & (known_at <= now)
    departure = np.where(heard, actual.departure, trips.departure)
    planned_arrival = departure + trips.arrival - trips.departure
    actuals = Actuals(
        departure,
        np.where(actual.arrival <= now, actual.arrival, planned_arrival),
        np.where(heard, actual.status, PLANNED),
        np.where(heard, known_at, NOT_GIVEN),
    )
    plan = trips.origin, trips.destination, trips.departure, trips.arrival
    known = Trips(trips.cities, *plan, trips.ids, actuals=actuals)
    return known.select(heard | (actual.status != EXTRA))


class _Calls:
    """Which rows of a log had been called by `now`, and what was then known of their ends."""

    def __init__(self, district: District, trips: Trips, now: int) -> None:
        assert trips.actuals
        self._district = district
        self._now = now
        self._notice = minutes(district.rules.notice_hours)
        self._lanes: dict[tuple[str, str], list[tuple[str, int]]] = defaultdict(list)
        departures = trips.actuals.departure
        near = (abs(departures - now) < DAY) & (trips.actuals.status != CANCELLED)
        for number in np.flatnonzero(near).tolist():
            trip = trips[number]
            self._lanes[trip.origin, trip.destination].append((trip.id, int(departures[number])))

    def made(self, row: LogRow, home: str, longest_delay: int) -> bool:
        if row.start <= self._now or row.kind == "service":  # which is booked, and not called
            return True
        if row.called_at is not None:
            return row.called_at <= self._now
        van_out = row.kind == "van" and row.origin == home
        if row.kind not in ("train", "recrew") and not van_out:
            return False
        # A delayed train is given out at its own time, which is more than the notice before it.
        lead = self._notice + (self._van(row) if van_out else 0)
        departs = row.start + lead - self._notice
        if departs - lead <= self._now:
            return True
        lane = self._lanes[(row.destination, row.origin) if van_out else row[3:5]]
        named = [trip for trip in lane if f"{trip[0]} ".startswith(f"{row.trip} ")]
        fitting = [
            departure
            for _, departure in named or lane
            if 0 <= departs - departure <= longest_delay
            and (named or (departs - departure) % HOUR == 0)
        ]
        return max(fitting, default=departs) - lead <= self._now

    def as_known(self, row: LogRow) -> LogRow:
        if row.kind == "service" or (row.end is not None and row.end <= self._now):
            return row
        if row.kind == "train":
            return row._replace(end=None, relieved_at=None)
        usual = {"waiting": 0, "recrew": minutes(self._district.relief_hours)}
        length = usual[row.kind] if row.kind in usual else self._van(row)
        return row._replace(end=max(row.start + length, self._now), relieved_at=None)

    def _van(self, row: LogRow) -> int:
        network = self._district.network
        link = NO_LINK
        if row.origin and row.destination:
            ends = (np.array(network.cities.index(city)) for city in row[3:5])
            link = int(network.link_between(*ends))
        return max(network.van_minutes) if link == NO_LINK else network.van_minutes[link]


def known_log(
    district: District, everyone: Roster, pool: int, trips: Trips, now: int
) -> tuple[DutyLog, list[LogRow]]:
    """The log as it stood, and the rows that came later. `trips` are those of `known_trips`."""
    log = district.log or DutyLog((), clock=district.clock)
    by_engineer = rows_by_engineer(log, district.cities)
    calls = _Calls(district, trips, now)
    kept: list[LogRow] = []
    later: list[LogRow] = []
    for number, engineer in enumerate(everyone):
        longest_delay = district.max_delay * HOUR if number < pool else LONGEST_WAIT
        rows = by_engineer.get(engineer.name, [])
        count = 0
        for row in rows:
            booked_far_ahead = row.kind == "service" and row.start > now + LONGEST_WAIT
            if booked_far_ahead or not calls.made(row, engineer.home, longest_delay):
                break
            if count and (end := kept[-1].end) and end > row.start:  # a van that was a guess
                kept[-1] = kept[-1]._replace(end=row.start)
            kept.append(calls.as_known(row))
            count += 1
            if kept[-1].end is None:  # nothing is known of what follows a running train
                break
        later += rows[count:]
    return replace(log, rows=tuple(kept)), later
