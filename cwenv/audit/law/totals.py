"""A calendar month's hours, limbo and starts in a row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from cwenv.audit.breach import Breach
from cwenv.audit.law.limits import MONTH_HOURS, MONTH_LIMBO, MOST_DUTY
from cwenv.audit.law.starts import in_a_row
from cwenv.audit.law.tours import Tour, breach
from cwenv.audit.months import month_name, month_of
from cwenv.audit.rows import Row
from cwenv.support.clock import Clock, duration


@dataclass(slots=True)
class Month:
    """One engineer's. Lengths are minutes."""

    engineer: str
    start: int
    end: int
    worked: int = 0  # duty, vans, waiting and other service
    limbo: int = 0  # past 12th hours
    starts_in_a_row: int = 0  # the most
    over_hours: Row | None = None  # the row that took it over the limit
    over_limbo: Row | None = None


def add_up(tours: Sequence[Tour], clock: Clock) -> list[Month]:
    name = tours[0].rows[0].engineer
    months = [Month(name, *month_of(tours[0].start, clock))]

    def holding(minute: int) -> Month:
        if minute >= months[-1].end:
            months.append(Month(name, *month_of(minute, clock)))
        return months[-1]

    for tour, count in zip(tours, in_a_row(tours), strict=True):
        month = holding(tour.start)
        month.starts_in_a_row = max(month.starts_in_a_row, count)
        so_far = 0
        for since, end, counts_as, row in tour.spells:
            while counts_as != "release" and since < end:
                month = holding(since)
                length = min(end, month.end) - since
                since += length
                so_far += length
                month.worked += length
                if counts_as == "limbo":
                    month.limbo += max(0, min(length, so_far - MOST_DUTY))
                if month.worked > MONTH_HOURS:
                    month.over_hours = month.over_hours or row
                if month.limbo > MONTH_LIMBO:
                    month.over_limbo = month.over_limbo or row
    return months


def check_month(month: Month, clock: Clock) -> Iterator[Breach]:
    when = f"in {month_name(month.start, clock)}; the limit is"
    if month.over_hours:
        what = "duty, vans, waiting and other service"
        detail = f"{duration(month.worked)} of {what} {when} {duration(MONTH_HOURS)}."
        found = breach(month.over_hours, "total_hours", "(a)(1)", detail)
        yield found.showing(month.start, month.end, MONTH_HOURS, month.worked)
    if month.over_limbo:
        detail = f"{duration(month.limbo)} of limbo past 12th hours {when} {duration(MONTH_LIMBO)}."
        found = breach(month.over_limbo, "limbo", "(c)(1)", detail)
        yield found.showing(month.start, month.end, MONTH_LIMBO, month.limbo)
