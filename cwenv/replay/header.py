"""A replay's first line, checked."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, fields
from datetime import date, datetime, timedelta
from functools import cached_property

import numpy as np
from msgspec.structs import asdict

from cwenv.model.calendar import DAY_OFF, DAY_ON, OwnDays, PostedDay, posted_days
from cwenv.model.costs import PAY_NAMES, Costs, Pay
from cwenv.model.network import NO_LINK, Network, line_links
from cwenv.model.roster import Change, Engineer, Roster
from cwenv.model.rules import RuleSet
from cwenv.model.trips import CANCELLED, PLANNED, STATUS_WORDS, Actuals, Trips
from cwenv.replay import schema
from cwenv.replay.schema import (
    About,
    StoredAbsence,
    StoredChange,
    StoredEngineer,
    StoredHeader,
    checked,
)
from cwenv.support import limits
from cwenv.support.clock import Clock, Horizon, time_zone, to_minute
from cwenv.support.errors import InputError


@dataclass(frozen=True)
class Timetable:
    """The trips as columns, by planned departure, in minutes from the horizon's start.

    Without disruption the actual times are the plan.
    """

    ids: tuple[str, ...]
    origin: "array[int]"
    destination: "array[int]"
    departure: "array[int]"
    arrival: "array[int]"
    actual_departure: "array[int]"
    actual_arrival: "array[int]"
    status: "array[int]"  # PLANNED, CANCELLED or EXTRA
    known_at: "array[int]"  # when the line-up shows the actual departure and the status

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def running(self) -> int:
        """How many are not cancelled."""
        return len(self) - self.status.count(CANCELLED)

    def length(self, trip: int) -> int:
        """As planned."""
        return self.arrival[trip] - self.departure[trip]

    def lateness(self, trip: int) -> int:
        """Of the departure, against the plan and before any wait for an engineer."""
        return self.actual_departure[trip] - self.departure[trip]


@dataclass(frozen=True)
class Header:
    version: int
    about: About
    horizon: Horizon
    network: Network
    rules: RuleSet
    max_delay: int  # hours
    van_home: bool
    van_out: bool
    keep_days_off: bool
    cycle: str | None
    disruption: str | None
    prices: Costs
    roster: Roster
    homes: tuple[int, ...]
    trips: Timetable
    absences: tuple[StoredAbsence, ...]
    clock: Clock
    starts_at: int | None  # None if everyone starts rested
    earlier_trips: frozenset[int]  # those that were settled before then
    pool: int  # how many of `roster` are the pool. The extra engineers come after them.
    has_extra_board: bool  # whether it is finite
    in_turn: bool
    pay: Pay | None

    @property
    def cities(self) -> tuple[str, ...]:
        return self.network.cities

    @cached_property
    def own_days(self) -> list[OwnDays]:
        return posted_days(self.roster, self.rules.day_start_hour, self.clock)

    @cached_property
    def _absences_of(self) -> list[dict[date, StoredAbsence]]:
        """For each engineer, their absences by date."""
        found: list[dict[date, StoredAbsence]] = [{} for _ in self.roster]
        for absence in self.absences:
            first = self.day(absence.engineer, absence.start).date
            for day in range(absence.days):
                found[absence.engineer][first + timedelta(day)] = absence
        return found

    def keeps_breaks(self, engineer: int) -> bool:
        return self.keep_days_off or engineer >= self.pool

    def days(self, engineer: int, start: int, end: int) -> Iterator[PostedDay]:
        """The engineer's days that overlap a stretch, with times as the replay counts them."""
        zero = self.horizon.start
        for day in self.own_days[engineer].between(zero + start, zero + end):
            yield PostedDay(
                day.date, day.begins - zero, day.closes - zero, day.ends - zero, *day[4:]
            )

    def day(self, engineer: int, t: int) -> PostedDay:
        return next(self.days(engineer, t, t + 1))

    def absence(self, engineer: int, t: int, known_by: int | None = None) -> StoredAbsence | None:
        """What keeps the engineer away on their day that holds `t`, if it is known by then."""
        found = self._absences_of[engineer].get(self.day(engineer, t).date)
        if found is None or found.known_at is None or known_by is None:
            return found
        return found if found.known_at <= known_by else None

    def is_day_off(self, engineer: int, t: int) -> bool:
        return self.day(engineer, t).rostered == DAY_OFF

    def windows(
        self, engineer: int, start: int, end: int, known_by: int | None = None
    ) -> Iterator[tuple[int, int]]:
        """The engineer's windows that overlap a stretch, but for those lost to absence."""
        if "W" not in self.roster[engineer].days and not self.own_days[engineer].changes:
            return
        for day in self.days(engineer, start, end):
            is_on = day.rostered == DAY_ON and day.closes > start
            if is_on and not (self.absences and self.absence(engineer, day.begins, known_by)):
                yield day.begins, day.closes


def parse_header(record: object) -> Header:
    if not isinstance(record, dict) or record.get("format") != schema.FORMAT:
        raise InputError("This is not a replay. Make one with: callwindow run --replay FILE")
    version = checked(record, schema.Versioned).version
    if version > schema.VERSION:
        raise InputError(
            f"This replay is of format version {version}, and this release reads up to version "
            f"{schema.VERSION}. Upgrade callwindow to play it."
        )
    for key in (key for since in range(1, version + 1) for key in schema.HEADER_KEYS[since]):
        if key not in record:
            raise InputError(f"{key!r} is missing.")
    stored = checked(record, StoredHeader)
    links = line_links(len(stored.cities)) if stored.links is None else tuple(stored.links)
    network = Network(tuple(stored.cities), links, tuple(stored.van_minutes))
    if any(absence.engineer >= len(stored.engineers) for absence in stored.absences):
        raise InputError("An absence is of an engineer who is not in 'engineers'.")
    if sum(one.days for one in stored.absences) > (stored.days + 60) * len(stored.engineers):
        raise InputError("There are more days of absence than days.")
    # A rule that a later release adds is of no use to this one, and no reason to refuse.
    known_rules = {field.name for field in fields(RuleSet)}
    if (stored.extra_engineers or 0) > len(stored.engineers):
        raise InputError("There are more 'extra_engineers' than 'engineers'.")
    if any(trip >= len(stored.trips.id) for trip in stored.earlier_trips):
        raise InputError("'earlier_trips' names a trip that is not in 'trips'.")
    engineers = tuple(_engineer(engineer, stored.cities) for engineer in stored.engineers)
    start = _start(stored.start)
    rates = {name: rate for name, rate in (stored.pay or {}).items() if name in PAY_NAMES}
    header = Header(
        version=version,
        about=stored.about,
        horizon=Horizon(start, stored.days),
        network=network,
        rules=RuleSet(**{key: value for key, value in stored.rules.items() if key in known_rules}),
        max_delay=stored.max_delay,
        van_home=stored.van_home,
        van_out=stored.van_out,
        keep_days_off=stored.keep_days_off,
        cycle=stored.cycle,
        disruption=stored.disruption,
        prices=Costs(**asdict(stored.prices)),
        roster=Roster(engineers, tuple(_change(change, engineers) for change in stored.changes)),
        homes=tuple(engineer.home for engineer in stored.engineers),
        trips=_timetable(stored, network),
        absences=tuple(stored.absences),
        clock=Clock.at(time_zone(stored.time_zone), start),
        starts_at=stored.starts_at,
        earlier_trips=frozenset(stored.earlier_trips),
        pool=len(engineers) - (stored.extra_engineers or 0),
        has_extra_board=stored.extra_engineers is not None,
        in_turn=stored.in_turn,
        pay=None if stored.pay is None else Pay(**rates),
    )
    _ = header.own_days  # which refuses changes that overlap
    return header


def _change(stored: StoredChange, engineers: tuple[Engineer, ...]) -> Change:
    limits.whole("The engineer of a change", stored.engineer, 0, len(engineers) - 1)
    name = engineers[stored.engineer].name
    return Change(name, _date("date", stored.date), stored.window_start, stored.window_minutes)


def _date(key: str, text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise InputError(f"{key!r} must be like 2026-01-05, not {text[:40]!r}.") from None


def _start(text: str) -> int:
    try:
        start = datetime.fromisoformat(text)
    except ValueError:
        start = None
    if start is None or start.tzinfo or not 100 < start.year < 9900:
        raise InputError(f"'start' must be a local time like 2026-01-05T07:00, not {text[:40]!r}.")
    return to_minute(start)


def _engineer(stored: StoredEngineer, cities: list[str]) -> Engineer:
    first_day = _date("first_day", stored.first_day)
    for city in (stored.home, *stored.qualified):
        limits.whole(f"A city of engineer {stored.name[:40]!r}", city, 0, len(cities) - 1)
    return Engineer(
        stored.name,
        cities[stored.home],
        first_day,
        stored.window_start,
        stored.window_minutes,
        stored.days,
        tuple(cities[city] for city in stored.qualified),
    )


def _timetable(stored: StoredHeader, network: Network) -> Timetable:
    plan = stored.trips
    planned = (plan.origin, plan.destination, plan.departure, plan.arrival)
    origin, destination, departure, arrival = (array("i", column) for column in planned)
    if given := stored.actuals:
        status = [STATUS_WORDS.index(word) for word in given.status]
        columns = (given.departure, given.arrival, status, given.known_at)
        actual = [array("i", column) for column in columns]
    else:
        actual = [departure, arrival, array("i", [PLANNED]) * len(departure), departure]
    if (given is None) != (stored.disruption is None):
        raise InputError("'actuals' and 'disruption' must both be null, or neither.")
    trips = Trips(
        network.cities,
        origin,
        destination,
        departure,
        arrival,
        plan.id,
        actuals=Actuals(*map(np.asarray, actual)) if given else None,
    )
    if not np.array_equal(trips.departure, departure):
        raise InputError("The trips are not in order of departure.")
    stray = network.link_between(trips.origin, trips.destination) == NO_LINK
    if stray.any():
        raise InputError(f"Trip {trips.ids[int(stray.argmax())][:40]!r} runs on no link.")
    return Timetable(trips.ids, origin, destination, departure, arrival, *actual)
