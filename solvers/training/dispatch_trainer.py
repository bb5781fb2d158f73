"""Training the dispatcher by PPO (Schulman and others, 2017), with twins in place of a critic."""

import math
from dataclasses import dataclass

import numpy as np

from cwenv.district import District
from cwenv.envs.vector import DispatchVectorEnv
from cwenv.model.roster import Roster
from cwenv.support.seeds import Purpose, episode_seeds
from solvers.dispatchers.learned.policy import SIZES, LearnedPolicy
from solvers.dispatchers.registry import load_policy
from solvers.evaluation.coverage import expected_trips, undercoverage
from solvers.planners.registry import plan_roster
from solvers.support.network import Floats, Network, adam_step
from solvers.training.request import Request
from solvers.training.rollouts import Choices, chances, play_round
from solvers.training.variety import varied_district


@dataclass(frozen=True)
class _Tuning:
    trips_a_round: int = 45_000
    twins: int = 8
    discount_hours: float = 30  # a choice answers for the costs of about this long after it
    batches: int = 8
    rate: float = 0.002
    clip: float = 0.2
    entropy: float = 0.04  # in units of the advantages' spread; it and the rate fall to 0
    settings: int = 24
    roster_effort: float = 0.02
    longest_days: int = 56


_TUNING = _Tuning()


class DispatchTrainer:
    VERSION = 1
    ROUNDS = 480
    BASELINES = ("fifo", "lookahead")

    def __init__(self, request: Request) -> None:
        self._request = request
        self._settings: dict[int, tuple[District, Roster]] = {}
        self._judged: list[tuple[District, Roster]] = []

    def untrained(self) -> Floats:
        random = self._request.random()
        return np.stack([Network.untrained(SIZES, random).weights for _ in range(2)])

    def train(self, number: int, weights: Floats, moments: Floats) -> None:
        request, tuning = self._request, _TUNING
        random, (district, roster) = request.random(1, number), self._setting(number)
        trips = expected_trips(district)
        groups = min(max(1, round(tuning.trips_a_round / trips / tuning.twins)), 256)
        env = DispatchVectorEnv(
            groups * tuning.twins, district=district, roster=roster, look_alike=True
        )
        seeds = episode_seeds("training", int(random.integers(2**60)), groups)
        discount = math.exp(-24 * district.horizon.days / trips / tuning.discount_hours)
        networks = [Network(SIZES, own) for own in weights]
        played = play_round(env, networks, list(seeds), tuning.twins, discount, random)
        left = 1 - number / request.rounds
        for holds, (network, choices) in enumerate(zip(networks, played, strict=True)):
            if len(choices.counts) < tuning.batches or not choices.advantages.any():
                continue
            choices.advantages[:] /= choices.advantages.std() + 0.1
            for batch in np.array_split(random.permutation(len(choices.counts)), tuning.batches):
                gradient = _gradient(network, choices, batch, bool(holds), tuning.entropy * left)
                adam_step(
                    network.weights, gradient, moments[:, holds], tuning.rate * min(1, 1.5 * left)
                )

    def undercoverage(self, weights: Floats | str, purpose: Purpose) -> float:
        request = self._request
        policy = load_policy(weights) if isinstance(weights, str) else LearnedPolicy("", weights)
        self._judged = self._judged or [
            (district, self._roster(district, _TUNING.settings)) for district in request.judged_on()
        ]
        shares = [
            undercoverage(district, roster, policy, request.seeds(purpose, district)).mean
            for district, roster in self._judged
        ]
        return float(np.mean(shares))

    def _setting(self, number: int) -> tuple[District, Roster]:
        request = self._request
        number %= _TUNING.settings // (4 if request.district else 1)
        if number not in self._settings:
            district = request.district or varied_district(number, request.random(2, number), 0.4)
            days = min(district.horizon.days, _TUNING.longest_days)
            district = district.moved(district.horizon.first_day, days)
            self._settings[number] = district, self._roster(district, number)
        return self._settings[number]

    def _roster(self, district: District, number: int) -> Roster:
        if self._request.roster is not None:
            return self._request.roster
        # Never the seed of a shipped roster, which are kept for judging.
        seed = 1 + int(self._request.random(3, number).integers(2**60))
        planner = "staggered" if number % 5 == 3 else "robust"
        return plan_roster(district, planner, seed=seed, effort=_TUNING.roster_effort).roster


def _gradient(
    network: Network, choices: Choices, batch: np.ndarray, holds: bool, entropy: float
) -> Floats:
    counts, picks = choices.counts[batch], choices.picks[batch]
    firsts, stored = counts.cumsum() - counts, (choices.counts.cumsum() - choices.counts)[batch]
    activations = network.activations(
        choices.rows[np.arange(counts.sum()) + (stored - firsts).repeat(counts)]
    )
    scores = activations[-1][:, 0]
    chance = chances(scores, counts, holds)
    taken = np.zeros_like(chance)
    taken[(firsts + picks)[picks < counts]] = 1
    picked = np.where(picks, 1 - chance, chance) if holds else chance[firsts + picks]
    ratio, advantage = (
        (picked + 1e-9) / np.exp(choices.log_chances[batch]),
        choices.advantages[batch],
    )
    push = np.where(
        (ratio - 1) * np.sign(advantage) > _TUNING.clip, 0, np.minimum(ratio, 3) * advantage
    )
    # The van's score is 0, so the same mean serves a hold.
    certainty = chance * (scores - np.add.reduceat(chance * scores, firsts).repeat(counts))
    slopes = push.repeat(counts) * (taken - chance) - entropy * certainty
    return network.gradient(activations, (slopes / len(batch)).astype(np.float32))
