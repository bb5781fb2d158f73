"""The Board and its environments on one core, beside the released commit. Exits with 1 on a miss.

Each figure is the median of several turns, and each turn runs today's code straight after the
released. `--no-start-up` leaves out the runs that compile.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from targets import DISTRICTS, check, released_environment, say, seconds

TURNS = 15
DISPATCH = "cwenv/Dispatch-v0"
CARTPOLE = "CartPole-v1"


class Side:
    """A process that measures one version of the code."""

    def __init__(self, environment: dict[str, str]) -> None:
        self.environment = environment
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

    def command_seconds(self, *argv: str, **variables: str) -> float:
        command = [sys.executable, "-P", "-m", "cwtui", *argv]
        environment = self.environment | variables
        return seconds(
            lambda: subprocess.run(command, env=environment, capture_output=True, check=True)
        )

    def first_run_seconds(self) -> float:
        with tempfile.TemporaryDirectory() as cache:
            return self.command_seconds("run", CALLWINDOW_CACHE_DIR=cache)


def main() -> list[bool]:
    released = Side(released_environment())
    today = Side(dict(os.environ))

    def ratio(words: str, target: float, kind: str, name: str, **options: object) -> bool:
        turns = [
            (released.rate(kind, name), today.rate(kind, name, **options)) for _ in range(TURNS)
        ]
        theirs, ours = (median(rates) for rates in zip(*turns, strict=True))
        share = median(now / then for then, now in turns)
        return check(
            share >= target,
            f"{words}: {ours:,.0f} a second against {theirs:,.0f}, "
            f"{share:.2f} times (target {target:.2f})",
        )

    met = [
        ratio("single steps", 0.9, "single", DISPATCH),
        ratio("vector steps", 0.9, "vector", DISPATCH),
    ]
    for name in DISTRICTS:
        cycle = {"cycle": "5-2", "van_out": True}
        met += [
            ratio(f"{name}, fifo trips", 0.9, "episodes", name),
            ratio(f"{name}, with 5-2 and the van out", 1 / 2, "episodes", name, **cycle),
            ratio(f"{name}, with --practice", 1 / 3, "episodes", name, practice=True),
        ]
    for kind in ("single", "vector"):
        say(f"{CARTPOLE}, {kind} steps: {today.rate(kind, CARTPOLE):,.0f} a second")
    if "--no-start-up" not in sys.argv:
        answer = median(today.command_seconds("--help") for _ in range(5))
        met.append(check(answer < 0.5, f"--help answers in {answer:.2f} s (target 0.5)"))
        first = today.first_run_seconds()
        say(f"the first `run` takes {first:.0f} s, against {released.first_run_seconds():.0f} s")
    return met


if __name__ == "__main__":
    sys.exit(not all(main()))
