"""What only a roster can tell: where an engineer starts, and when they can be called."""

from collections.abc import Iterator

from cwenv.audit.breach import Breach
from cwenv.audit.record import Record
from cwenv.model.roster import Engineer
from cwenv.support.clock import DAY, HOUR, duration, iso, to_minute


def check_roster(record: Record, engineer: Engineer | None) -> Iterator[Breach]:
    first = record.duties[0]
    if engineer is None:
        detail = "The roster has no such engineer, so their windows were not checked."
        yield Breach(first.engineer, first.start, "not_on_roster", detail)
        return
    if first.origin != engineer.home:
        detail = f"The first duty leaves {first.origin}, but they start at home, {engineer.home}."
        yield Breach(first.engineer, first.start, "place", detail)
    first_opening = to_minute(engineer.first_day) + engineer.window_start
    if engineer.window_start < record.rules.day_start_hour * HOUR:
        first_opening += DAY  # late in its day, on the next calendar date
    for duty in record.duties:
        call = record.call(duty)
        if duty.kind == "train" and (miss := _miss(engineer, call - first_opening)):
            yield Breach(duty.engineer, duty.start, "window", f"The call, at {iso(call)}, {miss}.")


def _miss(engineer: Engineer, since_first_opening: int) -> str | None:
    """How a call misses the windows. None lasts over a day, so only the latest can hold it."""
    day, since_opening = divmod(since_first_opening, DAY)
    if day < 0:
        return f"comes before the roster's first window, on the day of {engineer.first_day}"
    if engineer.days[day % len(engineer.days)] != "W":
        return "falls in no window: the last one to open would have been on a day off"
    if since_opening >= engineer.window_minutes:
        return (
            f"comes {duration(since_opening)} after the opening "
            f"of a window of {duration(engineer.window_minutes)}"
        )
    return None
