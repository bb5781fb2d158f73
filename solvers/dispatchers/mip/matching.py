"""A quick proof that an action gives up no trip, which spares `mip` its program.

If after the action each trip that anyone could take can have an engineer to itself, no plan covers
more. The more engineers there are, the likelier that is.
"""

from typing import NamedTuple

import numpy as np

from cwenv.board.state.known import LONG_AGO, NEVER, NOBODY
from cwenv.support.jit import inlined, kernel
from cwenv.support.records import Array, Flag, Int32, Minutes, Rows, new_rows
from solvers.dispatchers.mip.steps import NO_STEP
from solvers.dispatchers.mip.tours import NONE, TRAIN_OUT, UNDER_WAY, Tour, Tours


class _Engineer:
    first: Int32  # where their trips begin in `_Graph.able`
    end: Int32
    rested_at: Minutes  # at the soonest, if they drive no train back
    trip: Int32  # that they are matched to, or NONE


class _Trip:
    wanted: Flag  # some tour covers it
    driver: Int32  # who is matched to it, or NOBODY
    reached_by: Int32  # in the present search, or NOBODY


class _Graph(NamedTuple):
    engineers: Rows[_Engineer]
    trips: Rows[_Trip]
    able: Array  # the trips that each engineer could take, end to end
    queue: Array  # of engineers, for a search


def loses_nothing(tours: Tours, steps: Array, action: int, engineers: int, trips: int) -> bool:
    """`steps` are those of `first_steps`. The last two are the sizes of the crew and line-up."""
    graph = _Graph(
        new_rows(_Engineer, engineers),
        new_rows(_Trip, trips),
        np.empty(len(tours), np.int32),
        np.empty(engineers, np.int32),
    )
    return bool(_matches_every_trip(tours, steps, action, graph))


@inlined
def _may_be_chosen(tour: Tour, step: int) -> bool:
    return step == NO_STEP or tour.forced_after == LONG_AGO


@inlined
def _mark_wanted(tours: Rows[Tour], steps: Array, graph: _Graph) -> int:
    """Returns how many trips are wanted."""
    for place in range(len(tours)):
        tour = tours[place]
        if _may_be_chosen(tour, steps[place]):
            if tour.out != NONE:
                graph.trips[tour.out].wanted = True
            if tour.back != NONE:
                graph.trips[tour.back].wanted = True
    count = 0
    for number in range(len(graph.trips)):
        graph.trips[number].driver = graph.trips[number].reached_by = NOBODY
        count += graph.trips[number].wanted
    return count


@inlined
def _list_single_trains(tours: Rows[Tour], steps: Array, action: int, graph: _Graph) -> bool:
    """One who is away drives back, or else goes out once rested. Returns whether the action fits.

    An engineer's tours are together, and those under way come first.
    """
    count = 0
    asked = False
    fits = False
    for place in range(len(tours)):
        tour = tours[place]
        step = steps[place]
        engineer = graph.engineers[tour.engineer]
        if place == 0 or tour.engineer != tours[place - 1].engineer:
            engineer.first = engineer.end = count
            engineer.rested_at = NEVER if tour.start == UNDER_WAY else LONG_AGO
        asked |= step != NO_STEP
        if not _may_be_chosen(tour, step) or (step != NO_STEP and step != action):
            continue
        fits |= step == action
        trip = NONE
        if tour.start == UNDER_WAY:
            trip = tour.back
            if trip == NONE:
                engineer.rested_at = min(engineer.rested_at, tour.rested_at)
        elif tour.start == TRAIN_OUT and tour.back == NONE and tour.call >= engineer.rested_at:
            trip = tour.out
        if trip != NONE:
            graph.able[count] = trip
            count += 1
            engineer.end = count
    return fits or not asked


@inlined
def _free_trip_in_reach(start: int, graph: _Graph) -> int:
    """Search breadth first for a chain of swaps that ends at a trip with no driver, or NONE."""
    graph.queue[0] = start
    queued = 1
    searched = 0
    while searched < queued:
        number = graph.queue[searched]
        searched += 1
        for entry in range(graph.engineers[number].first, graph.engineers[number].end):
            trip = graph.trips[graph.able[entry]]
            if trip.reached_by != NOBODY:
                continue
            trip.reached_by = number
            if trip.driver == NOBODY:
                return graph.able[entry]
            graph.queue[queued] = trip.driver
            queued += 1
    return NONE


@inlined
def _swap_along(place: int, graph: _Graph) -> None:
    while place != NONE:
        trip = graph.trips[place]
        trip.driver = trip.reached_by
        engineer = graph.engineers[trip.driver]
        given_up = engineer.trip
        engineer.trip = place
        place = given_up
    # Marks outlast a failed search, since what it reached leads nowhere until the matching changes.
    for number in range(len(graph.trips)):
        graph.trips[number].reached_by = NOBODY


@kernel
def _matches_every_trip(tours: Rows[Tour], steps: Array, action: int, graph: _Graph) -> bool:
    unmatched = _mark_wanted(tours, steps, graph)
    if unmatched == 0 or not _list_single_trains(tours, steps, action, graph):
        return False
    for number in range(len(graph.engineers)):
        graph.engineers[number].trip = NONE
        place = _free_trip_in_reach(number, graph)
        if place != NONE:
            _swap_along(place, graph)
            unmatched -= 1
    return unmatched == 0
