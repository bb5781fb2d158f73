"""Searching for a crew's size: quick plans trace each curve, and longer ones settle the answer."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from cwenv.district import District
from cwenv.support import limits
from cwenv.support.errors import InputError
from solvers.dispatchers.registry import load_policy
from solvers.evaluation.coverage import episode_count, expected_trips
from solvers.evaluation.pool import run_tasks
from solvers.evaluation.warmup import warm_up
from solvers.experiments.policies import GivenPolicy
from solvers.experiments.sizing.bracket import next_cheaper, next_size, size_step
from solvers.experiments.sizing.candidates import Candidate, score_candidate
from solvers.experiments.sizing.results import Goal, Point, Sizing, call_name
from solvers.planners.registry import DEFAULT_PLANNER, check_planner
from solvers.support.progress import Progress, quiet

CURVE_WINDOWS = (6, 10, 12, 24)
DEFAULT_EFFORT = 0.4
DEFAULT_TARGET = 97
MAX_CURVES = 7

CURVE_EFFORT = 0.1  # of the effort for the answer
_SPREAD = (0.9, 1.2, 1.6)  # the first sizes, as multiples of what round-the-clock call needs

# A window's length, or None for round-the-clock call, and a number of engineers.
_Wanted = tuple[float | None, int]


def size_crew(
    district: District,
    target: float | None = None,
    *,
    windows: Iterable[float] = CURVE_WINDOWS,
    planner: str = DEFAULT_PLANNER,
    policy: GivenPolicy = "fifo",
    max_engineers: int | None = None,
    episodes: int | None = None,
    effort: float = DEFAULT_EFFORT,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress = quiet,
) -> Sizing:
    """The fewest engineers, on the district's window, that cover `target` percent of trips.

    With a price on `engineer_week` it is the cheapest crew instead, which must cover `target` only
    if that is given. Without that price, the target is 97 unless given.

    Sizes are chosen on validation episodes and reported on held-out ones. `windows` are further
    lengths, in hours, to draw curves for. The district's own caps are not used, but the people of
    its crew list are.
    """
    goal = _goal(district, target)
    effort = limits.number("effort", effort, 0, 1000)
    seed = limits.whole("seed", seed, 0, limits.MAX_SEED)
    check_planner(planner)
    if planner == "always":
        raise InputError("Round-the-clock call is sized beside any planner. Choose another.")
    own = district.planning.window_hours
    lengths = sorted({float(own), *(limits.number("A window", one, 1, 24) for one in windows)})
    if len(lengths) > MAX_CURVES:
        raise InputError(f"{len(lengths)} window lengths are over the limit of {MAX_CURVES}.")
    loaded = load_policy(policy)
    episodes = episode_count(district, loaded, episodes)
    usual, most = crew_limits(district, max_engineers)
    if jobs > 1:
        warm_up([loaded])  # or each worker would compile for itself
    drawn = district.moved(district.horizon.first_day, district.horizon.days)
    template = Candidate(
        district=drawn,
        window=None,
        cap=0,
        planner=planner,
        policy=policy,
        seed=seed,
        episodes=episodes,
        effort=effort,
        threads=1,
    )
    search = _Search(template, goal, most, jobs, scheduler, progress)
    search.trace(lengths, usual)
    if planner == "robust":  # no other planner gains from more effort
        search.settle(own)
    return Sizing(
        district=district,
        target=goal.target,
        planner=planner,
        policy=loaded.name,
        seed=seed,
        episodes=episodes,
        max_engineers=most,
        curves={window: search.curve(window) for window in (*lengths, None)},
        finalists=search.finalists,
        cheapest=goal.cheapest,
        effort=effort if planner == "robust" else None,
    )


def crew_limits(district: District, max_engineers: int | None) -> tuple[int, int]:
    """The size to try first, and the largest."""
    # About three trips a week fill an engineer's time.
    usual = math.ceil(expected_trips(district) / district.horizon.weeks / 3)
    if max_engineers is None:
        ample = max(4 * usual, 12 * len(district.cities), len(district.crew))
        max_engineers = min(ample, limits.MAX_ENGINEERS)
    most = limits.whole("max_engineers", max_engineers, 1, limits.MAX_ENGINEERS)
    return min(usual, most), most


def _goal(district: District, target: float | None) -> Goal:
    cheapest = district.prices.engineer_week > 0
    if target is None:
        return Goal(None if cheapest else DEFAULT_TARGET, cheapest)
    return Goal(limits.number("The target, in percent,", target, 1, 100), cheapest)


@dataclass
class _Search:
    template: Candidate
    goal: Goal
    most: int
    jobs: int
    scheduler: str | None
    progress: Progress
    points: list[Point] = field(default_factory=list)
    finalists: list[Point] = field(default_factory=list)
    done: float = 0  # the share of the work, for `progress`

    def curve(self, window: float | None) -> list[Point]:
        return sorted((one for one in self.points if one.window == window), key=lambda one: one.cap)

    def trace(self, windows: Sequence[float], usual: int) -> None:
        """Close in on each window's answer, from that of round-the-clock call."""
        self._close_in([None], [(None, usual)], 0.05)
        always = self.goal.best(self.curve(None))
        middle = always.cap if always else usual
        sizes = sorted({min(max(1, round(middle * multiple)), self.most) for multiple in _SPREAD})
        first: list[_Wanted] = [(window, size) for size in sizes[::-1] for window in windows]
        if always:
            self._close_in(windows, first, 0.7)
        else:  # what round-the-clock call cannot cover, no window can
            self.points += self._run(first, CURVE_EFFORT, 0.9)
        known = {point.cap for point in self.curve(None)}
        widest = max(point.cap for point in self.points)
        beside = [(None, size) for size in sorted({*sizes, widest} - known)]
        self.points += self._run(beside, CURVE_EFFORT, self.done)

    def settle(self, window: float) -> None:
        """Plan with the full effort around the curve's answer."""
        if self.goal.target:
            self._settle_fewest(window)
        if self.goal.cheapest:
            self._settle_cheapest(window)

    def _settle_fewest(self, window: float) -> None:
        """A longer search may manage with fewer, so step down until a size fails."""
        found = self._fewest(window)
        if found is None and not self._fewest(None):
            return
        step = size_step(found or self.most)
        enough = found or self.most + 1
        short = 0
        while enough - short > 1:
            size = (enough + short) // 2 if short else max(1, enough - step)
            if self._finalist(window, size).reaches(self.goal.target):
                enough = size
            else:
                short = size
            if len(self.finalists) > 1:
                step *= 2
        if enough == found:
            self._finalist(window, enough)

    def _settle_cheapest(self, window: float) -> None:
        """Go on until the cheapest and both its neighbours have had the full effort."""
        while best := self.goal.best(self.curve(window) + self.finalists):
            step = size_step(best.cap)
            tried = [point.cap for point in self.finalists]
            untried = [
                size
                for size in (best.cap, best.cap - step, best.cap + step)
                if 1 <= size <= self.most and all(abs(size - cap) >= step for cap in tried)
            ]
            if not untried:
                return
            self._finalist(window, untried[0])

    def _finalist(self, window: float, size: int) -> Point:
        self.finalists += self._run([(window, size)], 1, (1 + self.done) / 2)
        return self.finalists[-1]

    def _fewest(self, window: float | None) -> int | None:
        return next((one.cap for one in self.curve(window) if one.reaches(self.goal.target)), None)

    def _close_in(
        self, windows: Sequence[float | None], wanted: Sequence[_Wanted], until: float
    ) -> None:
        while wanted:
            self.points += self._run(wanted, CURVE_EFFORT, (self.done + until) / 2)
            wanted = [(window, size) for window in windows if (size := self._next(window))]
        self.done = until

    def _next(self, window: float | None) -> int | None:
        """The next size to try on a curve, or None if its answer is known."""
        curve = self.curve(window)
        target = self.goal.target
        covered = {point.cap: point.assured for point in curve}
        if target and (size := next_size(covered, target, self.most)):
            return size
        if not self.goal.cheapest:
            return None
        costs = {one.cap: one.validation_cost.mean for one in curve if one.reaches(target)}
        return next_cheaper(dict.fromkeys(covered, math.inf) | costs, self.most)

    def _run(self, wanted: Sequence[_Wanted], share: float, until: float) -> list[Point]:
        """Plan and score with this share of the effort, while progress moves on to `until`."""
        # A lone plan uses the cores as threads. Only `robust` plans for round-the-clock call.
        threads = self.jobs if len(wanted) == 1 and not self.scheduler else 1
        planning = self.template.planner == "robust" or any(window for window, _ in wanted)
        jobs = self.jobs if planning else 1
        effort = self.template.effort * share
        candidates = [
            self.template._replace(window=window, cap=cap, effort=effort, threads=threads)
            for window, cap in wanted
        ]
        start = self.done
        points = {}
        for index, point in run_tasks(
            score_candidate, candidates, jobs=jobs, scheduler=self.scheduler
        ):
            points[index] = point
            self.done = start + (until - start) * len(points) / len(candidates)
            self.progress(self.done, f"tried {point.cap}, {call_name(point.window)}")
        return [points[index] for index in range(len(candidates))]
