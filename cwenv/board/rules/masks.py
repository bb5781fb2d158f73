"""The legal actions of the decision at hand."""

from cwenv.board.rules.eligibility import BARRED, least_delay, may_hold
from cwenv.board.rules.fifo import UNRANKED, offered, rank
from cwenv.board.state.known import (
    DISPATCH,
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HOLD,
    NOBODY,
    POSITION,
    RETURN,
    VAN,
    BoardState,
    Crew,
    Lineup,
    PackedRoster,
)
from cwenv.support.jit import inlined
from cwenv.support.records import Array


@inlined
def fill_mask(
    board: BoardState,
    crew: Crew,
    lineup: Lineup,
    roster: PackedRoster,
    mask: Array,
    delays: Array,
    flags: Array,
) -> None:
    """Flag each legal action. Each engineer with an option is also marked in the last two."""
    for action in range(len(mask)):
        mask[action] = 0
    returning = board.kind == RETURN
    mask[EXTRA_BOARD] = not returning  # also at the end, so that a mask can always be sampled
    mask[VAN] = returning
    mask[HOLD] = returning and may_hold(board, crew[board.returning])
    if board.kind != DISPATCH and board.kind != POSITION:
        return
    trip = lineup[board.at_hand]
    by_van = board.kind == POSITION
    first = NOBODY
    first_rank = UNRANKED
    number = offered(board, crew, roster, trip)
    while number != NOBODY:
        delay = least_delay(board, crew[number], roster, trip, by_van)
        mask[FIRST_ENGINEER + number] = delay != BARRED
        flags[number] = delay != BARRED
        delays[number] = max(delay, 0)
        if delay != BARRED:
            own_rank = rank(board, crew[number], roster, trip, delay, by_van)
            first += (number - first) * (own_rank < first_rank)
            first_rank = min(first_rank, own_rank)
        number = crew[number].next_listed
    board.first_out = first  # which spares the Board asking
