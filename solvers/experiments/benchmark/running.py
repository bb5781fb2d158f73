"""Running the benchmark, and checking stored results against today's."""

import math
from collections.abc import Iterable, Mapping
from itertools import product

import numpy as np

from cwenv.config.tasks import TASKS
from cwenv.support import limits
from cwenv.support.errors import InputError, suggest, warn
from solvers.dispatchers.registry import POLICIES, load_policy
from solvers.evaluation.pool import run_tasks
from solvers.evaluation.warmup import warm_up
from solvers.experiments.benchmark.episodes import EPISODES, play, references
from solvers.experiments.benchmark.results import ROUNDING, Benchmark, Played, Run
from solvers.experiments.policies import GivenPolicy, by_name, listed, refuse_repeats
from solvers.support.progress import Progress, quiet

_KPIS = ("cost", "extra_jobs_pct", "days_off_kept_pct")


def benchmark(
    policies: GivenPolicy | Iterable[GivenPolicy] | Mapping[str, object],
    *,
    tasks: str | Iterable[str] | None = None,
    episodes: int | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress = quiet,
) -> Benchmark:
    """Score policies on the fixed tasks, from 0 at FIFO's cost to 1 at a proven lower bound.

    policies: each is anything that `load_policy` takes, or a `SavedModel`. A dict names them, and
        a list under one name is that method's training runs, over which the intervals then range.
    tasks: their names. By default, all.
    episodes: only the first so many of each task, for a quick look.
    jobs, scheduler: local processes, or the address of a Dask cluster.
    """
    named = policies if isinstance(policies, Mapping) else by_name(listed(policies))
    runs = {name: listed(given) for name, given in named.items()}
    names = list(TASKS) if tasks is None else listed(tasks)
    if not (names and runs and all(runs.values())):
        raise InputError("Give at least one task and one policy.")
    refuse_repeats("task", names)
    for name in names:
        if name not in TASKS:
            raise InputError(f"Unknown task {name!r}. {suggest(name, TASKS)}")
    count = limits.whole("episodes", EPISODES if episodes is None else episodes, 1, EPISODES)
    everyone = [policy for own in runs.values() for policy in own]
    warm_up(map(load_policy, everyone))  # or each worker would compile for itself
    _check_episodes(names, count)

    work = list(product(everyone, names, range(count)))
    finished = {}
    for index, row in run_tasks(_row, work, jobs=jobs, scheduler=scheduler):
        finished[index] = row
        progress(len(finished) / len(work), f"{len(finished):,} of {len(work):,} episodes")
    rows = (finished[index] for index in range(len(work)))

    def next_run() -> Run:
        tables = {name: [next(rows) for _ in range(count)] for name in names}
        return {name: Played(*map(list, zip(*tables[name], strict=True))) for name in names}

    results = Benchmark(
        {name: references()[name].first(count) for name in names},
        {name: [next_run() for _ in own] for name, own in runs.items()},
    )
    for policy, name in product(runs, names):
        if (results.values(policy, name, "cost") + ROUNDING < results.tasks[name].bound).any():
            warn(f"{policy} beat the bound of {name}, which no dispatch by the rules can do.")
    return results


def joined(first: Benchmark, second: Benchmark) -> Benchmark:
    """The policies of both, which must have met the same episodes."""
    if first.tasks != second.tasks:
        raise InputError("Results go together only if they are of the same tasks and episodes.")
    refuse_repeats("policy", [*first.policies, *second.policies])
    return Benchmark(first.tasks, first.policies | second.policies)


def changes_since(
    stored: Benchmark, *, jobs: int = 1, scheduler: str | None = None, progress: Progress = quiet
) -> list[str]:
    """Run the built-in policies of some results again, and tell of each cost that has moved.

    Any other is passed over, since its name could be that of code to run.
    """
    policies = [policy for policy in stored.policies if policy in POLICIES]
    if not policies:
        raise InputError("The results have no built-in policy to run again.")
    fresh = benchmark(
        policies,
        tasks=stored.tasks,
        episodes=stored.episodes,
        jobs=jobs,
        scheduler=scheduler,
        progress=progress,
    )
    changes = []
    for task, reference in stored.tasks.items():
        if reference != fresh.tasks[task]:
            changes.append(f"{task} ships other costs for FIFO or its bound.")
        for policy in policies:
            was = stored.values(policy, task, "cost")
            now = fresh.values(policy, task, "cost")
            if np.abs(now - was).max() > ROUNDING:
                changes.append(f"{policy} on {task} costs {now.mean():.2f}, not {was.mean():.2f}.")
    return changes


def _check_episodes(tasks: Iterable[str], count: int) -> None:
    """The shipped costs hold only for the very episodes that they were worked out on."""
    for task, number in product(tasks, range(count)):
        cost = play(task, number, "fifo").kpis["cost"]
        if not math.isclose(cost, shipped := references()[task].fifo[number], abs_tol=ROUNDING):
            raise InputError(
                f"FIFO costs {cost:.2f} in episode {number + 1} of {task}, not {shipped:.2f}, so "
                "its scores would be wrong. This copy of callwindow has changed the task."
            )


def _row(work: tuple[GivenPolicy, str, int]) -> tuple[float, ...]:
    """One episode's entries in `Played`."""
    policy, task, number = work
    episode = play(task, number, policy)
    kpis = (round(episode.kpis[key], 6) for key in _KPIS)
    return *kpis, episode.decisions, episode.illegal_actions, round(episode.seconds, 6)
