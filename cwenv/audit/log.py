"""Check a whole duty log, engineer by engineer."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Protocol

from cwenv.audit import movements, rests, windows
from cwenv.audit.breach import Breach
from cwenv.audit.breaks import Overruns, check_breaks
from cwenv.audit.days import Days
from cwenv.audit.record import Record, likely_home, read_record
from cwenv.audit.streaks import check_streaks
from cwenv.audit.totals import check_totals
from cwenv.audit.weeks import possible_starts
from cwenv.district import District
from cwenv.model.crew import Person
from cwenv.model.disruption import Absence
from cwenv.model.duties import Duty
from cwenv.model.roster import Roster
from cwenv.model.rules import RuleSet
from cwenv.model.trips import Trips
from cwenv.support.clock import HOUR, iso
from cwenv.support.errors import InputError
from cwenv.support.limits import MAX_DELAY_HOURS


def audit(
    duties: Iterable[Duty],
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
) -> list[Breach]:
    """Every breach of the rules in the duties, by time. The duties may come in any order.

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
    """
    log = _in_order(duties)
    absent = defaultdict(list)
    for absence in absences:
        absent[absence.engineer].append(absence)
    if roster is None and (keep_days_off or absent):
        raise InputError(
            "Days off and absences are counted from each engineer's window, so checking them "
            "needs the roster. Add --roster."
        )
    people = {person.name: person for person in crew}
    rostered = {engineer.name: engineer for engineer in roster or ()}
    records = _records(log, rules, roster, people.values())
    if start is None:
        start = _start_that_fits(records.values(), possible_starts(log, rules, roster))
    if disrupted is None:
        disrupted = any(duty.kind == "relief" for duty in log)
    overruns = Overruns(trips) if disrupted and keep_days_off else None
    lanes = {lane for one, other in links or () for lane in ((one, other), (other, one))}

    breaches = list(_trips_driven_twice(log))
    for name, record in records.items():
        breaches += movements.check_movements(record, van_out)
        breaches += movements.check_reliefs(record, disrupted)
        breaches += rests.check_trip_lengths(record)
        breaches += rests.check_home_rests(record)
        breaches += rests.check_holds(record, log[-1].start)
        breaches += check_streaks(record)
        breaches += check_totals(record, start)
        if links is not None:
            breaches += movements.check_links(record, lanes)

        engineer = rostered.get(name)
        person = people.get(name)
        for qualified in {one.qualified for one in (engineer, person) if one and one.qualified}:
            breaches += movements.check_qualifications(record, qualified)
        if engineer:
            days = Days(engineer, absent[name], rules)
            breaches += windows.check_first_duty(record)
            breaches += windows.check_calls(record, days)
            if keep_days_off:
                breaches += check_breaks(record, days, overruns)
        elif roster is not None:
            detail = "The roster has no such engineer, so their windows were not checked."
            breaches.append(record.legs[0].breach("not_on_roster", detail))
        elif people and not person:
            detail = "The crew list has no such engineer, so their links were not checked."
            breaches.append(record.legs[0].breach("not_on_roster", detail))
    return sorted(breaches, key=attrgetter("time", "engineer"))


class Played(Protocol):
    """What the audit reads of a `Board`, which it may not import."""

    district: District
    roster: Roster
    trips: Trips

    def duties(self) -> list[Duty]: ...

    def absences(self) -> list[Absence]: ...


def audit_board(board: Played) -> list[Breach]:
    """Every breach in a finished Board's duties, under all the options of its district."""
    district = board.district
    cities = district.cities
    return audit(
        board.duties(),
        district.rules,
        roster=board.roster,
        start=district.horizon.start,
        keep_days_off=district.keep_days_off,
        van_out=district.van_out,
        disrupted=district.disrupted,
        absences=board.absences(),
        links=[(cities[one], cities[other]) for one, other in district.network.links],
        trips=board.trips,
    )


def assumed_start(
    duties: Iterable[Duty],
    rules: RuleSet,
    roster: Roster | None = None,
    crew: Iterable[Person] = (),
) -> int:
    """The start of the roster's earliest `first_day`, or else of the day of the first duty.

    A roster may have begun before the horizon. If the log begins just one cycle later, so do the
    weeks. If it begins on any other later day, they do where that alone keeps the weekly limits.
    """
    log = _in_order(duties)
    records = _records(log, rules, roster, crew)
    return _start_that_fits(records.values(), possible_starts(log, rules, roster))


def _start_that_fits(records: Iterable[Record], starts: Collection[int]) -> int:
    for start in starts:
        if not any(any(check_totals(record, start)) for record in records):
            return start
    return next(iter(starts))


def _in_order(duties: Iterable[Duty]) -> list[Duty]:
    return sorted(duties, key=attrgetter("start", "end"))


def _records(
    log: Sequence[Duty], rules: RuleSet, roster: Roster | None, crew: Iterable[Person]
) -> dict[str, Record]:
    by_engineer = defaultdict(list)
    for duty in log:
        if duty.end < duty.start:
            raise InputError(
                f"The {duty.kind} of {duty.engineer!r} at {iso(duty.start)} ends before it starts."
            )
        by_engineer[duty.engineer].append(duty)
    homes = {person.name: person.home for person in crew}
    homes |= {engineer.name: engineer.home for engineer in roster or ()}
    return {
        name: read_record(own, homes.get(name) or likely_home(own, rules), rules)
        for name, own in by_engineer.items()
    }


def _trips_driven_twice(log: Sequence[Duty]) -> Iterator[Breach]:
    """A railroad's train keeps its number from day to day, and from one crew to the next."""
    latest: dict[tuple[str, str, str], Duty] = {}
    for duty in log:
        if duty.kind != "train" or not duty.trip:
            continue
        other = latest.get(trip := (duty.trip, duty.origin, duty.destination))
        if other and duty.start - other.start <= MAX_DELAY_HOURS * HOUR:
            detail = f"Trip {duty.trip} was also driven by {other.engineer} at {iso(other.start)}."
            yield Breach(duty.engineer, duty.start, "trip_twice", detail)
        latest[trip] = duty
