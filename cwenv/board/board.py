"""One episode on the Board, for Python."""

import copy
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np

from cwenv.board import kernels
from cwenv.board.decision import Decision
from cwenv.board.pack import pack_board, pack_crew, pack_trips
from cwenv.board.state import NOBODY, OVER, Array, Record
from cwenv.district import District
from cwenv.model.bars import Bar
from cwenv.model.duties import Duty
from cwenv.model.kpis import TOTALS, from_totals
from cwenv.model.roster import Roster
from cwenv.model.trips import Trips
from cwenv.support.clock import DAY


class Board:
    """An episode: a roster and trips in a district, taken one decision at a time."""

    def __init__(self, district: District, roster: Roster, trips: Trips) -> None:
        self.district, self.roster, self.trips = district, roster, trips
        self._boards = pack_board(district)
        self._boards["trips"] = len(trips)
        self._crew, self._days = pack_crew(district, roster)
        self._trips = pack_trips(district, trips)
        kernels.begin(*self._state[:3])

    @property
    def _state(self) -> tuple[Record, Array, Array, Array]:
        """The arguments that compiled functions take."""
        return self._boards[0], self._crew, self._trips, self._days

    @property
    def done(self) -> bool:
        return bool(self._boards["kind"][0] == OVER)

    @property
    def now(self) -> int:
        """The minute of the decision at hand."""
        return self.district.horizon.start + int(self._boards["now"][0])

    def decision(self) -> Decision:
        """The decision at hand, with all that a policy may see."""
        self._require_decision()
        return Decision(self.district, self.roster, self.trips.ids, self._state)

    def step(self, action: int) -> bool:
        """Take the decision. An illegal action is the extra board or the van, and gives False."""
        self._require_decision()
        return kernels.step(*self._state, as_action(action))

    def bar(self, engineer: int, trip: int) -> Bar:
        """The rule that bars an engineer from a trip as things stand. Both are indices."""
        return Bar(self._survey(range(len(self.trips))[trip])[engineer, 0])

    def copy(self) -> "Board":
        """An episode that goes on from here on its own."""
        twin = copy.copy(self)
        twin._boards, twin._crew, twin._trips = (
            array.copy() for array in (self._boards, self._crew, self._trips)
        )
        return twin

    def kpis(self) -> dict[str, Any]:
        """The KPIs of the trips decided so far, over the whole horizon."""
        return kpis_of(self._state)

    def duties(self) -> list[Duty]:
        """Every train and van decided so far, by start and then roster order."""
        start, found = self.district.horizon.start, []
        cities, ids = self.district.cities, self.trips.ids
        fields = ["engineer", "origin", "destination", "departure", "delay", "length"]
        rows = self._trips[[*fields, "by_van", "held", "van"]][: self._boards["cursor"][0]]
        for index, (who, origin, away, planned, delay, length, *back) in enumerate(rows.tolist()):
            if who == NOBODY:
                continue
            name, here, there = self.roster[who].name, cities[origin], cities[away]
            departs = start + planned + delay
            found.append(
                (who, Duty(name, "train", ids[index], here, there, departs, departs + length))
            )
            by_van, held, van = back
            if by_van:
                leaves = departs + length + held
                found.append((who, Duty(name, "van", "", there, here, leaves, leaves + van)))
        found.sort(key=lambda pair: (pair[1].start, pair[0]))
        return [duty for _, duty in found]

    def _survey(self, trip: int) -> Array:
        out = np.empty((len(self._crew), 4), np.int64)
        kernels.survey(*self._state, trip, out)
        return out

    def _require_decision(self) -> None:
        if self.done:
            raise RuntimeError("The episode is over: there is no decision to take.")


def as_action(action: Any) -> int:
    """A Python or NumPy integer as one that compiled code takes."""
    try:
        number = operator.index(action)
    except TypeError:
        if not (isinstance(action, np.ndarray) and action.size == 1 and action.dtype.kind in "iu"):
            raise TypeError(f"An action is an integer, not {action!r}.") from None
        number = action.item()
    return number if 0 <= number < 2**31 else -1


def kpis_of(state: tuple[Record, Array, Array, Array]) -> dict[str, Any]:
    board, crew, _, _ = state
    totals = np.empty(len(TOTALS), np.int64)
    kernels.totals(*state, np.empty((len(crew), 3), np.int64), totals)
    return from_totals(dict(zip(TOTALS, totals.tolist(), strict=True)), int(board.end) // DAY)


def layered_kpis(layers: Sequence[Board]) -> dict[str, Any]:
    """The KPIs of finished Boards, each of which ran the trips that the one before it left."""
    first = layers[0]
    merged, left = first._trips.copy(), np.arange(len(first.trips))
    engineers = 0
    for layer in layers:
        outcome = layer._trips.copy()
        covered = outcome["engineer"] != NOBODY
        outcome["engineer"][covered] += engineers
        merged[left] = outcome
        left, engineers = left[~covered], engineers + len(layer.roster)
    everyone = Roster(tuple(engineer for layer in layers for engineer in layer.roster))
    crew, days = pack_crew(first.district, everyone)
    return kpis_of((first._boards[0], crew, merged, days))
