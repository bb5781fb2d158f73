"""The engine's entry points from Python."""

from cwenv.board.legacy import observe
from cwenv.board.loop import events, lineup, start
from cwenv.board.loop.play import Runs, play
from cwenv.board.loop.totals import add_up
from cwenv.board.rules import fifo, masks, reasons
from cwenv.board.rules.eligibility import BARRED, option
from cwenv.board.state.known import NOBODY, BoardState, Crew, Extra, Lineup, PackedRoster
from cwenv.board.state.truth import Episodes, known_of, pay_of, truth_of
from cwenv.model.bars import Bar
from cwenv.model.tally import Totals, Worker
from cwenv.support.jit import kernel
from cwenv.support.records import Array, Int32, Int64, Minutes, Rows

# What `move` is to do with an episode.
BEGIN, STEP, APPLY, TICK, SET_UP, REST_EVERYONE = range(6)


class Standing:
    """How one engineer stands toward one trip."""

    bar: Int32  # a `Bar`
    minutes: Minutes  # that would lift the bar, or 0
    delay: Minutes  # of their option, or BARRED
    rank: Int64  # FIFO's, or UNRANKED


@kernel
def move(episodes: Episodes, episode: int, job: int, action: int) -> int:
    """Gives whether the action was legal, or for TICK what `events.tick` gives."""
    board, crew, roster = known_of(episodes, episode)
    truth = truth_of(episodes, episode, episode)
    if job == STEP:
        return events.step(board, crew, roster, truth, action)
    if job == APPLY:
        return events.apply(board, crew, roster, truth, action)
    if job == TICK:
        return events.tick(board, crew, roster, truth)
    if job == SET_UP:
        start.set_up(board, crew, roster, truth)
    elif job == REST_EVERYONE:
        start.rest_everyone(crew, truth)
        truth.progress.logged = 0
    else:
        events.begin(board, crew, roster, truth)
    return True


@kernel
def totals(episodes: Episodes, episode: int, workers: Rows[Worker], out: Rows[Totals]) -> None:
    board, crew, roster = known_of(episodes, episode)
    truth = truth_of(episodes, episode, episode)
    add_up(board, crew, roster, truth, pay_of(episodes, episode), workers, out[0])


@kernel
def show_trip(episodes: Episodes, number: int, out: Lineup) -> None:
    """Any trip of the first episode, as planned."""
    trip = episodes.trips[0, number]
    lineup.show(episodes.boards[0], trip, number, trip.departure, out[0])


@kernel
def look(
    board: BoardState,
    crew: Crew,
    shown: Lineup,
    roster: PackedRoster,
    scaling: observe.Scaling,
    out: Array,
    mask: Array,
) -> None:
    observe.observe(board, crew, shown, roster, scaling, out, mask)


@kernel
def mask(
    board: BoardState, crew: Crew, shown: Lineup, roster: PackedRoster, out: Array, delays: Array
) -> None:
    masks.fill_mask(board, crew, shown, roster, out, delays, delays)


@kernel
def survey(
    board: BoardState,
    crew: Crew,
    shown: Lineup,
    roster: PackedRoster,
    place: int,
    by_van: bool,
    out: Rows[Standing],
) -> None:
    """How each engineer stands toward the trip at one place of the line-up."""
    trip = shown[place]
    first = fifo.first_out(board, crew, roster, trip, by_van) if board.in_turn else NOBODY
    for number in range(len(crew)):
        engineer = crew[number]
        standing = out[number]
        standing.bar, standing.minutes = reasons.explain(board, engineer, roster, trip, by_van)
        standing.delay = option(board, engineer, roster, trip, by_van)
        standing.rank = fifo.UNRANKED
        if standing.delay != BARRED and board.in_turn and number != first:
            standing.bar = Bar.OUT_OF_TURN.value
            standing.delay = BARRED
        if standing.delay != BARRED:
            standing.rank = fifo.rank(board, engineer, roster, trip, standing.delay, by_van)


@kernel
def play_fifo(job: int, episodes: Episodes, runs: Runs, extra: Extra) -> int:
    return play(fifo.choose, job, episodes, runs, extra)
