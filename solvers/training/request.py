"""What a training run is asked, and what its two kinds of trainer have in common."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from cwenv.config import builtin
from cwenv.config.loading import load_district
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.support.seeds import Purpose, episode_seeds
from solvers.support.network import Floats


@dataclass(frozen=True)
class Request:
    """With no district, it trains on many made-up ones. `policy` is the planner's dispatcher."""

    district: District | None
    roster: Roster | None
    policy: Any
    seed: int
    rounds: int

    def random(self, *labels: int) -> np.random.Generator:
        """Each round has a generator of its own, so that a resumed run ends as a whole one does."""
        return np.random.default_rng([self.seed, *labels])

    def judged_on(self) -> list[District]:
        return [self.district] if self.district else [*map(load_district, builtin.PAPER_DISTRICTS)]

    def seeds(self, purpose: Purpose, district: District) -> Sequence[int]:
        trips = max(50, district.expected_trips)
        return episode_seeds(purpose, self.seed, max(2, round(100_000 / trips)))


class Trainer(Protocol):
    VERSION: int  # of the weights that it makes

    def untrained(self) -> Floats: ...

    def train(self, number: int, weights: Floats, moments: Floats) -> None:
        """Change the weights and Adam's moments by one round."""

    def undercoverage(self, weights: Floats | str, purpose: Purpose) -> float:
        """Of some weights, or of a baseline by name."""
