"""Hours and limbo, added up by the week or the calendar month."""

from collections import Counter
from collections.abc import Iterator
from datetime import date

from cwenv.audit.breach import Breach, Rule
from cwenv.audit.record import Record
from cwenv.model.duties import Duty
from cwenv.support.clock import WEEK, duration, iso, minutes, to_datetime, to_minute


def check_totals(record: Record, start: int) -> Iterator[Breach]:
    """One breach for each period that goes over, at the duty that takes it over."""
    rules = record.rules
    work = "driving and van" if rules.vans_count else "driving"
    worked, limbo = [], []
    for before, duty in record.steps():
        train = before if duty.kind == "van" and before and before.kind == "train" else duty
        if duty.kind == "train" or rules.vans_count:
            worked.append((duty, train, duty.start))
        if length := record.limbo(before, duty):
            limbo.append((duty, train, duty.end - length))
    yield from _over(record, start, worked, "total_hours", work, minutes(rules.total_hours))
    yield from _over(record, start, limbo, "limbo", "limbo", minutes(rules.limbo_hours))


def _over(
    record: Record,
    start: int,
    counted: list[tuple[Duty, Duty, int]],
    rule: Rule,
    what: str,
    limit: int,
) -> Iterator[Breach]:
    """`counted` holds each duty, the train that it goes with, and the minute it counts from."""
    weekly = record.rules.period == "week"
    totals: Counter[int] = Counter()
    culprits: dict[int, Duty] = {}
    for duty, train, since in counted:
        week = train.start - (train.start - start) % WEEK
        for period, length in [(week, duty.end - since)] if weekly else _by_month(since, duty.end):
            totals[period] += length
            if totals[period] > limit:
                culprits.setdefault(period, duty)
    for period, duty in culprits.items():
        when = f"the week from {iso(period)}" if weekly else f"{to_datetime(period):%B %Y}"
        detail = f"{duration(totals[period])} of {what} in {when}; the limit is {duration(limit)}."
        yield Breach(duty.engineer, duty.start, rule, detail)


def _by_month(since: int, until: int) -> Iterator[tuple[int, int]]:
    """The first minute of each month that the time touches, and how much of it falls there."""
    while since < until:
        day = to_datetime(since)
        next_month = to_minute(date(day.year + day.month // 12, day.month % 12 + 1, 1))
        yield to_minute(date(day.year, day.month, 1)), min(until, next_month) - since
        since = next_month
