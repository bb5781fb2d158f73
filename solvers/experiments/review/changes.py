"""Small changes to a roster that might have covered an episode's misses."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cwenv.board.board import Board, duty_rows
from cwenv.district import District
from cwenv.model.calendar import without_overlaps
from cwenv.model.duties import TRAIN
from cwenv.model.planning import LONGEST_CYCLE
from cwenv.model.roster import Engineer, Roster
from cwenv.model.trips import CANCELLED
from cwenv.rostering.checks import broken_rules
from cwenv.rostering.handover import cycle_of
from cwenv.support.clock import DAY, HOUR, minutes

_FARTHEST_MOVE = 8  # hours, of a window's start
_HIRING_HOMES = 3
_HIRING_HOURS = range(0, 24, 2)
_LOST_CALL = 0.3  # of a miss: somebody else can usually take a trip that an engineer gives up

Kind = Literal["start", "turn", "swap", "qualify", "hire"]


class Change(NamedTuple):
    """One row of the roster, changed or added."""

    kind: Kind
    before: Engineer | None  # None for a hire
    after: Engineer
    by: int = 0  # how much later: hours for a start, and days for a turn

    def applied(self, roster: Roster) -> Roster:
        if self.before is None:
            return Roster((*roster, self.after), roster.changes)
        lines = (self.after if engineer == self.before else engineer for engineer in roster)
        return Roster(tuple(lines), roster.changes)


class _Calls(NamedTuple):
    """Trips from one city, with an entry for each."""

    minute: NDArray[np.int64]  # of the call, with no delay
    destination: NDArray[np.int64]


def promising_changes(board: Board) -> Iterator[Change]:
    """Changes that bring a finished Board's misses into a window, the likeliest to help first.

    None breaks a planning rule that its engineer kept, or overlaps a window of a changed day. Only
    a Board can tell what each is worth.
    """
    district = board.district
    roster = board.roster
    trips = board.trips
    trains = duty_rows(board)
    trains = trains[(trains["kind"] == TRAIN) & (trains["trip"] >= 0)]
    missed = np.ones(len(trips), bool)
    missed[trains["trip"]] = False
    missed &= trips.arrival - trips.departure <= minutes(district.rules.max_trip_hours)
    if trips.actuals:
        missed &= trips.actuals.status != CANCELLED
    departures = trips.actuals.departure if trips.actuals else trips.departure
    call_times = departures - minutes(district.rules.notice_hours)
    if district.starts_at is not None:
        missed &= call_times >= district.starts_at

    def calls(which: NDArray[np.bool_] | NDArray[np.int32]) -> _Calls:
        return _Calls(call_times[which], trips.destination[which])

    misses = {
        district.cities[city]: calls(missed & (trips.origin == city))
        for city, _ in Counter(trips.origin[missed].tolist()).most_common()
    }
    in_cycles = bool(district.planning.cycle or cycle_of(roster))
    ranked: list[tuple[float, Change, Engineer]] = []  # each with the row whose rules it must keep
    for number, engineer in enumerate(roster):
        if engineer.home not in misses:
            continue
        near = misses[engineer.home]
        own = calls(trains["trip"][(trains["engineer"] == number) & trains["from_home"]])
        reached = _within_reach(district, engineer, near)
        for change in _changes_of(district, engineer, in_cycles):
            if gained := int((_within_reach(district, change.after, near) & ~reached).sum()):
                lost = int((~_within_reach(district, change.after, own)).sum())
                ranked.append((gained - _LOST_CALL * lost, change, engineer))
    for home in list(misses)[:_HIRING_HOMES] if roster else ():
        model = _new_engineer(roster, home)
        for hire in _hires(model):
            if gained := int(_within_reach(district, hire.after, misses[home]).sum()):
                ranked.append((gained, hire, model))
    for _, change, model in sorted(ranked, key=lambda one: -one[0]):
        dated = tuple(day for day in roster.changes if day.engineer == change.after.name)
        alone = Roster((change.after,), dated)
        if without_overlaps(alone, district.rules.day_start_hour) != alone:
            continue
        broken = set(broken_rules(district, Roster((change.after,))))
        if not broken or broken <= set(broken_rules(district, Roster((model,)))):
            yield change


def _within_reach(district: District, engineer: Engineer, calls: _Calls) -> NDArray[np.bool_]:
    """Roughly, the calls that a window holds, at once or after the longest delay."""
    on = np.frombuffer(engineer.days.encode(), "S1") == b"W"
    since = calls.minute - engineer.first_opening(district.rules.day_start_hour)
    day, into = np.divmod(since + np.array([[0], [district.max_delay * HOUR]]), DAY)
    held = ((day >= 0) & on[day % len(on)] & (into < engineer.window_minutes)).any(0)
    if engineer.qualified:
        held &= np.isin(calls.destination, [district.cities.index(c) for c in engineer.qualified])
    return np.asarray(held)


def _changes_of(district: District, engineer: Engineer, in_cycles: bool) -> Iterator[Change]:
    for hours in sorted(range(-_FARTHEST_MOVE, _FARTHEST_MOVE + 1), key=abs)[1:]:
        moved = _starting_later(engineer, hours, district.rules.day_start_hour)
        yield Change("start", engineer, moved, hours)
    if len(engineer.days) <= LONGEST_CYCLE:
        for days, by in _turns(engineer.days).items():
            if by:
                yield Change("turn", engineer, replace(engineer, days=days), by)
        for days in () if in_cycles else _swaps(engineer.days):
            yield Change("swap", engineer, replace(engineer, days=days))
    for neighbour in district.network.neighbours[district.cities.index(engineer.home)]:
        if engineer.qualified and (city := district.cities[neighbour]) not in engineer.qualified:
            qualified = (*engineer.qualified, city)
            yield Change("qualify", engineer, replace(engineer, qualified=qualified))


def _starting_later(engineer: Engineer, hours: int, day_start_hour: int) -> Engineer:
    """Each window moves by just these hours, so past the day's start it is another day's."""
    into_day = (engineer.window_start - day_start_hour * HOUR) % DAY
    days = _turned(engineer.days, (into_day + hours * HOUR) // DAY)
    return replace(engineer, window_start=(engineer.window_start + hours * HOUR) % DAY, days=days)


def _turned(days: str, later: int) -> str:
    cut = -later % len(days)
    return days[cut:] + days[:cut]


def _turns(days: str) -> dict[str, int]:
    """Each distinct turn of a pattern, with the fewest days that lead to it."""
    turns: dict[str, int] = {}
    for later in sorted(range(-len(days) // 2, len(days) // 2 + 1), key=abs):
        turns.setdefault(_turned(days, later), later)
    return turns


def _swaps(days: str) -> Iterator[str]:
    """The pattern with one day off moved to another day."""
    for worked in (day for day, letter in enumerate(days) if letter == "O"):
        for freed in (day for day, letter in enumerate(days) if letter == "W"):
            letters = list(days)
            letters[worked] = "W"
            letters[freed] = "O"
            yield "".join(letters)


def _new_engineer(roster: Roster, home: str) -> Engineer:
    """One on the same terms as the others of that home."""
    taken = {engineer.name for engineer in roster}
    name = next(name for number in count(1) if (name := f"New {number}") not in taken)
    model = next((one for one in roster if one.home == home), roster[0])
    return replace(model, name=name, home=home, qualified=())


def _hires(model: Engineer) -> Iterator[Change]:
    patterns = _turns(model.days) if len(model.days) <= LONGEST_CYCLE else [model.days]
    for days in patterns:
        for hour in _HIRING_HOURS:
            yield Change("hire", None, replace(model, window_start=hour * HOUR, days=days))
