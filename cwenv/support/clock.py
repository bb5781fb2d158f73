"""Time, as whole minutes on the district's clock since 1970-01-01 00:00."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo, available_timezones

from cwenv.support.errors import InputError, suggest

HOUR = 60
DAY = 24 * HOUR
WEEK = 7 * DAY
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

_EPOCH = datetime(1970, 1, 1)


def minutes(hours: float) -> int:
    return round(hours * HOUR)


def to_minute(moment: date | datetime) -> int:
    """The nearest minute to a naive moment. A date stands for its midnight."""
    if not isinstance(moment, datetime):
        moment = datetime(moment.year, moment.month, moment.day)
    return (moment - _EPOCH + timedelta(seconds=30)) // timedelta(minutes=1)


def to_datetime(minute: int) -> datetime:
    return _EPOCH + timedelta(minutes=int(minute))


def since_monday(minute: int) -> int:
    """The minutes since Monday midnight. The clock starts on a Thursday."""
    return (minute + 3 * DAY) % WEEK


def iso(minute: int) -> str:
    return to_datetime(minute).isoformat(timespec="minutes")


def time_of_day(minute: int) -> str:
    return f"{minute % DAY // HOUR:02d}:{minute % HOUR:02d}"


def duration(length: int) -> str:
    """Minutes as people say them: '12 h 25 min'."""
    hours, rest = divmod(int(length), HOUR)
    if hours and rest:
        return f"{hours} h {rest} min"
    return f"{hours} h" if hours else f"{rest} min"


@dataclass(frozen=True)
class Horizon:
    """Whole days from `start`, the minute at which the first one begins."""

    start: int
    days: int

    @property
    def end(self) -> int:
        return self.start + self.days * DAY

    @property
    def first_day(self) -> date:
        return to_datetime(self.start).date()

    @property
    def weeks(self) -> float:
        return self.days / 7


@dataclass(frozen=True)
class Clock:
    """How minutes stand to the clocks on the wall. Minutes are elapsed time, and never jump.

    They run `offset` minutes ahead of UTC. With no `zone`, they are the wall's own.
    """

    zone: str | None = None
    offset: int = 0

    @classmethod
    def at(cls, zone: str | None, wall: int) -> "Clock":
        """The clock that agrees with the wall at this time on it."""
        return cls(zone, _offset_at_wall(zone, wall)) if zone else cls()

    def from_wall(self, wall: int) -> int:
        """A time that comes twice is the first. One that is skipped is as if it were not."""
        return wall + self.offset - _offset_at_wall(self.zone, wall) if self.zone else wall

    def to_wall(self, minute: int) -> int:
        if not self.zone:
            return minute
        utc = int(minute) - self.offset
        return utc + _offset_at_utc(self.zone, utc)

    def changes(self, start: int, end: int) -> list[int]:
        """The minutes at which the clocks change, between two others."""
        return list(_changes(self, start, end)) if self.zone else []

    def iso(self, minute: int) -> str:
        """Local time. The second of a time that comes twice also has its offset from UTC."""
        wall = self.to_wall(minute)
        if self.from_wall(wall) == minute:
            return iso(wall)
        ahead = wall - minute + self.offset
        return f"{iso(wall)}{'-' if ahead < 0 else '+'}{time_of_day(abs(ahead))}"


@lru_cache(64)
def _changes(clock: Clock, start: int, end: int) -> tuple[int, ...]:
    def ahead(minute: int) -> int:
        return clock.to_wall(minute) - minute

    days = [day for day in range(start, end, DAY) if ahead(day) != ahead(day + DAY)]
    return tuple(
        next(t for t in range(day, day + DAY + 1) if ahead(t) != ahead(day)) for day in days
    )


@lru_cache(2**16)
def _offset_at_wall(zone: str, wall: int) -> int:
    return _offset_of(to_datetime(wall).replace(tzinfo=ZoneInfo(zone)))


@lru_cache(2**16)
def _offset_at_utc(zone: str, utc: int) -> int:
    return _offset_of(to_datetime(utc).replace(tzinfo=UTC).astimezone(ZoneInfo(zone)))


def _offset_of(moment: datetime) -> int:
    return (moment.utcoffset() or timedelta()) // timedelta(minutes=1)


NO_ZONE = Clock()


def time_zone(value: object) -> str | None:
    """A zone's name, checked."""
    if value is None:
        return None
    try:
        return ZoneInfo(str(value).strip()).key
    except (KeyError, ValueError, OSError):
        known = sorted(available_timezones())
        nearest = suggest(str(value), known)
        hint = nearest if nearest.endswith("?") else "Name one such as America/Chicago."
        raise InputError(f"Unknown time_zone {value!r}. {hint}") from None
