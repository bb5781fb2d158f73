"""What only a roster can tell: where an engineer starts, and when they can be called."""

from collections.abc import Iterator

from cwenv.audit.breach import Breach, Rule
from cwenv.audit.days import Days
from cwenv.audit.record import Record
from cwenv.support.clock import DAY, duration, iso


def check_first_duty(record: Record) -> Iterator[Breach]:
    first = record.legs[0]
    if not first.from_home:
        yield first.breach(
            "place",
            f"The first duty leaves {first.duty.origin}, but they start at home, {record.home}.",
        )


def check_calls(record: Record, days: Days) -> Iterator[Breach]:
    """No window outlasts its day, so only the latest to open can hold a call."""
    for leg in record.legs:
        if leg.call is None:
            continue
        day = days.holding(leg.call)
        if not (fault := _miss(days, day, leg.call) or _absence(days, day)):
            continue
        rule, words = fault
        yield leg.breach(rule, f"The call, at {record.clock.iso(leg.call)}, {words}.")


def _miss(days: Days, day: int, call: int) -> tuple[Rule, str] | None:
    window = days.window(day)
    if window and call < window[1]:
        return None
    if window:
        opens, closes = window
        words = f"after the opening of a window of {duration(closes - opens)}"
        return "window", f"comes {duration(call - opens)} {words}"
    if days.is_off(day):
        return "window", "falls in no window: the last one to open would have been on a day off"
    first_day = days.engineer.first_day
    return "window", f"comes before the roster's first window, on the day of {first_day}"


def _absence(days: Days, day: int) -> tuple[Rule, str] | None:
    for kind, why in (("leave", "on leave"), ("sick", "sick")):
        if days.is_absent(day, kind):
            return "absent", f"falls in the window of {iso(day * DAY)[:10]}, when they are {why}"
    return None
