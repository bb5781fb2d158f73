"""The set-covering model in OR-Tools: its linear relaxation, and the integer program."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from ortools.linear_solver import pywraplp

from solvers.planners.columns import Floats, Integers
from solvers.planners.cover import Cover
from solvers.support import scip

TOLERANCE = 1e-6

# On these small dense models, strong branching and the heavier heuristics do not pay either.
_SCIP = f"""{scip.LEAN}
branching/pscost/priority = 100000
heuristics/alns/freq = -1
heuristics/rens/freq = -1
heuristics/feaspump/freq = -1
heuristics/farkasdiving/freq = -1
"""


class _Model:
    """The model's rows, to which columns are added."""

    def __init__(self, cover: Cover, backend: str) -> None:
        self.cover = cover
        self.solver = solver = pywraplp.Solver.CreateSolver(backend)
        self.objective = solver.Objective()
        self.demand = []
        for gains in cover.gains.tolist():
            row = solver.Constraint(gains.index(0), math.inf)
            for gain in set(gains) - {0}:
                uncovered = solver.Var(0, gains.count(gain), solver.IsMip(), "")
                row.SetCoefficient(uncovered, 1)
                self.objective.SetCoefficient(uncovered, cover.weight * gain)
            self.demand.append(row)
        self.caps = [solver.Constraint(-math.inf, room) for room in cover.columns.room.tolist()]
        self.engineers: dict[int, pywraplp.Variable] = {}

    def add(self, columns: Iterable[int]) -> bool:
        """Tells whether any column was new."""
        new = [column for column in dict.fromkeys(columns) if column not in self.engineers]
        for column, covers in zip(new, self.cover.columns.covers(new), strict=True):
            engineers = self.solver.Var(0, math.inf, self.solver.IsMip(), "")
            self.objective.SetCoefficient(engineers, 1)
            self.caps[self.cover.columns.kind[column]].SetCoefficient(engineers, 1)
            for row in np.flatnonzero(covers).tolist():
                self.demand[row].SetCoefficient(engineers, 1)
            self.engineers[column] = engineers
        return bool(new)


def relax(cover: Cover, start: list[int], enough: float) -> tuple[float, Floats]:
    """A lower bound on the cost, and how far using each column would raise it.

    Columns enter the linear program as they are priced, until it is solved or the bound passes
    `enough`.
    """
    columns = cover.columns
    model = _Model(cover, "GLOP")
    model.solver.SetSolverSpecificParametersAsString("use_preprocessing: false use_scaling: false")
    model.add(start)
    # Where each start hour's columns lie: its best one enters at each step.
    hours = list(pairwise(np.flatnonzero(np.diff(columns.hour, prepend=-1, append=-1)).tolist()))
    kinds = np.flatnonzero(np.diff(columns.kind, prepend=-1))
    while True:
        if (status := model.solver.Solve()) != pywraplp.Solver.OPTIMAL:
            raise RuntimeError(f"GLOP failed on the set-covering model, with status {status}.")
        prices = np.maximum([row.dual_value() for row in model.demand], 0)
        profit = columns.worth(prices) - 1
        most = np.maximum(np.maximum.reduceat(profit, kinds), 0)
        # The Lagrangian bound, which holds for any prices.
        bound = np.minimum(cover.weight * cover.gains, prices[:, None]).sum() - most @ columns.room
        if bound > enough or bound > model.objective.Value() - TOLERANCE:
            break
        rents = np.array([cap.dual_value() for cap in model.caps])
        gain = profit + rents[columns.kind]
        best = (first + int(gain[first:end].argmax()) for first, end in hours)
        if not model.add(column for column in best if gain[column] > TOLERANCE):
            break
    return float(bound), most[columns.kind] - profit


def branch(
    cover: Cover, shortlist: Integers, at_most: float, nodes: int, seconds: float
) -> list[int] | None:
    """The best answer from the shortlist that costs `at_most`, if the limits let one be found."""
    model = _Model(cover, "SCIP")
    model.add(shortlist.tolist())
    cutoff = model.solver.Constraint(-math.inf, at_most + TOLERANCE)
    for variable in model.solver.variables():
        cutoff.SetCoefficient(variable, model.objective.GetCoefficient(variable))
    limits = f"limits/totalnodes = {nodes}\nlimits/time = {min(max(seconds, 0), 1e20)}"
    model.solver.SetSolverSpecificParametersAsString(_SCIP + limits)
    status = model.solver.Solve()
    if status in (pywraplp.Solver.INFEASIBLE, pywraplp.Solver.NOT_SOLVED):
        return None
    if status not in (pywraplp.Solver.OPTIMAL, pywraplp.Solver.FEASIBLE):
        raise RuntimeError(f"SCIP failed on the set-covering model, with status {status}.")
    counts = {column: round(one.solution_value()) for column, one in model.engineers.items()}
    return [column for column, count in counts.items() for _ in range(count)]
