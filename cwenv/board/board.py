"""One episode on the Board, for Python."""

import copy
import operator
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple
from datetime import datetime, timedelta

import numpy as np

from cwenv.board import kernels
from cwenv.board.decision import Decision, survey
from cwenv.board.logged_start import logged_duties, warn_of_start
from cwenv.board.loop.events import DECISION_DUE, NOBODY_MOVED
from cwenv.board.state.known import DISPATCH, OVER, ShownTrip, View
from cwenv.board.state.log import check_names
from cwenv.board.state.pack import pack_episodes
from cwenv.board.state.truth import Episodes, copy_of_view
from cwenv.district import District
from cwenv.model.bars import Bar
from cwenv.model.calendar import LEAVE
from cwenv.model.disruption import Absence
from cwenv.model.duties import KIND_WORDS, RELIEF, Duty, DutyRow
from cwenv.model.kpis import Kpis, from_totals
from cwenv.model.roster import Roster
from cwenv.model.tally import Totals, Worker
from cwenv.model.trips import Trips
from cwenv.support.atomic import StrPath
from cwenv.support.clock import DAY
from cwenv.support.plugins import plugin
from cwenv.support.records import Rows, new_rows, new_table


class Board:
    """An episode: a roster and trips in a district, taken one decision at a time.

    Under disruption, `seed` draws whatever the trips leave open. Those of `episode_trips` and
    `draw_trips` leave nothing open. `trips` holds them all, as they really run.

    It starts from the district's `log` and `now`, or from those given here. `roster` is the pool as
    posted, and `everyone` adds the extra engineers after it.
    """

    def __init__(
        self,
        district: District,
        roster: Roster,
        trips: Trips,
        seed: int = 0,
        *,
        log: "StrPath | Iterable[Duty] | None" = None,
        now: str | datetime | int | None = None,
    ) -> None:
        if log is not None or now is not None:
            district = plugin("starting_from")(district, log, now)
        self.district = district
        self.roster = district.posted(roster)
        self.everyone = district.everyone(roster)
        self.trips = trips = district.as_run(trips, seed)
        if district.log is not None:
            check_names(district.log, self.everyone)
        self._episodes = pack_episodes(district, roster, district.pack(trips)[None], trips)
        if trips.absence_seed is not None:
            self._episodes.progress["absence_seed"] = trips.absence_seed
        elif district.disruption:
            self._episodes.progress["absence_seed"] = seed
        kernels.move(self._episodes, 0, kernels.BEGIN, 0)
        if district.starts_at is not None:
            warn_of_start(district, self.everyone, self._episodes)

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
        shared = (own.pools, own.qualified, own.trips, own.log, own.pay)
        twin._episodes = Episodes(
            *(array if any(array is one for one in shared) else array.copy() for array in own)
        )
        return twin

    def kpis(self) -> Kpis:
        """The KPIs of the trips decided so far, over the whole horizon or from `now`."""
        return kpis_of(self._episodes, 0, self.district)

    def duties(self) -> list[Duty]:
        """Every duty of the log and all decided since, by start and then roster order."""
        episodes = self._episodes
        rows = episodes.duties[0, : episodes.progress["duties"][0]]
        logged = int(episodes.progress["logged"][0])
        zero = self.district.horizon.start
        cities = self.district.cities
        found = logged_duties(self.district, self.everyone, rows[:logged])
        latest = {duty.engineer: duty.trip for duty in found}
        fields = ["engineer", "kind", "trip", "origin", "destination", "start", "end"]
        for number, kind, trip, origin, away, start, end in rows[logged:][fields].tolist():
            name = self.everyone[number].name
            train = ""
            if KIND_WORDS[kind] != "van":
                # A logged train may be no trip here. Its recrew comes straight after its relief.
                logged_train = latest.get(name, "") if kind == RELIEF else found and found[-1].trip
                train = self.trips.ids[trip] if trip >= 0 else logged_train or ""
            times = zero + start, zero + end
            found.append(Duty(name, KIND_WORDS[kind], train, cities[origin], cities[away], *times))
        numbers = {engineer.name: number for number, engineer in enumerate(self.everyone)}
        return sorted(found, key=lambda duty: (duty.start, numbers[duty.engineer]))

    def absences(self) -> list[Absence]:
        """Every day of leave and sickness in the whole episode, whether known yet or not."""
        first_day = self.district.horizon.first_day
        crew = self._episodes.crews[0]
        table = self._episodes.absences[0]
        found = []
        for entry in np.flatnonzero(table).tolist():
            number, slot = divmod(entry, len(table) // len(crew))
            day = first_day + timedelta(int(crew["first_opening"][number]) // DAY + slot)
            name = self.everyone[number].name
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
    """The pool's duties since the start, in the order decided."""
    return pool_duties(board._episodes)


def pool_duties(episodes: Episodes) -> Rows[DutyRow]:
    rows = episodes.duties[0, episodes.progress["logged"][0] : episodes.progress["duties"][0]]
    return rows[rows["engineer"] < episodes.boards["pool"][0]]


def step_by_events(board: Board, action: int) -> Iterator[int | None]:
    """As `Board.step`, with a pause after the action and after each event up to the next decision.

    It gives None after the action, and then each engineer whom an event moved.
    """
    kernels.move(board._episodes, 0, kernels.APPLY, as_action(action))
    yield None
    yield from events_until_decision(board)


def events_until_decision(board: Board) -> Iterator[int]:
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


def tally_of(episodes: Episodes, episode: int) -> tuple[Totals, list[Worker]]:
    """The totals, and each engineer's own counts."""
    out = new_table(Totals, 1)
    workers = new_table(Worker, episodes.crews.shape[1] + 1)
    kernels.totals(episodes, episode, workers, out)
    return Totals(*out[0].tolist()), [Worker(*row) for row in workers[:-1].tolist()]


def kpis_of(episodes: Episodes, episode: int, district: District) -> Kpis:
    return from_totals(tally_of(episodes, episode)[0], district.counted_days, district.prices)


def layered_kpis(layers: Sequence[Board]) -> Kpis:
    """The KPIs of finished Boards, each of which ran the trips that the one before it left."""
    each = [tally_of(layer._episodes, 0)[0] for layer in layers]
    totals = Totals(*map(sum, zip(*map(astuple, each), strict=True)))
    totals.trips = each[0].trips
    totals.cancelled = each[0].cancelled
    district = layers[0].district
    return from_totals(totals, district.horizon.days, district.prices)
