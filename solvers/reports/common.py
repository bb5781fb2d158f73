"""What the reports of `plan`, `run`, `compare` and `size` share, wherever they are shown."""

from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from cwenv.demand.lateness import describe_disruption
from cwenv.district import District
from cwenv.model.roster import Engineer, Roster
from cwenv.support.atomic import StrPath
from cwenv.support.clock import to_datetime
from cwenv.support.errors import InputError
from cwenv.tables.calendars import write_calendars
from cwenv.tables.roster_sheet import write_roster_sheet
from cwenv.tables.rosters import roster_header, roster_rows, write_roster
from solvers.evaluation.estimates import Estimate
from solvers.reports.pages import Cell
from solvers.reports.settings import setting
from solvers.support.json_forms import by_home
from solvers.support.wording import counted

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
LOOK_ALIKES = (
    "These episodes are look-alikes, drawn from the history that the planner learned from, so "
    "real trains may fare worse. To score on real ones, run compare with --trips."
)
DRAWN_DISRUPTION = (
    "The trains are yours, but lateness, cancellations, extras and absence are drawn with the "
    "seed. To run your records of those, use --disruption recorded."
)

_MOST_HOMES = 5
_ROSTER_HEADINGS = {
    "engineer": "Engineer",
    "home": "Home",
    "first_day": "First day",
    "window_start": "Window opens",
    "window_hours": "Hours",
    "days": "Days: W on, O off",
    "qualified": "Qualified to",
}


class Table(NamedTuple):
    """Its first `names` columns say what each row is, and the others hold figures."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    names: int = 1


def cell(found: Estimate, decimals: int = 2, sign: str = "") -> Cell:
    """A mean, with its interval beside it."""
    aside = "" if found.margin is None else f"± {found.margin:,.{decimals}f}"
    return Cell(f"{found.mean:{sign}z,.{decimals}f}", aside)


def amount(found: Estimate) -> str:
    """'12.34 ± 0.56', with no decimals once it is in the thousands."""
    shown = cell(found, 2 if abs(found.mean) < 1000 else 0)
    return f"{shown.value} {shown.aside}".strip()


def day_words(minute: int) -> str:
    """'Mon 5 Jan'."""
    day = to_datetime(minute)
    return f"{day:%a} {day.day} {day:%b}"


def roster_table(roster: Roster) -> tuple[list[str], list[tuple[object, ...]]]:
    """The roster's own table, under plain headings."""
    return [_ROSTER_HEADINGS[name] for name in roster_header(roster)], list(roster_rows(roster))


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


def post_roster(path: StrPath, district: District, roster: Roster) -> None:
    """The roster's table. A workbook also gets the calendar sheet."""
    if Path(path).suffix.lower() == ".xlsx":
        write_roster_sheet(
            path,
            roster,
            district.horizon,
            district.rules.day_start_hour,
            kept_breaks=district.keep_days_off,
            footnote=setting(district),
        )
    else:
        write_roster(path, roster)


def post_calendars(folder: StrPath, district: District, roster: Roster) -> list[Path]:
    """An iCalendar file for each engineer."""
    hour = district.rules.day_start_hour
    kept = district.keep_days_off
    return write_calendars(folder, roster, district.horizon, hour, kept_breaks=kept)


def suffix_of(path: StrPath, known: Collection[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        raise InputError(f"Cannot tell what to write to {path}. End it in {', '.join(known)}.")
    return suffix
