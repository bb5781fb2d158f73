"""Drawing what may come, given what is known."""

from typing import NamedTuple

import numpy as np

from cwenv.demand.disrupt import announce
from cwenv.demand.learn import learn
from cwenv.demand.model import Demand, Rhythm
from cwenv.demand.sampler import Sampler
from cwenv.demand.timetable import NO_TRIP, TrueTrip
from cwenv.model.calendar import SICK
from cwenv.model.disruption import SHARES, Disruption
from cwenv.model.trips import CANCELLED, EXTRA, PLANNED
from cwenv.support.clock import DAY, HOUR, WEEK, Horizon, minutes
from cwenv.support.records import Array, new_table
from cwenv.support.seeds import episode_seeds
from solvers.desk.situation import REACH, Situation

_UNUSED = 2**29  # the departure of a row that holds no trip, so that it sorts last
_TRIES = 60  # to draw a fate that fits what is known. After that, a trip keeps to its plan.
_LONGEST_HISTORY = 8 * WEEK


class Futures(NamedTuple):
    """A row for each. A trip's `number` is its place in `Situation.rows`, or NO_TRIP."""

    trips: Array
    counts: Array  # of the trips in each row
    absences: Array


def as_shown(known: Situation) -> Futures:
    """The one future in which the line-up runs as shown, and nobody else falls sick."""
    return settled(known, _known_rows(known, 1), known.episodes.absences)


def draw_futures(known: Situation, count: int, seed: int) -> Futures:
    random = np.random.default_rng(seed)
    trips = _joined(_known_rows(known, count), _beyond_the_plan(known, count, seed))
    absences = np.repeat(known.episodes.absences, count, 0)
    if lateness := known.lateness:
        trips = _joined(trips, _extras(known, lateness, trips, random))
        _draw_news(known, lateness, trips, random)
        _draw_lengths(known, lateness, trips, random)
        sick = random.random((count, known.unheard.sum())) < lateness.sickness
        absences[:, known.unheard] = SICK * sick
    return settled(known, trips, absences)


def settled(known: Situation, trips: Array, absences: Array) -> Futures:
    """With the trips and their news in the order that the Board needs."""
    spare = new_table(TrueTrip, len(trips), 1)  # so that no row is empty
    spare["departure"] = _UNUSED
    spare["number"] = NO_TRIP
    trips = _joined(trips, spare)
    counts = (trips["departure"] != _UNUSED).sum(1)
    order = np.argsort(trips["departure"], kind="stable")[:, : max(counts.max(), 1)]
    trips = np.take_along_axis(trips, order, 1)
    if known.lateness:
        odds = known.district.odds()
        for row, count in zip(trips, counts.tolist(), strict=True):
            announce(odds, 0, row, count)
    return Futures(trips, counts, absences)


def _joined(first: Array, second: Array) -> Array:
    return np.concatenate([first, second], 1, dtype=first.dtype)


def _known_rows(known: Situation, count: int) -> Array:
    rows = known.rows.copy()
    rows["actual_length"] = np.maximum(rows["length"], known.at - rows["actual_departure"] + 1)
    return np.repeat(rows[None], count, 0)


def _beyond_the_plan(known: Situation, count: int, seed: int) -> Array:
    end = known.now + REACH
    if known.given.trips is None:
        end = min(end, known.given.horizon.end)
    if known.plan_ends >= end:
        return new_table(TrueTrip, count, 0)
    start = known.plan_ends // HOUR * HOUR
    days = Horizon(start, (end - start) // DAY + 1)
    demand = _demand(known, start)
    daily = demand.rates(known.district.cities).sum() / 7
    sampler = Sampler(
        demand, known.district.network, days, daily * days.days, None, known.district.odds()[:0]
    )
    trips, counts = sampler.episodes(episode_seeds("validation", seed, count))
    departure = trips["departure"] + start
    real = np.arange(trips.shape[1]) < counts[:, None]
    real &= (departure >= max(known.plan_ends, known.now + known.notice)) & (departure < end)
    trips["departure"] = trips["actual_departure"] = np.where(real, departure - known.zero, _UNUSED)
    trips["actual_length"] = trips["length"]
    trips["number"] = NO_TRIP
    return trips[:, : counts.max()]


def _demand(known: Situation, start: int) -> Demand:
    """Whole days are counted back from the plan's end, so that a part of one does not thin it."""
    if known.given.trips is None or isinstance(known.given.model, Rhythm):
        return known.given.demand
    plan = known.trips.as_planned()
    if not len(plan):
        plan = known.trips
    days = max(min(start - int(plan.departure[0]), _LONGEST_HISTORY) // DAY, 1)
    history = Horizon(start - days * DAY, days)
    inside = (plan.departure >= history.start) & (plan.departure < start)
    if not inside.any():  # the whole plan lies in one hour
        return learn(plan.select(plan.departure < start + DAY), Horizon(start, 1))
    return learn(plan.select(inside), history)


def _lead(known: Situation, lateness: Disruption, shares: Array) -> Array:
    """How long before the earlier departure a change becomes known."""
    last, first = sorted(map(minutes, lateness.known_hours))
    return np.maximum(last + shares * (first - last + 1), known.notice).astype(int)


def _extras(
    known: Situation, lateness: Disruption, trips: Array, random: np.random.Generator
) -> Array:
    """Each is like a planned trip, within half a day. One that would be known by now is not."""
    chance, moved, lead = random.random((3, *trips.shape))
    extras = trips.copy()
    departure = trips["departure"] + (moved * DAY).astype(int) - DAY // 2
    # Those that would fall in the past stand for the ones that past trips would have brought.
    soonest = known.at + known.notice
    departure = soonest + abs(departure - soonest)
    extras["known_at"] = departure - _lead(known, lateness, lead)
    real = (chance < lateness.extra) & (extras["known_at"] > known.at)
    real &= (trips["departure"] != _UNUSED) & (trips["status"] == PLANNED)
    real[:, : known.running] = False
    extras["departure"] = extras["actual_departure"] = np.where(real, departure, _UNUSED)
    extras["status"] = EXTRA
    extras["number"] = NO_TRIP
    return extras[:, real.any(0)]


def _draw_news(
    known: Situation, lateness: Disruption, trips: Array, random: np.random.Generator
) -> None:
    """For each trip of which nothing has been heard: a fate of which nothing would have been."""
    waiting = (trips["departure"] != _UNUSED) & (trips["status"] == PLANNED)
    waiting[:, : len(known.rows)] &= ~known.heard
    places = np.flatnonzero(waiting)
    flat = trips.reshape(-1)
    for _ in range(_TRIES):
        late, cancel, lead = random.random((3, len(places)))
        planned = flat["departure"][places]
        cancelled = cancel < lateness.cancelled
        actual = planned + np.interp(late, SHARES, lateness.departure_minutes).round() * ~cancelled
        known_at = np.minimum(planned, actual) - _lead(known, lateness, lead)
        fits = (known_at > known.at) | ((actual == planned) & ~cancelled)
        flat["actual_departure"][places[fits]] = actual[fits]
        flat["known_at"][places[fits]] = known_at[fits]
        flat["status"][places[fits & cancelled]] = CANCELLED
        places = places[~fits]


def _draw_lengths(
    known: Situation, lateness: Disruption, trips: Array, random: np.random.Generator
) -> None:
    """A running train takes longer than it has so far."""
    length = trips["length"]
    so_far = np.maximum(known.at - trips["actual_departure"], 0)
    passed = np.interp(so_far - length, lateness.length_minutes, SHARES) * (so_far > 0)
    shares = passed + (1 - passed) * random.random(trips.shape)
    drawn = length + np.interp(shares, SHARES, lateness.length_minutes).round()
    trips["actual_length"] = np.maximum(drawn, np.maximum((length + 1) // 2, so_far + 1))
