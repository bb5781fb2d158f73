"""What a comparison found."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cwenv.district import District
from cwenv.model.kpis import LABELS
from solvers.evaluation.estimates import Estimate, estimate, share_pct
from solvers.experiments.comparison.design import Crew, Design

UNCOVERED = "undercoverage_pct"
UNFILLED = "unfilled_pct"
COST = "cost"
EVENNESS = "driving_hours_gini"
MEASURES = LABELS | {EVENNESS: "Gini of driving hours"}

_SOLVER_PRECISION = 1e-6


@dataclass(frozen=True, eq=False)
class Entry:
    """One roster under one policy.

    `episodes` holds each KPI's value in every episode, and `bounds` the proven fewest uncovered
    trips. `by_name` is whether the policy's name is enough to load it again. `breaches` are
    looked for only in a check.
    """

    roster: str
    policy: str
    by_name: bool
    episodes: dict[str, NDArray[np.float64]]
    bounds: NDArray[np.int64] | None
    seconds_per_decision: float
    illegal_actions: int
    breaches: tuple[str, ...]
    cost_bounds: NDArray[np.float64] | None = None  # in place of `bounds`, where prices are set

    @property
    def name(self) -> str:
        return f"{self.roster} + {self.policy}"

    def kpi(self, key: str = UNCOVERED) -> Estimate:
        return estimate(self.episodes[key])

    def means(self) -> dict[str, float]:
        return {key: float(values.mean()) for key, values in self.episodes.items()}

    def bound(self) -> Estimate | None:
        """The undercoverage that no dispatch of this roster can beat."""
        if self.bounds is None:
            return None
        return estimate(100 * self.bounds / np.maximum(self.episodes["trips"], 1))

    def cost_bound(self) -> Estimate | None:
        """The cost that no dispatch of this roster can beat."""
        return None if self.cost_bounds is None else estimate(self.cost_bounds)

    def above_bound(self) -> int | None:
        """The episodes in which the plan that was played is not proven the best."""
        excess = self._excess(self)
        return None if excess is None else int((excess > 0).sum())

    def bound_beaten_by(self, other: "Entry") -> int:
        """The episodes in which another policy did what this one proved impossible."""
        excess = self._excess(other)
        return 0 if excess is None else int((excess < 0).sum())

    def _excess(self, other: "Entry") -> NDArray[np.float64] | None:
        """How far each episode of `other` is above this entry's bound, if it has one."""
        if self.cost_bounds is not None:
            costs = other.episodes[COST]
            equal = np.isclose(costs, self.cost_bounds, rtol=_SOLVER_PRECISION)
            return np.where(equal, 0, costs - self.cost_bounds)
        if self.bounds is not None:
            return other.episodes["uncovered"] - self.bounds
        return None


@dataclass(frozen=True, eq=False)
class Comparison:
    """An entry for each roster and policy, in the order given.

    `digest` identifies the trips. `rank_by` is the KPI of which less is better: undercoverage,
    unfilled jobs or cost.
    """

    design: Design
    crews: tuple[Crew, ...]
    entries: tuple[Entry, ...]
    digest: str
    rank_by: str = UNCOVERED

    @property
    def contest(self) -> Design:
        """The released name of `design`."""
        return self.design

    def entry(self, roster: str, policy: str) -> Entry | None:
        found = (one for one in self.entries if (one.roster, one.policy) == (roster, policy))
        return next(found, None)

    @cached_property
    def baseline(self) -> Entry:
        """The first roster, under `fifo` if that ran and otherwise under the first policy."""
        return self.entry(self.entries[0].roster, "fifo") or self.entries[0]

    def ranked(self) -> list[Entry]:
        """With an ample extra board nobody leaves a job unfilled, so cover breaks those ties."""
        then = UNCOVERED if self.rank_by == UNFILLED else self.rank_by
        return sorted(
            self.entries,
            key=lambda entry: (self.rank(entry), round(entry.episodes[then].mean(), 9)),
        )

    def rank(self, entry: Entry) -> int:
        """From 1 for the best. Entries that tie share a rank."""
        own = entry.episodes[self.rank_by].mean()
        means = (one.episodes[self.rank_by].mean() for one in self.entries)
        return 1 + sum(bool(mean < own - 1e-9) for mean in means)

    def usable(self) -> list[Entry]:
        """Best first, without `hindsight`, which no railroad can run, unless it is all there is."""
        ranked = self.ranked()
        return [entry for entry in ranked if entry.policy != "hindsight"] or ranked

    def crew(self, entry: Entry) -> Crew:
        return next(crew for crew in self.crews if crew.name == entry.roster)

    def district(self, entry: Entry) -> District:
        return self.design.of(self.crew(entry)).district

    def in_sample(self, entry: Entry) -> bool | None:
        return self.design.in_sample(self.crew(entry), entry.policy)

    def difference(self, entry: Entry, key: str = UNCOVERED) -> Estimate:
        """From the baseline, paired episode by episode."""
        return estimate(entry.episodes[key] - self.baseline.episodes[key])

    def gap_closed(self, entry: Entry) -> Estimate | None:
        """The percentage of the way from `fifo` to `hindsight`, if both ran on this roster."""
        fifo = self.entry(entry.roster, "fifo")
        best = self.entry(entry.roster, "hindsight")
        if fifo is None or best is None:
            return None
        key = self.rank_by
        usual = fifo.episodes[key]
        return share_pct(usual - entry.episodes[key], usual - best.episodes[key])
