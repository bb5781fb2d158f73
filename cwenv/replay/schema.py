"""The lines of a replay file, as each version has them. docs/formats.md says what they mean.

A key with a default came after version 1, and the default is what that version meant.
"""

import re
from typing import Annotated, Any, Literal, TypeVar

import msgspec
from msgspec import Meta, Struct

from cwenv.support import limits
from cwenv.support.clock import DAY, HOUR, WEEK
from cwenv.support.errors import InputError

FORMAT = "callwindow-replay"
VERSION = 3

# No time in a replay lies further than this from its start, so each fits 32 bits and a calendar.
FARTHEST = 2 * limits.MAX_DAYS * DAY

_KPIS_OF_1 = (
    *("undercoverage_pct", "trips", "covered", "uncovered", "engineers", "working_engineers"),
    *("engineers_with_48h_rest", "trips_per_engineer_week", "driving_hours_per_engineer_week"),
    *("working_hours_per_engineer_week", "home_trip_pct", "delayed_trips_per_week"),
    *("delay_hours_per_delayed_trip", "delay_hours_per_trip", "van_rides", "held_away_hours"),
    "on_call_hours_per_engineer_week",
)
_KPIS_OF_2 = (
    *_KPIS_OF_1,
    *("days_off_kept_pct", "start_shift_hours", "vans_out", "reliefs", "cancelled"),
    *("absent_days", "cost"),
)
_KPIS_OF_3 = (
    *_KPIS_OF_2,
    *("extra_jobs_pct", "unfilled", "unfilled_pct", "extra_wait_hours", "extra_engineers"),
    *("extra_reliefs", "run_arounds", "night_starts_pct", "pay"),
)
KPI_KEYS = {1: _KPIS_OF_1, 2: _KPIS_OF_2, 3: _KPIS_OF_3}
# The header keys that each version adds, and must have.
HEADER_KEYS = {
    1: (),
    2: (
        *("links", "van_out", "keep_days_off", "cycle", "disruption", "prices"),
        *("actuals", "absences"),
    ),
    3: ("time_zone", "changes", "starts_at", "earlier_trips", "extra_engineers", "in_turn", "pay"),
}

Time = Annotated[int, Meta(ge=-FARTHEST, le=FARTHEST)]
Count = Annotated[int, Meta(ge=0, le=FARTHEST)]
LoggedTrip = Annotated[int, Meta(ge=-1, le=FARTHEST)]  # -1 for a log's train that is no trip
Delay = Annotated[int, Meta(ge=0, le=limits.MAX_DELAY_HOURS * HOUR)]
Place = Annotated[int, Meta(ge=0, lt=2**16)]  # in the list of cities or of engineers
Days = Annotated[int, Meta(ge=1, le=2 * limits.MAX_DAYS)]
Times = Annotated[list[Time], Meta(max_length=limits.MAX_TRIPS)]


class Versioned(Struct):
    version: Annotated[int, Meta(ge=1)]


class About(Struct, frozen=True):
    """What made the episode, as far as its writer knew."""

    district: str | None = None
    planner: str | None = None
    policy: str | None = None
    seed: int | None = None
    in_sample: bool | None = None


class StoredEngineer(Struct):
    name: str
    home: Place
    first_day: str
    window_start: Time
    window_minutes: Time
    days: str
    qualified: list[Place] = []


class StoredTrips(Struct):
    id: Annotated[list[str], Meta(max_length=limits.MAX_TRIPS)]
    origin: Times
    destination: Times
    departure: Times
    arrival: Times


class StoredActuals(Struct):
    departure: Times
    arrival: Times
    status: list[Literal["", "cancelled", "extra"]]
    known_at: Times


class StoredAbsence(Struct, frozen=True, gc=False):
    """Days in a row, from when the first one's window would have opened."""

    engineer: Place
    start: Time
    days: Days
    kind: Literal["leave", "sick"]
    known_at: Time | None  # None if it was known all along


class StoredPrices(Struct):
    uncovered: float = 5
    delay_hour: float = 0.02
    van: float = 0.02
    held_hour: float = 0.002
    relief: float = 1
    engineer_week: float = 0
    run_around: float = 0
    day_off: float = 0
    unfilled: float = 0


class StoredChange(Struct):
    engineer: Place
    date: str
    window_start: Time | None  # None for a day off
    window_minutes: Time


class StoredHeader(Struct):
    version: int
    about: About
    start: str
    days: Annotated[int, Meta(ge=1, le=limits.MAX_DAYS)]
    cities: Annotated[list[str], Meta(max_length=limits.MAX_CITIES)]
    van_minutes: list[Annotated[int, Meta(ge=0, le=WEEK)]]
    rules: dict[str, Any]
    max_delay: Annotated[int, Meta(ge=0, le=limits.MAX_DELAY_HOURS)]
    van_home: bool
    engineers: Annotated[list[StoredEngineer], Meta(max_length=limits.MAX_ENGINEERS)]
    trips: StoredTrips
    links: list[tuple[Place, Place]] | None = None  # None for a line
    van_out: bool = False
    keep_days_off: bool = False
    cycle: str | None = None
    disruption: str | None = None
    prices: StoredPrices = msgspec.field(default_factory=StoredPrices)
    actuals: StoredActuals | None = None
    absences: list[StoredAbsence] = []
    time_zone: str | None = None
    changes: list[StoredChange] = []
    starts_at: Time | None = None  # None if everyone starts rested
    earlier_trips: list[Count] = []  # those that were settled before then
    extra_engineers: Place | None = None  # the last of `engineers`; None for an endless board
    in_turn: bool = False
    pay: dict[str, Annotated[float, Meta(ge=0, le=10**9)]] | None = None


class Standing(Struct):
    """An engineer's hours and streak. The rest is given once the time of getting home is sure."""

    hours: Count
    limbo: Count
    period_end: Time
    streak: Count
    streak_end: Time
    home_at: Time | None = None
    rested_at: Time | None = None
    long_rest: bool = False
    late_break: bool = False


class Line(Struct, tag_field="event"):
    t: Time


class DispatchLine(Line, tag="dispatch"):
    trip: Count
    engineer: Place | None
    delay: Delay
    options: list[tuple[Place, Delay]]
    bars: str
    miss: tuple[Place, str, Annotated[int, Meta(ge=0)]] | None = None
    state: Standing | None = None


class PositionLine(Line, tag="position"):
    trip: Count
    engineer: Place | None
    options: Annotated[list[tuple[Place, Delay]], Meta(min_length=1)]
    van: tuple[Time, Time] | None = None
    state: Standing | None = None


class ArrivalLine(Line, tag="arrival"):
    trip: LoggedTrip
    engineer: Place
    state: Standing


class ReliefLine(ArrivalLine, tag="relief"):
    pass


class HoldLine(Line, tag="hold"):
    trip: LoggedTrip
    engineer: Place
    until: Time


class VanLine(Line, tag="van"):
    trip: LoggedTrip
    engineer: Place
    state: Standing


class JobLine(Line, tag="job"):
    trip: LoggedTrip
    recrew: bool
    engineer: Place | None  # None if it is unfilled
    delay: Delay = 0
    duty: tuple[Time, Time] | None = None
    state: Standing | None = None


class LoggedLine(Line, tag="logged"):
    trip: LoggedTrip
    engineer: Place
    duty: Literal["running", "train", "van_out", "van", "relief", "other", "hold"]
    times: tuple[Time, Time]
    lane: tuple[Place, Place]
    state: Standing


class EndLine(Line, tag="end"):
    kpis: dict[str, Any]


EventLine = (
    DispatchLine
    | PositionLine
    | ArrivalLine
    | ReliefLine
    | HoldLine
    | VanLine
    | JobLine
    | LoggedLine
    | EndLine
)

Shape = TypeVar("Shape")

_TYPES = {
    "int": "a whole number",
    "float": "a number",
    "str": "text",
    "bool": "true or false",
    "array": "a list",
    "object": "an object",
}
_BOUNDS = {"<=": "at most", "<": "under", ">=": "at least"}


def checked(record: object, shape: type[Shape]) -> Shape:
    """The record in that shape, or an InputError that names the key at fault."""
    try:
        return msgspec.convert(record, shape)
    except msgspec.ValidationError as error:
        raise InputError(_in_plain_words(str(error))) from None
    except UnicodeError:
        raise InputError("The line holds text that is not Unicode.") from None


def _in_plain_words(message: str) -> str:
    fault, _, path = message.partition(" - at `$.")
    key = path.rstrip("`")
    if missing := re.fullmatch(r"Object missing required field `(.*)`", fault):
        return f"{(f'{key}.' if key else '') + missing[1]!r} is missing."
    if invalid := re.fullmatch(r"Invalid (?:enum )?value (.*)", fault):
        wanted = "a kind of event" if key == "event" else f"a value of {key!r}"
        return f"{invalid[1][:40]} is not {wanted}."

    def types(found: re.Match[str]) -> str:
        return " or ".join(_TYPES.get(name, name) for name in found[1].split(" | "))

    def bound(found: re.Match[str]) -> str:
        return f"{_BOUNDS[found[1]]} {int(found[2]):,}"

    fault = re.sub(r"(<=|<|>=) (-?\d+)", bound, fault.replace("`int` ", "`int`, "))
    fault = re.sub(r"`([^`]*)`", types, fault).replace(", got ", ", not ")
    return f"{repr(key) if key else 'The line'} {fault.replace('Expected', 'must be')}."
