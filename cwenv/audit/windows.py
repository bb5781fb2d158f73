"""What only a roster can tell: where an engineer starts, and when they can be called."""

from collections.abc import Iterator

from cwenv.audit.breach import Breach
from cwenv.audit.days import Days
from cwenv.audit.record import Record
from cwenv.support.clock import duration, iso


def check_first_duty(record: Record) -> Iterator[Breach]:
    first = record.legs[0]
    if not first.from_home:
        yield first.breach(
            "place",
            f"The first duty leaves {first.duty.origin}, but they start at home, {record.home}.",
        )


def check_calls(record: Record, days: Days) -> Iterator[Breach]:
    """No window lasts over a day, so only the latest to open can hold a call."""
    for leg in record.legs:
        if leg.call is None:
            continue
        day = days.holding(leg.call)
        if miss := _miss(days, day, leg.call):
            yield leg.breach("window", f"The call, at {iso(leg.call)}, {miss}.")
        elif days.is_absent(day, "leave") or days.is_absent(day, "sick"):
            why = "on leave" if days.is_absent(day, "leave") else "sick"
            yield leg.breach(
                "absent",
                f"The call, at {iso(leg.call)}, falls in the window of {days.date(day)}, "
                f"when they are {why}.",
            )


def _miss(days: Days, day: int, call: int) -> str | None:
    engineer = days.engineer
    since_opening = call - days.begins(day)
    if day < 0:
        return f"comes before the roster's first window, on the day of {engineer.first_day}"
    if days.is_off(day):
        return "falls in no window: the last one to open would have been on a day off"
    if since_opening >= engineer.window_minutes:
        return (
            f"comes {duration(since_opening)} after the opening "
            f"of a window of {duration(engineer.window_minutes)}"
        )
    return None
