"""What the search for a crew size found."""

from dataclasses import dataclass

from cwenv.district import District
from cwenv.model.roster import Roster
from solvers.evaluation.estimates import Estimate


def call_name(window: float | None) -> str:
    return f"{window:g} h windows" if window else "round the clock"


@dataclass(frozen=True)
class Point:
    """A roster planned for `cap` engineers, and the percentage of trips that it covers.

    `window` is in hours, or None for round-the-clock call.
    """

    window: float | None
    cap: int
    roster: Roster
    validation: Estimate
    held_out: Estimate

    @property
    def assured(self) -> float:
        """The low end of the validation interval, so that luck seldom passes a crew too small."""
        return self.validation.mean - (self.validation.margin or 0)

    def reaches(self, target: float) -> bool:
        return self.assured >= target - 1e-9


@dataclass(frozen=True)
class Sizing:
    """`curves` holds each window's points by size, and `finalists` those searched for longer.

    `chosen` is None if no crew of up to `max_engineers` reaches the target.
    """

    district: District
    target: float
    planner: str
    policy: str
    seed: int
    episodes: int
    max_engineers: int
    curves: dict[float | None, list[Point]]
    finalists: list[Point]

    @property
    def chosen(self) -> Point | None:
        return self.fewest(self.district.planning.window_hours)

    def fewest(self, window: float | None) -> Point | None:
        enough = [point for point in self.points(window) if point.reaches(self.target)]
        return min(enough, key=lambda point: len(point.roster), default=None)

    def points(self, window: float | None) -> list[Point]:
        """The best roster of each size that was tried, as judged on validation episodes."""
        tried = self.curves[window] + [one for one in self.finalists if one.window == window]
        ranked = sorted(tried, key=lambda point: (len(point.roster), point.assured))
        return list({len(point.roster): point for point in ranked}.values())
