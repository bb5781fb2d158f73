"""The learned dispatcher. For each kind of decision, a small network scores each option."""

from functools import cached_property

import numpy as np

from cwenv.board.asking.queries import first_extra
from cwenv.board.loop.play import Runs, play
from cwenv.board.policy import CompiledPolicy
from cwenv.board.state.known import (
    DISPATCH,
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HOLD,
    NOBODY,
    RETURN,
    VAN,
    BoardState,
    Crew,
    Extra,
    Lineup,
    PackedRoster,
)
from cwenv.board.state.truth import Episodes
from cwenv.model.disruption import Lateness
from cwenv.support.atomic import StrPath
from cwenv.support.jit import inlined, kernel, not_inlined, source_inlined, unsigned
from cwenv.support.records import Array, Rows, new_rows
from solvers.dispatchers.learned.features import describe, find_candidates
from solvers.dispatchers.learned.legacy import version_2
from solvers.dispatchers.learned.names import FEATURES
from solvers.dispatchers.learned.prices import prices_of
from solvers.dispatchers.learned.sampling import NO_OPTION, NO_TRACE, note_progress, sample
from solvers.dispatchers.learned.workspace import Candidate, new_workspace
from solvers.support.network import Floats, Network
from solvers.support.weights import SHIPPED, Shapes, read_weights

_FIRST_LAYER = 64
_SECOND_LAYER = 32
SIZES = (FEATURES, _FIRST_LAYER, _SECOND_LAYER, 1)
SHAPE = (3, Network.size(SIZES))  # a network for Dispatch, Return and Position, in that order
VERSIONS: dict[int, Shapes] = {
    1: {"weights": (2, 2657)},
    2: {"weights": version_2.SHAPE},
    3: {"weights": SHAPE},
}

# The extra board is weighed only if every option may cost this share of an uncovered trip.
_DEAR = 0.5
# What is known for sure goes straight into a score, so that the network need only correct it.
_SCORE_A_TRIP = 10
_AGAINST_HANDING_OVER = 3  # a trip that has an option, to an extra engineer


@source_inlined
def _layer(weights: Array, inputs: Array, count: int, outputs: Array, width: int) -> None:
    """One ReLU layer. It takes four inputs at a time, which spares most of the stores."""
    for unit in range(width):
        outputs[unit] = weights[count * width + unit]
    for group in range(count // 4):
        lines = weights[unsigned(4 * group * width) :]
        first = inputs[4 * group]
        second = inputs[4 * group + 1]
        third = inputs[4 * group + 2]
        fourth = inputs[4 * group + 3]
        for unit in range(width):
            outputs[unit] += (first * lines[unit] + second * lines[width + unit]) + (
                third * lines[2 * width + unit] + fourth * lines[3 * width + unit]
            )
    for unit in range(width):
        outputs[unit] = max(outputs[unit], np.float32(0))


@not_inlined
def _score(weights: Array, row: Array, hidden: Array) -> float:
    """As `Network.scores`, for one row."""
    _layer(weights, row, FEATURES, hidden[0], _FIRST_LAYER)
    second = weights[(FEATURES + 1) * _FIRST_LAYER :]
    _layer(second, hidden[0], _FIRST_LAYER, hidden[1], _SECOND_LAYER)
    last = second[(_FIRST_LAYER + 1) * _SECOND_LAYER :]
    score = last[_SECOND_LAYER]
    for unit in range(_SECOND_LAYER):
        score += hidden[1, unit] * last[unit]
    return score


@inlined
def _may_pass(board: BoardState, candidates: Rows[Candidate]) -> bool:
    """Whether to weigh taking none of the options."""
    if board.kind != DISPATCH:
        return True
    cheapest = np.inf
    for option in range(len(candidates)):
        cheapest = min(cheapest, candidates[option].price)
    prices = prices_of(board)
    return board.priced and cheapest + prices.day_off > _DEAR * prices.uncovered


@inlined
def _best(scores: Array, may_pass: bool) -> int:
    best = NO_OPTION if may_pass else 0
    top = 0.0 if may_pass else scores[0]
    for option in range(len(scores)):
        if scores[option] > top:
            best = option
            top = scores[option]
    return best


@source_inlined
def _choose(
    board: BoardState, crew: Crew, lineup: Lineup, roster: PackedRoster, extra: Extra
) -> int:
    weights, work, candidates, rows, scores, hidden, trace, hands_over = extra
    training = len(trace.luck) > 0
    if training:
        note_progress(board, trace)
    count = find_candidates(board, crew, lineup, roster, work, candidates)
    may_pass = _may_pass(board, candidates[:count])
    prices = prices_of(board)
    score_a_unit = _SCORE_A_TRIP / max(prices.uncovered, 1e-3)
    head_start = 0.0
    if board.kind == DISPATCH and count:
        head_start = score_a_unit * prices.run_around
        if board.extra_board and prices.unfilled and hands_over:
            may_pass = first_extra(board, crew, roster, lineup[0], False)[0] != NOBODY
            head_start += _AGAINST_HANDING_OVER
    taken = 0 if count else NO_OPTION
    if count + may_pass > 1:
        describe(board, crew, lineup, roster, work, candidates[:count], rows)
        for option in range(count):
            scores[option] = _score(weights[board.kind], rows[option], hidden)
            scores[option] += head_start - score_a_unit * candidates[option].known_cost
        if training:
            taken = sample(board, scores[:count], rows, may_pass, trace)
        else:
            taken = _best(scores[:count], may_pass)
    if board.kind == RETURN:
        return VAN if taken == NO_OPTION else HOLD
    return EXTRA_BOARD if taken == NO_OPTION else FIRST_ENGINEER + candidates[taken].engineer


@kernel
def _play(job: int, episodes: Episodes, runs: Runs, extra: Extra) -> int:
    return play(_choose, job, episodes, runs, extra)


class LearnedPolicy(CompiledPolicy):
    def __init__(self, name: str, weights: Floats | None = None, version: int = 3) -> None:
        """Without weights, it has the shipped ones."""
        super().__init__(name, _play)
        self.trace = NO_TRACE  # training sets one, and choices are then at random
        self._version = version
        if weights is not None:
            self.weights = version_2.widened(weights) if version == 2 else weights

    @cached_property
    def weights(self) -> Floats:
        stored = read_weights(SHIPPED / "dispatch.npz", "dispatch", {3: VERSIONS[3]})
        return stored.arrays["weights"]

    def extra(self, board: BoardState) -> Extra:
        most_options = int(board.engineers) + 1
        lateness = Lateness(*(getattr(board, name) for name in Lateness._fields))
        if self._version == 2 and board.disrupted:
            lateness = version_2.LATENESS
        return (
            self.weights,
            new_workspace(board, lateness),
            new_rows(Candidate, most_options),
            np.empty((most_options, FEATURES), np.float32),
            np.empty(most_options),
            np.empty((2, _FIRST_LAYER), np.float32),
            self.trace,
            self._version > 2,
        )


def read_policy(path: StrPath) -> CompiledPolicy:
    """The dispatcher of a weights file or a checkpoint, of any version."""
    stored = read_weights(path, "dispatch", VERSIONS)
    if stored.version == 1:
        from solvers.dispatchers.learned.legacy.policy import Version1Policy

        return Version1Policy(str(path), stored.arrays["weights"])
    return LearnedPolicy(str(path), stored.arrays["weights"], stored.version)


POLICY = LearnedPolicy("learned")
