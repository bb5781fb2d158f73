"""What the search for a crew size found."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from cwenv.district import District
from cwenv.model.roster import Roster
from solvers.evaluation.estimates import Estimate


def call_name(window: float | None) -> str:
    return f"{window:g} h windows" if window else "round the clock"


@dataclass(frozen=True)
class Point:
    """A roster planned for `cap` engineers, and how it fares."""

    window: float | None  # hours, or None for round-the-clock call
    cap: int
    roster: Roster
    validation: Estimate  # the percentage of trips covered, on the episodes that choose
    held_out: Estimate  # the same, on the episodes that are reported
    assured: float  # below `validation`, by as much as luck may have added or may yet take away
    validation_cost: Estimate
    held_out_cost: Estimate
    kpis: dict[str, float]  # their means on the held-out episodes

    def reaches(self, target: float | None) -> bool:
        return target is None or self.assured >= target - 1e-9


class Goal(NamedTuple):
    """Of the crews that cover `target` percent, or with None of all: the cheapest or the fewest."""

    target: float | None
    cheapest: bool

    def best(self, points: Iterable[Point]) -> Point | None:
        enough = [point for point in points if point.reaches(self.target)]
        if self.cheapest:
            return min(enough, key=lambda point: point.validation_cost.mean, default=None)
        return min(enough, key=lambda point: (len(point.roster), -point.assured), default=None)


@dataclass(frozen=True)
class Sizing:
    """`curves` holds each window's points by size, and `finalists` those searched for longer.

    `chosen` is None if no crew of up to `max_engineers` reaches the target. With `cheapest`, it is
    the crew that costs least, and there need be no target.
    """

    district: District
    target: float | None
    planner: str
    policy: str
    seed: int
    episodes: int
    max_engineers: int
    curves: dict[float | None, list[Point]]
    finalists: list[Point]
    cheapest: bool = False
    effort: float | None = None  # None if the planner takes none

    @property
    def window(self) -> float:
        """The length that the answer is for."""
        return self.district.planning.window_hours

    @property
    def chosen(self) -> Point | None:
        return self.best(self.window)

    def best(self, window: float | None) -> Point | None:
        return Goal(self.target, self.cheapest).best(self.points(window))

    def fewest(self, window: float | None) -> Point | None:
        """The smallest crew that reaches the target, if there is a target."""
        return Goal(self.target, False).best(self.points(window)) if self.target else None

    def points(self, window: float | None) -> list[Point]:
        """The best roster of each size that was tried, as judged on validation episodes."""
        by_size: dict[int, list[Point]] = {}
        for point in self.curves[window] + self.finalists:
            if point.window == window:
                by_size.setdefault(len(point.roster), []).append(point)
        goal = Goal(self.target, self.cheapest)
        return [
            goal.best(alike) or max(alike, key=lambda point: point.assured)
            for _, alike in sorted(by_size.items())
        ]
