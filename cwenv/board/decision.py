"""What a policy is shown."""

from collections.abc import Sequence
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cwenv.board import kernels, layout
from cwenv.board.observe import new_ruler
from cwenv.board.play import chosen_by
from cwenv.board.state import DISPATCH, FIRST_ENGINEER, NEVER, Array, Record
from cwenv.district import District
from cwenv.model.roster import Engineer, Roster
from cwenv.model.trips import Trip


class Option(NamedTuple):
    """A legal way to cover the trip at hand. `delay` is in minutes."""

    action: int
    engineer: Engineer
    delay: int
    held: bool


class Decision:
    """A decision, the present state and the line-up. It holds no later trip.

    `kind` is "dispatch" or "return". `now` is the minute on the district's clock.
    """

    def __init__(
        self,
        district: District,
        roster: Roster,
        ids: Sequence[str],
        state: tuple[Record, Array, Array, Array],
    ) -> None:
        board, crew, trips, days = state
        first, end = int(board.cursor), kernels.lineup_end(board, trips)
        dispatch = board.kind == DISPATCH
        self.kind: Literal["dispatch", "return"] = "dispatch" if dispatch else "return"
        self.now = district.horizon.start + int(board.now)
        self.roster = roster
        self._cities, self._ids, self._first = district.cities, ids[first:end], first
        # A copy that ends with the line-up, so that nothing later can be reached from here.
        seen = board.copy()
        seen["cursor"], seen["trips"] = 0, end - first
        self._state = seen, crew.copy(), trips[first:end].copy(), days

    @cached_property
    def lineup(self) -> list[Trip]:
        """The undecided trips of the line-up. At a dispatch, the first is the one at hand."""
        board, _, trips, _ = self._state
        start, cities = int(board.epoch), self._cities
        rows = trips[["origin", "destination", "departure", "length"]].tolist()
        return [
            Trip(name, cities[origin], cities[away], start + departs, start + departs + length)
            for name, (origin, away, departs, length) in zip(self._ids, rows, strict=True)
        ]

    @property
    def trip(self) -> Trip | None:
        """The trip to be dispatched, or None at a return."""
        return self.lineup[0] if self.kind == "dispatch" else None

    @property
    def engineer(self) -> Engineer | None:
        """The engineer who has just arrived, or None at a dispatch."""
        return self.roster[self._state[0].returning] if self.kind == "return" else None

    @property
    def city(self) -> str:
        """Where the trip leaves from, or where the engineer has arrived."""
        board, crew, trips, _ = self._state
        here = trips[0].origin if self.kind == "dispatch" else crew[board.returning].city
        return self._cities[here]

    @cached_property
    def options(self) -> list[Option]:
        """Who may drive the trip, in FIFO's order. Empty at a return."""
        if self.kind == "return":
            return []
        survey = np.empty((len(self.roster), 4), np.int64)
        kernels.survey(*self._state, 0, survey)
        city = self.city
        return [
            Option(FIRST_ENGINEER + i, self.roster[i], delay, self.roster[i].home != city)
            for i, delay in calling_order(survey)
        ]

    @property
    def fifo(self) -> int:
        """The action that FIFO would take."""
        return chosen_by(kernels.play_fifo, self._state, ())

    @property
    def observation(self) -> NDArray[np.float32]:
        """The flat observation of `cwenv/Dispatch-v0`."""
        return self._seen[0]

    @property
    def mask(self) -> NDArray[np.int8]:
        """1 for each legal action."""
        return self._seen[1]

    @cached_property
    def _seen(self) -> tuple[NDArray[np.float32], NDArray[np.int8]]:
        return self._look(layout.lineup_rows(len(self.roster)))

    def _look(self, rows: int) -> tuple[NDArray[np.float32], NDArray[np.int8]]:
        engineers = len(self.roster)
        ruler = new_ruler(self._state[0], engineers, rows)
        out, mask = (
            np.empty(len(ruler[0]), np.float32),
            np.empty(FIRST_ENGINEER + engineers, np.int8),
        )
        kernels.look(*self._state, ruler, out, mask)
        return out, mask


def calling_order(survey: Array) -> list[tuple[int, int]]:
    """Each engineer who may drive, with their delay, in FIFO's order."""
    legal = np.flatnonzero(survey[:, 3] != NEVER)
    legal = legal[np.argsort(survey[legal, 3], kind="stable")]
    return list(zip(legal.tolist(), survey[legal, 2].tolist(), strict=True))
