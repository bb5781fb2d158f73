"""An episode as a replay's header and events."""

from dataclasses import asdict
from typing import Any

import numpy as np

from cwenv.board import kernels
from cwenv.board.board import Board, as_action
from cwenv.board.decision import calling_order
from cwenv.board.state import DISPATCH, HELD, HOME, NOBODY
from cwenv.model.bars import LETTERS, Bar
from cwenv.replay.writer import FORMAT, VERSION
from cwenv.support.clock import iso

Event = dict[str, Any]

_LETTERS = np.frombuffer(LETTERS.encode(), np.uint8)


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
        self._board = Board(board.district, board.roster, board.trips)
        about = {"planner": planner, "policy": policy, "seed": seed, "in_sample": in_sample}
        self.header = _header(board, {"district": board.district.name, **about})

    def record(self, action: int) -> list[Event]:
        """The events from this action up to the next decision. The last action's end with `end`."""
        board, crew, trips, _ = state = self._board._state
        if board.kind == DISPATCH:
            events = [self._dispatch(action)]
        else:
            kernels.apply(*state, as_action(action))
            events = [self._return(int(crew[board.returning].trip))]
        while (trip := kernels.tick(board, crew, trips)) != NOBODY:
            events.append(self._return(trip))
        return events + self.ending()

    def ending(self) -> list[Event]:
        """The `end` event, once the episode is over. One with no trips is over from the start."""
        if not self._board.done:
            return []
        board, crew, _, _ = self._board._state
        last = max(int(board.end), int(board.now), int(crew["arrives"].max(initial=0)))
        return [{"t": last, "event": "end", "kpis": self._board.kpis()}]

    def _dispatch(self, action: int) -> Event:
        board, _, trips, _ = state = self._board._state
        index = int(board.cursor)
        survey = self._board._survey(index)
        options = [list(option) for option in calling_order(survey)]
        near = np.flatnonzero(survey[:, 1])
        miss = None
        if not options and len(near):
            who = int(near[survey[near, 1].argmin()])
            miss = [who, LETTERS[Bar(survey[who, 0])], int(survey[who, 1])]
        kernels.apply(*state, as_action(action))
        engineer = int(trips[index].engineer)
        event = {
            "t": int(board.now),
            "event": "dispatch",
            "trip": index,
            "engineer": None if engineer == NOBODY else engineer,
            "delay": int(trips[index].delay),
            "options": options,
            "bars": _LETTERS[survey[:, 0]].tobytes().decode(),
            "miss": miss,
        }
        return event if engineer == NOBODY else event | {"state": self._standing(engineer)}

    def _return(self, index: int) -> Event:
        board, crew, trips, _ = self._board._state
        engineer, now = int(trips[index].engineer), int(board.now)
        held = crew[engineer].place == HELD
        event = {"t": now, "event": "hold" if held else "van", "trip": index, "engineer": engineer}
        if held:
            return event | {"until": now + int(board.max_hold)}
        return event | {"after_hold": bool(trips[index].held), "state": self._standing(engineer)}

    def _standing(self, index: int) -> dict[str, Any]:
        engineer = self._board._crew[index]
        names = ("hours", "limbo", "period_end", "streak", "streak_end")
        standing: dict[str, Any] = {name: int(engineer[name]) for name in names}
        if engineer.place == HOME:
            standing["home_at"] = int(engineer.arrives)
            standing["rested_at"] = int(engineer.rested_at)
            standing["long_rest"] = bool(engineer.long_rest)
        return standing


def _header(board: Board, about: dict[str, Any]) -> dict[str, Any]:
    district, trips = board.district, board.trips
    start = district.horizon.start
    return {
        "format": FORMAT,
        "version": VERSION,
        "about": about,
        "start": iso(start),
        "days": district.horizon.days,
        "cities": list(district.cities),
        "van_minutes": list(district.van_minutes),
        "rules": asdict(district.rules),
        "max_delay": district.max_delay,
        "van_home": district.van_home,
        "engineers": [
            asdict(engineer)
            | {
                "home": district.cities.index(engineer.home),
                "first_day": engineer.first_day.isoformat(),
            }
            for engineer in board.roster
        ],
        "trips": {
            "id": list(trips.ids),
            "origin": trips.origin.tolist(),
            "destination": trips.destination.tolist(),
            "departure": (trips.departure - start).tolist(),
            "arrival": (trips.arrival - start).tolist(),
        },
    }
