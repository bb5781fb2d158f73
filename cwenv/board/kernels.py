"""The engine's entry points from Python."""

from cwenv.board import eligibility, events, fifo, observe, tally
from cwenv.board.play import Episodes, play
from cwenv.board.state import NEVER, Array, Extra, Record
from cwenv.support.jit import kernel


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
def look(
    board: Record,
    crew: Array,
    trips: Array,
    days: Array,
    ruler: observe.Ruler,
    out: Array,
    mask: Array,
) -> None:
    observe.observe(board, crew, trips, days, ruler, out, mask)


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
def play_fifo(job: int, state: Episodes, extra: Extra) -> int:
    return play(fifo.choose, job, state, extra)
