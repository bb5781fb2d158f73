"""A 0-1 program, and its solution in OR-Tools."""

from collections.abc import Callable
from threading import Thread, current_thread, main_thread
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray
from ortools.linear_solver.python import model_builder_helper as ortools
from scipy.sparse import csr_matrix

from cwenv.support.records import Array
from solvers.support import scip

_WHOLE = 1e-6
_QUICK_COLUMNS = 2_000


class Answer(NamedTuple):
    chosen: NDArray[np.bool_] | None  # a flag a column, or None if a limit ended first
    bound: float  # the most that any choice can gain


def _values(solver: ortools.ModelSolverHelper) -> Array:
    return cast(Array, solver.variable_values())


class Program:
    """Choose columns for the most gain. Rows are added in blocks."""

    def __init__(self, columns: int) -> None:
        self._columns = columns
        self._rows = 0
        self._entries: list[tuple[Array, Array, Array]] = []
        self._lower: list[Array] = []
        self._upper: list[Array] = []

    def add(
        self,
        rows: Array,
        columns: Array,
        weights: ArrayLike,
        upper: Array,
        lower: ArrayLike = -np.inf,
    ) -> None:
        """Add a row for each upper bound. `rows` numbers them from 0."""
        self._entries.append((rows + self._rows, columns, np.full(len(rows), weights, float)))
        self._lower.append(np.full(len(upper), lower, float))
        self._upper.append(upper)
        self._rows += len(upper)

    def add_row(self, columns: Array, weights: ArrayLike, upper: float) -> None:
        self.add(np.zeros(len(columns), int), columns, weights, np.array([upper]))

    def solve(
        self, gains: Array, nodes: int, allowed: Array | float = 1.0, gap: float = 0
    ) -> Answer:
        """The relaxation, which is often whole, then branching up to `nodes` or to within `gap`."""
        if not self._columns:
            return Answer(np.zeros(0, bool), 0)
        model = self._model(gains, allowed)
        values, bound = self._relax(model)
        if np.abs(values - values.round()).max() < _WHOLE:
            return Answer(values > 0.5, bound)
        if not nodes:
            return Answer(None, bound)
        for column in range(self._columns):
            model.set_var_integrality(column, True)
        limits = f"limits/totalnodes = {nodes}\nlimits/absgap = {gap}"
        whole = self._run(model, "scip", scip.LEAN + limits)
        if whole.has_solution():
            return Answer(_values(whole) > 0.5, min(bound, whole.best_objective_bound()))
        if whole.status() != ortools.SolveStatus.NOT_SOLVED:
            raise RuntimeError(f"The dispatch model is {whole.status().name}.")
        return Answer(None, bound)

    def shares(self, gains: Array, allowed: Array) -> Array:
        """How much of each column the relaxation takes."""
        return self._relax(self._model(gains, allowed))[0]

    def _model(self, gains: Array, allowed: Array | float) -> ortools.ModelBuilderHelper:
        rows, columns, weights = map(np.concatenate, zip(*self._entries, strict=True))
        model = ortools.ModelBuilderHelper()
        fill: Callable[..., None] = model.fill_model_from_sparse_data  # its stubs misdeclare arrays
        fill(
            np.zeros(self._columns),
            np.ones(self._columns) * allowed,
            gains.astype(float),
            np.concatenate(self._lower),
            np.concatenate(self._upper, dtype=float),
            csr_matrix((weights, (rows, columns)), (self._rows, self._columns)),
        )
        model.set_maximize(True)
        return model

    def _relax(self, model: ortools.ModelBuilderHelper) -> tuple[Array, float]:
        relaxed = self._run(model, "glop", "use_preprocessing: false")
        if relaxed.status() != ortools.SolveStatus.OPTIMAL:
            raise RuntimeError(f"The dispatch model's relaxation is {relaxed.status().name}.")
        return _values(relaxed), relaxed.objective_value()

    def _run(
        self, model: ortools.ModelBuilderHelper, backend: str, settings: str
    ) -> ortools.ModelSolverHelper:
        solver = ortools.ModelSolverHelper(backend)
        solver.set_solver_specific_parameters(settings)
        # Only the main thread hears Ctrl-C, and a worker's own thread is the one that is timed.
        if self._columns < _QUICK_COLUMNS or current_thread() is not main_thread():
            solver.solve(model)
            return solver
        # SCIP cannot be interrupted from here, so Ctrl-C leaves its thread to end by itself.
        thread = Thread(target=solver.solve, args=(model,), name="solver")
        thread.start()
        thread.join()
        return solver
