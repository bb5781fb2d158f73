"""Hours and limbo, added up by the week or the calendar month."""

from collections.abc import Iterator

from cwenv.audit.breach import Breach, Rule
from cwenv.audit.months import month_name, month_of
from cwenv.audit.record import Leg, Record
from cwenv.audit.rows import TRAIN_WORK
from cwenv.support.clock import WEEK, duration, minutes


def check_totals(record: Record, start: int) -> Iterator[Breach]:
    """One breach for each period that goes over, at the duty that takes it over."""
    rules = record.rules
    if rules.vans_count:  # and so does a wait for a van, or for a train after one
        work = "driving and van"
        worked = [(leg, leg.duty.start - leg.waited, leg.duty.end) for leg in record.legs]
    else:
        work = "driving"
        worked = [
            (leg, leg.duty.start, leg.relieved) for leg in record.legs if leg.role in TRAIN_WORK
        ]
    limbo = [(leg, leg.duty.end - leg.limbo, leg.duty.end) for leg in record.legs if leg.limbo]
    yield from _over(record, start, worked, "total_hours", work, minutes(rules.total_hours))
    yield from _over(record, start, limbo, "limbo", "limbo", minutes(rules.limbo_hours))


def _over(
    record: Record,
    start: int,
    counted: list[tuple[Leg, int, int]],
    rule: Rule,
    what: str,
    limit: int,
) -> Iterator[Breach]:
    """`counted` holds each leg, and the minutes between which it counts."""
    weekly = record.rules.period == "week"
    clock = record.clock
    totals: dict[int, int] = {}
    culprits: dict[int, Leg] = {}
    for leg, since, end in counted:
        while since < end:
            if weekly:
                period = leg.week_of - (leg.week_of - start) % WEEK
                until = end
            else:
                period, next_month = month_of(since, clock)
                until = min(end, next_month)
            totals[period] = totals.get(period, 0) + until - since
            if totals[period] > limit:
                culprits.setdefault(period, leg)
            since = until
    for period, leg in culprits.items():
        when = f"the week from {clock.iso(period)}" if weekly else month_name(period, clock)
        detail = f"{duration(totals[period])} of {what} in {when}; the limit is {duration(limit)}."
        ends = period + WEEK if weekly else month_of(period, clock)[1]
        yield leg.breach(rule, detail).showing(period, ends, limit, totals[period])
