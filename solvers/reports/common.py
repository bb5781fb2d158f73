"""What the reports of `plan`, `run`, `compare` and `size` share, wherever they are shown."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError
from cwenv.tables.roster_sheet import write_roster_sheet
from cwenv.tables.rosters import write_roster
from solvers.evaluation.estimates import Estimate
from solvers.reports.pages import Cell
from solvers.support.json_forms import by_home
from solvers.support.wording import counted

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
LOOK_ALIKES = (
    "These episodes are look-alikes, drawn from the history that the planner learned from, so "
    "real trains may fare worse. To score on real ones, run compare with --trips."
)

_MOST_HOMES = 5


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


def homes_words(district: District, roster: Roster) -> str:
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


def post_roster(path: StrPath, district: District, roster: Roster) -> None:
    """The roster's table. A workbook also gets the calendar sheet."""
    if Path(path).suffix.lower() == ".xlsx":
        write_roster_sheet(path, roster, district.horizon, district.rules.day_start_hour)
    else:
        write_roster(path, roster)


def suffix_of(path: StrPath, known: Collection[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        raise InputError(f"Cannot tell what to write to {path}. End it in {', '.join(known)}.")
    return suffix
