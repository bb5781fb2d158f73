"""Commands with nothing compiled, beside the same with all compiled. Exits with 1 on a miss.

Each figure is the best of several turns, in processor seconds.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from targets import check

TURNS = 3
MOST = 2.5  # times as long
JOBS = [
    "run --planner staggered",
    "run --practice",
    "run --district three-city --practice",
    "run --practice --policy lookahead",
    "generate --practice",
]
# Called this way, a command is no small job, and compiles all that it uses.
_COMPILE = """
import argparse, importlib, sys
command = importlib.import_module(f"cwtui.cli.{sys.argv[1]}")
parser = argparse.ArgumentParser()
command.add_arguments(parser)
command.run(parser.parse_args(sys.argv[2:]))
"""


class Ran(NamedTuple):
    seconds: float
    printed: bytes


def python(*arguments: str, **variables: str) -> Ran:
    checkout = {"PYTHONPATH": str(Path(__file__).resolve().parents[1])}
    before = os.times()
    ran = subprocess.run(
        [sys.executable, "-P", *arguments],
        env=os.environ | checkout | variables,
        capture_output=True,
        check=True,
    )
    after = os.times()
    used = after.children_user + after.children_system
    return Ran(used - before.children_user - before.children_system, ran.stdout)


def cold_against_warm(job: str) -> bool:
    python("-c", _COMPILE, *job.split())
    colds = []
    warms = []
    for _ in range(TURNS):
        with tempfile.TemporaryDirectory() as empty:
            colds.append(python("-m", "cwtui", *job.split(), CALLWINDOW_CACHE_DIR=empty))
        warms.append(python("-m", "cwtui", *job.split()))
    cold = min(colds).seconds
    warm = min(warms).seconds
    same = len({ran.printed for ran in colds + warms}) == 1
    return check(
        same and cold <= MOST * warm,
        f"{job}: {cold:.2f} s cold and {warm:.2f} s warm, {cold / warm:.2f} times "
        f"(target {MOST}), with {'the same' if same else 'ANOTHER'} result",
    )


if __name__ == "__main__":
    answer = min(python("-m", "cwtui", "--help") for _ in range(TURNS)).seconds
    met = [check(answer < 0.5, f"--help answers in {answer:.2f} s (target 0.5)")]
    met += map(cold_against_warm, JOBS)
    sys.exit(not all(met))
