"""The work that is handed to the pool: one roster and one policy, on a few episodes."""

import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cwenv.audit import audit_board
from cwenv.board.board import Board, duty_rows
from cwenv.model.duties import TRAIN
from cwenv.model.roster import Roster
from cwenv.model.trips import Trips
from solvers.dispatchers.registry import load_policy
from solvers.evaluation.episodes import run_episode
from solvers.evaluation.estimates import gini
from solvers.experiments.comparison.design import Trial
from solvers.experiments.comparison.results import EVENNESS, MEASURES
from solvers.experiments.policies import GivenPolicy


class Batch(NamedTuple):
    roster: Roster
    policy: GivenPolicy
    trials: Sequence[Trial]
    audited: bool


class Outcome(NamedTuple):
    measures: list[float]
    bound: int | None
    cost_bound: float | None
    decisions: int
    seconds: float
    illegal_actions: int
    breaches: list[str]
    trips_checksum: int


def run_batch(batch: Batch) -> list[Outcome]:
    policy = load_policy(batch.policy)
    outcomes = []
    for district, seed in batch.trials:
        trips = district.episode_trips(seed)
        episode = run_episode(district, batch.roster, trips, policy, seed=seed)
        measures = episode.kpis | {EVENNESS: gini(_driving_minutes(episode.board))}
        outcomes.append(
            Outcome(
                [measures[key] for key in MEASURES],
                episode.bound,
                episode.cost_bound,
                episode.decisions,
                episode.seconds,
                episode.illegal_actions,
                _breaches(episode.board) if batch.audited else [],
                _checksum(trips),
            )
        )
    return outcomes


def _checksum(trips: Trips) -> int:
    planned = (trips.origin, trips.destination, trips.departure, trips.arrival)
    columns = np.stack([*planned, *(trips.actuals or ())])
    return zlib.crc32(columns.astype("<i8").tobytes())


def _driving_minutes(board: Board) -> np.ndarray:
    duties = duty_rows(board)
    trains = duties[duties["kind"] == TRAIN]
    return np.bincount(trains["engineer"], trains["end"] - trains["start"], len(board.roster))


def _breaches(board: Board) -> list[str]:
    iso = board.district.clock.iso
    return [
        f"{breach.engineer} at {iso(breach.time)}, {breach.rule}: {breach.detail}"
        for breach in audit_board(board)
    ]
