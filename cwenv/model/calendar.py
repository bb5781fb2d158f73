"""Dated days: a roster's patterns and changes written out date by date, with its absences.

Each calendar date of an engineer has one day. It begins when that date's window opens, or would
have, and lasts until the next one begins.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from cwenv.model.disruption import Absence, DatedAbsence
from cwenv.model.roster import Change, Engineer, Roster
from cwenv.support.clock import DAY, HOUR, NO_ZONE, Clock, Horizon, iso, to_datetime, to_minute
from cwenv.support.errors import InputError
from cwenv.support.records import Array, Int8, Int16, new_table

# Days are written out from this many before the horizon to this many after it, which is as far
# as any call or observation reaches, even for a train that runs early or late.
DAYS_BEFORE = 6
DAYS_AFTER = 20

BEFORE_ROSTER, DAY_ON, DAY_OFF = range(3)
PRESENT, LEAVE, SICK = range(3)
NO_BREAK_NEAR = 127


class Day:
    """A row of the Board's table of days."""

    shift: Int16  # minutes by which it begins later than the pattern would have it
    window: Int16  # minutes from its beginning until its window closes
    open: Int8  # 1 if the window opens, as far as is known
    rostered: Int8  # BEFORE_ROSTER, DAY_ON or DAY_OFF
    absent: Int8  # PRESENT, LEAVE or SICK, as far as is known
    break_in: Int8  # days until a kept break: 0 during one, and at most NO_BREAK_NEAR


class PostedDay(NamedTuple):
    date: date
    begins: int  # minute
    closes: int  # its window, if it is a day on
    ends: int  # when the next day begins
    rostered: int  # BEFORE_ROSTER, DAY_ON or DAY_OFF
    changed: bool


class OwnDays:
    """One engineer's days, by the number of their date: 0 is 1970-01-01."""

    def __init__(
        self, engineer: Engineer, changes: Iterable[Change], day_start_hour: int, clock: Clock
    ) -> None:
        self._engineer = engineer
        self._clock = clock
        self._first = engineer.first_opening(day_start_hour) // DAY
        self.changes = {to_minute(change.date) // DAY: change for change in changes}
        self._known: dict[int, PostedDay] = {}

    def __getitem__(self, number: int) -> PostedDay:
        if number not in self._known:
            _, closes, rostered = self._window(number)
            ends = self._begins(number + 1)
            self._known[number] = PostedDay(
                date=to_datetime(number * DAY).date(),
                begins=self._begins(number),
                closes=min(closes, ends),  # the clocks may go forward in it
                ends=ends,
                rostered=rostered,
                changed=number in self.changes,
            )
        return self._known[number]

    def holding(self, minute: int) -> PostedDay:
        return next(self.between(minute, minute + 1))

    def between(self, start: int, end: int) -> Iterator[PostedDay]:
        """The days that overlap a stretch of time."""
        number = (start - self._engineer.window_start) // DAY
        while self[number].begins > start:
            number -= 1
        while (day := self[number]).begins < end:
            if day.ends > start:
                yield day
            number += 1

    def overlaps(self) -> Iterator[tuple[Change, str]]:
        """Each change whose window overlaps that of the day before or after, with the times."""
        for number, change in self.changes.items():
            for first in (number - 1, number):
                opens, length, rostered = self._on_the_wall(first)
                next_opens, _, next_rostered = self._on_the_wall(first + 1)
                if rostered == next_rostered == DAY_ON and next_opens < opens + length:
                    yield change, f"one opens {iso(next_opens)}, before {iso(opens + length)}"

    def _on_the_wall(self, number: int) -> tuple[int, int, int]:
        """When the date's window opens, its length, and whether it is rostered."""
        engineer = self._engineer
        change = self.changes.get(number)
        if change and change.window_start is not None:
            return number * DAY + change.window_start, change.window_minutes, DAY_ON
        rostered = BEFORE_ROSTER
        if change or number >= self._first:
            letter = engineer.days[(number - self._first) % len(engineer.days)]
            rostered = DAY_ON if letter == "W" and not change else DAY_OFF
        return number * DAY + engineer.window_start, engineer.window_minutes, rostered

    def _window(self, number: int) -> tuple[int, int, int]:
        wall, length, rostered = self._on_the_wall(number)
        opens = self._clock.from_wall(wall)
        # Round-the-clock call has no gap when the clocks go back.
        closes = self._clock.from_wall(wall + DAY) if length == DAY else opens + length
        return opens, closes, rostered

    def _begins(self, number: int) -> int:
        """A day with no window waits for the window before it to close."""
        opens, _, rostered = self._window(number)
        _, last_closes, last_rostered = self._window(number - 1)
        return max(opens, last_closes) if rostered != DAY_ON == last_rostered else opens


def posted_days(roster: Roster, day_start_hour: int, clock: Clock = NO_ZONE) -> list[OwnDays]:
    """Each engineer's days. A change that makes two windows overlap is refused."""
    everyone = _own_days(roster, day_start_hour, clock)
    for days in everyone:
        for change, times in days.overlaps():
            raise InputError(
                f"The change for {change.engineer!r} on {change.date} makes two of their windows "
                f"overlap: {times} when the other closes. Move or shorten one of them."
            )
    return everyone


def without_overlaps(roster: Roster, day_start_hour: int) -> Roster:
    """A roster that is only being tried keeps the changes that fit it."""
    while roster.changes:
        everyone = _own_days(roster, day_start_hour, NO_ZONE)
        clashing = {change for days in everyone for change, _ in days.overlaps()}
        if not clashing:
            break
        kept = tuple(change for change in roster.changes if change not in clashing)
        roster = Roster(roster.engineers, kept)
    return roster


def _own_days(roster: Roster, day_start_hour: int, clock: Clock) -> list[OwnDays]:
    changes = defaultdict(list)
    for change in roster.changes:
        changes[change.engineer].append(change)
    return [OwnDays(engineer, changes[engineer.name], day_start_hour, clock) for engineer in roster]


def write_out(
    roster: Roster, horizon: Horizon, day_start_hour: int, clock: Clock = NO_ZONE
) -> tuple[Array, Array]:
    """When each engineer's first `Day` would begin, from the horizon's start, and a row each."""
    start = horizon.start - DAYS_BEFORE * DAY
    span = DAYS_BEFORE + horizon.days + DAYS_AFTER + 1
    first_openings = []
    letters = []
    for engineer in roster:
        served, since_opening = divmod(start - engineer.first_opening(day_start_hour), DAY)
        first_openings.append(start - since_opening - horizon.start)
        early = min(max(-served, 0), span)
        turn = (served + early) % len(engineer.days)
        repeated = engineer.days * (span // len(engineer.days) + 2)
        letters.append("-" * early + repeated[turn : turn + span - early])
    written = np.frombuffer("".join(letters).encode(), "S1").reshape(len(roster), span)
    days = new_table(Day, len(roster), span)
    days["rostered"] = DAY_ON * (written == b"W") + DAY_OFF * (written == b"O")
    days["window"] = np.array([engineer.window_minutes for engineer in roster])[:, None]
    days["break_in"] = NO_BREAK_NEAR

    clocks_change = bool(clock.changes(start - DAY, start + span * DAY))
    if roster.changes or clocks_change:
        everyone = posted_days(roster, day_start_hour, clock)
        for row, own, opening in zip(days, everyone, first_openings, strict=True):
            if own.changes or clocks_change:
                _write_dated(row, own, horizon.start + opening)
    days["open"] = days["rostered"] == DAY_ON
    return np.array(first_openings, np.int64), days


def _write_dated(row: Array, own: OwnDays, first_opening: int) -> None:
    posted = [own[first_opening // DAY + number] for number in range(len(row))]
    begins = np.array([day.begins for day in posted])
    row["shift"] = begins - first_opening - DAY * np.arange(len(row))
    row["window"] = np.maximum([day.closes for day in posted] - begins, 0)
    row["rostered"] = [day.rostered for day in posted]


def beginnings(first_openings: Array, days: Array) -> Array:
    """When each day of a table begins."""
    return first_openings[:, None] + DAY * np.arange(days.shape[1]) + days["shift"]


def by_date(absence: Absence, engineer: Engineer, day_start_hour: int) -> DatedAbsence:
    """A roster day's window opens on the next date, if that is before the day would begin."""
    early = engineer.window_start < day_start_hour * HOUR and not isinstance(absence, DatedAbsence)
    later = timedelta(int(early))
    return DatedAbsence(
        absence.engineer, absence.first_day + later, absence.last_day + later, absence.kind
    )


def absence_table(
    absences: Sequence[Absence], roster: Roster, horizon: Horizon, first_openings: Array, span: int
) -> Array:
    """PRESENT, LEAVE or SICK for each `Day` of each engineer. Other names are passed over."""
    table = np.zeros((len(roster), span), np.int8)
    rows = {engineer.name: row for row, engineer in enumerate(roster)}
    # Leave is written last, since it is known first.
    for absence in sorted(absences, key=lambda absence: absence.kind == "leave"):
        if (row := rows.get(absence.engineer)) is None:
            continue
        dated = by_date(absence, roster[row], horizon.start % DAY // HOUR)
        first_date = to_datetime(horizon.start + int(first_openings[row])).date()
        first = (dated.first_day - first_date).days
        end = (dated.last_day - first_date).days + 1
        table[row, max(first, 0) : max(end, 0)] = LEAVE if absence.kind == "leave" else SICK
    return table
