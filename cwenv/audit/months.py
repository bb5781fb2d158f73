"""Calendar months, which turn at midnight on the wall's clock."""

from datetime import date
from functools import lru_cache

from cwenv.support.clock import DAY, Clock, to_datetime, to_minute


def month_of(minute: int, clock: Clock) -> tuple[int, int]:
    """The first minute of the month that holds this one, and of the next."""
    first, following = _month(clock.to_wall(minute) // DAY)
    return clock.from_wall(first), clock.from_wall(following)


def month_name(minute: int, clock: Clock) -> str:
    return f"{to_datetime(clock.to_wall(minute)):%B %Y}"


@lru_cache(4096)
def _month(day: int) -> tuple[int, int]:
    moment = to_datetime(day * DAY)
    following = date(moment.year + moment.month // 12, moment.month % 12 + 1, 1)
    return to_minute(date(moment.year, moment.month, 1)), to_minute(following)
