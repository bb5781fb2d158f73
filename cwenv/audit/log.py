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
from cwenv.model.log import DutyLog, LogRow
from cwenv.model.roster import Engineer, Roster
from cwenv.model.rules import RuleSet
from cwenv.model.trips import Trips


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
    - `crew` gives homes and qualifications, with a roster or without. Those of its extra board
      keep their breaks whatever `keep_days_off` says.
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
    return with_the_law(breaches, verdict.found, rules)[0]


def with_the_law(
    breaches: Sequence[Breach], law: Iterable[Breach], rules: RuleSet
) -> tuple[list[Breach], list[Breach]]:
    """The breaches that count, and those of the law that are counted apart.

    The law's count if the rule set keeps the law. A fault that both find stands once, as the law's.
    """
    certain = [breach for breach in law if not breach.doubtful]
    sections = {_fault(breach): breach.section for breach in certain}
    for breach in certain:
        sections |= {(breach.engineer, breach.rule, time): breach.section for time in breach.again}
    for breach in breaches:
        breach.section = sections.get(_fault(breach))
    if keeps_the_law(rules):
        others = [breach for breach in breaches if not breach.section]
        return sorted(certain + others, key=attrgetter("time", "engineer")), []
    counted = set(map(_fault, breaches))
    return list(breaches), [breach for breach in certain if _fault(breach) not in counted]


def _fault(breach: Breach) -> tuple[str, str, tuple[int, int] | int]:
    """A total is known by its period, since the two readings may pass it at different rows."""
    is_total = breach.rule in ("total_hours", "limbo")
    return breach.engineer, breach.rule, breach.span if is_total else breach.time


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
    logged = district.log.rows if district.log else ()
    earlier = {(row.engineer, row.kind, row.start): row for row in logged}
    rows: list[Duty | LogRow] = []
    first_new: dict[str, int] = {}
    for duty in board.duties():
        if row := earlier.pop((duty.engineer, duty.kind, duty.start), None):
            rows.append(row._replace(end=duty.end))  # it may still have been running
        else:
            rows.append(duty)
            first_new.setdefault(duty.engineer, duty.start)
    rows += (row for row in earlier.values() if row.end is not None)
    breaches = audit(
        DutyLog.of(rows, district.clock),
        district.rules,
        roster=district.everyone(board.roster),
        start=district.horizon.start,
        keep_days_off=district.keep_days_off,
        van_out=district.van_out,
        disrupted=district.disrupted,
        absences=board.absences(),
        links=[(cities[city], cities[other]) for city, other in district.network.links],
        crew=as_extra_crew(district.extra_roster(board.roster)),
        trips=board.trips,
    )
    return [
        breach
        for breach in breaches
        if breach.engineer in first_new
        and max((breach.time, *breach.again)) >= first_new[breach.engineer]
    ]


def as_extra_crew(extras: Iterable[Engineer]) -> list[Person]:
    return [Person(engineer.name, engineer.home, board="extra") for engineer in extras]
