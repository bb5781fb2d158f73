"""An episode as a replay's header and events."""

from dataclasses import asdict
from typing import Any

import numpy as np

from cwenv.board.board import Board, step_by_events, whole_state
from cwenv.board.decision import calling_order, survey
from cwenv.board.state.known import DISPATCH, HELD, HOME, POSITION, RETURN, PackedRoster, View
from cwenv.district import District
from cwenv.model.bars import LETTERS
from cwenv.model.calendar import LEAVE, SICK
from cwenv.model.disruption import TYPICAL
from cwenv.model.duties import RELIEF, TRAIN, DutyRow
from cwenv.model.trips import STATUS_WORDS
from cwenv.replay.schema import FARTHEST, FORMAT, VERSION
from cwenv.support.clock import DAY, iso

Event = dict[str, Any]

_LETTERS = np.frombuffer(LETTERS.encode(), np.uint8)
_STANDING = ["hours", "limbo", "period_end", "streak", "streak_end"]
_AT_HOME = {
    "home_at": "arrives",
    "rested_at": "rested_at",
    "long_rest": "long_rest",
    "late_break": "late_break",
}


class Recorder:
    """Follows an episode from its start, on a Board of its own, and tells what each action did."""

    def __init__(
        self,
        board: Board,
        *,
        planner: str | None = None,
        policy: str | None = None,
        seed: int | None = None,
        in_sample: bool | None = None,
    ) -> None:
        absence_seed = max(int(whole_state(board).progress["absence_seed"][0]), 0)
        self._board = Board(board.district, board.roster, board.trips, absence_seed)
        # These follow the Board as it moves, so that nothing is copied for an event.
        self._whole = whole = whole_state(self._board)
        self._state = whole.boards[0]
        self._progress = whole.progress[0]
        self._crew = whole.crews[0]
        self._roster = PackedRoster(whole.days[0], whole.pools[0], whole.qualified[0])
        self._running: set[int] = set()  # engineers whose train's real end is yet to be told
        about = {"planner": planner, "policy": policy, "seed": seed, "in_sample": in_sample}
        self.header = _header(self._board, {"district": board.district.name, **about})

    def record(self, action: int) -> list[Event]:
        """The events from this action up to the next decision. The last action's end with `end`."""
        if self._board.done:
            raise RuntimeError("The episode is over: there is no decision to record.")
        kind = self._state["kind"]
        call = None if kind == RETURN else self._call(kind)
        duties = int(self._progress["duties"])
        events = []
        for moved in step_by_events(self._board, action):
            if moved is not None:
                events += self._moved(moved)
            elif call is None:
                events.append(self._return(int(self._state["returning"])))
            elif self._progress["duties"] > duties:
                events.append(call | self._taken(self._whole.duties[0, duties]))
            else:
                events.append(call)
        if self._state["kind"] == RETURN and int(self._state["returning"]) in self._running:
            events.append(self._train_stops(int(self._state["returning"])))
        return events + self.ending()

    def ending(self) -> list[Event]:
        """The `end` event, once the episode is over. One with no trips is over from the start."""
        if not self._board.done:
            return []
        last = max(self._state["end"], self._state["now"], self._crew["arrives"].max(initial=0))
        return [{"t": int(last), "event": "end", "kpis": self._board.kpis()}]

    def _call(self, kind: int) -> Event:
        """The Dispatch or Position at hand, were nobody to be called."""
        lineup = self._whole.queues[0, self._progress["first"] : self._progress["shown"]]
        standings = survey(View(self._state, self._crew, lineup, self._roster))
        event = {
            "t": int(self._state["now"]),
            "event": "position" if kind == POSITION else "dispatch",
            "trip": int(lineup["number"][self._state["at_hand"]]),
            "engineer": None,
            "options": [list(option) for option in calling_order(standings)],
        }
        if kind != DISPATCH:
            return event
        miss = None
        short = standings["minutes"]
        if not event["options"] and short.any():
            near = np.flatnonzero(short)
            nearest = int(near[short[near].argmin()])
            miss = [nearest, LETTERS[standings["bar"][nearest]], int(short[nearest])]
        bars = _LETTERS[standings["bar"]].tobytes().decode()
        return event | {"delay": 0, "bars": bars, "miss": miss}

    def _taken(self, duty: DutyRow) -> Event:
        """What a Dispatch or a Position gains when somebody is called."""
        number = int(duty.engineer)
        taken = {"engineer": number, "state": self._standing(number)}
        if duty.kind != TRAIN:
            return taken | {"van": [int(duty.start), int(duty.end)]}
        if self._state["disrupted"]:
            self._running.add(number)
        return taken | {"delay": int(duty.delay)}

    def _moved(self, number: int) -> list[Event]:
        """What befell an engineer with no decision."""
        if number not in self._running:
            return [self._return(number)]
        kind = self._latest_duty(number).kind
        stop = self._train_stops(number)
        if kind == RELIEF:
            return [stop | {"event": "relief"}]
        if kind == TRAIN:
            return [stop]
        # With `van_home`, the van left as the train arrived, and the rest at home is the van's.
        stop["state"] = {key: stop["state"][key] for key in _STANDING}
        return [stop, self._return(number)]

    def _latest_duty(self, number: int) -> DutyRow:
        return self._whole.duties[0, self._crew["duty"][number]]

    def _about(self, number: int, kind: str) -> Event:
        trip = int(self._crew["trip"][number])
        return {"t": int(self._state["now"]), "event": kind, "trip": trip, "engineer": number}

    def _train_stops(self, number: int) -> Event:
        self._running.remove(number)
        return self._about(number, "arrival") | {"state": self._standing(number)}

    def _return(self, number: int) -> Event:
        engineer = self._crew[number]
        if engineer["place"] == HELD:
            return self._about(number, "hold") | {"until": int(engineer["held_until"])}
        after_hold = bool(self._latest_duty(number).held)
        van = self._about(number, "van")
        return van | {"after_hold": after_hold, "state": self._standing(number)}

    def _standing(self, number: int) -> dict[str, int]:
        fields = dict(zip(self._crew.dtype.names, self._crew[number].item(), strict=True))
        standing = {name: max(fields[name], -FARTHEST) for name in _STANDING}
        if fields["place"] == HOME:
            standing |= {key: fields[name] for key, name in _AT_HOME.items()}
        return standing


def _header(board: Board, about: dict[str, Any]) -> dict[str, Any]:
    district = board.district
    cities = {city: number for number, city in enumerate(district.cities)}
    trips = whole_state(board).trips[0]
    return {
        "format": FORMAT,
        "version": VERSION,
        "about": about,
        "start": iso(district.horizon.start),
        "days": district.horizon.days,
        "cities": list(cities),
        "links": [list(link) for link in district.network.links],
        "van_minutes": list(district.network.van_minutes),
        "rules": asdict(district.rules),
        "max_delay": district.max_delay,
        "van_home": district.van_home,
        "van_out": district.van_out,
        "keep_days_off": district.keep_days_off,
        "cycle": str(district.planning.cycle) if district.planning.cycle else None,
        "disruption": _disruption(district),
        "prices": asdict(district.prices),
        "engineers": [
            {
                "name": engineer.name,
                "home": cities[engineer.home],
                "first_day": engineer.first_day.isoformat(),
                "window_start": int(engineer.window_start),
                "window_minutes": int(engineer.window_minutes),
                "days": engineer.days,
                "qualified": [cities[city] for city in engineer.qualified],
            }
            for engineer in board.roster
        ],
        "trips": {
            "id": list(board.trips.ids),
            "origin": trips["origin"].tolist(),
            "destination": trips["destination"].tolist(),
            "departure": trips["departure"].tolist(),
            "arrival": np.minimum(trips["departure"] + trips["length"], FARTHEST).tolist(),
        },
        "actuals": _actuals(board) if district.disrupted else None,
        "absences": _absences(board),
    }


def _disruption(district: District) -> str | None:
    if district.recorded:
        return "recorded"
    if district.disruption is None:
        return None
    return "typical" if district.disruption == TYPICAL else "stated"


def _actuals(board: Board) -> dict[str, list[Any]]:
    trips = whole_state(board).trips[0]
    arrival = trips["actual_departure"] + trips["actual_length"]
    return {
        "departure": trips["actual_departure"].tolist(),
        "arrival": np.minimum(arrival, FARTHEST).tolist(),
        "status": [STATUS_WORDS[status] for status in trips["status"].tolist()],
        "known_at": trips["known_at"].tolist(),
    }


def _absences(board: Board) -> list[dict[str, Any]]:
    """Leave in runs of days, and sickness day by day, as it is learned."""
    whole = whole_state(board)
    table = whole.absences[0]
    openings = whole.crews[0]["first_opening"].tolist()
    notice = int(whole.boards["sickness_notice"][0])
    found: list[dict[str, Any]] = []
    for entry in np.flatnonzero(table).tolist():
        number, day = divmod(entry, len(table) // len(openings))
        if day and table[entry] == table[entry - 1] == LEAVE:
            found[-1]["days"] += 1
            continue
        start = openings[number] + day * DAY
        sick = table[entry] == SICK
        found.append(
            {
                "engineer": number,
                "start": start,
                "days": 1,
                "kind": "sick" if sick else "leave",
                "known_at": start - notice if sick else None,
            }
        )
    return found
