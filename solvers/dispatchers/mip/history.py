"""Rows that tie an engineer's tours together: hours, limbo, and delays that must be forced.

Every row here holds for every real dispatch, so that the program's bound is a proof.
"""

import numpy as np

from cwenv.board.state import (
    LONG_AGO,
    BoardState,
    Crew,
)
from cwenv.support.records import Array
from solvers.dispatchers.mip.program import Program
from solvers.dispatchers.mip.tours import VAN_ON_ARRIVAL


def _by_engineer(tours: Array) -> list[Array]:
    edges = np.flatnonzero(np.diff(tours["engineer"])) + 1
    return np.split(np.arange(len(tours)), edges) if len(tours) else []


def _may_owe_long_rest(board: BoardState, tours: Array) -> Array:
    """For one engineer's tours, whether some chain of earlier ones could make a full streak."""
    longest = tours["streak"].astype(int)
    order = tours["call"].argsort(kind="stable")
    rested, ends = tours["rested_at"], tours["streak_end"]
    calls, firsts = np.unique(tours["call"][order], return_index=True)
    for call, alike in zip(calls, np.split(order, firsts[1:]), strict=True):
        longest[alike] += longest[(rested <= call) & (call + board.notice < ends)].max(initial=0)
    return longest >= board.streak_limit


def forcers(board: BoardState, tours: Array) -> dict[int, Array]:
    """For each tour at more than its least delay, the tours whose rest could force that delay."""
    found = {}
    for own in _by_engineer(tours):
        mine = tours[own]
        long = _may_owe_long_rest(board, mine)
        rest_ends = np.stack(
            [mine["rested_at"]]
            + [
                np.where(long, mine["home_at"] + rest, LONG_AGO)
                for rest in (board.long_rest, board.seventh_rest)
            ]
        )
        known: dict[tuple[int, int], Array] = {}
        for index, span in zip(own, mine[["forced_after", "call"]].tolist(), strict=True):
            if span[0] != LONG_AGO:
                if span not in known:
                    known[span] = own[((span[0] < rest_ends) & (rest_ends <= span[1])).any(0)]
                found[index] = known[span]
    return found


def possible(board: BoardState, tours: Array) -> Array:
    """The tours, less those at a delay that nothing could force."""
    keep = np.ones(len(tours), bool)
    for index, before in forcers(board, tours).items():
        keep[index] = keep[before].any()
    return tours[keep]


def force_delays(program: Program, board: BoardState) -> None:
    alike: dict[int, tuple[Array, list[int]]] = {}
    for index, before in forcers(board, program.tours).items():
        alike.setdefault(id(before), (before, []))[1].append(index)
    for before, delayed in alike.values():
        program.add_row(np.append(before, delayed), [-1] * len(before) + [1] * len(delayed), 0)


def limit_totals(program: Program, board: BoardState, crew: Crew) -> None:
    tours = program.tours
    for own in _by_engineer(tours):
        engineer = crew[tours["engineer"][own[0]]]
        for period in np.unique(tours["period_end"][own]):
            inside = own[tours["period_end"][own] == period]
            mine, running = tours[inside], period == engineer.period_end
            program.add_row(inside, mine["hours"], board.total - running * engineer.hours)
            room = board.limbo - running * engineer.limbo
            if mine["limbo"].any():
                program.add_row(inside, mine["limbo"], room)
            # A van on arrival must fit too, even for a tour that will not take it.
            spared = (mine["van_limbo"] > 0) & (mine["back"] != VAN_ON_ARRIVAL)
            for call in np.unique(mine["call"][spared]):
                earlier = mine["limbo"] * (mine["rested_at"] <= call)
                weights = earlier + mine["van_limbo"] * (spared & (mine["call"] == call))
                if earlier.any():
                    program.add_row(inside[weights > 0], weights[weights > 0], room)
