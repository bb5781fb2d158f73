"""Check a whole duty log, engineer by engineer."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from cwenv.audit.breach import Breach
from cwenv.audit.movements import check_movements
from cwenv.audit.record import Record, day_begins, likely_home
from cwenv.audit.rests import check_holds, check_home_rests, check_trip_lengths
from cwenv.audit.streaks import check_streaks
from cwenv.audit.totals import check_totals
from cwenv.audit.windows import check_roster
from cwenv.model.duties import Duty
from cwenv.model.roster import Roster
from cwenv.model.rules import RuleSet
from cwenv.support.clock import HOUR, iso, to_minute
from cwenv.support.errors import InputError
from cwenv.support.limits import MAX_DELAY_HOURS


def audit(
    duties: Iterable[Duty],
    rules: RuleSet,
    *,
    roster: Roster | None = None,
    start: int | None = None,
) -> list[Breach]:
    """Every breach of the rules in the duties, by time. The duties may come in any order.

    Without a roster, homes are inferred and windows are not checked. `start` is the minute at
    which the horizon starts, which fixes the weeks; see `assumed_start` for its default.
    """
    log = sorted(duties, key=lambda duty: (duty.start, duty.end))
    if not log:
        return []
    if start is None:
        start = assumed_start(log, rules, roster)
    by_engineer = defaultdict(list)
    for duty in log:
        if duty.end < duty.start:
            raise InputError(
                f"The {duty.kind} of {duty.engineer!r} at {iso(duty.start)} ends before it starts."
            )
        by_engineer[duty.engineer].append(duty)
    rostered = {engineer.name: engineer for engineer in roster or ()}

    breaches = list(_trips_driven_twice(log))
    for name, own in by_engineer.items():
        engineer = rostered.get(name)
        record = Record(own, engineer.home if engineer else likely_home(own, rules), rules)
        breaches += check_movements(record)
        breaches += check_trip_lengths(record)
        breaches += check_home_rests(record)
        breaches += check_holds(record, log[-1].start)
        breaches += check_streaks(record)
        breaches += check_totals(record, start)
        if roster is not None:
            breaches += check_roster(record, engineer)
    return sorted(breaches, key=lambda breach: (breach.time, breach.engineer))


def assumed_start(duties: Iterable[Duty], rules: RuleSet, roster: Roster | None = None) -> int:
    """The start of the roster's earliest `first_day`, or else of the day of the first duty."""
    if roster:
        first_day = min(engineer.first_day for engineer in roster)
        return to_minute(first_day) + rules.day_start_hour * HOUR
    return day_begins(min((duty.start for duty in duties), default=0), rules)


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
