"""`cwenv/Dispatch-v1` for PettingZoo, with an agent for each city's crew caller."""

from copy import deepcopy
from typing import Any

import numpy as np
from gymnasium import spaces

from cwenv.board.state.known import POSITION, RETURN
from cwenv.board.state.truth import copy_of_view
from cwenv.envs.v1.env import DispatchEnvV1
from cwenv.envs.wrappers import MaskInObservation

try:
    from pettingzoo import AECEnv
except ImportError as error:
    raise ImportError("This needs an extra: pip install 'callwindow[pettingzoo]'.") from error


class Callers(AECEnv):
    """The callers take turns on one Board, and share its reward. The keywords are v1's.

    `caller_i` is at city i. They dispatch the trips that leave it, send out the engineers who live
    there, and hold or send home those who arrive there. The mask of any other caller is all 0.
    """

    metadata = DispatchEnvV1.metadata | {"name": "callwindow_v1", "is_parallelizable": False}

    def __init__(self, *args: Any, **keywords: Any) -> None:
        super().__init__()
        self._single = DispatchEnvV1(*args, **keywords)
        self._batch = self._single._batch  # noqa: SLF001
        self._masked = MaskInObservation(self._single)
        self.render_mode = self._single.render_mode
        cities = max(len(source.district.cities) for source in self._batch.sources)
        self.possible_agents = [f"caller_{city}" for city in range(cities)]
        # Each has spaces of their own, so that they can be seeded apart.
        self.observation_spaces = {
            agent: deepcopy(self._masked.observation_space) for agent in self.possible_agents
        }
        self.action_spaces = {
            agent: deepcopy(self._masked.action_space) for agent in self.possible_agents
        }

    def observation_space(self, agent: str) -> spaces.Space[Any]:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> spaces.Space[Any]:
        return self.action_spaces[agent]

    def reset(self, seed: int | None = None, options: dict[str, Any] | None = None) -> None:
        self._seen, info = self._masked.reset(seed=seed, options=options)
        self.agents = self.possible_agents[: len(self._single.district.cities)]
        self._cumulative_rewards = dict.fromkeys(self.agents, 0.0)
        self.truncations = dict.fromkeys(self.agents, False)
        self._tell(0.0, False, info)

    def step(self, action: Any) -> None:
        agent = self.agent_selection
        if self.terminations[agent]:
            self._was_dead_step(action)
            return
        self._seen, reward, over, _, info = self._masked.step(action)
        self._cumulative_rewards[agent] = 0.0
        self._tell(float(reward), over, info)

    def observe(self, agent: str) -> dict[str, Any]:
        mask = self._seen["action_mask"] * np.int8(agent == self.agent_selection)
        return self._seen | {"action_mask": mask}

    def render(self) -> Any:
        return self._single.render()

    def close(self) -> None:
        self._single.close()

    def _tell(self, reward: float, over: bool, info: dict[str, Any]) -> None:
        del info["action_mask"]  # it is in the observation, for the one whose turn it is
        self.rewards = dict.fromkeys(self.agents, reward)
        self.terminations = dict.fromkeys(self.agents, over)
        self.infos = {agent: dict(info) for agent in self.agents}
        self.agent_selection = self.agents[0 if over else self._city_at_hand()]
        self._accumulate_rewards()

    def _city_at_hand(self) -> int:
        board, crew, lineup, _ = copy_of_view(self._batch.episodes, 0)
        if board.kind == RETURN:
            return crew[board.returning].city
        trip = lineup[board.at_hand]
        return trip.destination if board.kind == POSITION else trip.origin
