"""Drawing planned trips in compiled code, so that a batch of environments resets inside a step."""

import math
from typing import Annotated, NamedTuple

import numpy as np

from cwenv.demand.chance import GOLDEN, fraction, mix
from cwenv.demand.timetable import TrueTrip
from cwenv.model.trips import PLANNED
from cwenv.support.clock import DAY, HOUR
from cwenv.support.jit import inlined, kernel, not_inlined
from cwenv.support.records import Array, Float, Int32, Int64, Minutes, Rows


class Drawing:
    """The settings of a draw, and its place in the random numbers."""

    state: Annotated[np.uint64, np.uint64]
    same_weekday: Float  # the chance that a day is drawn from its own weekday
    days: Int64
    weekday_shift: Int64  # days from the history's first weekday to the horizon's


class LaneRow:
    """One direction of one link."""

    alpha: Float  # the shape of the gamma distribution of lengths
    scale: Float  # minutes
    jitter: Float  # minutes by which a past departure is shaken
    stray: Float  # the chance that it moves to any time of its day
    origin: Int32
    destination: Int32
    link: Int32
    van: Minutes
    shortest: Minutes
    longest: Minutes


class PastTrip:
    lane: Int32
    minute: Minutes  # of its day
    length: Minutes


class PackedDemand(NamedTuple):
    """Stated demand has `rates`, and learned demand has `past`. One thread may use it at a time."""

    drawing: Rows[Drawing]  # one row
    lanes: Rows[LaneRow]
    rates: Array  # a row an hour of the week, summed along the lanes
    past: Rows[PastTrip]
    day_starts: Array  # where each day's trips begin in `past`, and where the last one's end


@inlined
def _uniform(drawing: Drawing) -> float:
    drawing.state += GOLDEN
    return fraction(drawing.state)


@not_inlined
def _normal(drawing: Drawing) -> float:
    while True:
        x = 2 * _uniform(drawing) - 1
        y = 2 * _uniform(drawing) - 1
        radius = x * x + y * y
        if radius < 1:
            return x * math.sqrt(-2 * math.log(radius) / radius)


@inlined
def _gamma(drawing: Drawing, shape: float) -> float:
    """Marsaglia and Tsang's method (2000), with their letters."""
    shrink = _uniform(drawing) ** (1 / shape) if shape < 1 else 1.0
    d = shape + (shape < 1) - 1 / 3
    while True:
        x = _normal(drawing)
        v = (1 + x / math.sqrt(9 * d)) ** 3
        u = _uniform(drawing)
        if v > 0 and (u < 1 - 0.0331 * x**4 or math.log(u) < x * x / 2 + d * (1 - v + math.log(v))):
            return d * v * shrink


@inlined
def _poisson(drawing: Drawing, lanes: Rows[LaneRow], rates: Array, trips: Rows[TrueTrip]) -> int:
    count = 0
    hour_of_week = 0
    wait = -math.log(_uniform(drawing))  # in expected trips
    for hour in range(drawing.days * 24):
        rate = rates[hour_of_week, len(lanes) - 1]
        while wait < rate and count < len(trips):
            pick = _uniform(drawing) * rate
            which = 0
            while which < len(lanes) - 1 and rates[hour_of_week, which] <= pick:
                which += 1
            lane = lanes[which]
            length = int(_gamma(drawing, lane.alpha) * lane.scale + 0.5)
            departure = hour * HOUR + min(int(wait / rate * HOUR), HOUR - 1)
            _plan(trips[count], lane, departure, min(max(length, lane.shortest), lane.longest))
            count += 1
            wait -= math.log(_uniform(drawing))
        wait -= rate
        hour_of_week = hour_of_week + 1 if hour_of_week + 1 < len(rates) else 0
    return count


@inlined
def _plan(trip: TrueTrip, lane: LaneRow, departure: int, length: int) -> None:
    trip.departure = departure
    trip.length = length
    trip.origin = lane.origin
    trip.destination = lane.destination
    trip.link = lane.link
    trip.van = lane.van
    trip.status = PLANNED
    trip.number = 0


@inlined
def _swap_plans(a: TrueTrip, b: TrueTrip) -> None:
    a.departure, b.departure = b.departure, a.departure
    a.length, b.length = b.length, a.length
    a.origin, b.origin = b.origin, a.origin
    a.destination, b.destination = b.destination, a.destination
    a.link, b.link = b.link, a.link
    a.van, b.van = b.van, a.van
    a.status, b.status = b.status, a.status
    a.number, b.number = b.number, a.number


@not_inlined
def sort_trips(trips: Rows[TrueTrip], count: int) -> None:
    """By planned departure and then number. Shell's sort needs no second array."""
    gap = 1
    while gap < count // 9:
        gap = 3 * gap + 1
    while gap > 0:
        for first in range(gap, count):
            row = first
            while row >= gap:
                ahead = trips[row - gap]
                if (ahead.departure, ahead.number) <= (trips[row].departure, trips[row].number):
                    break
                _swap_plans(ahead, trips[row])
                row -= gap
        gap //= 3


@inlined
def _past_day(drawing: Drawing, day: int, known: int) -> int:
    """Which of the `known` days of history stands for this one."""
    first = (day + drawing.weekday_shift) % 7
    if _uniform(drawing) < drawing.same_weekday and first < known:
        return first + 7 * int(_uniform(drawing) * ((known - first + 6) // 7))
    return int(_uniform(drawing) * known)


@inlined
def _resample(demand: PackedDemand, trips: Rows[TrueTrip]) -> int:
    drawing = demand.drawing[0]
    count = 0
    for day in range(drawing.days):
        source = _past_day(drawing, day, len(demand.day_starts) - 1)
        for index in range(demand.day_starts[source], demand.day_starts[source + 1]):
            if count == len(trips):
                break
            past = demand.past[index]
            lane = demand.lanes[past.lane]
            if _uniform(drawing) < lane.stray:
                minute = int(_uniform(drawing) * DAY)
            else:
                minute = past.minute + math.floor(_normal(drawing) * lane.jitter + 0.5)
            _plan(trips[count], lane, (day * DAY + minute) % (drawing.days * DAY), past.length)
            count += 1
    sort_trips(trips, count)
    return count


@kernel
def draw(demand: PackedDemand, seed: int, trips: Rows[TrueTrip]) -> int:
    """Fill `trips` from the front with the plan of a seed, and return how many there are."""
    drawing = demand.drawing[0]
    drawing.state = mix(np.uint64(seed) + GOLDEN)
    if len(demand.past):
        return _resample(demand, trips)
    return _poisson(drawing, demand.lanes, demand.rates, trips)
