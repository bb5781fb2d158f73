"""Audit a duty log or a Board: a rule set's breaches and the law's, told apart."""

from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import Protocol

from cwenv.audit.breach import Breach
from cwenv.audit.law.limits import keeps_the_law
from cwenv.audit.law.verdict import judge
from cwenv.audit.rows import Duties, as_log, by_engineer, listed_homes
from cwenv.audit.rule_set import check_rule_set
from cwenv.district import District
from cwenv.model.crew import Person
from cwenv.model.disruption import Absence
from cwenv.model.duties import Duty
from cwenv.model.log import DutyLog
from cwenv.model.roster import Roster
from cwenv.model.rules import RuleSet
from cwenv.model.trips import Trips

_TOTALS = ("total_hours", "limbo")


def audit(
    duties: Duties,
    rules: RuleSet,
    *,
    roster: Roster | None = None,
    start: int | None = None,
    keep_days_off: bool = False,
    van_out: bool = True,
    disrupted: bool | None = None,
    absences: Iterable[Absence] = (),
    links: Iterable[tuple[str, str]] | None = None,
    crew: Iterable[Person] = (),
    trips: Trips | None = None,
    terminals: Iterable[str] | None = None,
) -> list[Breach]:
    """Every breach of the rules in the duties, by time. The duties may come in any order.

    Under `STATUTE`, or rules that are nowhere looser, these include all that `audit_law` finds.

    - `roster` gives homes, windows and qualifications. Without it, homes are inferred.
    - `start` is the minute at which the horizon starts, which fixes the weeks. `assumed_start`
      gives its default.
    - With `keep_days_off`, no tour may touch a break or leave. It needs the roster.
    - With `van_out` false, every van out is a breach.
    - `disrupted` is whether trains may overrun, and so be relieved or bring someone home late for
      a break. By default they may if the log has a relief.
    - `absences` are days with no call. They need the roster.
    - `links` are the pairs of cities that a train or van may run between, either way.
    - `crew` gives homes and qualifications, with a roster or without.
    - `trips` give planned lengths, which tell an overrun from a tour planned into a break.
    - `terminals` are the law's designated terminals. By default every place is one.
    """
    log = as_log(duties)
    engineers = by_engineer(log)
    crew = tuple(crew)
    breaches = check_rule_set(
        log,
        engineers,
        rules,
        roster=roster,
        start=start,
        keep_days_off=keep_days_off,
        van_out=van_out,
        disrupted=disrupted,
        absences=absences,
        links=links,
        crew=crew,
        trips=trips,
    )
    if not (breaches or keeps_the_law(rules)):
        return []
    verdict = judge(engineers, log.clock, terminals, listed_homes(roster, crew))
    return with_the_law(breaches, verdict.found, rules)


def with_the_law(breaches: Sequence[Breach], law: Iterable[Breach], rules: RuleSet) -> list[Breach]:
    """A rule set's breaches, with the section of each that breaks the law too.

    If the rule set keeps the law, the law's breaches join them, and one that both find stands once.
    """

    def fault(breach: Breach) -> tuple[str, str, tuple[int, int] | int]:
        return breach.engineer, breach.rule, breach.span if breach.rule in _TOTALS else breach.time

    certain = [breach for breach in law if not breach.doubtful]
    sections = {fault(breach): breach.section for breach in certain}
    for breach in breaches:
        breach.section = sections.get(fault(breach))
    if not keeps_the_law(rules):
        return list(breaches)
    others = [breach for breach in breaches if not breach.section]
    return sorted(certain + others, key=attrgetter("time", "engineer"))


class Played(Protocol):
    """What the audit reads of a `Board`, which it may not import."""

    district: District
    roster: Roster
    trips: Trips

    def duties(self) -> list[Duty]: ...

    def absences(self) -> list[Absence]: ...


def audit_board(board: Played) -> list[Breach]:
    """Every breach in a finished Board's duties, under all the options of its district.

    If it started from a log, they are judged with that log, whose own breaches are left out.
    """
    district = board.district
    cities = district.cities
    log, first_new = _whole_log(board)
    breaches = audit(
        log,
        district.rules,
        roster=district.posted(board.roster),
        start=district.horizon.start,
        keep_days_off=district.keep_days_off,
        van_out=district.van_out,
        disrupted=district.disrupted,
        absences=board.absences(),
        links=[(cities[city], cities[other]) for city, other in district.network.links],
        trips=board.trips,
    )
    return [
        breach
        for breach in breaches
        if breach.engineer in first_new and breach.time >= first_new[breach.engineer]
    ]


def _whole_log(board: Played) -> tuple[DutyLog, dict[str, int]]:
    """The rows before the Board's start and since, and when each engineer's new duties begin."""
    earlier = board.district.log.rows if board.district.log else ()
    logged = {(row.engineer, row.kind, row.start) for row in earlier}
    duties = board.duties()
    decided = {(duty.engineer, duty.kind, duty.start) for duty in duties}
    first_new: dict[str, int] = {}
    for duty in duties:
        if (duty.engineer, duty.kind, duty.start) not in logged:
            first_new.setdefault(duty.engineer, duty.start)
    # A train that was still running is in both, and the Board knows its end.
    ended = [
        row
        for row in earlier
        if row.end is not None and (row.engineer, row.kind, row.start) not in decided
    ]
    return DutyLog.of([*ended, *duties], board.district.clock), first_new
