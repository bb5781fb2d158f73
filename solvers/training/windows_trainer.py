"""Training the planner by evolution strategies (Salimans and others, 2017) on `Windows-v0`."""

from dataclasses import dataclass

import numpy as np

from cwenv.envs.builder import Builder
from cwenv.envs.windows import WindowsEnv
from cwenv.support.seeds import Purpose
from solvers.dispatchers.registry import load_policy
from solvers.evaluation.coverage import undercoverage
from solvers.planners import learned as planner
from solvers.planners.registry import plan_roster
from solvers.support.network import Floats, Network, adam_step
from solvers.training.request import Request
from solvers.training.variety import varied_district


@dataclass(frozen=True)
class _Tuning:
    pairs: int = 12  # of opposite nudges, each pair on the same district and trips
    trips_a_roster: int = 25_000
    nudge: float = 0.08
    rate: float = 0.03  # it falls to 0


_TUNING = _Tuning()


class WindowsTrainer:
    VERSION = 1
    ROUNDS = 96
    BASELINES = ("staggered",)

    def __init__(self, request: Request) -> None:
        self._request, self._policy = request, load_policy(request.policy)

    def untrained(self) -> Floats:
        weights = np.zeros(planner.SHAPE, np.float32)
        network = Network.untrained(planner.SIZES, self._request.random()).weights
        weights[: len(network)] = network
        weights[len(network)] = -0.5  # an hour is worth less once it is covered
        return weights

    def train(self, number: int, weights: Floats, moments: Floats) -> None:
        request, tuning = self._request, _TUNING
        random, gradient = request.random(1, number), np.zeros_like(weights)
        for pair in range(tuning.pairs):
            district = request.district or varied_district(
                pair if pair < 4 else 2 + pair % 2, random, 0.8
            )
            episodes = max(1, round(tuning.trips_a_roster / max(50, district.expected_trips)))
            env = WindowsEnv(district, policy=self._policy, episodes=episodes)
            seed, nudge = (
                int(random.integers(2**60)),
                random.normal(size=weights.shape).astype(np.float32),
            )
            up, down = (_cost(env, seed, weights + sign * tuning.nudge * nudge) for sign in (1, -1))
            gradient += nudge * np.clip((down - up) / (down + up), -0.05, 0.05)
        adam_step(
            weights, gradient, moments, tuning.rate * min(1, 1.5 * (1 - number / request.rounds))
        )

    def undercoverage(self, weights: Floats | str, purpose: Purpose) -> float:
        shares = []
        for district in self._request.judged_on():
            if isinstance(weights, str):
                roster = plan_roster(district, weights).roster
            else:
                roster = planner.build(Builder(district), weights)
            seeds = self._request.seeds(purpose, district)
            shares.append(undercoverage(district, roster, self._policy, seeds).mean)
        return float(np.mean(shares))


def _cost(env: WindowsEnv, seed: int, weights: Floats) -> float:
    env.reset(seed=seed)
    return -sum(env.step(action)[1] for action in planner.actions(env._builder, weights))
