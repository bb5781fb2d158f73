"""An episode as a replay's header and events."""

from typing import Any

import numpy as np

from cwenv.board import kernels
from cwenv.board.board import Board, as_action, events_until_decision, whole_state
from cwenv.board.decision import calling_order, survey
from cwenv.board.state.known import DISPATCH, HELD, HOME, POSITION, RETURN, PackedRoster, View
from cwenv.model.bars import LETTERS
from cwenv.model.duties import RELIEF, TRAIN, DutyRow
from cwenv.replay.recorded_header import header_of
from cwenv.replay.schema import FARTHEST

Event = dict[str, Any]

_LETTERS = np.frombuffer(LETTERS.encode(), np.uint8)
_STANDING = ["hours", "limbo", "period_end", "streak", "streak_end"]
_LOGGED = ("train", "van", "van_out", "relief", "other", "other")  # by `DutyRow.kind`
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
        # Back to before the first event, since a log's tours may go on before any decision.
        kernels.move(whole, 0, kernels.SET_UP, 0)
        self.header = header_of(self._board, {"district": board.district.name, **about})
        self._untold = self._logged()
        self._duties = int(self._progress["duties"])
        self._untold += self._until_decision()

    def record(self, action: int) -> list[Event]:
        """The events from this action up to the next decision. The last action's end with `end`."""
        if self._board.done:
            raise RuntimeError("The episode is over: there is no decision to record.")
        kind = self._state["kind"]
        call = None if kind == RETURN else self._call(kind)
        kernels.move(self._whole, 0, kernels.APPLY, as_action(action))
        called = self._whole.duties[0, self._duties : self._progress["duties"]]
        if call is None:
            self._untold.append(self._return(int(self._state["returning"])))
        elif len(called) and called[0].engineer < self._state["pool"]:
            self._untold.append(call | self._taken(called[0]))
        else:
            self._untold.append(call)
            if kind == DISPATCH:
                self._untold += self._job(call["trip"], recrew=False)
        self._untold += self._until_decision()
        return self.ending()

    def ending(self) -> list[Event]:
        """The events not yet told, and `end` once the episode is over. That may be at its start."""
        events = self._untold
        self._untold = []
        if not self._board.done:
            return events
        last = max(self._state["end"], self._state["now"], self._crew["arrives"].max(initial=0))
        return [*events, {"t": int(last), "event": "end", "kpis": self._board.kpis()}]

    def _until_decision(self) -> list[Event]:
        events = []
        self._duties = int(self._progress["duties"])
        for moved in events_until_decision(self._board):
            events += self._moved(moved)
            self._duties = int(self._progress["duties"])
        if self._state["kind"] == RETURN and int(self._state["returning"]) in self._running:
            events.append(self._train_stops(int(self._state["returning"])))
        return events

    def _job(self, trip: int, *, recrew: bool) -> list[Event]:
        """What a finite extra board has just done with a trip or a relief."""
        if not self._state["extra_board"]:
            return []
        job = {"t": int(self._state["now"]), "event": "job", "trip": trip, "recrew": recrew}
        new = self._whole.duties[0, self._duties + recrew : self._progress["duties"]]
        if not len(new):
            return [job | {"engineer": None}]
        times = {"delay": int(new[0].delay), "duty": [int(new[0].start), int(new[0].end)]}
        if not recrew:
            return [job | self._taken(new[0]) | times]
        number = int(new[0].engineer)
        return [job | {"engineer": number, "state": self._standing(number)} | times]

    def _logged(self) -> list[Event]:
        """Each engineer's last row of the log, those before it that are not over, and any hold."""
        t = int(self._state["starts_at"]) - 1
        log = self._whole.log[0]
        unfinished = log[log["end"] > t]
        events = []
        for last in self._whole.duties[0, : self._progress["logged"]]:
            number = int(last.engineer)
            engineer = self._crew[number]
            state = self._standing(number)
            about = {"t": t, "event": "logged", "engineer": number, "trip": -1}
            own = unfinished[unfinished["engineer"] == number]
            for row in own[own["start"] < last.start]:
                away = {key: state[key] for key in _STANDING}
                events.append(about | _logged_duty(row, _LOGGED[row.kind]) | {"state": away})
            about |= {"trip": int(engineer["trip"]), "state": state}
            duty = "running" if engineer["running"] else _LOGGED[last.kind]
            events.append(about | _logged_duty(last, duty))
            if engineer["running"]:
                self._running.add(number)
            if engineer["place"] == HELD:
                times = [int(engineer["arrives"]), int(engineer["held_until"])]
                lane = [int(engineer["city"])] * 2
                events.append(about | {"duty": "hold", "times": times, "lane": lane})
        return events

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
            return [stop | {"event": "relief"}, *self._job(stop["trip"], recrew=True)]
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


def _logged_duty(row: Any, duty: str) -> Event:
    times = [int(row.start), int(row.end)]
    return {"duty": duty, "times": times, "lane": [int(row.origin), int(row.destination)]}
