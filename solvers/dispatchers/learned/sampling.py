"""Choosing at random by the scores, and keeping a trace of it. Training learns from the trace."""

import math
from typing import NamedTuple

import numpy as np

from cwenv.board.state.known import DISPATCH, BoardState
from cwenv.support.jit import inlined, not_inlined
from cwenv.support.records import Array, Float, Int32, Int64, Rows, new_rows
from solvers.dispatchers.learned.names import FEATURES
from solvers.dispatchers.learned.prices import spent

NO_OPTION = -1  # the extra board, the van or a wait, whose score is 0

# A choice that had more than this chance teaches little, so only a sample of those is kept.
_NEARLY_SURE = 0.85


class Tally:
    """How much of a trace is in use."""

    episode: Int32  # the one under way
    decided: Int32  # its trips, at the latest decision
    rows: Int32
    draws: Int64


class TracedOption:
    """One option of a traced decision."""

    kind: Int32  # of decision
    episode: Int32
    decided: Int32  # trips before it
    chance: Float  # that it had
    taken: Float  # 1 or 0
    lead: Float  # its score, less the expected score of the decision
    weight: Float  # how many decisions this one stands for


class Trace(NamedTuple):
    """Without `luck`, the best score is taken and nothing is kept."""

    tally: Rows[Tally]  # one row
    luck: Array  # numbers from 0 to 1, used in turn
    options: Rows[TracedOption]
    rows: Array  # their features
    spent: Array  # episode x trips decided: the cost by then
    minutes: Array  # the same: when the next trip was dispatched


def new_trace(luck: Array, options: int, episodes: int, trips: int) -> Trace:
    tally = new_rows(Tally, 1)
    tally["episode"] = -1
    return Trace(
        tally=tally,
        luck=luck,
        options=new_rows(TracedOption, options),
        rows=np.empty((options, FEATURES), np.float32),
        spent=np.zeros((episodes, trips + 1)),
        minutes=np.full((episodes, trips + 1), np.inf),
    )


NO_TRACE = new_trace(np.zeros(0), 0, 0, 0)


@inlined
def note_progress(board: BoardState, trace: Trace) -> None:
    """To be called at every decision."""
    tally = trace.tally[0]
    if board.decisions == 0:
        tally.episode += 1
        tally.decided = 0
    if board.decided > tally.decided:
        tally.decided = board.decided
        trace.spent[tally.episode, board.decided] = spent(board)
    if board.kind == DISPATCH:
        trace.minutes[tally.episode, board.decided] = board.now


@inlined
def _draw(trace: Trace) -> float:
    trace.tally[0].draws += 1
    return trace.luck[trace.tally[0].draws % len(trace.luck)]


@not_inlined
def sample(board: BoardState, scores: Array, rows: Array, may_pass: bool, trace: Trace) -> int:
    """An option by the softmax of the scores, or if `may_pass` perhaps NO_OPTION."""
    top = 0.0 if may_pass else -math.inf
    for option in range(len(scores)):
        top = max(top, scores[option])
    passing = math.exp(-top) if may_pass else 0.0
    total = passing
    expected = 0.0
    for option in range(len(scores)):
        odds = math.exp(scores[option] - top)
        total += odds
        expected += odds * scores[option]

    taken = NO_OPTION
    odds = passing
    left = _draw(trace) * total - passing
    while left >= 0 and taken + 1 < len(scores):
        taken += 1
        odds = math.exp(scores[taken] - top)
        left -= odds

    tally = trace.tally[0]
    kept = min((1 - odds / total) / (1 - _NEARLY_SURE), 1.0)
    if _draw(trace) >= kept or tally.rows + len(scores) > len(trace.options):
        return taken
    for option in range(len(scores)):
        traced = trace.options[tally.rows]
        traced.kind = board.kind
        traced.episode = tally.episode
        traced.decided = board.decided
        traced.chance = math.exp(scores[option] - top) / total
        traced.taken = option == taken
        traced.lead = scores[option] - expected / total
        traced.weight = 1 / kept
        for feature in range(FEATURES):
            trace.rows[tally.rows, feature] = rows[option, feature]
        tally.rows += 1
    return taken
