"""Searching for the fewest engineers: quick plans trace each curve, and longer ones settle it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from cwenv.district import District
from cwenv.support import limits
from cwenv.support.errors import InputError
from cwenv.support.seeds import episode_seeds
from solvers.dispatchers.registry import load_policy
from solvers.evaluation.coverage import episode_count, expected_trips, undercoverage
from solvers.evaluation.estimates import Estimate
from solvers.evaluation.pool import run_tasks
from solvers.evaluation.warmup import warm_up
from solvers.experiments.sizing.bracket import next_size
from solvers.experiments.sizing.results import Point, Sizing, call_name
from solvers.planners.registry import DEFAULT_PLANNER, check_planner, plan_roster
from solvers.support.progress import Progress, quiet

CURVE_WINDOWS = (6, 10, 12, 24)
DEFAULT_EFFORT = 0.4
MAX_CURVES = 7

_CURVE_EFFORT = 0.1  # of the effort for the answer
_SPREAD = (0.9, 1.2, 1.6)  # the first sizes, as multiples of what round-the-clock call needs
_PLANNERS_OWN = 10**9  # validation seeds before this one are for planners to choose on


class _Probe(NamedTuple):
    district: District
    window: float | None
    cap: int
    planner: str
    policy: Any
    seed: int
    episodes: int
    effort: float
    threads: int


def size_crew(
    district: District,
    target: float,
    *,
    windows: Iterable[float] = CURVE_WINDOWS,
    planner: str = DEFAULT_PLANNER,
    policy: Any = "fifo",
    max_engineers: int | None = None,
    episodes: int | None = None,
    effort: float = DEFAULT_EFFORT,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress = quiet,
) -> Sizing:
    """The fewest engineers, on the district's window, that cover `target` percent of trips.

    Sizes are chosen on validation episodes and reported on held-out ones. `windows` are further
    lengths, in hours, to draw curves for. The district's own caps are not used.
    """
    target = limits.number("The target, in percent,", target, 1, 100)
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
    # About three trips a week fill an engineer's time.
    usual = math.ceil(expected_trips(district) / district.horizon.weeks / 3)
    if max_engineers is None:
        max_engineers = min(max(4 * usual, 12 * len(district.cities)), limits.MAX_ENGINEERS)
    most = limits.whole("max_engineers", max_engineers, 1, limits.MAX_ENGINEERS)
    if jobs > 1:
        warm_up()  # or each worker would compile for itself
    drawn = district.moved(district.horizon.first_day, district.horizon.days)
    template = _Probe(drawn, None, 0, planner, policy, seed, episodes, effort, 1)
    search = _Search(template, target, most, jobs, scheduler, progress)
    search.trace(lengths, min(usual, most))
    finalists = search.settle(own) if planner == "robust" else []
    curves = {window: search.curve(window) for window in (*lengths, None)}
    return Sizing(district, target, planner, loaded.name, seed, episodes, most, curves, finalists)


@dataclass
class _Search:
    template: _Probe
    target: float
    most: int
    jobs: int
    scheduler: str | None
    progress: Progress
    points: list[Point] = field(default_factory=list)
    done: float = 0

    def curve(self, window: float | None) -> list[Point]:
        return sorted((one for one in self.points if one.window == window), key=lambda one: one.cap)

    def trace(self, windows: Sequence[float], usual: int) -> None:
        self._close_in([None], [(None, usual)], 0.05)
        floor = self._fewest(None)
        sizes = sorted({min(max(1, round((floor or usual) * k)), self.most) for k in _SPREAD})
        first: list[tuple[float | None, int]] = [(w, n) for n in sizes[::-1] for w in windows]
        if floor:
            self._close_in(windows, first, 0.7)
        else:  # what round-the-clock call cannot cover, no window can
            self.points += self._run(first, _CURVE_EFFORT, 0.9)
        known = {point.cap for point in self.curve(None)}
        widest = max(point.cap for point in self.points)
        beside = [(None, size) for size in sorted({*sizes, widest} - known)]
        self.points += self._run(beside, 0, self.done)

    def settle(self, window: float) -> list[Point]:
        """A longer search may manage with fewer, so step down from the curve's answer."""
        found = self._fewest(window)
        if found is None and not self._fewest(None):
            return []
        finalists: list[Point] = []
        step = max(1, (found or self.most) // 30)
        enough, short = found or self.most + 1, 0
        while enough - short > 1:
            size = (enough + short) // 2 if short else max(1, enough - step)
            finalists += self._run([(window, size)], 1, (1 + self.done) / 2)
            enough, short = (size, short) if finalists[-1].reaches(self.target) else (enough, size)
            step *= 2 if len(finalists) > 1 else 1
        if enough == found:
            finalists += self._run([(window, enough)], 1, 1)
        return finalists

    def _fewest(self, window: float | None) -> int | None:
        return next((one.cap for one in self.curve(window) if one.reaches(self.target)), None)

    def _close_in(
        self,
        windows: Sequence[float | None],
        wanted: Sequence[tuple[float | None, int]],
        until: float,
    ) -> None:
        while wanted:
            self.points += self._run(wanted, _CURVE_EFFORT, (self.done + until) / 2)
            covered = {w: {point.cap: point.assured for point in self.curve(w)} for w in windows}
            sizes = {w: next_size(covered[w], self.target, self.most) for w in windows}
            wanted = [(window, size) for window, size in sizes.items() if size]
        self.done = until

    def _run(
        self, wanted: Sequence[tuple[float | None, int]], share: float, until: float
    ) -> list[Point]:
        """Plan and score with this share of the effort, while progress moves on to `until`."""
        # A lone plan uses the cores as threads. Round-the-clock call needs no planning at all.
        threads = self.jobs if len(wanted) == 1 and not self.scheduler else 1
        jobs = self.jobs if any(window for window, _ in wanted) else 1
        effort = self.template.effort * share
        probes = [
            self.template._replace(window=window, cap=cap, effort=effort, threads=threads)
            for window, cap in wanted
        ]
        start, points = self.done, {}
        for index, point in run_tasks(_probe, probes, jobs=jobs, scheduler=self.scheduler):
            points[index] = point
            self.done = start + (until - start) * len(points) / len(probes)
            self.progress(self.done, f"tried {point.cap}, {call_name(point.window)}")
        return [points[index] for index in range(len(probes))]


def _probe(probe: _Probe) -> Point:
    planning = replace(probe.district.planning, window_hours=probe.window or 24)
    district = replace(probe.district, planning=planning, engineers=probe.cap)
    policy = load_policy(probe.policy)
    plan = plan_roster(
        district,
        probe.planner if probe.window else "always",
        seed=probe.seed,
        policy=probe.policy,
        effort=probe.effort,
        jobs=probe.threads,
    )
    if plan.stopped == "interrupted":
        raise KeyboardInterrupt

    def covered(seeds: Sequence[int]) -> Estimate:
        mean, margin = undercoverage(district, plan.roster, policy, seeds)
        return Estimate(100 - mean, margin)

    validation = episode_seeds("validation", probe.seed, _PLANNERS_OWN + probe.episodes)
    held_out = episode_seeds("evaluation", probe.seed, probe.episodes)
    return Point(
        probe.window, probe.cap, plan.roster, covered(validation[_PLANNERS_OWN:]), covered(held_out)
    )
