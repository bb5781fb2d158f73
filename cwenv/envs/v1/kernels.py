"""Stepping, and redrawing the future, as one compiled call for a whole batch."""

from typing import Any, NamedTuple

from cwenv.board.redraw import redraw
from cwenv.board.state.known import OVER, BoardState, View
from cwenv.board.state.truth import Episodes
from cwenv.envs.kernels import Part, Results, Seat, step_part
from cwenv.envs.sources import PackedSources, demand_of
from cwenv.envs.v1 import observe, raw
from cwenv.envs.v1.fields import board_action
from cwenv.support.jit import inlined, kernel, source_inlined, unchecked, unsigned
from cwenv.support.records import Array, Rows

_board_action = inlined(board_action)


class Sight(NamedTuple):
    links: Array  # a row of `Link` for each source
    link_counts: Array  # how many of each row are real
    offered: Array  # for each environment, the roster number in each row of candidates, or NOBODY
    taken: Array  # for each environment, the Board's actions so far
    scratch: Any  # that of the observation


@source_inlined
def _on_board(sight: Sight, i: int, board: BoardState, action: int) -> int:
    action = _board_action(sight.offered[i], action)
    sight.taken[i, unsigned(board.decisions)] = action
    return action


@source_inlined
def _links(sight: Sight, source: int) -> Array:
    return sight.links[source][: sight.link_counts[source]]


@source_inlined
def _look(sight: Sight, i: int, source: int, view: View, out: Array, mask: Array) -> None:
    board, crew, lineup, roster = view
    links = _links(sight, source)
    observe.observe(board, crew, lineup, roster, links, sight.scratch, out, mask, sight.offered[i])


@source_inlined
def _look_raw(sight: Sight, i: int, source: int, view: View, out: Array, mask: Array) -> None:
    board, crew, lineup, roster = view
    links = _links(sight, source)
    raw.observe(board, crew, lineup, roster, links, sight.scratch, out, mask, sight.offered[i])


@unchecked
@kernel
def step(
    sight: Sight,
    episodes: Episodes,
    sources: PackedSources,
    seats: Rows[Seat],
    part: Part,
    actions: Array,
    results: Results,
) -> None:
    step_part(_on_board, _look, sight, episodes, sources, seats, part, actions, results)


@unchecked
@kernel
def step_raw(
    sight: Sight,
    episodes: Episodes,
    sources: PackedSources,
    seats: Rows[Seat],
    part: Part,
    actions: Array,
    results: Results,
) -> None:
    step_part(_on_board, _look_raw, sight, episodes, sources, seats, part, actions, results)


@kernel
def redraw_futures(
    episodes: Episodes,
    sources: PackedSources,
    seats: Rows[Seat],
    taken: Array,
    rows: Array,
    seeds: Array,
    drawing: Array,
    spare: Array,
) -> None:
    for place in range(len(rows)):
        i = rows[place]
        if episodes.boards[i].kind != OVER:
            source = seats[i].source
            demand = demand_of(sources, source, drawing)
            redraw(episodes, i, taken[i], demand, sources.odds[source], seeds[place], spare)
            seats[i].redrawn = True
