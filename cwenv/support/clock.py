"""Time, as whole minutes on the district's clock since 1970-01-01 00:00."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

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
