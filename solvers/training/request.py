"""What a training run is asked, and what its two kinds of trainer have in common."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from cwenv.board.policy import Policy
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.support.seeds import Purpose, episode_seeds
from solvers.evaluation.coverage import episode_scores
from solvers.support.network import Floats

_JUDGED_TRIPS = 100_000  # for each point of the learning curve, and for the verdict


class Score(NamedTuple):
    """Means over episodes, and then over districts."""

    undercoverage_pct: float
    cost: float


@dataclass(frozen=True)
class Request:
    """With no district, it trains on many made-up ones. `policy` is the planner's dispatcher."""

    district: District | None
    roster: Roster | None
    policy: Policy
    seed: int
    rounds: int
    jobs: int = 1  # threads. They change no result.

    @property
    def priced(self) -> bool:
        return self.district is not None and self.district.costs is not None

    def random(self, *labels: int) -> np.random.Generator:
        """Each round has a generator of its own, so that a resumed run ends as a whole one does."""
        return np.random.default_rng([self.seed, *labels])

    def score(
        self, settings: Iterable[tuple[District, Roster]], policy: Policy, purpose: Purpose
    ) -> Score:
        """On the same episodes at every call."""
        settings = list(settings)
        means = []
        for district, roster in settings:
            episodes = round(_JUDGED_TRIPS / len(settings) / max(50, district.expected_trips))
            seeds = episode_seeds(purpose, self.seed, max(2, episodes))
            means.append(np.mean(episode_scores(district, roster, policy, seeds), axis=1))
        return Score(*np.mean(means, axis=0).tolist())


class Trainer(Protocol):
    VERSION: int  # of the weights that it makes
    ROUNDS: int  # unless others are asked for
    BASELINES: tuple[str, ...]
    KEEPS_LAST: bool  # its last weights, rather than those that validate best

    def __init__(self, request: Request) -> None: ...

    def untrained(self) -> Floats: ...

    def new_moments(self) -> Floats:
        """What the optimiser keeps from one round to the next."""

    def train(self, number: int, weights: Floats, moments: Floats) -> None:
        """Change the weights and the moments by one round."""

    def score(self, weights: Floats | str, purpose: Purpose) -> Score:
        """Of some weights, or of a baseline by name."""
