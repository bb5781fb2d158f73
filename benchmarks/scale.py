"""Time and peak memory of each command at ten times the size, beside the usual size."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from targets import say

SIZES = {
    "usual": (21, 28),
    "10 times the trips and engineers": (210, 28),
    "10 times the days": (21, 280),
}
COMMANDS = {
    "plan": "plan --out roster.csv --episodes 10",
    "run": "run --roster roster.csv --replay replay.jsonl.gz",
    "run, learned": "run --roster roster.csv --policy learned",
    "run, mip": "run --roster roster.csv --policy mip",
    "run, hindsight": "run --roster roster.csv --policy hindsight",
    "compare": "compare --roster roster.csv --policy fifo --policy lookahead --episodes 100",
    "replay": "replay replay.jsonl.gz",
}
DISTRICT = """cities = ["A", "B"]
days = {days}
jobs = 1
[[lanes]]
origin = "A"
destination = "B"
both_ways = true
trips_per_week = {trips}
mean_hours = 8.37
"""


def measure(line: str, folder: str) -> str:
    argv = line.split() + ["--district", "district.toml"] * (not line.startswith("replay"))
    started, quiet = time.perf_counter(), subprocess.DEVNULL
    process = subprocess.Popen(
        [sys.executable, "-m", "cwtui", *argv], cwd=folder, stdout=quiet, stderr=quiet
    )
    _, status, used = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"`callwindow {line}` failed.")
    return f"{time.perf_counter() - started:.1f} s, {used.ru_maxrss / 1024:.0f} MB"


if __name__ == "__main__":
    # In a process of its own, since a child's peak memory starts at its parent's.
    subprocess.run([sys.executable, "-c", "import solvers; solvers.warm_up()"], check=True)
    for size, (trips, days) in SIZES.items():
        print(size)
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "district.toml").write_text(DISTRICT.format(trips=trips, days=days))
            for name, line in COMMANDS.items():
                say(f"{name}: {measure(line, folder)}")
