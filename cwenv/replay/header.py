"""A replay's first line, checked."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, fields
from datetime import date, datetime
from functools import cached_property

import numpy as np
from msgspec.structs import asdict

from cwenv.model.costs import Costs
from cwenv.model.network import NO_LINK, Network, line_links
from cwenv.model.roster import Engineer, Roster
from cwenv.model.rules import RuleSet
from cwenv.model.trips import CANCELLED, PLANNED, STATUS_WORDS, Actuals, Trips
from cwenv.replay import schema
from cwenv.replay.schema import About, StoredAbsence, StoredEngineer, StoredHeader, checked
from cwenv.support import limits
from cwenv.support.clock import DAY, Horizon, to_minute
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

    @property
    def cities(self) -> tuple[str, ...]:
        return self.network.cities

    @cached_property
    def _absences_of(self) -> list[dict[int, StoredAbsence]]:
        """For each engineer, their absences by each `minute // DAY` that one touches."""
        found: list[dict[int, StoredAbsence]] = [{} for _ in self.roster]
        for absence in self.absences:
            first = absence.start // DAY
            for day in range(first, first + absence.days):
                found[absence.engineer][day] = absence
        return found

    def day_start(self, engineer: int, t: int) -> int:
        """When the engineer's window last opened by `t`, or would have."""
        return t - (self.horizon.start + t - self.roster[engineer].window_start) % DAY

    def absence(self, engineer: int, t: int, known_by: int | None = None) -> StoredAbsence | None:
        """What keeps the engineer away on their day that holds `t`, if it is known by then."""
        found = self._absences_of[engineer].get(self.day_start(engineer, t) // DAY)
        if found is None or found.known_at is None or known_by is None:
            return found
        return found if found.known_at <= known_by else None

    def is_day_off(self, engineer: int, t: int) -> bool:
        who = self.roster[engineer]
        day = (self.horizon.start + t - who.first_opening(self.rules.day_start_hour)) // DAY
        return day >= 0 and who.days[day % len(who.days)] == "O"

    def windows(
        self, engineer: int, start: int, end: int, known_by: int | None = None
    ) -> Iterator[tuple[int, int]]:
        """The engineer's windows that overlap a stretch, but for those lost to absence."""
        zero = self.horizon.start
        who = self.roster[engineer]
        if "W" not in who.days:
            return
        for opens, closes in who.windows(zero + start, zero + end, self.rules.day_start_hour):
            if not (self.absences and self.absence(engineer, opens - zero, known_by)):
                yield opens - zero, closes - zero


def parse_header(record: object) -> Header:
    if not isinstance(record, dict) or record.get("format") != schema.FORMAT:
        raise InputError("This is not a replay. Make one with: callwindow run --replay FILE")
    version = checked(record, schema.Versioned).version
    if version > schema.VERSION:
        raise InputError(
            f"This replay is of format version {version}, and this release reads up to version "
            f"{schema.VERSION}. Upgrade callwindow to play it."
        )
    for key in schema.HEADER_KEYS[version]:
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
    return Header(
        version=version,
        about=stored.about,
        horizon=Horizon(_start(stored.start), stored.days),
        network=network,
        rules=RuleSet(**{key: value for key, value in stored.rules.items() if key in known_rules}),
        max_delay=stored.max_delay,
        van_home=stored.van_home,
        van_out=stored.van_out,
        keep_days_off=stored.keep_days_off,
        cycle=stored.cycle,
        disruption=stored.disruption,
        prices=Costs(**asdict(stored.prices)),
        roster=Roster(tuple(_engineer(one, stored.cities) for one in stored.engineers)),
        homes=tuple(engineer.home for engineer in stored.engineers),
        trips=_timetable(stored, network),
        absences=tuple(stored.absences),
    )


def _start(text: str) -> int:
    try:
        start = datetime.fromisoformat(text)
    except ValueError:
        start = None
    if start is None or start.tzinfo or not 100 < start.year < 9900:
        raise InputError(f"'start' must be a local time like 2026-01-05T07:00, not {text[:40]!r}.")
    return to_minute(start)


def _engineer(stored: StoredEngineer, cities: list[str]) -> Engineer:
    try:
        first_day = date.fromisoformat(stored.first_day)
    except ValueError:
        found = stored.first_day[:40]
        raise InputError(f"'first_day' must be like 2026-01-05, not {found!r}.") from None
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
