"""How far a training run has come, kept on disk so that it can go on after a stop."""

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path

from cwenv.config.stored import district_json
from cwenv.support import limits
from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError, warn
from solvers.dispatchers.learned.legacy import version_2
from solvers.dispatchers.learned.policy import VERSIONS
from solvers.support.network import Floats
from solvers.support.weights import SHIPPED, Kind, Shapes, Weights, read_weights, write_weights
from solvers.training.request import Request, Trainer


@dataclass
class Run:
    kind: Kind
    version: int  # of the weights
    settings: str  # a digest of what was asked for
    weights: Floats  # those to save, if the run ended now
    latest: Floats
    moments: Floats
    round: int = 0  # how many are done
    seconds: float = 0.0  # of processor time
    curve: list[tuple[int, float]] = field(default_factory=list)

    def arrays(self) -> dict[str, Floats]:
        return {"weights": self.weights, "latest": self.latest, "moments": self.moments}

    def log(self) -> dict[str, object]:
        return {key: getattr(self, key) for key in ("settings", "round", "seconds", "curve")}

    def save(self, path: StrPath) -> None:
        write_weights(path, self.kind, self.version, self.arrays(), self.log())


def checkpoint_of(out: StrPath) -> Path:
    return Path(f"{out}.checkpoint")


def start_or_resume(
    kind: Kind, path: Path, request: Request, trainer: Trainer, start_from: StrPath | None
) -> Run:
    first = trainer.untrained()
    settings = _digest(request)
    if start_from is not None:
        first = _weights_to_go_on_from(start_from, kind, trainer.VERSION, first.shape)
        settings += hashlib.sha256(first.tobytes()).hexdigest()[:8]
    run = Run(kind, trainer.VERSION, settings, first, first.copy(), trainer.new_moments())
    if not path.exists():
        return run
    shapes = {name: array.shape for name, array in run.arrays().items()}
    try:
        version, arrays, header = _read(path, kind, run.version, shapes)
    except InputError as error:
        raise InputError(f"Cannot resume: {error} Delete it to start again.") from None
    if version != run.version:
        raise InputError(
            f"{path} is from an earlier callwindow, which trained other networks. It still works "
            "as a weights file. To train anew, move it or choose another output."
        )
    if header.get("settings") != run.settings:
        raise InputError(
            f"{path} is from a run with other settings. Give those again to resume it, "
            "delete it, or choose another output."
        )
    run.weights = arrays["weights"]
    run.latest = arrays["latest"]
    run.moments = arrays["moments"]
    try:
        run.round = limits.whole("Its round", header["round"], 0, request.rounds)
        run.seconds = limits.number("Its time", header["seconds"], 0, 10**9)
        run.curve = [(int(number), float(share)) for number, share in header["curve"]]
    except (KeyError, TypeError, ValueError, OverflowError):
        raise InputError(f"{path} is damaged. Delete it to start again.") from None
    warn(f"Resuming from {path}, after round {run.round} of {request.rounds}.")
    return run


def _weights_to_go_on_from(
    source: StrPath, kind: Kind, version: int, shape: tuple[int, ...]
) -> Floats:
    path = SHIPPED / f"{kind}.npz" if source == "learned" else source
    stored = _read(path, kind, version, {"weights": shape})
    if kind == "dispatch" and stored.version == 2:  # its features are the first of today's
        return version_2.widened(read_weights(path, kind, VERSIONS).arrays["weights"])
    if stored.version != version:
        raise InputError(
            f"{path} holds weights of version {stored.version}, and training makes version "
            f"{version}. Start from `learned`, or from nothing."
        )
    return stored.arrays["weights"]


def _read(path: StrPath, kind: Kind, version: int, shapes: Shapes) -> Weights:
    """An earlier version is read for its header alone, so as to say what is the matter."""
    earlier: dict[int, Shapes] = {number: {} for number in range(1, version)}
    return read_weights(path, kind, earlier | {version: shapes})


def _digest(request: Request) -> str:
    described = [
        request.district and district_json(request.district),
        request.roster and [repr(engineer) for engineer in request.roster],
        request.policy.name,
        request.seed,
        request.rounds,
    ]
    return hashlib.sha256(json.dumps(described, default=str).encode()).hexdigest()[:16]
