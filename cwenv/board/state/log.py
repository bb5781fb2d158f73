"""From a railroad's log to the rows that the Board starts from."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from cwenv.board.state.truth import BY_TIME, NO_SUCH_TRIP, LoggedDuty
from cwenv.district import District
from cwenv.model.duties import OTHER_DUTY, RECREW, RELIEF, TRAIN, VAN_HOME, VAN_OUT
from cwenv.model.log import DutyLog, LogRow
from cwenv.model.network import NO_LINK
from cwenv.model.roster import Roster
from cwenv.model.trips import Trips
from cwenv.support.clock import DAY, HOUR, WEEK, minutes
from cwenv.support.errors import InputError, suggest
from cwenv.support.limits import MAX_DAYS
from cwenv.support.records import Array, dtype_of

_LONGEST_PERIOD = 32 * DAY
_FURTHEST_FROM_ITS_TRIP = 12 * HOUR  # a train that runs daily keeps its number


def where(log: DutyLog, row: LogRow) -> str:
    """The start of a message about a row."""
    place = f"row {row.rows[0]}" if row.rows else f"the row of {log.clock.iso(row.start)}"
    return f"{log.source}, {place}"


@lru_cache(4)  # a run makes several Boards
def rows_by_engineer(log: DutyLog, cities: tuple[str, ...]) -> dict[str, list[LogRow]]:
    """Each engineer's rows in order of time. A log that contradicts itself is refused."""
    # Where two logs were joined, the later knows how a train ended.
    distinct = {(row.engineer, row.kind, row.start): row for row in log.rows}
    found: dict[str, list[LogRow]] = defaultdict(list)
    known = {*cities, ""}
    for row in distinct.values():
        for city in (row.origin, row.destination):
            if city not in known or (not city and row.kind in ("train", "van")):
                raise InputError(
                    f"{where(log, row)}: {city!r} is not a city of the district. "
                    f"{suggest(city, cities)} Correct it, or take the row out."
                )
        if row.end is None and row.kind != "train":
            raise InputError(f"{where(log, row)}: only a train may have no end. Give it one.")
        if row.end is not None and not 0 <= row.end - row.start <= WEEK:
            raise InputError(f"{where(log, row)}: it must end within a week after it starts.")
        found[row.engineer] += _split_at_relief(row)
    for rows in found.values():
        rows.sort(key=lambda row: (row.start, row.end is None, row.end))
        for before, row in pairwise(rows):
            if before.end is None or row.start < before.end:
                until = (
                    "has no end"
                    if before.end is None
                    else f"lasts until {log.clock.iso(before.end)}"
                )
                raise InputError(
                    f"{where(log, row)}: {row.engineer!r} is in two places at once. This "
                    f"{row.kind} starts at {log.clock.iso(row.start)}, but their {before.kind} in "
                    f"{where(log, before).rpartition(', ')[2]} {until}. Correct a time or the name."
                )
    return dict(found)


def _split_at_relief(row: LogRow) -> list[LogRow]:
    """From being relieved until being released, an engineer is waiting."""
    if row.relieved_at is None or row.end is None or not row.start < row.relieved_at < row.end:
        return [row]
    wait = row._replace(kind="waiting", trip="", origin=row.destination, start=row.relieved_at)
    return [row._replace(end=row.relieved_at), wait]


def check_names(log: DutyLog, roster: Roster) -> None:
    names = {engineer.name for engineer in roster}
    for row in log.rows:
        if row.engineer not in names:
            raise InputError(
                f"{where(log, row)}: {row.engineer!r} is not on the roster. "
                f"{suggest(row.engineer, sorted(names))} Correct the name, add them to the roster "
                "or the extra board, or take their rows out."
            )


def recent_rows(district: District, everyone: Roster) -> list[tuple[int, LogRow]]:
    """The rows that still bear on the Board, each with its engineer's number."""
    if district.log is None or district.starts_at is None:
        return []
    rules = district.rules
    since = min(district.starts_at - _LONGEST_PERIOD, district.horizon.start - DAY)
    fresh_start = max(2 * DAY, minutes(rules.streak_gap_hours), minutes(rules.long_rest_hours))
    by_engineer = rows_by_engineer(district.log, district.cities)
    found = []
    for number, engineer in enumerate(everyone):
        rows = by_engineer.get(engineer.name, [])
        if rows and rows[-1].start > district.horizon.start + MAX_DAYS * DAY:
            raise InputError(f"{where(district.log, rows[-1])}: it starts years after the horizon.")
        # No streak reaches back past a long time off.
        first = min(bisect_left(rows, since, key=lambda row: row.start), len(rows) - 1)
        while first > 0 and rows[first].start - (rows[first - 1].end or 0) < fresh_start:
            first -= 1
        long_ago = district.horizon.start - MAX_DAYS * DAY
        found += [(number, row) for row in rows[max(first, 0) :] if row.start > long_ago]
    return found


def pack_log(district: District, everyone: Roster, plan: Trips | None) -> Array:
    """Rows of `LoggedDuty`. Where the `plan` is known, trains are matched with it by name."""
    rows = recent_rows(district, everyone)
    packed = []
    if rows:
        zero = district.horizon.start
        rest = minutes(district.rules.rest_hours)
        cities = {city: number for number, city in enumerate(district.cities)}
        vans = _van_minutes(district)
        matches = _trips_named([row for _, row in rows], plan)
        last_number = last_kind = last_end = last_city = -1
        for (number, row), trip in zip(rows, matches, strict=True):
            home = cities[everyone[number].home]
            if number != last_number:
                last_kind = -1
                last_city = home
            origin = cities.get(row.origin, last_city)
            destination = cities.get(row.destination, origin)
            kind = _kind(row, origin == home, destination == home, last_kind == TRAIN)
            if kind == OTHER_DUTY and home in (origin, destination):
                origin = destination
            end = row.start + _usual_length(district, row) if row.end is None else row.end
            away = origin if destination == home else destination
            runs_on = OTHER_DUTY in (kind, last_kind) and last_kind >= 0
            values = {
                "start": row.start - zero,
                "end": end - zero,
                "planned": trip if plan is None or trip < 0 else plan.departure[trip] - zero,
                "number": trip,
                "engineer": number,
                "origin": origin,
                "destination": destination,
                "van": vans[home, away],
                "kind": kind,
                "open": row.end is None,
                "runs_on": runs_on and row.start - last_end < rest,
            }
            packed.append(tuple(values.values()))
            last_number = number
            last_kind = kind
            last_end = end
            last_city = destination
    return np.array(packed, dtype_of(LoggedDuty))


def _kind(row: LogRow, from_home: bool, to_home: bool, after_train: bool) -> int:
    if row.kind == "train" or (row.kind == "recrew" and not (from_home and to_home)):
        return TRAIN
    if row.kind == "recrew":
        return RECREW
    if row.kind == "relief" and to_home and after_train:
        return RELIEF
    if row.kind in ("van", "relief") and from_home != to_home:
        return VAN_OUT if from_home else VAN_HOME
    return OTHER_DUTY


def _van_minutes(district: District) -> Array:
    """Between any two cities. Where no link joins them, it is the longest."""
    network = district.network
    cities = np.arange(len(network.cities))
    links = network.link_between(cities[:, None], cities)
    return np.where(links == NO_LINK, max(network.van_minutes), np.take(network.van_minutes, links))


def _usual_length(district: District, row: LogRow) -> int:
    """For a train with no end: the median of the log's on its lane, or else as long as may be."""
    lengths = [
        other.end - other.start
        for other in (district.log.rows if district.log else ())
        if other[3:5] == row[3:5] and other.kind == "train" and other.end is not None
    ]
    longest = minutes(district.rules.max_trip_hours)
    return min(int(np.median(lengths)), longest) if lengths else longest


def _trips_named(rows: Sequence[LogRow], plan: Trips | None) -> list[int]:
    """For each row, the trip that it names, or BY_TIME, or NO_SUCH_TRIP."""
    if plan is None:
        return [BY_TIME] * len(rows)
    departures = (plan.actuals.departure if plan.actuals else plan.departure).tolist()
    lanes = defaultdict(list)
    for trip in sorted(range(len(plan)), key=departures.__getitem__):
        lanes[plan.cities[plan.origin[trip]], plan.cities[plan.destination[trip]]].append(trip)
    found = []
    for row in rows:
        lane = lanes[row.origin, row.destination] if row.kind == "train" and row.trip else []
        reach = (row.start - _FURTHEST_FROM_ITS_TRIP, row.start + _FURTHEST_FROM_ITS_TRIP)
        first, end = (bisect_left(lane, minute, key=departures.__getitem__) for minute in reach)
        named = [
            (plan.ids[trip] != row.trip, abs(departures[trip] - row.start), trip)
            for trip in lane[first:end]
            if _same_train(plan.ids[trip], row.trip)
        ]
        found.append(min(named)[2] if named else BY_TIME)
    if max(found) < 0:  # the log and the trips do not name trains alike
        return found
    pairs = zip(rows, found, strict=True)
    return [NO_SUCH_TRIP if trip < 0 and row.trip else trip for row, trip in pairs]


def _same_train(trip: str, other: str) -> bool:
    """A number that repeats in a file has its date or lane added."""
    return f"{trip} ".startswith(f"{other} ") or f"{other} ".startswith(f"{trip} ")
