"""A 0-1 program over tours, and its solution in OR-Tools."""

from threading import Thread
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from ortools.linear_solver.python import model_builder_helper as ortools
from scipy.sparse import csr_matrix

from cwenv.board.state import (
    LONG_AGO,
)
from cwenv.support.records import Array
from solvers.dispatchers.mip.tours import UNDER_WAY
from solvers.support import scip

_WHOLE = 1e-6


class Answer(NamedTuple):
    """The tours chosen, or None if a limit ended first; and the most that any choice can gain."""

    chosen: NDArray[np.bool_] | None
    bound: float


class Program:
    """Choose tours for the most gain. Rows are added in blocks."""

    def __init__(self, tours: Array) -> None:
        self.tours = tours
        self._entries: list[tuple[Any, Any, Any]] = []
        self._lower: list[Any] = []
        self._upper: list[Any] = []
        self._rows = 0
        self._each_trip_once()
        self._one_tour_at_a_time()

    def add(
        self,
        rows: Array,
        columns: Array,
        weights: ArrayLike,
        upper: Array,
        lower: ArrayLike = -np.inf,
    ) -> None:
        """Add a row for each upper bound. `rows` numbers them from 0."""
        self._entries.append((rows + self._rows, columns, np.broadcast_to(weights, len(rows))))
        self._lower.append(np.broadcast_to(lower, len(upper)))
        self._upper.append(upper)
        self._rows += len(upper)

    def add_row(self, columns: Array, weights: ArrayLike, upper: float) -> None:
        self.add(np.zeros(len(columns), int), columns, weights, np.array([upper]))

    def solve(
        self, gains: Array, nodes: int, allowed: Array | float = 1.0, gap: float = 0
    ) -> Answer:
        """The relaxation, which is often whole, then branching up to `nodes` or to within `gap`."""
        count = len(self.tours)
        if not count:
            return Answer(np.zeros(0, bool), 0)
        rows, columns, weights = map(np.concatenate, zip(*self._entries, strict=True))
        model: Any = ortools.ModelBuilderHelper()
        model.fill_model_from_sparse_data(
            np.zeros(count),
            np.ones(count) * allowed,
            gains.astype(float),
            np.concatenate(self._lower, dtype=float),
            np.concatenate(self._upper, dtype=float),
            csr_matrix((weights.astype(float), (rows, columns)), (self._rows, count)),
        )
        model.set_maximize(True)
        relaxed = _solved(model, "glop", "use_preprocessing: false", count)
        if relaxed.status() != ortools.SolveStatus.OPTIMAL:
            raise RuntimeError(f"The dispatch model's relaxation is {relaxed.status().name}.")
        values, bound = relaxed.variable_values(), relaxed.objective_value()
        if np.abs(values - values.round()).max() < _WHOLE:
            return Answer(values > 0.5, bound)
        for column in range(count):
            model.set_var_integrality(column, True)
        limits = f"limits/totalnodes = {nodes}\nlimits/absgap = {gap}"
        whole = _solved(model, "scip", scip.LEAN + limits, count)
        if whole.has_solution():
            return Answer(whole.variable_values() > 0.5, min(bound, whole.best_objective_bound()))
        if whole.status() != ortools.SolveStatus.NOT_SOLVED:
            raise RuntimeError(f"The dispatch model is {whole.status().name}.")
        return Answer(None, bound)

    def _each_trip_once(self) -> None:
        legs = np.concatenate([self.tours["out"], self.tours["back"]])
        (driven,) = np.nonzero(legs >= 0)
        trips, rows = np.unique(legs[driven], return_inverse=True)
        self.add(rows, driven % max(1, len(self.tours)), 1, np.ones(len(trips)))

    def _one_tour_at_a_time(self) -> None:
        """A row at each engineer's last call before a rest ends. One under way must be ended."""
        tours = self.tours
        timeline = tours["engineer"].astype(np.int64) << 32
        begins, ends = timeline + tours["call"] - LONG_AGO, timeline + tours["rested_at"] - LONG_AGO
        calls = np.unique(begins)
        under_way = np.unique(begins[tours["out"] == UNDER_WAY])
        moments = np.union1d(calls[calls.searchsorted(ends) - 1], under_way)
        rows, columns = spans(moments.searchsorted(begins), moments.searchsorted(ends))
        self.add(rows, columns, 1, np.ones(len(moments)), np.isin(moments, under_way))


def spans(firsts: Array, ends: Array) -> tuple[Array, Array]:
    """Every number of each range, and the index of its range."""
    lengths = np.maximum(ends - firsts, 0)
    owner = np.repeat(np.arange(len(lengths)), lengths)
    return np.arange(len(owner)) + (firsts + lengths - lengths.cumsum())[owner], owner


def _solved(model: Any, backend: str, settings: str, size: int) -> Any:
    solver = ortools.ModelSolverHelper(backend)
    solver.set_solver_specific_parameters(settings)
    if size < 2_000:
        solver.solve(model)
        return solver
    # SCIP cannot be interrupted from here, so Ctrl-C leaves its thread to end by itself.
    thread = Thread(target=solver.solve, args=(model,), name="solver")
    thread.start()
    thread.join()
    return solver
