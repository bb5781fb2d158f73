"""Each engineer's days as they are posted, with changes and absences."""

from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from functools import cached_property
from typing import NamedTuple
from zoneinfo import ZoneInfo

from cwenv.district import District
from cwenv.model.calendar import BEFORE_ROSTER, DAY_OFF, DAY_ON, OwnDays, by_date, posted_days
from cwenv.model.planning import FORTNIGHT, LONGEST_CYCLE
from cwenv.model.roster import Engineer, Roster
from cwenv.support.clock import DAY, HOUR, Clock, time_of_day, to_minute
from cwenv.tables.cells.windows import window_text

OFF = "off"
LEAVE = "leave"  # any absence: the reason is nobody else's business


class Entry(NamedTuple):
    """One date of one engineer."""

    state: str  # as "0600-1800", OFF or LEAVE
    window: tuple[int, int] | None = None
    caveat: tuple[str, str] | None = None  # why a date that is off is not wholly free, and the time
    kept: tuple[int, int] | None = None  # the start and end of the kept break that it is in


class Line(NamedTuple):
    engineer: Engineer
    entries: dict[date, Entry]
    is_early: bool  # their windows open before the day's start, on the date after their roster day
    is_extra: bool

    @property
    def board(self) -> str:
        return self.engineer.home + ", extra board" * self.is_extra


@dataclass(frozen=True)
class Posting:
    first_day: date
    days: int
    clock: Clock
    issued: datetime  # local
    lines: list[Line]  # in roster order

    @cached_property
    def dates(self) -> list[date]:
        """With one more where the last day's window opens on the next date."""
        spills = any(line.is_early for line in self.lines)
        return [self.first_day + timedelta(day) for day in range(self.days + spills)]

    def fortnights(self) -> list[list[date]]:
        """The one more date goes with the last of them."""
        *starts, last = range(0, self.days, FORTNIGHT)
        return [*(self.dates[start : start + FORTNIGHT] for start in starts), self.dates[last:]]

    def boards(self) -> dict[str, list[Line]]:
        """The lines of each home."""
        boards = defaultdict(list)
        for line in self.lines:
            boards[line.board].append(line)
        return boards


def date_number(day: date) -> int:
    return to_minute(day) // DAY


def days_to_issue(district: District, roster: Roster) -> int:
    """For a new roster: however short the horizon, two weeks and one whole cycle."""
    longest = max((len(engineer.days) for engineer in roster), default=0)
    return max(district.horizon.days, FORTNIGHT, min(longest, LONGEST_CYCLE))


def absent_dates(district: District, roster: Roster, days: int) -> dict[str, set[int]]:
    """The numbers of the dates on which each engineer is absent, in and around those to post."""
    start = district.horizon.start // DAY
    engineers = {engineer.name: engineer for engineer in roster}
    absent: dict[str, set[int]] = {name: set() for name in engineers}
    for absence in district.absences:
        if engineer := engineers.get(absence.engineer):
            dated = by_date(absence, engineer, district.rules.day_start_hour)
            first = max(date_number(dated.first_day), start - LONGEST_CYCLE)
            last = min(date_number(dated.last_day), start + days + LONGEST_CYCLE)
            absent[engineer.name].update(range(first, last + 1))
    return absent


def make_posting(
    district: District, pool: Roster, days: int, issued: datetime | None = None
) -> Posting:
    """From the horizon's first day, with the district's changes, absences and extra board."""
    district = replace(district, horizon=replace(district.horizon, days=days))
    hour = district.rules.day_start_hour
    clock = district.clock
    roster = district.everyone(pool)
    absent = absent_dates(district, roster, days)
    lines = []
    for place, own in enumerate(posted_days(roster, hour, clock)):
        engineer = roster[place]
        is_extra = place >= len(pool)
        is_early = engineer.window_start < hour * HOUR
        has_breaks = (district.keep_days_off or is_extra) and "W" in engineer.days
        entries = _entries(district, own, absent[engineer.name], is_early, has_breaks)
        lines.append(Line(engineer, dict(entries), is_early, is_extra))
    now = datetime.now(UTC).astimezone(ZoneInfo(clock.zone) if clock.zone else None)
    return Posting(
        district.horizon.first_day, days, clock, issued or now.replace(tzinfo=None), lines
    )


def break_around(own: OwnDays, number: int) -> tuple[int, int]:
    """When the days off in a row that hold this one begin and end."""
    first = last = number
    while own[first - 1].rostered == DAY_OFF:
        first -= 1
    while own[last + 1].rostered == DAY_OFF:
        last += 1
    return own[first].begins, own[last].ends


def _entries(
    district: District, own: OwnDays, absent: Container[int], is_early: bool, has_breaks: bool
) -> Iterator[tuple[date, Entry]]:
    horizon = district.horizon
    wall = district.clock.to_wall
    start = horizon.start // DAY
    # An early window of the first date is the last roster's, unless this one is running already.
    first = start + (is_early and own[start].rostered == BEFORE_ROSTER)
    for number in range(first, start + horizon.days + is_early):
        day = own[number]
        before = own[number - 1]
        if number in absent:
            yield day.date, Entry(LEAVE)
            continue
        if day.rostered == DAY_ON:
            state = window_text(wall(day.begins), wall(day.closes) - wall(day.begins))
            yield day.date, Entry(state, (day.begins, day.closes))
            continue
        kept = break_around(own, number) if has_breaks and day.rostered == DAY_OFF else None
        was_on = before.rostered == DAY_ON and number - 1 not in absent
        caveat = None
        if kept and was_on:
            caveat = "break from", time_of_day(wall(day.begins))
        elif was_on and wall(before.closes) > number * DAY:
            caveat = "on call until", time_of_day(wall(before.closes))
        # The rest of the first and the last date may belong to another roster.
        elif number == start and before.rostered == BEFORE_ROSTER:
            caveat = "off from", time_of_day(horizon.start)
        elif (number + 1) * DAY > horizon.end:
            caveat = "off until", time_of_day(horizon.end)
        yield day.date, Entry(OFF, None, caveat, kept)
