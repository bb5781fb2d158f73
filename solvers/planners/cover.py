"""The set-covering model of one home in one round, and a quick search for a good answer to it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.planners.columns import Columns, Floats
from solvers.planners.opening import Opening


class Cover(NamedTuple):
    """Minimise engineers + `weight` × uncovered trips, within the places that are free.

    An hour with several departures needs as many engineers on call. `gains[row, n]` is the trips
    that one more engineer covers where `n` are on call already; its last entry is 0.
    """

    columns: Columns
    gains: Floats
    weight: float

    def worth(self, taken: Sequence[int]) -> Floats:
        """For every column, the trips that it would cover beside these."""
        on_call = np.minimum(self.columns.covers(list(taken)).sum(0), self.gains.shape[1] - 1)
        return self.columns.worth(self.gains[np.arange(len(on_call)), on_call])


def cover_of(opening: Opening, weight: float) -> Cover:
    rows = len(opening.needs)
    hours, departures = np.unique(opening.hour * rows + opening.row, return_counts=True)
    exactly = np.zeros((rows, departures.max() + 1))
    np.add.at(exactly, (hours % rows, departures - 1), 1)
    return Cover(opening.columns(), exactly[:, ::-1].cumsum(1)[:, ::-1].copy(), weight)


class Search:
    """Greedy, and then swaps in which a row weighs more the longer it stays uncovered."""

    def __init__(self, cover: Cover) -> None:
        self.cover = cover
        self._columns = cover.columns
        rows = len(cover.gains)
        places = len(cover.columns.places)
        # Indexed by the engineers on call, of whom there may be more than any hour needs.
        self._gains = np.pad(cover.gains, ((0, 0), (0, places))).ravel()
        self._at = np.arange(rows) * (len(self._gains) // rows)
        self._urgency = np.ones(rows)
        self._taken: list[int] = []
        self._covers: list[np.ndarray] = []
        self._short = float(cover.gains.sum())
        while len(self._taken) < places and self._add(least=1):
            pass
        self._keep()

    def improve(self, swaps: int) -> None:
        for _ in range(swaps):
            if not self._taken:
                return
            dropped = self._drop()
            if len(self._taken) + 1 < self.cost:  # else only fewer engineers can do better
                self._add(barred=dropped)
            if self._cost() < self.cost:
                self._keep()
            self._urgency += self._gains[self._at] > 0

    def _keep(self) -> None:
        self.best = list(self._taken)
        self.cost = self._cost()

    def _cost(self) -> float:
        return len(self._taken) + self.cover.weight * self._short

    def _add(self, least: float | None = None, barred: int | None = None) -> bool:
        gains = self._gains[self._at]
        worth = self._columns.worth(gains * self._urgency)
        if barred is not None:
            worth[barred] = -1
        column = self._columns.best(worth, self._taken)
        if least is not None and self.cover.weight * worth[column] <= least:
            return False
        covers = self._columns.covers(column)
        self._taken.append(column)
        self._covers.append(covers)
        self._short -= float(gains @ covers)
        self._at += covers
        return True

    def _drop(self) -> int:
        """Take off the engineer who is least missed, but not the one just added."""
        losses = self._gains[self._at - 1]
        place = int(
            (np.array(self._covers[:-1] or self._covers) @ (losses * self._urgency)).argmin()
        )
        covers = self._covers.pop(place)
        self._short += float(losses @ covers)
        self._at -= covers
        return self._taken.pop(place)
