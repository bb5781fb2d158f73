"""What a policy is shown."""

from collections.abc import Sequence
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cwenv.board import kernels
from cwenv.board.kernels import Standing
from cwenv.board.legacy import layout
from cwenv.board.legacy.observe import new_scaling
from cwenv.board.loop.play import chosen_by
from cwenv.board.rules.fifo import UNRANKED
from cwenv.board.state.known import FIRST_ENGINEER, POSITION, View
from cwenv.model.roster import Engineer, Roster
from cwenv.model.trips import Trip
from cwenv.support.records import Rows, new_rows

Kind = Literal["dispatch", "return", "position"]
_KINDS: tuple[Kind, ...] = ("dispatch", "return", "position")  # by `BoardState.kind`


class Option(NamedTuple):
    """A legal way to cover the trip at hand, or at a Position to send for it.

    `delay` is in minutes. `held` is whether the engineer is away from home: held, or sent out.
    """

    action: int
    engineer: Engineer
    delay: int
    held: bool


class Decision:
    """A decision, the present state and the line-up. It holds nothing that is not yet known.

    `kind` is "dispatch", "return", or with `van_out` "position". `now` is the minute on the
    district's clock.
    """

    def __init__(
        self, view: View, cities: Sequence[str], roster: Roster, ids: Sequence[str]
    ) -> None:
        self.kind = _KINDS[view.board.kind]
        self.now = int(view.board.epoch) + int(view.board.now)
        self.roster = roster
        self._view = view
        self._cities = cities
        self._ids = [ids[number] for number in view.lineup["number"].tolist()]

    @cached_property
    def lineup(self) -> list[Trip]:
        """The undecided trips, as they are shown. At a dispatch, the first is the one at hand."""
        start = int(self._view.board.epoch)
        cities = self._cities
        rows = self._view.lineup[["origin", "destination", "departure", "length"]].tolist()
        return [
            Trip(name, cities[origin], cities[away], start + departs, start + departs + length)
            for name, (origin, away, departs, length) in zip(self._ids, rows, strict=True)
        ]

    @property
    def trip(self) -> Trip | None:
        """The trip to dispatch or to send someone for, or None at a return."""
        return None if self.kind == "return" else self.lineup[self._view.board.at_hand]

    @property
    def engineer(self) -> Engineer | None:
        """At a return, the engineer who has just arrived. Otherwise None."""
        return self.roster[self._view.board.returning] if self.kind == "return" else None

    @property
    def city(self) -> str:
        """Where the trip leaves from, or where the engineer has arrived."""
        board, crew, lineup, _ = self._view
        here = crew[board.returning].city if self.kind == "return" else lineup[board.at_hand].origin
        return self._cities[here]

    @cached_property
    def options(self) -> list[Option]:
        """Who may drive the trip, or be sent for it, in FIFO's order. Empty at a return."""
        if self.kind == "return":
            return []
        city = self.city
        return [
            Option(
                FIRST_ENGINEER + number,
                self.roster[number],
                delay,
                self.kind == "dispatch" and self.roster[number].home != city,
            )
            for number, delay in calling_order(survey(self._view))
        ]

    @property
    def fifo(self) -> int:
        """The action that FIFO would take."""
        return chosen_by(kernels.play_fifo, self._view, ())

    @cached_property
    def observation(self) -> NDArray[np.float32]:
        """The flat observation of `cwenv/Dispatch-v0`."""
        return flat_observation(self._view, layout.lineup_rows(len(self.roster)))

    @cached_property
    def mask(self) -> NDArray[np.int8]:
        """1 for each legal action."""
        mask = np.empty(FIRST_ENGINEER + len(self.roster), np.int8)
        kernels.mask(*self._view, mask, np.empty(len(self.roster), np.int32))
        return mask


def view_of(decision: Decision) -> View:
    """What is known at a decision, as compiled solvers take it."""
    return decision._view


def survey(view: View) -> Rows[Standing]:
    """How each engineer stands toward the trip at hand."""
    standings = new_rows(Standing, len(view.crew))
    kernels.survey(*view, int(view.board.at_hand), bool(view.board.kind == POSITION), standings)
    return standings


def calling_order(standings: Rows[Standing]) -> list[tuple[int, int]]:
    """Each engineer who has an option, with their delay, in FIFO's order."""
    legal = np.flatnonzero(standings["rank"] != UNRANKED)
    legal = legal[np.argsort(standings["rank"][legal], kind="stable")]
    return list(zip(legal.tolist(), standings["delay"][legal].tolist(), strict=True))


def flat_observation(view: View, lineup_rows: int) -> NDArray[np.float32]:
    """The observation of `cwenv/Dispatch-v0`, with this many rows for the line-up."""
    scaling = new_scaling(view.board, lineup_rows)
    out = np.empty(len(scaling.scale), np.float32)
    kernels.look(*view, scaling, out, np.empty(FIRST_ENGINEER + int(view.board.pool), np.int8))
    return out
