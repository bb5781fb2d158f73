"""What is wrong with a change: a planning rule, a break that it eats into, or short notice."""

from collections.abc import Container, Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from cwenv.district import District
from cwenv.model.calendar import DAY_OFF, DAY_ON, OwnDays
from cwenv.model.roster import Change, Engineer, Roster
from cwenv.support.clock import DAY, HOUR, duration, to_minute
from solvers.experiments.posting.days import LEAVE, absent_dates, break_around, date_number
from solvers.experiments.posting.record import Difference


class Fault(NamedTuple):
    engineer: str
    date: date
    kind: str  # "rule", "break", "notice" or "absent"
    words: str  # they follow "The change"


class Notice(NamedTuple):
    now: int  # the minute of posting
    least: int  # minutes

    def lack(self, opens: int) -> str:
        """The words for a window that opens too soon, or else none."""
        if opens - self.now >= self.least:
            return ""
        given = f"{duration(opens - self.now)} of notice" if opens > self.now else "no notice"
        return f"gives {given}, under the limit of {duration(self.least)}"


def roster_faults(district: District, pool: Roster) -> Iterator[Fault]:
    """Of the changes on the dates to post."""
    roster = district.everyone(pool)
    horizon = district.horizon
    absent = absent_dates(district, roster, horizon.days)
    for place, engineer in enumerate(roster):
        changes = [change for change in roster.changes if change.engineer == engineer.name]
        away = absent[engineer.name]
        for fault in change_faults(district, engineer, changes, away, place < len(pool)):
            if 0 <= (fault.date - horizon.first_day).days <= horizon.days:
                yield fault


def notice_faults(
    district: District, changed: Iterable[Difference], notice: Notice
) -> Iterator[Fault]:
    """Notice runs until the earlier of the old window and the new. An absence needs none."""
    for name, _, day, was, now in changed:
        windows = [state for state in (was, now) if state[0].isdigit()]
        if windows and now != LEAVE:
            start = int(min(windows)[:2]) * HOUR + int(min(windows)[2:4])
            if words := notice.lack(district.clock.from_wall(to_minute(day) + start)):
                yield Fault(name, day, "notice", words)


def change_faults(
    district: District,
    engineer: Engineer,
    changes: Sequence[Change],
    absent: Container[int],
    in_pool: bool = True,
) -> Iterator[Fault]:
    """Of one engineer's changes, taken together. What their pattern does itself is no fault."""
    hour = district.rules.day_start_hour
    usual = OwnDays(engineer, (), hour, district.clock)
    own = OwnDays(engineer, changes, hour, district.clock)
    for number, change in sorted(own.changes.items()):
        if change.window_start is None:
            continue
        where = engineer.name, change.date
        if number in absent:
            yield Fault(*where, "absent", "falls in an absence, so its window does not open")
            continue
        for rule in _rules(district, engineer, usual, own, number, absent) if in_pool else ():
            yield Fault(*where, "rule", f"breaks a planning rule ({rule})")
        for day in usual.between(own[number].begins, own[number].closes):
            if day.rostered == DAY_OFF and "W" in engineer.days:
                begins, ends = break_around(usual, date_number(day.date))
                lost = min(ends, own[number].closes) - max(begins, own[number].begins)
                words = f"eats {duration(lost)} into a break of {duration(ends - begins)}"
                yield Fault(*where, "break", words)
                break


def _rules(
    district: District,
    engineer: Engineer,
    usual: OwnDays,
    own: OwnDays,
    number: int,
    absent: Container[int],
) -> Iterator[str]:
    rules = district.planning
    change = own.changes[number]
    if (change.window_start or 0) % HOUR and not engineer.window_start % HOUR:
        yield "windows start on the hour"
    if change.window_minutes != engineer.window_minutes:
        yield "all windows have one length"

    def is_on(days: OwnDays, day: int) -> bool:
        return days[day].rostered == DAY_ON and day not in absent

    is_added = not is_on(usual, number)
    most = rules.cycle.on if rules.cycle else rules.max_days_in_a_row
    near = "".join("OW"[is_on(own, day)] for day in range(number - most, number + most + 1))
    if is_added and "W" * (most + 1) in near:
        yield f"at most {most} days on in a row"
    if rules.cycle:
        return

    # Weeks count from the roster's first day.
    first = engineer.first_opening(district.rules.day_start_hour) // DAY
    into_week = (number - first) % 7
    week = range(number - into_week, number - into_week + 7)
    if is_added and sum(not is_on(own, day) for day in week) < rules.min_days_off:
        yield f"at least {rules.min_days_off} days off in each week"
    elif rules.whole_days_off:
        day_one = to_minute(engineer.first_day) + district.rules.day_start_hour * HOUR

        def touched(days: OwnDays, dates: Iterable[int]) -> set[int]:
            """The roster days, from 0, that these dates' windows reach into."""
            windows = (days[day] for day in dates if is_on(days, day))
            ends = (minute for day in windows for minute in (day.begins, day.closes - 1))
            return {(district.clock.to_wall(minute) - day_one) // DAY for minute in ends}

        around = range(number - 8, number + 9)
        spoilt = touched(own, [number]) - touched(usual, around)
        weeks = [day // 7 for day in touched(own, around)]
        if any(7 - weeks.count(day // 7) < rules.min_days_off for day in spoilt):
            yield f"{rules.min_days_off} whole days off in each week"
