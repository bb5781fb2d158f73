"""An agent that was trained on `cwenv/Dispatch-v1`, as a policy."""

from collections.abc import Callable
from typing import Any

from cwenv.board.board import as_action
from cwenv.board.decision import Decision
from cwenv.board.policy import Briefing, Dispatcher, FunctionPolicy, Policy
from cwenv.envs.v1 import fields
from cwenv.envs.v1.observer import Layout, Observer
from cwenv.support.records import Array

Agent = Callable[[Any, Array], int]


class ObservingPolicy(Policy):
    """`agent` takes an observation and a mask of `cwenv/Dispatch-v1`, and gives its action.

    If it is a class, each episode gets a new one. The keywords are those of the environment.
    """

    def __init__(
        self,
        agent: Agent | Callable[[], Agent],
        *,
        observation: str = "flat",
        candidates: int = fields.DEFAULT_CANDIDATES,
        lineup_rows: int | None = None,
        crew_rows: int | None = None,
    ) -> None:
        self.name = getattr(agent, "__name__", type(agent).__name__)
        self._agent: Callable[..., Any] = agent
        layout = Layout(observation, candidates, lineup_rows, crew_rows)
        self._form = layout.form
        self._layout = (layout.candidates, lineup_rows, observation, crew_rows)

    def start(self, briefing: Briefing) -> Dispatcher:
        observer = Observer(briefing.network, len(briefing.roster), *self._layout)
        agent = self._agent() if isinstance(self._agent, type) else self._agent

        def decide(decision: Decision) -> int:
            flat, mask = observer.look(decision)
            return observer.on_board(as_action(agent(self._form(flat), mask)))

        return FunctionPolicy(self.name, decide).start(briefing)
