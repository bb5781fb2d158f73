"""A roster's first weeks in letters: a line for each engineer, and a column for each date."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby
from unicodedata import combining, east_asian_width

from cwenv.district import District
from cwenv.model.calendar import DAY_ON, PostedDay, posted_days
from cwenv.model.planning import FORTNIGHT
from cwenv.model.roster import Roster
from cwenv.support.clock import DAY, HOUR, WEEKDAYS, Horizon, duration, time_of_day
from cwenv.support.errors import printable
from solvers.reports.blocks import Block, Cell, Notes, Verbatim
from solvers.support.wording import counted

_LONGEST_NAME = 20
_COLUMN = 3  # the width of a day


def calendar(district: District, roster: Roster) -> list[Block]:
    if not roster:
        return []
    changed = (
        ["A * stands before a day that is changed."] if district.posted(roster).changes else []
    )
    return [Verbatim(list(_lines(district, roster))), Notes([_legend(district, roster), *changed])]


def _lines(district: District, roster: Roster) -> Iterator[list[Cell]]:
    """A window that opens before the day's start is shown on its true date, the next one."""
    shown = Horizon(district.horizon.start, max(district.planning.pattern_days, FORTNIGHT))
    hour = district.rules.day_start_hour
    midnight = shown.start // DAY
    everyone = posted_days(district.posted(roster), hour)
    posted = {engineer.name: days for engineer, days in zip(roster, everyone, strict=True)}
    # An early window's last day is one date later.
    spills = any(
        engineer.window_start < hour * HOUR
        and posted[engineer.name][midnight + shown.days].rostered == DAY_ON
        for engineer in roster
    )
    dates = [shown.first_day + timedelta(day) for day in range(shown.days + spills)]
    width = min(max(map(_width, posted)), _LONGEST_NAME)
    margin = " " * (width + 15)
    yield [Cell(_months(dates, len(margin)), tone="strong")]
    yield [Cell(margin + " ".join(WEEKDAYS[day.weekday()][:2] for day in dates), tone="quiet")]
    yield [Cell(margin + " ".join(f"{day.day:>2}" for day in dates), tone="strong")]
    for city in district.cities:
        crew = [engineer for engineer in roster if engineer.home == city]
        if crew:
            yield [Cell(f"At {city}", tone="strong")]
        for engineer in sorted(crew, key=lambda engineer: engineer.first_opening(hour)):
            name = engineer.name
            if _width(name) > width:
                yield [Cell(f" {name}")]
                name = ""
            start = engineer.window_start
            window = f"{time_of_day(start)}-{time_of_day(start + engineer.window_minutes)}"
            # The dates on either side belong to days that are not shown, and need not be off.
            first = int(start < hour * HOUR)
            line = [Cell(f" {name}{' ' * (width - _width(name))}  {window}{' ' * _COLUMN * first}")]
            for day in range(first, min(first + shown.days, len(dates))):
                line += _mark(posted[engineer.name][midnight + day])
            yield line


def _mark(day: PostedDay) -> list[Cell]:
    hour = Cell(f"{day.begins % DAY // HOUR:02d}", tone="marked")
    return [
        Cell("*" if day.changed else " "),
        hour if day.rostered == DAY_ON else Cell(" .", tone="quiet"),
    ]


def _width(name: str) -> int:
    """In a terminal's columns."""
    letters = [letter for letter in printable(name) if not combining(letter)]
    return sum(1 + (east_asian_width(letter) in "WF") for letter in letters)


def _months(dates: Sequence[date], margin: int) -> str:
    """Each month's name over its first column. One with a single column reaches into the margin."""
    columns = [list(days) for _, days in groupby(dates, lambda day: day.month)]
    names = "".join(f"{days[0]:%b} ".ljust(_COLUMN * len(days)) for days in columns)
    return " " * (margin - (len(columns[0]) == 1)) + names.rstrip()


def _legend(district: District, roster: Roster) -> str:
    words = f"Figures are the hour at which a {duration(roster[0].window_minutes)} window opens."
    if cycle := district.planning.cycle:
        return f"{words} Everyone keeps to {counted(cycle.on, 'day')} on and {cycle.off} off."
    return f"{words} Then it repeats." if district.horizon.days > FORTNIGHT else words
