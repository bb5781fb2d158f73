"""Drawing anew all that is not yet known, so that a search of the future learns nothing true.

What has been seen is kept, the rest is drawn, and the episode is played again up to now. So the
new episode is one that the Board could really have come to.
"""

from cwenv.board import kernels
from cwenv.board.rules.windows import begins
from cwenv.board.state.known import BoardState, Crew, PackedRoster
from cwenv.board.state.truth import RECORDED, Episodes, Truth, known_of, truth_of
from cwenv.demand.chance import next_seed, nth, stream
from cwenv.demand.disrupt import Odds, announce, disrupt
from cwenv.demand.draw import PackedDemand, draw
from cwenv.demand.timetable import NO_TRIP, TrueTrip
from cwenv.model.calendar import LEAVE, PRESENT, SICK
from cwenv.model.trips import CANCELLED, EXTRA, PLANNED
from cwenv.support.jit import inlined, not_inlined, source_inlined
from cwenv.support.records import Array, Rows

# A fate is drawn until it fits what is known. After this many draws, the trip keeps to its plan.
_TRIES = 1000
_SICKNESS_STREAM = 101  # clear of those of the disruption
_SCRAMBLE = 0x2545F4914F6CDD1D


@inlined
def _news_is_out(board: BoardState, trip: TrueTrip) -> bool:
    changed = trip.status != PLANNED or trip.actual_departure != trip.departure
    return board.disrupted and changed and trip.known_at <= board.now


@inlined
def _seen(board: BoardState, trip: TrueTrip) -> bool:
    """Whether the line-up has reached the trip, as planned or as changed."""
    edge = board.now + board.lineup
    if trip.status != EXTRA and trip.departure < edge:
        return True
    return _news_is_out(board, trip) and trip.status != CANCELLED and trip.actual_departure < edge


@not_inlined
def _draw_fate(odds: Rows[Odds], seed: int, trip: TrueTrip, trial: Rows[TrueTrip]) -> int:
    """Put one fate of the trip in `trial`, which has no room for an extra. Gives the next seed."""
    seed = next_seed(seed)
    trial[0] = trip
    disrupt(odds, seed, trial, 1)
    return seed


@inlined
def _new_news(
    board: BoardState, odds: Rows[Odds], seed: int, trip: TrueTrip, trial: Rows[TrueTrip]
) -> int:
    """For a trip of which nothing has been heard: any fate of which nothing would have been."""
    for _ in range(_TRIES):
        seed = _draw_fate(odds, seed, trip, trial)
        if not _news_is_out(board, trial[0]):
            trip.status = trial[0].status
            trip.actual_departure = trial[0].actual_departure
            trip.known_at = trial[0].known_at
            return seed
    trip.status = PLANNED
    trip.actual_departure = trip.departure
    return seed


@not_inlined
def _new_length(
    odds: Rows[Odds], seed: int, trip: TrueTrip, run_so_far: int, trial: Rows[TrueTrip]
) -> int:
    for _ in range(_TRIES):
        seed = _draw_fate(odds, seed, trip, trial)
        if trial[0].status != CANCELLED and trial[0].actual_length > run_so_far:
            trip.actual_length = trial[0].actual_length
            return seed
    trip.actual_length = max(trip.length, run_so_far + 1)
    return seed


@inlined
def _new_fates(
    board: BoardState, crew: Crew, truth: Truth, odds: Rows[Odds], seed: int, trial: Rows[TrueTrip]
) -> None:
    """Of the trips in sight, and of the trains that are running."""
    for place in range(truth.progress.first, truth.progress.trips):
        trip = truth.trips[truth.queue[place].number]
        if _seen(board, trip):
            if not _news_is_out(board, trip):
                seed = _new_news(board, odds, seed, trip, trial)
            seed = _new_length(odds, seed, trip, 0, trial)
    for number in range(len(crew)):
        engineer = crew[number]
        if engineer.running and engineer.trip != NO_TRIP:
            trip = truth.trips[engineer.trip]
            seed = _new_length(odds, seed, trip, board.now - engineer.departs, trial)


@inlined
def _new_sickness(
    board: BoardState, crew: Crew, roster: PackedRoster, truth: Truth, seed: int
) -> None:
    """Leave is known beforehand, so it stays."""
    key = stream(seed, _SICKNESS_STREAM)
    for number in range(len(crew)):
        engineer = crew[number]
        for day in range(engineer.last_day + 1):
            row = engineer.days_at + day
            known = begins(engineer, roster, day) - board.sickness_notice <= board.now
            if not known and truth.absences[row] != LEAVE:
                truth.absences[row] = SICK if nth(key, row) < truth.progress.sickness else PRESENT
    truth.progress.absence_seed = RECORDED


@not_inlined
def _select(
    board: BoardState, trips: Rows[TrueTrip], count: int, seen: bool, out: Rows[TrueTrip]
) -> int:
    """Copy the trips that have been seen, or those that have not. Gives how many."""
    chosen = 0
    for row in range(count):
        if _seen(board, trips[row]) == seen:
            out[chosen] = trips[row]
            chosen += 1
    return chosen


@inlined
def _merge(kept: Rows[TrueTrip], fresh: Rows[TrueTrip], trips: Rows[TrueTrip]) -> int:
    """Both in one, by planned departure. Gives how many there are."""
    from_kept = 0
    from_fresh = 0
    planned = 0
    for row in range(len(kept) + len(fresh)):
        kept_first = from_fresh == len(fresh) or (
            from_kept < len(kept) and kept[from_kept].departure <= fresh[from_fresh].departure
        )
        trips[row] = kept[from_kept] if kept_first else fresh[from_fresh]
        from_kept += kept_first
        from_fresh += not kept_first
        trips[row].number = planned
        planned += trips[row].status != EXTRA
    return len(kept) + len(fresh)


@source_inlined
def redraw(
    episodes: Episodes,
    episode: int,
    taken: Array,
    demand: PackedDemand,
    odds: Rows[Odds],
    seed: int,
    spare: Array,
) -> None:
    """Give an episode the future of a seed. `taken` holds its actions so far.

    `spare` is two rows of `TrueTrip`, each as long as the episode's.
    """
    board, crew, roster = known_of(episodes, episode)
    truth = truth_of(episodes, episode, episode)
    kept = spare[0]
    fresh = spare[1]
    seed = next_seed(seed ^ _SCRAMBLE)  # or the episode's own seed would give back its true future
    if board.disrupted:
        _new_fates(board, crew, truth, odds, seed, fresh[:1])
        _new_sickness(board, crew, roster, truth, seed)
    seen = _select(board, truth.trips, truth.progress.trips, True, kept)
    drawn = draw(demand, seed, fresh)
    if board.disrupted:
        drawn = disrupt(odds, seed, fresh, drawn)
    unseen = min(_select(board, fresh, drawn, False, fresh), len(fresh) - seen)
    truth.progress.trips = _merge(kept[:seen], fresh[:unseen], truth.trips)
    if board.disrupted:
        announce(odds, seed, truth.trips, truth.progress.trips)
    decisions = board.decisions
    kernels.move(episodes, episode, kernels.BEGIN, 0)
    for decision in range(decisions):
        kernels.move(episodes, episode, kernels.STEP, taken[decision])
