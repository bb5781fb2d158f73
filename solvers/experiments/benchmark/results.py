"""A benchmark's results, their scores, and their file."""

from dataclasses import dataclass
from typing import Annotated, Any

import msgspec
import numpy as np

from cwenv.support.atomic import StrPath, write_text
from cwenv.support.errors import InputError, suggest
from cwenv.support.records import Array
from cwenv.tables.decoding import read_text
from solvers.experiments.benchmark.episodes import Reference
from solvers.experiments.benchmark.statistics import Score, score_of
from solvers.support.json_forms import json_text

FORMAT = "callwindow-benchmark"
VERSION = 1
ROUNDING = 1e-4  # costs that are closer than this are the same

_MAX_BYTES = 100 * 2**20
_MEND = "Write it again with `callwindow benchmark --out FILE.json`."


class Played(msgspec.Struct, frozen=True):
    """What one policy made of one task, with an entry for each episode."""

    cost: list[float]
    extra_jobs_pct: list[float]
    days_off_kept_pct: list[float]
    decisions: list[int]
    illegal_actions: list[int]
    seconds: list[float]


Run = dict[str, Played]  # by task


@dataclass(frozen=True)
class Benchmark:
    """Policies scored on tasks. In the methods, a `task` of None stands for them all.

    `policies` has a run for each policy, or several where it was trained from several seeds.
    """

    tasks: Annotated[dict[str, Reference], msgspec.Meta(min_length=1)]
    policies: Annotated[dict[str, list[Run]], msgspec.Meta(min_length=1)]

    @property
    def episodes(self) -> int:
        """Of each task."""
        return len(next(iter(self.tasks.values())).fifo)

    def score(self, policy: str, task: str | None = None) -> Score:
        """The interquartile mean of the episodes' scores, with its 95% interval."""
        return score_of([self.scores(policy, name) for name in self._chosen(task)])

    def scores(self, policy: str, task: str) -> Array:
        """0 at FIFO's cost and 1 at the bound, with a row a run and a column an episode."""
        return self._scaled(self.values(policy, task, "cost"), task)

    def best_known(self, task: str | None = None) -> Score:
        """The score of each episode's cheapest dispatch, by `hindsight` or by any policy here.

        What it lacks of 1 is the most that can be the bound's slack.
        """
        tables = []
        for name in self._chosen(task):
            costs = [self.values(policy, name, "cost") for policy in self.policies]
            least = np.vstack([self.tasks[name].fifo, self.tasks[name].hindsight, *costs]).min(0)
            tables.append(self._scaled(least[None], name))
        return score_of(tables)

    def values(self, policy: str, task: str | None, key: str) -> Array:
        """A field of `Played`, with a row a run and a column an episode."""
        if policy not in self.policies:
            raise InputError(f"{policy!r} was not scored. {suggest(policy, self.policies)}")
        runs = self.policies[policy]
        return np.hstack([[getattr(run[name], key) for run in runs] for name in self._chosen(task)])

    def as_json(self) -> dict[str, Any]:
        scores = {
            policy: {
                task or "all": self.score(policy, task)._asdict() for task in (None, *self.tasks)
            }
            for policy in self.policies
        }
        return {"format": FORMAT, "version": VERSION, "scores": scores, **msgspec.to_builtins(self)}

    def save(self, path: StrPath) -> None:
        """As JSON, which `read_benchmark` opens."""
        write_text(path, json_text(self.as_json()) + "\n")

    def _chosen(self, task: str | None) -> list[str]:
        if task is not None and task not in self.tasks:
            raise InputError(f"The task {task!r} was not scored. {suggest(task, self.tasks)}")
        return [task] if task else list(self.tasks)

    def _scaled(self, costs: Array, task: str) -> Array:
        fifo = np.array(self.tasks[task].fifo)
        return np.asarray((fifo - costs) / (fifo - self.tasks[task].bound))


class _Header(msgspec.Struct):
    format: str
    version: int


def read_benchmark(path: StrPath) -> Benchmark:
    """The results that `callwindow benchmark --out FILE.json` or `Benchmark.save` wrote."""
    text = read_text(path, _MAX_BYTES)
    try:
        header = msgspec.json.decode(text, type=_Header)
        if header.format != FORMAT:
            raise InputError(f"{path} holds no results of the benchmark. {_MEND}")
        if header.version > VERSION:
            raise InputError(f"{path} is from a later release. Upgrade callwindow to read it.")
        results = msgspec.json.decode(text, type=Benchmark)
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(f"{path} holds no results of the benchmark: {error}. {_MEND}") from None
    if not _is_whole(results):
        raise InputError(f"{path} lacks some episodes, or has a bound at FIFO's cost. {_MEND}")
    return results


def _is_whole(results: Benchmark) -> bool:
    runs = [run for own in results.policies.values() for run in own]
    tables = [*results.tasks.values(), *(played for run in runs for played in run.values())]
    lengths = {len(column) for table in tables for column in msgspec.structs.astuple(table)}
    return (
        lengths == {max(1, results.episodes)}
        and all(results.policies.values())
        and all(run.keys() == results.tasks.keys() for run in runs)
        and all(np.less(task.bound, task.fifo).all() for task in results.tasks.values())
    )
