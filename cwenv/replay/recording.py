"""An episode as a replay's header and events."""

from dataclasses import asdict
from typing import Any

import numpy as np

from cwenv.board.board import Board, duty_rows, known_state, step_by_events
from cwenv.board.decision import calling_order, survey
from cwenv.board.state import DISPATCH, HELD, HOME, EngineerState, View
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
        view = known_state(self._board)
        recorded = len(duty_rows(self._board))
        events = []
        for moved in step_by_events(self._board, action):
            if moved is not None:
                events.append(self._return(moved))
            elif view.board.kind == DISPATCH:
                events.append(self._dispatch(view, recorded))
            else:
                events.append(self._return(int(view.board.returning)))
        return events + self.ending()

    def ending(self) -> list[Event]:
        """The `end` event, once the episode is over. One with no trips is over from the start."""
        if not self._board.done:
            return []
        board, crew, _, _ = known_state(self._board)
        last = max(int(board.end), int(board.now), int(crew["arrives"].max(initial=0)))
        return [{"t": last, "event": "end", "kpis": self._board.kpis()}]

    def _dispatch(self, before: View, recorded: int) -> Event:
        standings = survey(before)
        options = [list(option) for option in calling_order(standings)]
        near = np.flatnonzero(standings["minutes"])
        miss = None
        if not options and len(near):
            who = int(near[standings["minutes"][near].argmin()])
            miss = [who, LETTERS[Bar(standings[who].bar)], int(standings[who].minutes)]
        driven = duty_rows(self._board)[recorded:]
        event = {
            "t": int(before.board.now),
            "event": "dispatch",
            "trip": int(before.lineup[0].number),
            "engineer": int(driven[0].engineer) if len(driven) else None,
            "delay": int(driven[0].delay) if len(driven) else 0,
            "options": options,
            "bars": _LETTERS[standings["bar"]].tobytes().decode(),
            "miss": miss,
        }
        if len(driven):
            event["state"] = _standing(known_state(self._board).crew[driven[0].engineer])
        return event

    def _return(self, number: int) -> Event:
        board, crew, _, _ = known_state(self._board)
        engineer = crew[number]
        held = engineer.place == HELD
        event = {
            "t": int(board.now),
            "event": "hold" if held else "van",
            "trip": int(engineer.trip),
            "engineer": number,
        }
        if held:
            return event | {"until": int(engineer.held_until)}
        after_hold = bool(duty_rows(self._board)[engineer.duty].held)
        return event | {"after_hold": after_hold, "state": _standing(engineer)}


def _standing(engineer: EngineerState) -> dict[str, Any]:
    names = ("hours", "limbo", "period_end", "streak", "streak_end")
    standing: dict[str, Any] = {name: int(getattr(engineer, name)) for name in names}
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
        "van_minutes": list(district.network.van_minutes),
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
