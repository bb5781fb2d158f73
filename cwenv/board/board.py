"""One episode on the Board, for Python."""

import copy
import operator
from collections.abc import Iterator, Sequence
from dataclasses import astuple
from datetime import timedelta

import numpy as np

from cwenv.board import kernels
from cwenv.board.decision import Decision, survey
from cwenv.board.loop.events import DECISION_DUE, NOBODY_MOVED
from cwenv.board.state.known import DISPATCH, OVER, ShownTrip, View
from cwenv.board.state.pack import pack_episodes
from cwenv.board.state.truth import Episodes, copy_of_view
from cwenv.district import District
from cwenv.model.bars import Bar
from cwenv.model.calendar import LEAVE
from cwenv.model.disruption import Absence
from cwenv.model.duties import KIND_WORDS, Duty, DutyRow
from cwenv.model.kpis import Kpis, from_totals
from cwenv.model.roster import Roster
from cwenv.model.tally import Totals, Worker
from cwenv.model.trips import Trips
from cwenv.support.clock import DAY
from cwenv.support.records import Rows, new_rows, new_table


class Board:
    """An episode: a roster and trips in a district, taken one decision at a time.

    Under disruption, `seed` draws whatever the trips leave open. Those of `episode_trips` and
    `draw_trips` leave nothing open. `trips` holds them all, as they really run.
    """

    def __init__(self, district: District, roster: Roster, trips: Trips, seed: int = 0) -> None:
        self.district = district
        self.roster = roster
        self.trips = trips = district.as_run(trips, seed)
        self._episodes = pack_episodes(district, roster, district.pack(trips)[None])
        if trips.absence_seed is not None:
            self._episodes.progress["absence_seed"] = trips.absence_seed
        elif district.disruption:
            self._episodes.progress["absence_seed"] = seed
        kernels.move(self._episodes, 0, kernels.BEGIN, 0)

    @property
    def done(self) -> bool:
        return bool(self._episodes.boards["kind"][0] == OVER)

    @property
    def now(self) -> int:
        """The minute of the decision at hand."""
        return self.district.horizon.start + int(self._episodes.boards["now"][0])

    def decision(self) -> Decision:
        """The decision at hand, with all that a policy may see."""
        self._require_decision()
        return Decision(known_state(self), self.district.cities, self.roster, self.trips.ids)

    def step(self, action: int) -> bool:
        """Take the decision. An illegal action is the extra board, van or wait, and gives False."""
        self._require_decision()
        return bool(kernels.move(self._episodes, 0, kernels.STEP, as_action(action)))

    def bar(self, engineer: int, trip: int) -> Bar:
        """The rule that bars an engineer from driving a trip as things stand. Both are indices."""
        number = range(len(self.trips))[trip]
        view = known_state(self)
        shown = view.lineup[view.lineup["number"] == number]
        if not len(shown):
            shown = new_rows(ShownTrip, 1)
            kernels.show_trip(self._episodes, number, shown)
        view.board.kind = DISPATCH
        view.board.at_hand = 0
        return Bar(survey(view._replace(lineup=shown))[engineer].bar)

    def copy(self) -> "Board":
        """An episode that goes on from here on its own."""
        twin = copy.copy(self)
        own = self._episodes
        shared = (own.pools, own.qualified, own.trips)
        twin._episodes = Episodes(
            *(array if any(array is one for one in shared) else array.copy() for array in own)
        )
        return twin

    def kpis(self) -> Kpis:
        """The KPIs of the trips decided so far, over the whole horizon."""
        return kpis_of(self._episodes, 0, self.district)

    def duties(self) -> list[Duty]:
        """Every train, van and relief decided so far, by start and then roster order."""
        rows = duty_rows(self)
        rows = rows[np.lexsort((rows["engineer"], rows["start"]))]
        fields = ["engineer", "kind", "trip", "origin", "destination", "start", "end"]
        zero = self.district.horizon.start
        cities = self.district.cities
        return [
            Duty(
                self.roster[engineer].name,
                KIND_WORDS[kind],
                "" if KIND_WORDS[kind] == "van" else self.trips.ids[trip],
                cities[origin],
                cities[destination],
                zero + start,
                zero + end,
            )
            for engineer, kind, trip, origin, destination, start, end in rows[fields].tolist()
        ]

    def absences(self) -> list[Absence]:
        """Every day of leave and sickness in the whole episode, whether known yet or not."""
        first_day = self.district.horizon.first_day
        crew = self._episodes.crews[0]
        table = self._episodes.absences[0]
        found = []
        for entry in np.flatnonzero(table).tolist():
            number, slot = divmod(entry, len(table) // len(crew))
            day = first_day + timedelta(int(crew["first_opening"][number]) // DAY + slot)
            name = self.roster[number].name
            found.append(Absence(name, day, day, "leave" if table[entry] == LEAVE else "sick"))
        return found

    def _require_decision(self) -> None:
        if self.done:
            raise RuntimeError("The episode is over: there is no decision to take.")


# The rest is for this project's own solvers, recorder and environments.


def known_state(board: Board) -> View:
    """A copy of what is known now."""
    return copy_of_view(board._episodes, 0)


def whole_state(board: Board) -> Episodes:
    """The episode itself, with the truth. Of the policies, only `hindsight` may have it."""
    return board._episodes


def duty_rows(board: Board) -> Rows[DutyRow]:
    """The record so far, in the order decided."""
    return board._episodes.duties[0, : board._episodes.progress["duties"][0]]


def step_by_events(board: Board, action: int) -> Iterator[int | None]:
    """As `Board.step`, with a pause after the action and after each event up to the next decision.

    It gives None after the action, and then each engineer whom an event moved.
    """
    kernels.move(board._episodes, 0, kernels.APPLY, as_action(action))
    yield None
    while (moved := kernels.move(board._episodes, 0, kernels.TICK, 0)) != DECISION_DUE:
        if moved != NOBODY_MOVED:
            yield moved


def as_action(action: object) -> int:
    """A Python or NumPy integer as one that compiled code takes."""
    try:
        number = operator.index(action)  # type: ignore[arg-type]
    except TypeError:
        if not (isinstance(action, np.ndarray) and action.size == 1 and action.dtype.kind in "iu"):
            raise TypeError(f"An action is an integer, not {action!r}.") from None
        number = action.item()
    return number if 0 <= number < 2**31 else -1


def totals_of(episodes: Episodes, episode: int) -> Totals:
    out = new_table(Totals, 1)
    kernels.totals(episodes, episode, new_rows(Worker, episodes.crews.shape[1]), out)
    return Totals(*out[0].tolist())


def kpis_of(episodes: Episodes, episode: int, district: District) -> Kpis:
    return from_totals(totals_of(episodes, episode), district.horizon.days, district.prices)


def layered_kpis(layers: Sequence[Board]) -> Kpis:
    """The KPIs of finished Boards, each of which ran the trips that the one before it left."""
    each = [totals_of(layer._episodes, 0) for layer in layers]
    totals = Totals(*map(sum, zip(*map(astuple, each), strict=True)))
    totals.trips = each[0].trips
    totals.cancelled = each[0].cancelled
    district = layers[0].district
    return from_totals(totals, district.horizon.days, district.prices)
