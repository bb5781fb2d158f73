"""Hours and limbo, added up by the week or the calendar month."""

from collections.abc import Iterator
from datetime import date
from functools import lru_cache

from cwenv.audit.breach import Breach, Rule
from cwenv.audit.record import Leg, Record
from cwenv.support.clock import DAY, WEEK, duration, iso, minutes, to_datetime, to_minute


def check_totals(record: Record, start: int) -> Iterator[Breach]:
    """One breach for each period that goes over, at the duty that takes it over."""
    rules = record.rules
    if rules.vans_count:  # and so does a wait for a van, or for a train after one
        work = "driving and van"
        worked = [(leg, leg.duty.start - leg.waited) for leg in record.legs]
    else:
        work = "driving"
        worked = [(leg, leg.duty.start) for leg in record.legs if leg.role == "train"]
    limbo = [(leg, leg.duty.end - leg.limbo) for leg in record.legs if leg.limbo]
    yield from _over(record, start, worked, "total_hours", work, minutes(rules.total_hours))
    yield from _over(record, start, limbo, "limbo", "limbo", minutes(rules.limbo_hours))


def _over(
    record: Record, start: int, counted: list[tuple[Leg, int]], rule: Rule, what: str, limit: int
) -> Iterator[Breach]:
    """`counted` holds each leg, and the minute from which it counts."""
    weekly = record.rules.period == "week"
    totals: dict[int, int] = {}
    culprits: dict[int, Leg] = {}
    for leg, since in counted:
        while since < leg.duty.end:
            if weekly:
                period = leg.week_of - (leg.week_of - start) % WEEK
                until = leg.duty.end
            else:
                period, next_month = _month(since // DAY)
                until = min(leg.duty.end, next_month)
            totals[period] = totals.get(period, 0) + until - since
            if totals[period] > limit:
                culprits.setdefault(period, leg)
            since = until
    for period, leg in culprits.items():
        when = f"the week from {iso(period)}" if weekly else f"{to_datetime(period):%B %Y}"
        detail = f"{duration(totals[period])} of {what} in {when}; the limit is {duration(limit)}."
        yield leg.breach(rule, detail)


@lru_cache(4096)
def _month(day: int) -> tuple[int, int]:
    """The first minute of the month that holds a day since 1970, and of the next."""
    moment = to_datetime(day * DAY)
    following = date(moment.year + moment.month // 12, moment.month % 12 + 1, 1)
    return to_minute(date(moment.year, moment.month, 1)), to_minute(following)
