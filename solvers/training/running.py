"""A training run: its rounds, checkpoints, learning curve and verdict."""

import hashlib
import json
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from cwenv.board.policy import CompiledPolicy
from cwenv.config.stored import district_json
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.support import limits
from cwenv.support.atomic import StrPath, check_writable
from cwenv.support.errors import InputError, suggest, warn
from solvers.dispatchers.registry import load_policy
from solvers.planners.request import Progress, quiet
from solvers.support.weights import Kind, read_weights, write_weights
from solvers.training.dispatch_trainer import DispatchTrainer
from solvers.training.request import Request, Trainer
from solvers.training.windows_trainer import WindowsTrainer

_TRAINERS: dict[str, Any] = {"dispatch": DispatchTrainer, "windows": WindowsTrainer}
_CURVE_POINTS = 16
_SAVE_SECONDS = 10


@dataclass(frozen=True)
class Training:
    """`curve` pairs rounds with validation undercoverage. `held_out` has that of the saved weights,
    as "trained", and of the baselines, on evaluation seeds. All are percentages.
    """

    curve: list[tuple[int, float]]
    held_out: dict[str, float]
    seconds: float


def checkpoint_of(out: StrPath) -> Path:
    return Path(f"{out}.checkpoint")


def train(
    kind: Kind,
    out: StrPath,
    district: District | None = None,
    *,
    roster: Roster | None = None,
    policy: Any = "fifo",
    rounds: int | None = None,
    seed: int = 0,
    progress: Progress = quiet,
) -> Training:
    """Train a dispatcher or a planner, and save the weights that validate best.

    With no district it trains on many, as the shipped weights were. A run that was cut short goes
    on from its checkpoint, and ends as it would have.
    """
    if kind not in _TRAINERS:
        raise InputError(f"There is no {kind!r} to train. {suggest(str(kind), _TRAINERS)}")
    if roster is not None and (district is None or kind == "windows"):
        raise InputError("A roster is only for training dispatch in one district.")
    if not isinstance(load_policy(policy), CompiledPolicy):
        raise InputError("Training needs a fast dispatcher: fifo, lookahead, learned or weights.")
    rounds = limits.whole("rounds", _TRAINERS[kind].ROUNDS if rounds is None else rounds, 1, 10**6)
    request = Request(
        district, roster, policy, limits.whole("seed", seed, 0, limits.MAX_SEED), rounds
    )
    check_writable(out)
    trainer: Trainer = _TRAINERS[kind](request)
    arrays, log = _resume(kind, checkpoint_of(out), request, trainer.untrained())
    curve, started, saved = log["curve"], time.process_time() - log["seconds"], time.monotonic()
    if not curve:
        progress(0, "getting ready")
        curve.append((0, trainer.undercoverage(arrays["latest"], "validation")))
    for number in range(log["round"], rounds):
        progress(
            number / rounds,
            f"{curve[-1][1]:.2f}% uncovered in validation",
        )
        with threadpool_limits(1, "blas"):  # its matrices are too small to share out
            trainer.train(number, arrays["latest"], arrays["moments"])
        if (number + 1) * _CURVE_POINTS // rounds > number * _CURVE_POINTS // rounds:
            curve.append((number + 1, trainer.undercoverage(arrays["latest"], "validation")))
            if curve[-1][1] <= min(share for _, share in curve):
                arrays["weights"] = arrays["latest"].copy()
        log |= {"round": number + 1, "seconds": time.process_time() - started}
        if number == 0 or time.monotonic() - saved > _SAVE_SECONDS:
            write_weights(checkpoint_of(out), kind, trainer.VERSION, arrays, log)
            saved = time.monotonic()
    progress(1, "judging on held-out episodes")
    held_out = {"trained": trainer.undercoverage(arrays["weights"], "evaluation")}
    held_out |= {
        name: trainer.undercoverage(name, "evaluation") for name in _TRAINERS[kind].BASELINES
    }
    write_weights(
        out,
        kind,
        trainer.VERSION,
        {"weights": arrays["weights"]},
        log | {"seed": seed, "held_out": held_out},
    )
    checkpoint_of(out).unlink(missing_ok=True)
    return Training(curve, held_out, log["seconds"])


def _resume(
    kind: Kind, path: Path, request: Request, fresh: np.ndarray
) -> tuple[dict[str, np.ndarray], dict[str, Any]]:
    described = [
        request.district and district_json(request.district),
        repr(request.roster),
        load_policy(request.policy).name,
        request.seed,
        request.rounds,
    ]
    settings = hashlib.sha256(json.dumps(described, default=str).encode()).hexdigest()[:16]
    arrays = {
        "weights": fresh,
        "latest": fresh.copy(),
        "moments": np.zeros((3, *fresh.shape), np.float32),
    }
    log: dict[str, Any] = {"settings": settings, "round": 0, "seconds": 0.0, "curve": []}
    if not path.exists():
        return arrays, log
    shapes = {name: one.shape for name, one in arrays.items()}
    _, arrays, header = read_weights(path, kind, {_TRAINERS[kind].VERSION: shapes})
    if header.get("settings") != settings:
        raise InputError(
            f"{path} is from a run with other settings. Give those again to resume it, "
            "delete it, or choose another output."
        )
    try:
        log["round"] = limits.whole("Its round", header["round"], 0, request.rounds)
        log["seconds"] = limits.number("Its time", header["seconds"], 0, 10**9)
        log["curve"] = [(int(number), float(share)) for number, share in header["curve"]]
    except (KeyError, TypeError, ValueError, OverflowError):
        raise InputError(f"{path} is damaged. Delete it to start again.") from None
    warn(f"Resuming from {path}, after round {log['round']} of {request.rounds}.")
    return arrays, log
