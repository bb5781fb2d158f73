"""Rows that tie an engineer's tours together: hours, limbo, and delays that must be forced.

Every row here holds for every real dispatch, so that the program's bound is a proof.
"""

import numpy as np

from cwenv.board.asking.queries import long_rest_ends, may_owe_long_rest
from cwenv.board.state.known import LONG_AGO, BoardState
from cwenv.support.records import Array
from solvers.dispatchers.mip.constraints import busiest_moments, spans
from solvers.dispatchers.mip.program import Program
from solvers.dispatchers.mip.tours import Tours


def _by_engineer(tours: Tours) -> list[Array]:
    edges = np.flatnonzero(np.diff(tours["engineer"])) + 1
    return np.split(np.arange(len(tours)), edges) if len(tours) else []


def _longest_streaks(tours: Tours) -> Array:
    """For each of one engineer's tours, no chain of earlier ones makes its streak longer."""
    longest = tours["streak"].astype(int)
    order = tours["call"].argsort(kind="stable")
    calls, firsts = np.unique(tours["call"][order], return_index=True)
    for call, alike in zip(calls, np.split(order, firsts[1:]), strict=True):
        unbroken = tours["streak_end"] > tours["on_duty"][alike].min()
        longest[alike] += longest[(tours["rested_at"] <= call) & unbroken].max(initial=0)
    return longest


def _forced_delays(board: BoardState, tours: Tours) -> list[tuple[Array, Array]]:
    """Groups of tours at more than their least delay, each with those whose rest could force it."""
    found = []
    for own in _by_engineer(tours):
        mine = tours[own]
        long = may_owe_long_rest(board, _longest_streaks(mine))
        after_long = [
            np.where(long, end, LONG_AGO) for end in long_rest_ends(board, mine["home_at"])
        ]
        rest_ends = np.stack([mine["rested_at"], *after_long])
        groups: dict[tuple[int, int], list[int]] = {}
        for index, span in zip(own, mine[["forced_after", "call"]].tolist(), strict=True):
            if span[0] != LONG_AGO:
                groups.setdefault(span, []).append(index)
        for (after, call), delayed in groups.items():
            forcing = ((after < rest_ends) & (rest_ends <= call)).any(0)
            found.append((np.array(delayed), own[forcing]))
    return sorted(found, key=lambda group: tours["call"][group[0][0]])


def possible(board: BoardState, tours: Tours) -> Tours:
    """The tours, less those at a delay that nothing could force."""
    keep = np.ones(len(tours), bool)
    for delayed, forcing in _forced_delays(board, tours):
        keep[delayed] = keep[forcing].any()
    return tours[keep]


def force_delays(program: Program, board: BoardState, tours: Tours) -> None:
    for delayed, forcing in _forced_delays(board, tours):
        weights = [-1] * len(forcing) + [1] * len(delayed)
        program.add_row(np.append(forcing, delayed), weights, 0)


def limit_totals(program: Program, tours: Tours) -> None:
    """At any moment, what earlier tours took and what the present one needs must fit the limit."""
    for own in _by_engineer(tours):
        for period in np.unique(tours["period_end"][own]):
            inside = own[tours["period_end"][own] == period]
            mine = tours[inside]
            moments = busiest_moments(mine["call"], mine["rested_at"])
            firsts = moments.searchsorted(mine["call"])
            ends = moments.searchsorted(mine["rested_at"])
            for total in ("hours", "limbo"):
                taken = mine[total]
                needed = mine[f"{total}_needed"]
                free = int(mine[f"{total}_free"][0])
                tight = _most_needed(firsts, ends, taken, needed) > free
                if not tight.any():
                    continue
                rows, columns = spans(firsts, np.full(len(mine), len(moments)))
                weights = np.where(rows < ends[columns], needed[columns], taken[columns])
                kept = tight[rows] & (weights > 0)
                rows = (tight.cumsum() - 1)[rows[kept]]
                program.add(rows, inside[columns[kept]], weights[kept], np.full(tight.sum(), free))


def _most_needed(firsts: Array, ends: Array, taken: Array, needed: Array) -> Array:
    """The most that the row of each moment could come to. One that cannot bind is left out."""
    count = int(ends.max())
    most_taken = np.zeros(count + 1, int)  # by tours that are over before each moment
    most_needed = np.zeros(count, int)
    for moment in range(count):
        present = (firsts <= moment) & (moment < ends)
        before = most_taken[firsts[present]]
        most_needed[moment] = (before + needed[present]).max(initial=0)
        ending = ends[present] == moment + 1
        most_taken[moment + 1] = (before + taken[present])[ending].max(initial=most_taken[moment])
    return most_needed
