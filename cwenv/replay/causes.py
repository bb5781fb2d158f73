"""Why trains went uncovered, in plain words. Names come as they are in the replay."""

from typing import NamedTuple

from cwenv.model.bars import REASONS, Bar
from cwenv.model.trips import EXTRA
from cwenv.replay.events import ARRIVED, LATE_BREAK, NO_TIME, NO_TRIP, RELIEVED, Event, Miss, Replay
from cwenv.support.clock import HOUR, duration, minutes

# A train that strays less than this from its plan is not said to be late or early.
NOTABLE_MINUTES = 15

# For each bar of a nearest miss: its cause, and what follows the engineer's name.
_MISSES = {
    Bar.WINDOW: ("No window open", "'s window missed it by {}"),
    Bar.REST: ("Not yet rested", " rested {} too late"),
    Bar.LONG_REST: ("On a long rest", " ended a long rest {} too late"),
    Bar.HOLD: ("Held too long", " would be held {} too long"),
    Bar.HOURS: ("Out of hours", " was {} short of hours"),
    Bar.LIMBO: ("Out of limbo hours", " was {} short of limbo hours"),
    Bar.BREAK: ("Kept break", " would be home {} late for a break"),
    Bar.IN_VAN: ("Van out too late", "'s van out arrived {} too late"),
    Bar.TRIP_LENGTH: ("Too long on duty", " would be on duty {} too long"),
}


class Cause(NamedTuple):
    name: str  # a few words, to group by
    why: str  # a clause about this train


class Uncovered(NamedTuple):
    """A train that went to the extra board. Times are minutes on the district's clock."""

    trip: int  # its row in the episode's trips
    id: str
    origin: str
    destination: str
    planned: int
    departure: int  # the actual one
    cause: str
    why: str
    miss: Miss | None


def uncovered_trains(replay: Replay) -> list[Uncovered]:
    """In the order of their dispatch."""
    header = replay.header
    trips = header.trips
    return [
        Uncovered(
            trip,
            trips.ids[trip],
            header.cities[trips.origin[trip]],
            header.cities[trips.destination[trip]],
            header.horizon.start + trips.departure[trip],
            header.horizon.start + trips.actual_departure[trip],
            *cause_of(replay, trip),
            replay.misses.get(trip),
        )
        for trip in (replay[number].trip for number in replay.uncovered)
    ]


def cause_of(replay: Replay, trip: int) -> Cause:
    """Why an uncovered trip had nobody: the weightiest cause, and then what else bore on it."""
    header = replay.header
    longest = header.rules.max_trip_hours
    if header.trips.length(trip) > minutes(longest):
        return Cause("Trip too long", f"the trip is over {longest:g} h")
    options, bars = replay.standings(trip)
    if options:
        return Cause("Passed over", f"the dispatcher passed over {_name(replay, options[0][0])}")
    found = (
        _absent(replay, trip, bars),
        _unqualified(replay, trip, bars),
        _near_miss(replay, trip),
    )
    causes = [cause for cause in found if cause] or [_nobody(replay, trip, bars)]
    clauses = [cause.why for cause in causes]
    if trip in replay.not_sent and trip not in replay.vans_out:
        clauses.append(f"{_name(replay, replay.not_sent[trip])} could have gone out by van")
    if header.trips.status[trip] == EXTRA:
        clauses.append("the train was an extra")
    elif strayed := against_plan(header.trips.lateness(trip)):
        clauses.append(f"the train ran {strayed}")
    return Cause(causes[0].name, "; ".join(clauses))


def against_plan(late: int) -> str:
    """'2 h late', '20 min early', or nothing if it is not worth a word."""
    if abs(late) < NOTABLE_MINUTES:
        return ""
    return f"{duration(abs(late))} {'late' if late > 0 else 'early'}"


def overrun_of(replay: Replay, arrival: Event) -> int:
    """The minutes that a train took past its plan. A log's may have no plan."""
    if arrival.trip == NO_TRIP:
        return 0
    return arrival.end - arrival.start - replay.header.trips.length(arrival.trip)


def absence_at_call(replay: Replay, trip: int, engineer: int) -> str:
    """'on leave' or 'sick', for one whom absence barred from a trip."""
    header = replay.header
    call = replay.times[replay.dispatch_of[trip]]
    # The call comes later with a delay, and for one who is held.
    for t in range(call, header.trips.actual_departure[trip] + header.max_delay * HOUR + 1, 30):
        if absence := header.absence(engineer, t):
            return "on leave" if absence.kind == "leave" else "sick"
    return "absent"


def _name(replay: Replay, engineer: int) -> str:
    return replay.header.roster[engineer].name


def _absent(replay: Replay, trip: int, bars: list[Bar]) -> Cause | None:
    """Someone whose window would have held the call."""
    if Bar.ABSENT not in bars:
        return None
    engineer = bars.index(Bar.ABSENT)
    how = absence_at_call(replay, trip, engineer)
    return Cause("Leave or sickness", f"{_name(replay, engineer)} was {how}")


def _unqualified(replay: Replay, trip: int, bars: list[Bar]) -> Cause | None:
    """Someone who was at home, rested and on call, but not for this link."""
    number = replay.dispatch_of[trip]
    call = replay.times[number]
    for engineer, bar in enumerate(bars):
        if bar is Bar.NOT_QUALIFIED and any(replay.header.windows(engineer, call, call + 1)):
            last = next(replay.before(engineer, number), None)
            if last is None or NO_TIME < last.rested_at <= call:
                away = replay.header.cities[replay.header.trips.destination[trip]]
                why = f"{_name(replay, engineer)} was on call, but not qualified for {away}"
                return Cause("Not qualified", why)
    return None


def _near_miss(replay: Replay, trip: int) -> Cause | None:
    if (miss := replay.misses.get(trip)) is None:
        return None
    name, wording = _MISSES.get(miss.bar, ("Other", f" {REASONS[miss.bar]}"))
    last = next(replay.before(miss.engineer, replay.dispatch_of[trip]), None)
    if last and miss.bar is Bar.BREAK and last.rest == LATE_BREAK:
        if last.rested_at > replay.times[replay.dispatch_of[trip]]:
            wording = "'s break ended {} too late, after getting home late for it"
    elif last and miss.bar in (Bar.REST, Bar.LONG_REST, Bar.LIMBO):
        overrun = overrun_of(replay, last)
        if last.kind == RELIEVED:
            wording += ", after a relief"
        elif last.kind == ARRIVED and overrun >= NOTABLE_MINUTES:
            wording += f", after a train that overran by {duration(overrun)}"
    return Cause(name, _name(replay, miss.engineer) + wording.format(duration(miss.minutes)))


def _nobody(replay: Replay, trip: int, bars: list[Bar]) -> Cause:
    """With no near miss: more than one rule barred whoever was there."""
    header = replay.header
    origin = header.trips.origin[trip]
    city = header.cities[origin]
    residents = [
        number for number, home in enumerate(header.homes[: header.pool]) if home == origin
    ]
    if not residents:
        why = f"nobody lives in {city}, and nobody could take it on their way home"
        return Cause("Nobody lives there", why)
    if all(bars[number] is Bar.NOT_QUALIFIED for number in residents):
        away = header.cities[header.trips.destination[trip]]
        return Cause("Not qualified", f"nobody in {city} is qualified for {away}")
    if Bar.BREAK in bars:
        return Cause("Kept break", f"{_name(replay, bars.index(Bar.BREAK))} had a break to keep")
    return Cause("Nobody free", f"nobody was free in {city}")
