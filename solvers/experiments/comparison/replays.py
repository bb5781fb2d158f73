"""Replays of each entry's best and worst episode."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from cwenv.board.board import Board
from cwenv.replay.recording import Event, Recorder
from cwenv.replay.writer import save_replay
from cwenv.support.atomic import StrPath
from cwenv.support.errors import warn
from solvers.dispatchers.registry import load_policy
from solvers.evaluation.episodes import run_episode
from solvers.evaluation.pool import run_tasks
from solvers.experiments.comparison.design import Crew, Trial
from solvers.experiments.comparison.results import UNCOVERED, Comparison
from solvers.experiments.policies import GivenPolicy
from solvers.support.progress import Progress

_QUICK_DECISION_SECONDS = 0.001  # below this, starting workers takes longer than the replays


class _Recording(NamedTuple):
    crew: Crew
    name: str
    policy: GivenPolicy
    trial: Trial
    in_sample: bool | None


def save_replays(
    folder: StrPath,
    comparison: Comparison,
    policies: Mapping[str, GivenPolicy],
    *,
    jobs: int,
    scheduler: str | None,
    progress: Progress,
) -> list[Path]:
    """Run those episodes again, with a recorder. `policies` holds any that do not load by name."""
    recordings = []
    paths = []
    expected = []
    for number, entry in enumerate(comparison.entries, 1):
        scores = entry.episodes[comparison.rank_by]
        policy = policies.get(entry.policy, entry.policy)
        crew = comparison.crew(entry)
        trials = comparison.design.of(crew).trials()
        in_sample = comparison.in_sample(entry)
        stem = "-".join([str(number), _slug(Path(entry.roster).stem), _slug(entry.policy)])
        ends = {"-best": int(scores.argmin()), "-worst": int(scores.argmax())}
        if len(trials) == 1:
            ends = {"": 0}
        for end, episode in ends.items():
            recordings.append(_Recording(crew, entry.policy, policy, trials[episode], in_sample))
            paths.append(Path(folder, f"{stem}{end}.jsonl.gz"))
            expected.append(entry.episodes[UNCOVERED][episode])
    if max(entry.seconds_per_decision for entry in comparison.entries) < _QUICK_DECISION_SECONDS:
        jobs = 1
    recorded = run_tasks(_record, recordings, jobs=jobs, scheduler=scheduler)
    for done, (index, (header, events)) in enumerate(recorded, 1):
        save_replay(paths[index], header, events)
        if abs(events[-1]["kpis"][UNCOVERED] - expected[index]) > 1e-9:
            warn(f"{paths[index]} differs from what was scored: its policy does not repeat itself.")
        progress(done / len(recordings), "replays")
    return paths


def _slug(name: str) -> str:
    return re.sub(r"\W+", "-", name)[-25:].strip("-")


def _record(wanted: _Recording) -> tuple[dict[str, Any], list[Event]]:
    district, seed = wanted.trial
    roster = wanted.crew.roster
    trips = district.episode_trips(seed)
    recorder = Recorder(
        Board(district, roster, trips),
        planner=wanted.crew.planner,
        policy=wanted.name,
        seed=seed,
        in_sample=wanted.in_sample,
    )
    events = recorder.ending()

    def follow(_: object, action: int) -> None:
        events.extend(recorder.record(action))

    run_episode(district, roster, trips, load_policy(wanted.policy), seed=seed, on_action=follow)
    return recorder.header, events
