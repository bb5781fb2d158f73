"""Every tour that an engineer could work, found by trying it on the Board's own rules.

A tour is a train out at some delay, then a van or a train back, then the rest after it. Each is
tried from the engineer's present state, so two tours may be legal apart and not together.
"""

from cwenv.board.queries import (
    allows,
    get_home,
    hold,
    hold_span,
    may_hold,
    period_end,
    ride_van,
    take_trip,
)
from cwenv.board.state import (
    HELD,
    HOME,
    LONG_AGO,
    NEVER,
    BoardState,
    Crew,
    EngineerState,
    Lineup,
    PackedRoster,
    View,
)
from cwenv.support.clock import HOUR
from cwenv.support.jit import inner, kernel, routine
from cwenv.support.records import Array, Int32, new_table

# `out` for a tour that has already begun, and `back` for the two kinds of van.
UNDER_WAY, VAN_ON_ARRIVAL, VAN_AFTER_HOLD = -1, -1, -2


# The Board gives the least delay. So a tour needs its engineer to rest until after `forced_after`,
# the call of the last legal delay before its own. `hours` and `limbo` are those of the period that
# ends at `period_end`. `van_limbo` is what a van on arrival would add, for which there must be
# room.
class Tour:
    engineer: Int32
    out: Int32
    delay: Int32
    back: Int32
    back_delay: Int32
    call: Int32
    forced_after: Int32
    departs: Int32
    home_at: Int32
    rested_at: Int32
    period_end: Int32
    hours: Int32
    limbo: Int32
    van_limbo: Int32
    streak: Int32
    streak_end: Int32


def list_tours(view: View, first: int, end: int, every: bool, most: int) -> Array | None:
    """The tours over trips `first` to `end`, by engineer and call, or None if over `most`.

    With `every`, also those that only pay with hindsight: forced delays, and holds that run out.
    """
    board, crew, lineup, roster = view
    room = min(most, 512)
    while True:
        tours = new_table(Tour, room + 1)
        count = _list(
            board, crew, lineup[first:end], roster, every, new_table(EngineerState, 3), tours
        )
        if count <= room:
            tours = tours[:count]
            for leg in ("out", "back"):
                tours[leg][tours[leg] >= 0] += first
            return tours
        if count > most:
            return None
        room = count


@inner
def _hangs_on_limits(board: BoardState, departs: int, work_ends: int) -> bool:
    """Whether a longer delay moves work into a new period, so that hours may force it."""
    return period_end(board, departs) <= (work_ends if board.monthly else departs) + board.max_delay


@routine
def _ways_home(
    board: BoardState,
    lineup: Lineup,
    roster: PackedRoster,
    every: bool,
    spare: Array,
    tours: Array,
    count: int,
) -> int:
    """Add each ending of the tour at `tours[-1]`, whose engineer is away in `spare[1]`."""
    before, away, home = spare[0], spare[1], spare[2]
    last = hold_span(board, away.arrives)[1]
    held = away.place == HELD
    can_hold = held or may_hold(board, away)
    after = max(tours[-1].out, 0)
    for back in range(after - 2, len(lineup) if can_hold else after):
        way = back - after if back < after else back
        if way == VAN_ON_ARRIVAL and held:
            continue
        if way == VAN_AFTER_HOLD and not (held or (every and can_hold)):
            continue
        if way >= 0:
            trip = lineup[way]
            if trip.departure > last:
                break
            if trip.origin != away.city or trip.destination != away.home:
                continue
        for delay in range(0, board.max_delay + 1 if way >= 0 else 1, HOUR):
            spare[2] = spare[1]
            if way >= 0:
                hold(board, home)
                if not allows(board, home, roster, lineup[way], delay, False):
                    continue
                take_trip(board, home, roster, lineup[way], delay)
            else:
                ride_van(board, home, roster, last if way == VAN_AFTER_HOLD else away.arrives)
            if count < len(tours) - 1:
                tours[count] = tours[-1]
                tour, same = tours[count], home.period_end == before.period_end
                tour.back, tour.back_delay = way, delay
                tour.home_at, tour.rested_at = home.arrives, home.rested_at
                tour.streak, tour.streak_end = home.streak, home.streak_end
                tour.period_end = home.period_end
                tour.hours = home.hours - before.hours * same
                tour.limbo = home.limbo - before.limbo * same
                if home.period_end > tours[-1].period_end:  # only the train out is counted
                    tour.period_end = tours[-1].period_end
                    tour.hours, tour.limbo = tours[-1].hours, 0
            count += 1
            if not (every and _hangs_on_limits(board, home.departs, home.arrives)):
                break
    return count


@kernel
def _list(
    board: BoardState,
    crew: Crew,
    lineup: Lineup,
    roster: PackedRoster,
    every: bool,
    spare: Array,
    tours: Array,
) -> int:
    """Count the tours, and write those that fit. The last of `tours` is scratch space."""
    count, draft = 0, tours[-1]
    before, away = spare[0], spare[1]
    for i in range(len(crew)):
        draft.engineer = i
        spare[0] = crew[i]
        if before.place != HOME:
            spare[1] = crew[i]
            draft.out, draft.call, draft.forced_after = UNDER_WAY, LONG_AGO, LONG_AGO
            draft.departs, draft.period_end = away.departs, away.period_end
            draft.delay = draft.hours = draft.van_limbo = 0
            count = _ways_home(board, lineup, roster, every, spare, tours, count)
            get_home(before, roster, board.rest)  # too soon, but the tour under way will clash
        for index in range(len(lineup)):
            trip, forced_after = lineup[index], LONG_AGO
            for delay in range(0, board.max_delay + 1 if trip.origin == before.home else 0, HOUR):
                if not allows(board, before, roster, trip, delay, False):
                    continue
                spare[1] = spare[0]
                take_trip(board, away, roster, trip, delay)
                draft.out, draft.delay, draft.forced_after = index, delay, forced_after
                draft.departs, draft.call = away.departs, away.departs - board.notice
                draft.period_end = away.period_end
                draft.hours = away.hours - before.hours * (away.period_end == before.period_end)
                van_ends = away.arrives + away.van
                near_edge = _hangs_on_limits(board, away.departs, van_ends)
                edge = away.departs if near_edge and board.monthly else NEVER
                draft.van_limbo = max(0, min(van_ends, edge) - away.departs - board.limbo_after)
                count = _ways_home(board, lineup, roster, every, spare, tours, count)
                forced_after = LONG_AGO if near_edge and every else draft.call
    return count
