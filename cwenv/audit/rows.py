"""A log's rows, engineer by engineer."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import cast

from cwenv.audit.breach import Breach
from cwenv.model.crew import Person
from cwenv.model.duties import Duty
from cwenv.model.log import DutyLog, LogRow
from cwenv.model.roster import Roster
from cwenv.model.rules import RuleSet
from cwenv.support.clock import minutes
from cwenv.support.errors import InputError

Duties = DutyLog | Iterable[Duty | LogRow]
TRAIN_WORK = ("train", "recrew")
VANS = ("van", "relief")


class Row(LogRow):
    """A row that is known to have ended."""

    end: int


def as_log(duties: Duties) -> DutyLog:
    return duties if isinstance(duties, DutyLog) else DutyLog.of(duties)


def by_engineer(log: DutyLog) -> dict[str, list[Row]]:
    """Each engineer's rows, in order of time."""
    found = defaultdict(list)
    for row in log.rows:
        if row.end is None or row.end < row.start:
            fault = "has no end" if row.end is None else "ends before it starts"
            where = f"{log.source}, row {row.rows[0]}: the" if row.rows else "The"
            when = log.clock.iso(row.start)
            raise InputError(f"{where} {row.kind} of {row.engineer!r} at {when} {fault}.")
        found[row.engineer].append(cast(Row, row))
    return {name: sorted(rows, key=attrgetter("start", "end")) for name, rows in found.items()}


def rows_between(rows: Sequence[Row], since: int, until: int) -> Sequence[Row]:
    first = bisect_left(rows, since, key=attrgetter("start"))
    if first and rows[first - 1].end > since:
        first -= 1
    return rows[first : bisect_left(rows, until, key=attrgetter("start"))]


def with_rows(breaches: Iterable[Breach], rows: Mapping[str, Sequence[Row]]) -> list[Breach]:
    """The breaches by time, each with its rows of the file."""
    found = sorted(breaches, key=attrgetter("time", "engineer"))
    for breach in found:
        since, until = breach.span
        shown = rows_between(rows[breach.engineer], since, max(until, breach.time + 1))
        breach.rows = tuple(sorted({number for row in shown for number in row.rows}))
    return found


def listed_homes(roster: Roster | None, crew: Iterable[Person]) -> dict[str, str]:
    homes = {person.name: person.home for person in crew}
    return homes | {engineer.name: engineer.home for engineer in roster or ()}


def stated_home(rows: Sequence[Row]) -> str | None:
    return next((row.home for row in rows if row.home), None)


def likely_home(rows: Sequence[Row], rules: RuleSet) -> str:
    """The city that behaves most as a home does, so that one odd duty cannot move it."""
    duties = [row for row in rows if row.kind not in ("waiting", "service")] or rows
    longest_hold = minutes(rules.max_hold_hours)
    rest = minutes(rules.rest_hours)
    votes: Counter[str] = Counter()
    first = duties[0]
    if first.kind == "train":
        votes[first.origin] += 3
    votes[duties[-1].destination] += 2 if first.kind != "train" else 1
    for duty in duties:
        votes[duty.origin] += 2
        votes[duty.destination] += 2
    for before, duty in pairwise(duties):
        gap = duty.start - before.end
        if gap > longest_hold and duty.kind != "relief":
            votes[duty.origin] += 2  # nobody stays so long away
        if duty.kind == "relief":
            votes[duty.destination] += 4
        elif gap < rest and "van" in (before.kind, duty.kind):
            votes[before.origin] += 4  # one tour of duty with a van in it starts from home
        elif duty.kind == "van" and gap == longest_hold:
            votes[duty.destination] += 2
    return votes.most_common(1)[0][0]
