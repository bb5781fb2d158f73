"""A user's own roster, checked against the district that it will run in."""

import os
from collections.abc import Iterable
from typing import Any

from cwenv.config.planned_under import read_planned_under, warn_of_missing_options
from cwenv.district import District
from cwenv.model.calendar import by_date
from cwenv.model.disruption import Absence
from cwenv.model.roster import Engineer, Roster
from cwenv.rostering.checks import broken_rules
from cwenv.support.atomic import StrPath
from cwenv.support.clock import to_minute
from cwenv.support.errors import InputError, brief, warn
from cwenv.tables.absences import mention_strangers
from cwenv.tables.rosters import read_roster


def load_roster(district: District, roster: Roster | StrPath, **reading: Any) -> Roster:
    """A user's own roster, with a warning for each planning rule that it breaks."""
    if not isinstance(roster, Roster):
        path = roster_file("roster", roster)
        roster = read_roster(
            path,
            cities=district.cities,
            start=district.horizon.first_day,
            days=district.horizon.days,
            day_start_hour=district.rules.day_start_hour,
            **reading,
        )
        warn_of_missing_options(district, path, read_planned_under(path, reading.get("encoding")))
    check_absences(district, roster)
    for sentence in broken_rules(district, roster):
        warn(sentence)
    first = min((one.first_day for one in roster), default=district.horizon.first_day)
    if first > district.horizon.first_day:
        warn(
            f"The roster has no windows before {first}, but the horizon starts on "
            f"{district.horizon.first_day}. Set --start to begin with the roster."
        )
    elif late := [one for one in roster if to_minute(one.first_day) >= district.horizon.end]:
        warn(
            f"{late[0].name!r} has no window in the horizon: their first_day is "
            f"{late[0].first_day}. Correct it if that is a slip."
        )
    return roster


def roster_file(name: str, given: object) -> StrPath:
    """What is not a `Roster` must name a file. A number would open, and close, a descriptor."""
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"{name} must be a Roster or a file, not {brief(given)}.")
    return given


def check_absences(district: District, roster: Roster) -> None:
    """Warn of absences and changes that will not fall as the user may expect."""
    everyone = {engineer.name: engineer for engineer in (*roster, *district.extra_roster(roster))}
    mention_strangers(district.changes, everyone, "the roster", "changes")
    if not district.crew:  # a crew list was checked as it was read
        mention_strangers(district.absences, everyone, "the roster")
    warn_of_roster_days(district.absences, everyone.values(), district.rules.day_start_hour)


def warn_of_roster_days(
    absences: Iterable[Absence], engineers: Iterable[Engineer], day_start_hour: int
) -> None:
    """A window that opens before the day's start is on the date after its roster day."""
    by_name = {engineer.name: engineer for engineer in engineers}
    moved = [
        (absence, dated)
        for absence in absences
        if absence.engineer in by_name
        and (dated := by_date(absence, by_name[absence.engineer], day_start_hour)) != absence
    ]
    if moved:
        absence, dated = moved[0]
        others = f" So it is for {len(moved) - 1:,} more." if moved[1:] else ""
        warn(
            f"first_day and last_day are roster days from {day_start_hour:02d}:00, so the absence "
            f"of {absence.engineer!r} from {absence.first_day} first takes the window that opens "
            f"on {dated.first_day}.{others} To go by date, head them first_date and last_date."
        )
