"""The rows that every plan must meet."""

import numpy as np

from cwenv.board.state.known import LONG_AGO
from cwenv.support.records import Array
from solvers.dispatchers.mip.program import Program
from solvers.dispatchers.mip.tours import NONE, UNDER_WAY, Tours


def program_over(tours: Tours) -> Program:
    program = Program(len(tours))
    _each_at_most_once(program, tours["out"], tours["back"])
    _one_tour_at_a_time(program, tours)
    _each_at_most_once(program, tours["position"])
    return program


def _each_at_most_once(program: Program, *fields: Array) -> None:
    """A row for each trip, or each Position, that these fields of the tours name."""
    named = np.concatenate(fields)
    (entries,) = np.nonzero(named != NONE)
    if len(entries):
        distinct, rows = np.unique(named[entries], return_inverse=True)
        program.add(rows, entries % len(fields[0]), 1, np.ones(len(distinct)))


def _one_tour_at_a_time(program: Program, tours: Tours) -> None:
    """A row at each engineer's last call before a rest ends. One under way must be ended."""
    # The engineers' times are laid end to end, so that one search serves them all.
    timeline = (tours["engineer"].astype(np.int64) << 32) - LONG_AGO
    begins = timeline + tours["call"]
    ends = timeline + tours["rested_at"]
    under_way = np.unique(begins[tours["start"] == UNDER_WAY])
    moments = np.union1d(busiest_moments(begins, ends), under_way)
    rows, columns = spans(moments.searchsorted(begins), moments.searchsorted(ends))
    program.add(rows, columns, 1, np.ones(len(moments)), np.isin(moments, under_way))


def busiest_moments(begins: Array, ends: Array) -> Array:
    """The last beginning before each end. Any stretches that overlap all hold one of these."""
    ordered = np.unique(begins)
    return np.unique(ordered[ordered.searchsorted(ends) - 1])


def spans(firsts: Array, ends: Array) -> tuple[Array, Array]:
    """Every number of each range, and the index of its range."""
    lengths = np.maximum(ends - firsts, 0)
    owner = np.repeat(np.arange(len(lengths)), lengths)
    return np.arange(len(owner)) + (firsts + lengths - lengths.cumsum())[owner], owner
