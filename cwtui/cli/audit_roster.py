"""The roster that a log is audited against: the pool, the extra board, and dated changes."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from cwenv.config import geography, own_files, values
from cwenv.district import District
from cwenv.model import extra_board
from cwenv.model.crew import Person
from cwenv.model.log import DutyLog
from cwenv.model.planning import parse_cycle
from cwenv.model.roster import Engineer, Roster
from cwenv.model.rules import RuleSet
from cwenv.support.clock import DAY, to_datetime
from cwenv.support.errors import first_few, warn
from cwenv.tables.rosters import read_roster

Options = Mapping[str, Any]


def read_pool(path: str, options: Options, rules: RuleSet, log: DutyLog) -> Roster:
    reading = own_files.reading_options(options)
    return read_roster(path, start=_day_before(log), day_start_hour=rules.day_start_hour, **reading)


def extra_engineers(
    pool: Roster,
    crew: Sequence[Person],
    options: Options,
    district: District | None,
    rules: RuleSet,
    log: DutyLog,
) -> Sequence[Engineer]:
    """Those of the district, the crew list or --extra-board, or else those that the log names."""
    names = {engineer.name for engineer in pool}
    if district and district.has_extra_board:
        return [extra for extra in district.extra_roster(pool) if extra.name not in names]
    people = [person for person in crew if person.board == "extra" and person.name not in names]
    if not people and values.usual_key(options.get("extra_board", "endless")) != "endless":
        cities = stated_cities(options) or sorted({row.origin for row in log.rows})
        counts = values.engineers(options["extra_board"], tuple(cities), "extra_board", least=0)
        if not isinstance(counts, int):  # it takes the district's trains to split a total
            people = extra_board.numbered(cities, counts, names)
    if people:
        cycle = parse_cycle(options.get("extra_cycle", extra_board.USUAL_CYCLE), "extra_cycle")
        day = _day_before(log)
        return extra_board.extra_roster(people, cycle, day, rules.day_start_hour).engineers
    latest_first = sorted(log.rows, key=lambda row: row.start, reverse=True)
    homes = {row.engineer: row.origin for row in latest_first if row.engineer not in names}
    numbered = sorted(name for name in homes if re.fullmatch(r"X+\d+", name))
    if numbered:
        warn(
            f"{first_few(numbered, 5)} were taken for extra engineers, always on call. To check "
            "their breaks, give --extra-board with a number for each city, or --district."
        )
    return [Engineer(name, homes[name], _day_before(log, 3), 0, DAY, "W") for name in numbered]


def posted(pool: Roster, extras: Sequence[Engineer], options: Options) -> Roster:
    changes = own_files.changes(options)
    names = {engineer.name for engineer in (*pool, *extras)}
    if strangers := sorted({change.engineer for change in changes} - names):
        warn(f"The roster lacks {first_few(strangers, 5)}, so their changes were not used.")
    return Roster((*pool, *extras), (*pool.changes, *changes))


def stated_cities(options: Options) -> list[str]:
    stated = geography.stated_places(dict(options))
    cities = stated.cities or [city for link in stated.links or () for city in link]
    return list(dict.fromkeys(cities))


def _day_before(log: DutyLog, days: int = 1) -> date:
    return to_datetime(min(row.start for row in log.rows) - days * DAY).date()
