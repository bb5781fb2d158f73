"""What `cwenv/Dispatch-v1` shows of a decision: its layout, and the same for a policy outside."""

from typing import Any

import numpy as np

from cwenv.board.decision import Decision, view_of
from cwenv.board.state.known import FIRST_ENGINEER
from cwenv.envs.setting import Form
from cwenv.envs.v1 import fields, observe, raw, raw_fields
from cwenv.model.network import Network
from cwenv.support import limits
from cwenv.support.errors import InputError, suggest
from cwenv.support.records import Array

_OBSERVATIONS = ("flat", "structured", "raw")


class Layout:
    """The observation that the environment's keywords of these names ask for."""

    def __init__(
        self,
        observation: str = "flat",
        candidates: int = fields.DEFAULT_CANDIDATES,
        lineup_rows: int | None = None,
        crew_rows: int | None = None,
    ) -> None:
        if observation not in _OBSERVATIONS:
            hint = suggest(observation, _OBSERVATIONS)
            raise InputError(f"Unknown observation {observation!r}. {hint}")
        self.raw = observation == "raw"
        if lineup_rows is None:
            lineup_rows = (raw_fields if self.raw else fields).DEFAULT_LINEUP_ROWS
        self.candidates = limits.whole("candidates", candidates, 1, limits.MAX_ENGINEERS)
        self._lineup_rows = limits.whole("lineup_rows", lineup_rows, 0, 10_000)
        if self.raw:
            crew_rows = raw_fields.DEFAULT_CREW_ROWS if crew_rows is None else crew_rows
            crew_rows = limits.whole("crew_rows", crew_rows, 0, limits.MAX_ENGINEERS)
            self._shapes = raw_fields.shapes(self.candidates, crew_rows, self._lineup_rows)
        elif crew_rows is None:
            self._shapes = fields.shapes(self.candidates, self._lineup_rows)
        else:
            raise InputError('Only observation="raw" has crew_rows.')
        self.form = Form("flat" if self.raw else observation, self._shapes, 0)

    def new_scratch(self, links: int, engineers: int) -> Any:
        if self.raw:
            return raw.new_scratch(self._shapes)
        return observe.new_scratch(self.candidates, self._lineup_rows, links, engineers)

    def observe(self, *arguments: Any) -> None:
        (raw.observe if self.raw else observe.observe)(*arguments)


class Observer:
    """It serves one district and roster, and one thread. The last arguments are a `Layout`'s."""

    def __init__(
        self,
        network: Network,
        engineers: int,
        candidates: int,
        lineup_rows: int | None,
        observation: str = "flat",
        crew_rows: int | None = None,
    ) -> None:
        self._layout = Layout(observation, candidates, lineup_rows, crew_rows)
        self._links = observe.pack_links(network)
        self._scratch = self._layout.new_scratch(len(self._links), engineers)
        self._offered = np.empty(candidates, np.int32)

    def look(self, decision: Decision) -> tuple[Array, Array]:
        """The flat observation and the mask."""
        out = np.empty(self._layout.form.size, np.float32)
        mask = np.empty(FIRST_ENGINEER + len(self._offered), np.int8)
        view = view_of(decision)
        self._layout.observe(*view, self._links, self._scratch, out, mask, self._offered)
        return out, mask

    def on_board(self, action: int) -> int:
        """The Board's action for one of the environment's, at the decision last looked at."""
        return int(fields.board_action(self._offered, action))
