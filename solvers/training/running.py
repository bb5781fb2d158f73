"""A training run: its rounds, learning curve and verdict."""

import os
import time
from dataclasses import dataclass
from pathlib import Path

from threadpoolctl import threadpool_limits

from cwenv.board.policy import CompiledPolicy, Policy
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.support import limits
from cwenv.support.atomic import StrPath, check_writable
from cwenv.support.errors import InputError, suggest
from solvers.dispatchers.registry import load_policy
from solvers.support.progress import Progress, quiet
from solvers.support.weights import Kind, write_weights
from solvers.training.checkpoints import Run, checkpoint_of, start_or_resume
from solvers.training.dispatch_trainer import DispatchTrainer
from solvers.training.request import Request, Trainer
from solvers.training.windows_trainer import WindowsTrainer

_TRAINERS: dict[str, type[Trainer]] = {"dispatch": DispatchTrainer, "windows": WindowsTrainer}
_ROUNDS_IN_ONE_DISTRICT = {"dispatch": 400, "windows": WindowsTrainer.ROUNDS}
_CURVE_POINTS = 16
_SAVE_SECONDS = 10


@dataclass(frozen=True)
class Training:
    """`curve` pairs rounds with validation undercoverage. `held_out` has that of the saved weights,
    as "trained", and of the baselines, on evaluation seeds. All are percentages. Where the district
    has prices, `held_out_cost` has the mean cost of those same episodes.
    """

    curve: list[tuple[int, float]]
    held_out: dict[str, float]
    seconds: float
    held_out_cost: dict[str, float] | None = None


def train(
    kind: Kind,
    out: StrPath,
    district: District | None = None,
    *,
    roster: Roster | None = None,
    policy: str | os.PathLike[str] | Policy = "fifo",
    rounds: int | None = None,
    seed: int = 0,
    start_from: StrPath | None = None,
    jobs: int = 1,
    progress: Progress = quiet,
) -> Training:
    """Train a dispatcher or a planner, and save its weights.

    With no district it trains on many, as the shipped weights were. `start_from` is a weights file
    to improve on, or "learned" for the shipped one. A run that was cut short goes on from its
    checkpoint, and ends as it would have.
    """
    if kind not in _TRAINERS:
        raise InputError(f"There is no {kind!r} to train. {suggest(str(kind), _TRAINERS)}")
    if roster is not None and (district is None or kind == "windows"):
        raise InputError("A roster is only for training dispatch in one district.")
    dispatcher = load_policy(policy)
    if not isinstance(dispatcher, CompiledPolicy):
        raise InputError("Training needs a fast dispatcher: fifo, lookahead, learned or weights.")
    if district is not None and district.expected_trips < 1:
        raise InputError("The district has no trips to train on. Give it more days or more trips.")
    if rounds is None:
        rounds = _TRAINERS[kind].ROUNDS if district is None else _ROUNDS_IN_ONE_DISTRICT[kind]
    rounds = limits.whole("rounds", rounds, 1, 10**6)
    seed = limits.whole("seed", seed, 0, limits.MAX_SEED)
    jobs = limits.whole("jobs", jobs, 1, 1024)
    request = Request(district, roster, dispatcher, seed, rounds, jobs)
    check_writable(out)
    checkpoint = checkpoint_of(out)
    check_writable(checkpoint)
    trainer = _TRAINERS[kind](request)
    run = start_or_resume(kind, checkpoint, request, trainer, start_from)
    with threadpool_limits(1, "blas"):  # its matrices are too small to share out
        _run_rounds(run, trainer, request, checkpoint, progress)

    progress(1, "judging on held-out episodes")
    scores = {"trained": trainer.score(run.weights, "evaluation")}
    # Weights for one district are worth keeping only if they beat those that suit any.
    baselines = trainer.BASELINES if district is None else (*trainer.BASELINES, "learned")
    scores |= {name: trainer.score(name, "evaluation") for name in baselines}
    held_out = {name: score.undercoverage_pct for name, score in scores.items()}
    costs = {name: score.cost for name, score in scores.items()}
    about = run.log() | {"seed": seed, "held_out": held_out}
    write_weights(out, kind, run.version, {"weights": run.weights}, about)
    checkpoint.unlink(missing_ok=True)
    return Training(run.curve, held_out, run.seconds, costs if request.priced else None)


def _run_rounds(
    run: Run, trainer: Trainer, request: Request, checkpoint: Path, progress: Progress
) -> None:
    def validate() -> None:
        score = trainer.score(run.latest, "validation")
        run.curve.append((run.round, score.undercoverage_pct))

    rounds = request.rounds
    # With prices, the fewest uncovered trips need not be the lowest cost.
    keeps_last = trainer.KEEPS_LAST or request.priced
    started = time.process_time() - run.seconds
    saved = time.monotonic()
    if not run.curve:
        progress(0, "getting ready")
        validate()
    for number in range(run.round, rounds):
        progress(number / rounds, f"{run.curve[-1][1]:.2f}% uncovered in validation")
        trainer.train(number, run.latest, run.moments)
        run.round = number + 1
        if run.round * _CURVE_POINTS // rounds > number * _CURVE_POINTS // rounds:
            validate()
            if keeps_last or run.curve[-1][1] <= min(share for _, share in run.curve):
                run.weights = run.latest.copy()
        run.seconds = time.process_time() - started
        if run.round in (1, rounds) or time.monotonic() - saved > _SAVE_SECONDS:
            run.save(checkpoint)
            saved = time.monotonic()
