"""Planning and running at scale. Exits with 1 on a miss.

python benchmarks/scale.py                    each command's time and memory, at ten times the size
python benchmarks/scale.py --released         `plan` at ten times the size, beside the released one
python benchmarks/scale.py --trips FILE       DB Cargo Polska's whole network (see docs/results.md)

`--keep FOLDER` keeps the district file and the rosters of the last two.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from targets import CORES, check, released_environment, say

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
POLISH_START = "2020-02-01"
FORTNIGHT = 14


class Used(NamedTuple):
    seconds: float
    processor_seconds: float  # over all cores, so a busy machine hardly changes it
    megabytes: float

    def __str__(self) -> str:
        return (
            f"{self.seconds:.1f} s, {self.processor_seconds:.1f} s of processor time, "
            f"{self.megabytes:.0f} MB"
        )


def measure(argv: list[str], folder: Path, environment: Mapping[str, str] | None = None) -> Used:
    """A child's peak memory starts at its parent's, so measure before importing callwindow."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", "cwtui", *argv],
        cwd=folder,
        env=environment,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, used = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"`callwindow {' '.join(argv)}` failed.")
    return Used(time.perf_counter() - started, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024)


def compile_planner(folder: Path, environment: Mapping[str, str] | None = None) -> None:
    measure(["plan", "--effort", "0", "--episodes", "1", "--jobs", "1"], folder, environment)


def every_command(folder: Path) -> list[bool]:
    subprocess.run([sys.executable, "-c", "import solvers; solvers.warm_up()"], check=True)
    for size, (trips, days) in SIZES.items():
        print(size)
        (folder / "district.toml").write_text(DISTRICT.format(trips=trips, days=days))
        for name, line in COMMANDS.items():
            argv = line.split() + ["--district", "district.toml"] * (name != "replay")
            say(f"{name}: {measure(argv, folder)}")
    return []


def against_released(folder: Path) -> list[bool]:
    (folder / "district.toml").write_text(DISTRICT.format(trips=210, days=28))
    used = {}
    for name, environment in (("today", None), ("released", released_environment())):
        compile_planner(folder, environment)
        line = f"plan --district district.toml --out {name}.csv --episodes 10"
        used[name] = measure(line.split(), folder, environment)
        say(f"{name}: {used[name]}")
    ratio = used["released"].processor_seconds / used["today"].processor_seconds

    import cwenv
    import solvers
    from solvers.evaluation.estimates import estimate

    district = cwenv.load_district(folder / "district.toml")
    rosters = {name: cwenv.read_roster(folder / f"{name}.csv") for name in used}
    found = solvers.compare(district, rosters=rosters, episodes=500)
    shares = {entry.roster: entry.episodes["undercoverage_pct"] for entry in found.entries}
    say(", ".join(f"{name} leaves {estimate(own).percent()}" for name, own in shares.items()))
    rise = estimate(shares["today"] - shares["released"])
    return [
        check(ratio >= 2.5, f"plan is {ratio:.1f} times as fast as released, against 2.5"),
        check(
            rise.mean <= rise.margin,
            f"cover is no worse: {rise.mean:+.3f} ± {rise.margin:.3f} points uncovered",
        ),
    ]


def whole_network(folder: Path, path: Path) -> list[bool]:
    """Planned on 14 days, and run on the next 14. Every planner has the default headcount."""
    compile_planner(folder)
    common = ["--trips", str(path), "--start", POLISH_START, "--days", str(FORTNIGHT)]
    common += ["--episodes", "1", "--jobs", str(min(CORES, 2))]
    measure(["plan", *common, "--planner", "staggered", "--out", "staggered.csv"], folder)
    headcount = len((folder / "staggered.csv").read_text().splitlines()) - 1
    common += ["--engineers", str(headcount)]
    used = {
        name: measure(["plan", *common, "--planner", name, "--out", f"{name}.csv"], folder)
        for name in ("robust", "setcover")
    }

    import cwenv
    import solvers

    warnings.simplefilter("ignore", cwenv.InputWarning)
    month = cwenv.load_district(trips=path, start=POLISH_START, days=2 * FORTNIGHT)
    later = month.part(FORTNIGHT, FORTNIGHT)
    left = {}
    for name in ("robust", "setcover", "staggered"):
        planned = cwenv.read_roster(folder / f"{name}.csv")
        moved = (replace(one, first_day=one.first_day + timedelta(FORTNIGHT)) for one in planned)
        roster = cwenv.Roster(tuple(moved))
        cwenv.write_roster(folder / f"{name}-next.csv", roster)
        kpis = solvers.run_episode(later, roster, later.episode_trips()).kpis
        left[name] = kpis["uncovered"]
        say(f"{name}: {len(roster)} engineers leave {left[name]} of {kpis['trips']} trips")
    say(f"setcover: {used['setcover']}")
    fewer = 100 * (1 - left["robust"] / left["staggered"])
    ours = used["robust"]
    return [
        check(fewer >= 30, f"robust leaves {fewer:.0f}% fewer than staggered, against 30%"),
        check(left["robust"] < left["setcover"], "robust leaves fewer than setcover"),
        check(
            ours.seconds < 300 and ours.megabytes < 1024,
            f"robust plans in under 5 minutes and 1 GB: {ours}",
        ),
    ]


def main() -> bool:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--released", action="store_true")
    parser.add_argument("--trips", type=Path)
    parser.add_argument("--keep", type=Path)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        if args.trips:
            return all(whole_network(folder, args.trips.resolve()))
        return all(against_released(folder) if args.released else every_command(folder))


if __name__ == "__main__":
    sys.exit(not main())
