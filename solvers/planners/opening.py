"""What a planner that works in rounds is asked about one home in one round."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from cwenv.rostering.staffing import Place, Staffing
from solvers.planners.columns import Columns, Floats, Integers, Patterns


class Traffic(NamedTuple):
    """All of a home's departures by row, and the engineers that earlier rounds have on call."""

    needs: Integers
    trips: Integers
    on_call: Integers


class Opening(NamedTuple):
    """The free places, the rows of the trips left, and each such trip's row and departure hour."""

    staffing: Staffing
    patterns: Patterns
    places: Sequence[Place]
    needs: Integers
    row: Integers
    hour: Integers
    traffic: Traffic

    def columns(self) -> Columns:
        return Columns(self.staffing, self.patterns, self.places, self.needs)

    def trips(self) -> Floats:
        """The trips left in each row."""
        return np.bincount(self.row).astype(float)

    def spread(
        self, columns: Columns, taken: Sequence[int], worth: Callable[[Sequence[int]], Floats]
    ) -> list[int]:
        """An answer as good, moved to where the home has the fewest on call for its traffic.

        `worth` is what each column adds to the model's objective beside some others. Late rounds
        have few trips and thousands of ties, and the first tie would give all the same days off.
        """
        traffic = self.traffic
        taken = list(taken)
        everything = Columns(self.staffing, self.patterns, self.places, traffic.needs)
        for turn, column in enumerate(taken):
            others = taken[:turn] + taken[turn + 1 :]
            on_call = traffic.on_call + everything.covers(others).sum(0)
            relief = everything.worth(traffic.trips * 0.5 ** (on_call - on_call.min()))
            adds = worth(others)
            taken[turn] = columns.best(np.where(adds >= adds[column], relief, -np.inf), others)
        return taken
