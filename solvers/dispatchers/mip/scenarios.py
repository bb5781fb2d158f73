"""The traffic that `mip` plans for: the line-up near the decision, and how it might turn out."""

import numpy as np

from cwenv.board.asking.queries import dispatch_times, may_change_each
from cwenv.board.state.known import NEVER, POSITION, RETURN, Lineup, View
from cwenv.model.disruption import SHARES, Disruption
from cwenv.support.records import Array
from solvers.dispatchers.mip.tours import Traffic

_WHOLE_LINEUP = 48  # trips, up to which none is left out
_ENOUGH_TRIPS = 24


def nearby(view: View) -> tuple[Lineup, Array]:
    """The trips and engineers that bear on the decision. In a large network, most do not."""
    board, crew, lineup, _ = view
    if len(lineup) <= _WHOLE_LINEUP:
        return lineup, np.arange(board.pool)
    origins = lineup["origin"]
    destinations = lineup["destination"]
    cities = np.zeros(board.cities, bool)
    if board.kind == RETURN:
        cities[[crew[board.returning].home, crew[board.returning].city]] = True
    else:
        cities[[origins[board.at_hand], destinations[board.at_hand]]] = True
    count = -1
    near = np.zeros(len(lineup), bool)
    while count < near.sum() < _ENOUGH_TRIPS:  # one link further each time
        count = near.sum()
        near = cities[origins] | cities[destinations]
        cities[origins[near]] = True
        cities[destinations[near]] = True
    return lineup[near], np.flatnonzero(cities[crew["home"][: board.pool]])


def as_shown(view: View, trips: Lineup) -> Traffic:
    """Every train runs as the line-up shows it."""
    planned = view.crew["arrives"] - view.crew["departs"]
    return _traffic(view, trips, trips, trips["length"], planned)


def draw(
    view: View, trips: Lineup, expected: Disruption, count: int, random: np.random.Generator
) -> list[Traffic]:
    """Ways in which the trains might run. Each train meets the whole range of lateness in them."""
    board = view.board

    def shares(size: int) -> Array:
        slots = random.random((count, size)).argsort(0)
        return (slots + random.random((count, size))) / count

    def overruns(lengths: Array) -> Array:
        overrun = np.interp(shares(len(lengths)), SHARES, expected.length_minutes)
        return np.maximum(lengths + overrun, 1)

    unsure = may_change_each(board, trips)
    late = np.interp(shares(len(trips)), SHARES, expected.departure_minutes).astype(np.int32)
    # No change brings a trip ahead of the decision at hand.
    late = unsure * np.maximum(late, board.now + 1 - dispatch_times(board, trips))
    cancelled = unsure & (shares(len(trips)) < expected.cancelled)
    lengths = overruns(trips["length"])
    running = overruns(view.crew["arrives"] - view.crew["departs"])

    found = []
    for number in range(count):
        moved = trips.copy()
        moved["departure"] += late[number]
        moved["position_at"] += late[number] * (trips["position_at"] != NEVER)
        order = moved["departure"].argsort(kind="stable")
        order = order[~cancelled[number, order]]
        found.append(_traffic(view, trips, moved[order], lengths[number, order], running[number]))
    return found


def _traffic(view: View, shown: Lineup, trips: Lineup, lengths: Array, running: Array) -> Traffic:
    """At a Position, that one is the first of the `positions`, whatever becomes of its trip."""
    board = view.board
    running = np.maximum(running, board.now - view.crew["departs"]).astype(np.int64)
    if not board.van_out:
        return Traffic(trips, lengths.astype(np.int64), trips[:0], running)
    to_come = (board.now <= trips["position_at"]) & (trips["position_at"] != NEVER)
    positions = trips[to_come]
    if board.kind == POSITION:
        number = view.lineup[board.at_hand].number
        others = positions[positions["number"] != number]
        positions = np.empty(1 + len(others), others.dtype)
        positions[:1] = shown[shown["number"] == number]
        positions[1:] = others
    return Traffic(trips, lengths.astype(np.int64), positions, running)
