"""The Board as it stands. The desk reads nothing else, and so nothing of the future."""

from dataclasses import replace
from typing import Literal

import numpy as np

from cwenv.board import kernels
from cwenv.board.board import Board
from cwenv.board.state.log import check_names, recent_rows
from cwenv.board.state.pack import pack_episodes
from cwenv.board.state.truth import NO_SUCH_TRIP, Episodes
from cwenv.demand.lateness import learn_disruption
from cwenv.demand.timetable import NO_TRIP, TrueTrip
from cwenv.district import District
from cwenv.model.calendar import PRESENT, SICK, beginnings
from cwenv.model.disruption import TYPICAL, Disruption
from cwenv.model.roster import Roster
from cwenv.model.trips import CANCELLED, NOT_GIVEN, PLANNED, Trips
from cwenv.support.clock import DAY, HOUR, Horizon, minutes
from cwenv.support.errors import InputError
from cwenv.support.records import Array, new_table
from solvers.desk.records import known_log, known_trips

REACH = 60 * HOUR  # later trains hardly bear on the calls of the next two days
FEWEST_TO_LEARN_FROM = 100  # trains that have run

Source = Literal["learned", "typical", "stated", "none"]


class Situation:
    """What is known at `now`. Times in the arrays count from `zero`.

    `rows` are the running trains and then the undecided ones, as `TrueTrip`s. A row's `number` is
    its place here, and in `names`. `episodes` is the Board at `now`, before any event.
    """

    def __init__(
        self, district: District, roster: Roster, now: int, seed: int = 0, to_plan: bool = False
    ) -> None:
        self.now = now
        self.zero = district.horizon.start
        self.at = now - self.zero
        self.roster = district.posted(roster)
        self.everyone = district.everyone(roster)
        self.notice = minutes(district.rules.notice_hours)
        self.edge = self.at + minutes(district.rules.lineup_hours)
        self.given = district
        if district.log:
            check_names(district.log, self.everyone)
        trips = district.episode_trips(seed) if district.trips is None else district.trips
        absences = district.absences
        if trips.absence_seed is not None:
            absences = tuple(Board(district.rested(), roster, trips).absences())
        self.trips = self._in_sight(known_trips(trips, now, self.notice))
        self.log, self.later = known_log(district, self.everyone, len(roster), self.trips, now)
        assert self.trips.actuals
        # Of the latest trains only the quick ones have arrived, so they would mislead.
        left = np.maximum(self.trips.departure, self.trips.actuals.departure)
        self.past = self.trips.select(left < now - DAY)
        self.source: Source = "none"
        self.lateness: Disruption | None = None
        if not to_plan:
            self.source, self.lateness = self._outlook()
        last = max(now + REACH, int(self.trips.departure.max(initial=now)))
        self.district = replace(
            district,
            horizon=Horizon(self.zero, (last - self.zero) // DAY + 1),
            extra_board=None if district.extra_board is None else district.extra_counts,
            disruption=self.lateness,
            recorded=False,
            absences=absences,
            log=self.log,
            now=now,
        )
        self.episodes = self._set_up()

    def _in_sight(self, trips: Trips) -> Trips:
        """A file's plan is known to its end. Drawn trips are known only as far as the line-up."""
        assert trips.actuals
        if self.given.trips is not None:
            return trips
        return trips.select(np.minimum(trips.departure, trips.actuals.departure) < self.plan_ends)

    @property
    def plan_ends(self) -> int:
        if self.given.trips is None:
            return self.zero + self.edge
        return int(self.trips.as_planned().departure.max(initial=self.now - 1)) + 1

    def _outlook(self) -> tuple[Source, Disruption]:
        """The lateness to expect."""
        actual = self.trips.actuals
        assert actual
        learned = learn_disruption(self.past, (), self.given.horizon, 1)
        strays = any(learned.departure_minutes) or any(learned.length_minutes)
        source: Source = "typical"
        lateness = self.given.disruption or TYPICAL
        if self.given.disruption not in (None, TYPICAL):
            source = "stated"
        elif not self.given.disruption and strays and len(self.past) >= FEWEST_TO_LEARN_FROM:
            source = "learned"
            lateness = replace(learned, leave=TYPICAL.leave, sickness=TYPICAL.sickness)
        # Where the file gives no warning of changes, no news is not good news.
        latest = np.minimum(self.trips.departure, actual.departure) - self.notice
        warned = (actual.known_at != NOT_GIVEN) & (actual.known_at < latest)
        if self.given.trips is not None and not warned.any():
            lateness = replace(lateness, known_hours=(3, 3))
        return source, lateness

    def _set_up(self) -> Episodes:
        """The Board matches the log with the trips, and only those that still matter are kept."""
        district = self.district
        trips = self.trips
        assert trips.actuals
        packed = district.pack(trips)
        if self.lateness is None:
            packed["actual_length"] = packed["length"]
        episodes = pack_episodes(district, self.roster, packed[None], trips)
        self._forget_sickness(episodes)
        kernels.move(episodes, 0, kernels.SET_UP, 0)
        shown = packed["actual_departure"]
        live = ~packed["logged"] & (packed["status"] != CANCELLED)
        due = shown - self.notice < self.at
        more_to_draw = self.given.trips is None and self.plan_ends < self.given.horizon.end
        if not (more_to_draw or (live & ~due).any()):
            last = int(trips.actuals.departure.max(initial=self.zero))
            raise InputError(
                f"The line-up has run out: it is {district.clock.iso(self.now)}, and no train is "
                f"left to call. The last leaves at {district.clock.iso(last)}. Export the trains "
                "again, or give an earlier --now."
            )
        self.gone = [trips.ids[row] for row in np.flatnonzero(live & due & (shown >= self.at))]
        coming = np.flatnonzero(live & ~due & (shown < self.at + REACH))
        running, names = self._running(episodes, packed)
        self.rows = np.concatenate([running, packed[coming]], dtype=packed.dtype)
        self.rows["number"] = np.arange(len(self.rows))
        self.names = [*names, *(trips.ids[row] for row in coming)]
        self.running = len(running)
        self.heard = np.concatenate(
            [[True] * len(running), trips.actuals.known_at[coming] != NOT_GIVEN]
        ).astype(bool)
        shown = self.rows["actual_departure"]
        lineup = self.running + np.flatnonzero(shown[self.running :] < self.edge)
        self.lineup: list[int] = lineup[np.argsort(shown[lineup], kind="stable")].tolist()
        return episodes

    def _forget_sickness(self, episodes: Episodes) -> None:
        """`unheard` flags the days on which someone may yet turn out to be sick."""
        self.unheard = np.zeros(episodes.absences.shape[1], bool)
        if self.lateness:
            crew = episodes.crews[0]
            begins = beginnings(crew["first_opening"], episodes.days.reshape(len(crew), -1)).ravel()
            later = begins - episodes.boards["sickness_notice"][0] > self.at
            absences = episodes.absences[0]
            absences[later & (absences == SICK)] = PRESENT
            self.unheard = later & (absences == PRESENT) & (begins < self.at + REACH)

    def _running(self, episodes: Episodes, packed: Array) -> tuple[Array, list[str]]:
        """A trip for each train with no end, in the line-up or not, to which the log is tied."""
        log = episodes.log[0]
        places = np.flatnonzero(log["open"])
        trips = episodes.crews[0]["trip"][log["engineer"][places]]
        rows = new_table(TrueTrip, len(places))
        rows["departure"] = rows["actual_departure"] = log["start"][places]
        usual = log["end"][places] - log["start"][places]
        rows["length"] = np.where(trips == NO_TRIP, usual, np.append(packed["length"], 0)[trips])
        for name in ("origin", "destination", "van"):
            rows[name] = log[name][places]
        rows["status"] = PLANNED
        self.drivers: list[int] = log["engineer"][places].tolist()
        log["planned"] = NO_SUCH_TRIP
        log["planned"][places] = rows["departure"]
        log["number"][places] = np.arange(len(places))
        logged = recent_rows(self.district, self.everyone)
        return rows, [logged[place][1].trip for place in places]
