"""The engine's entry points from Python."""

from cwenv.board import eligibility, events, fifo, observe, tally
from cwenv.board.state import NEVER, OVER, Array, Record
from cwenv.jit import kernel


@kernel
def begin(board: Record, crew: Array, trips: Array) -> None:
    events.begin(board, crew, trips)


@kernel
def step(board: Record, crew: Array, trips: Array, days: Array, action: int) -> bool:
    return events.step(board, crew, trips, days, action)


@kernel
def apply(board: Record, crew: Array, trips: Array, days: Array, action: int) -> bool:
    return events.apply(board, crew, trips, days, action)


@kernel
def tick(board: Record, crew: Array, trips: Array) -> int:
    return events.tick(board, crew, trips)


@kernel
def lineup_end(board: Record, trips: Array) -> int:
    return events.lineup_end(board, trips)


@kernel
def look(board: Record, crew: Array, trips: Array, days: Array, out: Array, mask: Array) -> None:
    observe.observe(board, crew, trips, days, out, mask)


@kernel
def totals(board: Record, crew: Array, trips: Array, days: Array, work: Array, out: Array) -> None:
    tally.tally(board, crew, trips, days, work, out)


@kernel
def survey(board: Record, crew: Array, trips: Array, days: Array, index: int, out: Array) -> None:
    """For one trip, a row an engineer: the bar, its minutes, the delay, and FIFO's rank."""
    trip = trips[index]
    for i in range(len(crew)):
        out[i, 0], out[i, 1] = eligibility.explain(board, crew[i], days, trip)
        delay = eligibility.option(board, crew[i], days, trip)
        legal = delay != eligibility.BARRED
        out[i, 2] = delay
        out[i, 3] = fifo.rank(board, crew[i], days, trip, delay) if legal else NEVER


@kernel
def choose_fifo(board: Record, crew: Array, trips: Array, days: Array) -> int:
    return fifo.choose(board, crew, trips, days)


@kernel
def finish_fifo(board: Record, crew: Array, trips: Array, days: Array) -> None:
    while board.kind != OVER:
        events.step(board, crew, trips, days, fifo.choose(board, crew, trips, days))


@kernel
def score_fifo(
    board: Record, crew: Array, episodes: Array, days: Array, counts: Array, uncovered: Array
) -> None:
    """Run each row of `episodes` from the start, and note its uncovered trips."""
    for i in range(len(counts)):
        board.trips = counts[i]
        events.begin(board, crew, episodes[i])
        finish_fifo(board, crew, episodes[i], days)
        uncovered[i] = board.uncovered
