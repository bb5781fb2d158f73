"""What the reports of `plan`, `run`, `compare` and `size` share, wherever they are shown."""

from collections.abc import Iterable

from cwenv.demand.lateness import describe_disruption
from cwenv.district import District
from cwenv.model.roster import Engineer, Roster
from cwenv.support.clock import time_of_day, to_datetime
from solvers.reports.blocks import PAGE, WORKBOOK, Cell, Notes, Only
from solvers.support.json_forms import by_home
from solvers.support.wording import counted

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
LOOK_ALIKES = (
    "These trips are look-alikes, drawn from the history that the planner learned from, so "
    "real trains may fare worse. To score on real ones, run compare with --trips."
)
DRAWN_DISRUPTION = (
    "The trains are yours, but lateness, cancellations, extras and absence are drawn with the "
    "seed. To run your records of those, use --disruption recorded."
)

_MOST_HOMES = 5


def day_words(minute: int) -> str:
    """'Mon 5 Jan'."""
    day = to_datetime(minute)
    return f"{day:%a} {day.day} {day:%b}"


def moment(district: District, minute: int) -> Cell:
    """A date and time, as the district's clocks show it."""
    wall = district.clock.to_wall(minute)
    return Cell(to_datetime(wall), text=f"{day_words(wall)} {time_of_day(wall)}")


def homes_words(district: District, roster: Iterable[Engineer]) -> str:
    """'9 at A, 9 at B'. Of many homes, it names those with the most engineers."""
    homes = by_home(district, roster)
    if len(homes) <= _MOST_HOMES:
        return ", ".join(f"{count} at {city}" for city, count in homes.items())
    staffed = sorted((city for city in homes if homes[city]), key=lambda city: -homes[city])
    words = [f"{homes[city]} at {city}" for city in staffed[:_MOST_HOMES]]
    if others := staffed[_MOST_HOMES:]:
        rest = sum(homes[city] for city in others)
        words.append(f"{rest:,} at {counted(len(others), 'other home')}")
    return ", ".join(words)


def crew_words(district: District, roster: Roster) -> str:
    return f"{counted(len(roster), 'engineer')} ({homes_words(district, roster)})"


def learned_words(district: District) -> str:
    """The lateness and the rates that were learned from the records of a `recorded` district."""
    assert district.drawn_disruption
    heading, *facts = describe_disruption(district.drawn_disruption).splitlines()
    days = f"{counted(district.horizon.days, 'day')} from {district.horizon.first_day}"
    return f"{heading.rstrip(':')} ({days}): {'; '.join(fact.strip() for fact in facts)}."


def learned_notes(district: District) -> Only:
    """Not for the terminal, which is told before the work begins."""
    return Only(
        [PAGE, WORKBOOK], lambda: [Notes([learned_words(district)])] if district.recorded else []
    )
