"""The Board and its environments on one core, beside the released commits. Exits with 1 on a miss.

python benchmarks/speed.py [v0] [v1] [fifo] [working_day] [scale]

The two sides take short turns, one straight after the other, and are timed by the processor. A
ratio is the median over the turns, so other work on the machine bears on both sides alike.
"""

import json
import os
import subprocess
import sys
from functools import cache, partial
from pathlib import Path
from statistics import median

from targets import DISTRICTS, RELEASED, SECOND_RELEASE, check, released_environment, say

TURNS = 31
V0 = "cwenv/Dispatch-v0"
V1 = "cwenv/Dispatch-v1"
CARTPOLE = "CartPole-v1"
_VECTOR_STEPS = 30


class Side:
    """A process that measures one version of the code."""

    def __init__(self, environment: dict[str, str]) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("rates.py"))],
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def rate(self, kind: str, name: str, **options: object) -> float:
        print(json.dumps([kind, name, options]), file=self._process.stdin, flush=True)
        return float(self._process.stdout.readline())


@cache
def side(commit: str | None) -> Side:
    """A release, or with None this checkout."""
    today = os.environ | {"PYTHONPATH": str(Path(__file__).resolve().parents[1])}
    return Side(released_environment(commit) if commit else today)


def ratio(
    words: str,
    commit: str,
    kind: str,
    name: str,
    both: dict[str, object] | None = None,
    ours: dict[str, object] | None = None,
    target: float = 0.9,
) -> bool:
    """Today's rate over the release's. `both` are options for both sides, and `ours` for today."""
    both = (both or {}) | ({"steps": _VECTOR_STEPS} if kind == "vector" else {})
    released = []
    today = []
    for _ in range(TURNS):
        released.append(side(commit).rate(kind, name, **both))
        today.append(side(None).rate(kind, name, **both, **(ours or {})))
    share = median(now / then for now, then in zip(today, released, strict=True))
    return check(
        share >= target,
        f"{words}: {share:.2f} of {commit[:7]} (target {target:.2f}). At best {max(today):,.0f} "
        f"a second against {max(released):,.0f}, which is {max(today) / max(released):.2f}",
    )


def v0() -> list[bool]:
    return [
        ratio(f"Dispatch-v0, {kind} steps", RELEASED, kind, V0) for kind in ("single", "vector")
    ]


def v1() -> list[bool]:
    settings = {"two-city": {}, "hub with --practice": {"district": "hub", "practice": True}}
    return [
        ratio(f"Dispatch-v1, {words}, {kind} steps", SECOND_RELEASE, kind, V1, options)
        for kind in ("single", "vector")
        for words, options in settings.items()
    ]


def fifo() -> list[bool]:
    practice = {"practice": True}
    cycle = {"cycle": "5-2", "van_out": True}
    met = []
    for name in (*DISTRICTS, "hub"):
        met += [
            ratio(f"fifo trips, {name}", SECOND_RELEASE, "episodes", name),
            ratio(
                f"fifo trips, {name} with --practice", SECOND_RELEASE, "episodes", name, practice
            ),
        ]
    for name in DISTRICTS:
        first = RELEASED, "episodes", name
        met += [
            ratio(f"fifo trips, {name}", *first),
            ratio("  with 5-2 and the van out", *first, ours=cycle, target=1 / 2),
            ratio("  with --practice", *first, ours=practice, target=1 / 3),
        ]
    return met


def working_day() -> list[bool]:
    """FIFO with an extra board, the turn and pay, against FIFO with none of them."""
    met = []
    for name, extras in zip(DISTRICTS, (4, 9), strict=True):
        options = {"extra_board": extras, "in_turn": True, "pay": {"trip": 400, "hotel": 90}}
        rate = partial(side(None).rate, "episodes", name, practice=True)
        share = median(rate(**options) / rate() for _ in range(TURNS))
        words = f"fifo trips, {name}, with an extra board and in turn: {share:.2f} of --practice"
        met.append(check(share >= 0.6, f"{words} (target 0.60)"))
    return met


def scale() -> list[bool]:
    for kind in ("single", "vector"):
        best = max(side(None).rate(kind, CARTPOLE) for _ in range(3))
        say(f"{CARTPOLE}, {kind} steps: {best:,.0f} a second")
    return []


PARTS = {part.__name__: part for part in (v0, v1, fifo, working_day, scale)}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(__doc__)
    if hasattr(os, "sched_setaffinity"):  # cores differ in speed, so both sides get the same one
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    verdicts = [verdict for name in sys.argv[1:] or PARTS for verdict in PARTS[name]()]
    sys.exit(not all(verdicts))
