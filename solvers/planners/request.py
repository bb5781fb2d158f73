"""What a planner is asked, and what it answers."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.model.trips import Trips
from cwenv.rostering.staffing import Staffing
from solvers.support.progress import Progress, quiet

if TYPE_CHECKING:
    from cwenv.board.decision import Decision
    from cwenv.board.policy import Policy

# Whatever `load_policy` takes.
PolicyLike: TypeAlias = "str | os.PathLike[str] | Policy | Callable[[Decision], int]"


@dataclass(frozen=True)
class Request:
    district: District
    seed: int = 0
    after: Roster | None = None
    policy: PolicyLike = "fifo"
    time_limit: float | None = None
    effort: float = 1
    per_round: int = 1
    jobs: int = 1
    progress: Progress = quiet
    _started: float = field(default_factory=time.monotonic)

    @cached_property
    def staffing(self) -> Staffing:
        return Staffing(self.district, self.after)

    @cached_property
    def trips(self) -> Trips:
        """The trips for a planner that fits given trips, as they will really run."""
        return self.district.episode_trips(self.seed)

    def seconds_left(self) -> float:
        if self.time_limit is None:
            return float("inf")
        return self.time_limit - (time.monotonic() - self._started)


class WishTrade(NamedTuple):
    """The roster that `robust` found best, beside the one that it chose for meeting more wishes.

    A score is per cent uncovered, or with prices the cost, on its validation episodes.
    """

    asked: int
    met_before: int
    met: int
    score_before: float
    score: float


@dataclass(frozen=True)
class Plan:
    """A roster, and how it came about.

    `in_sample` is whether it saw `district.episode_trips(seed)`. `layered_kpis` is the paper's
    figure, from a planner that works in rounds. `stopped` says why it ended early, if it did.
    """

    roster: Roster
    planner: str
    in_sample: bool
    layered_kpis: dict[str, Any] | None = None
    stopped: str | None = None
    wishes: WishTrade | None = None
