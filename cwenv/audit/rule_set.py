"""Check a whole log against a rule set, engineer by engineer."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from operator import attrgetter

from cwenv.audit import movements, rests, windows
from cwenv.audit.breach import Breach
from cwenv.audit.breaks import Overruns, check_breaks
from cwenv.audit.days import Days
from cwenv.audit.record import Record, read_record
from cwenv.audit.recrews import check_recrews
from cwenv.audit.rows import (
    Duties,
    Row,
    as_log,
    by_engineer,
    likely_home,
    listed_homes,
    stated_home,
    with_rows,
)
from cwenv.audit.streaks import check_streaks
from cwenv.audit.totals import check_totals
from cwenv.audit.weeks import possible_starts
from cwenv.model.crew import Person
from cwenv.model.disruption import Absence
from cwenv.model.log import DutyLog
from cwenv.model.roster import Roster
from cwenv.model.rules import RuleSet
from cwenv.model.trips import Trips
from cwenv.support.clock import HOUR, Clock
from cwenv.support.errors import InputError
from cwenv.support.limits import MAX_DELAY_HOURS


def check_rule_set(
    log: DutyLog,
    engineers: Mapping[str, Sequence[Row]],
    rules: RuleSet,
    *,
    roster: Roster | None,
    start: int | None,
    keep_days_off: bool,
    van_out: bool,
    disrupted: bool | None,
    absences: Iterable[Absence],
    links: Iterable[tuple[str, str]] | None,
    crew: Iterable[Person],
    trips: Trips | None,
) -> list[Breach]:
    """`engineers` has the log's rows. The keywords are those of `audit`."""
    absent = defaultdict(list)
    for absence in absences:
        absent[absence.engineer].append(absence)
    if roster is None and (keep_days_off or absent):
        raise InputError(
            "Days off and absences are counted from each engineer's window, so checking them "
            "needs the roster. Add --roster."
        )
    changes = defaultdict(list)
    for change in roster.changes if roster else ():
        changes[change.engineer].append(change)
    people = {person.name: person for person in crew}
    rostered = {engineer.name: engineer for engineer in roster or ()}
    records = _records(engineers, log.clock, rules, listed_homes(roster, people.values()))
    if start is None:
        start = _start_that_fits(records.values(), possible_starts(log, rules, roster))
    if disrupted is None:
        disrupted = any(duty.kind == "relief" for duty in log.rows)
    overruns = Overruns(trips) if disrupted else None
    lanes = {lane for city, other in links or () for lane in ((city, other), (other, city))}
    last_departure = max((record.legs[-1].duty.start for record in records.values()), default=0)

    breaches = list(_trips_driven_twice(records.values(), log.clock))
    qualifications = {}
    for name, record in records.items():
        breaches += movements.check_movements(record, van_out)
        breaches += movements.check_reliefs(record, disrupted)
        breaches += rests.check_trip_lengths(record)
        breaches += rests.check_home_rests(record)
        breaches += rests.check_holds(record, last_departure)
        breaches += check_streaks(record)
        breaches += check_totals(record, start)
        if links is not None:
            breaches += movements.check_links(record, lanes)

        engineer = rostered.get(name)
        person = people.get(name)
        qualifications[name] = {
            who.qualified for who in (engineer, person) if who and who.qualified
        }
        for qualified in qualifications[name]:
            breaches += movements.check_qualifications(record, qualified)
        if engineer:
            days = Days(engineer, changes[name], absent[name], rules, log.clock)
            breaches += windows.check_first_duty(record)
            breaches += windows.check_calls(record, days)
            if keep_days_off or (person and person.board == "extra"):
                breaches += check_breaks(record, days, overruns)
        elif roster is not None:
            detail = "The roster has no such engineer, so their windows were not checked."
            breaches.append(record.legs[0].breach("not_on_roster", detail))
        elif people and not person:
            detail = "The crew list has no such engineer, so their links were not checked."
            breaches.append(record.legs[0].breach("not_on_roster", detail))
    breaches += check_recrews(records.values(), qualifications)
    return with_rows(breaches, engineers)


def assumed_start(
    duties: Duties,
    rules: RuleSet,
    roster: Roster | None = None,
    crew: Iterable[Person] = (),
) -> int:
    """The start of the roster's earliest `first_day`, or else of the day of the first duty.

    A roster may have begun before the horizon. If the log begins just one cycle later, so do the
    weeks. If it begins on any other later day, they do where that alone keeps the weekly limits.
    """
    log = as_log(duties)
    starts = possible_starts(log, rules, roster)
    if len(starts) == 1:
        return next(iter(starts))
    records = _records(by_engineer(log), log.clock, rules, listed_homes(roster, crew))
    return _start_that_fits(records.values(), starts)


def _start_that_fits(records: Iterable[Record], starts: Collection[int]) -> int:
    for start in starts:
        if not any(any(check_totals(record, start)) for record in records):
            return start
    return next(iter(starts))


def _records(
    engineers: Mapping[str, Sequence[Row]], clock: Clock, rules: RuleSet, homes: Mapping[str, str]
) -> dict[str, Record]:
    records = {}
    for name, rows in engineers.items():
        home = homes.get(name) or stated_home(rows) or likely_home(rows, rules)
        records[name] = read_record(rows, home, rules, clock)
    return {name: record for name, record in records.items() if record.legs}


def _trips_driven_twice(records: Iterable[Record], clock: Clock) -> Iterator[Breach]:
    """A railroad's train keeps its number from day to day, and from one crew to the next."""
    duties = (leg.duty for record in records for leg in record.legs)
    trains = (duty for duty in duties if duty.kind == "train" and duty.trip)
    latest: dict[tuple[str, str, str], Row] = {}
    for duty in sorted(trains, key=attrgetter("start", "end")):
        other = latest.get(trip := (duty.trip, duty.origin, duty.destination))
        if other and duty.start - other.start <= MAX_DELAY_HOURS * HOUR:
            when = clock.iso(other.start)
            detail = f"Trip {duty.trip} was also driven by {other.engineer} at {when}."
            found = Breach(duty.engineer, duty.start, "trip_twice", detail)
            yield found.showing(duty.start, duty.end, None, None)
        latest[trip] = duty
