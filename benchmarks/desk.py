"""The desk's forecasts on months that the roster was not planned on, and its speed.

python benchmarks/desk.py                    accuracy, and the three-city desk against one run
python benchmarks/desk.py --trips FILE       also DB Cargo Polska's whole network
"""

import argparse
import sys
import tempfile
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from targets import check, say

from scale import POLISH_START, measure

if TYPE_CHECKING:
    from solvers.desk.check import DeskCheck

CASES = (("two-city", "robust"), ("three-city", "robust"), ("three-city", "always"))
RISKS = (0.2, 0.5, 0.8)
NEAR = 0.1  # of a risk, for a train to count, and for its outcome to be about right


def speed(folder: Path) -> list[bool]:
    """At a moment with five trains at risk, so that steps are tried."""
    measure(["desk", "--example", "."], folder)
    files = ["--roster", "roster.csv", "--trips", "lineup.csv", "--practice"]
    lines = {
        "run": ["run", "--district", "three-city", "--practice"],
        "desk": ["desk", *files, "--log", "log.csv", "--now", "2026-01-23T14:00"],
    }
    times = [[measure(line, folder).processor_seconds for line in lines.values()] for _ in range(5)]
    run, desk = map(min, zip(*times, strict=True))
    return [check(desk <= 2 * run, f"three-city: {desk:.2f} s, {desk / run:.2f} times one run")]


def whole_network(folder: Path, path: Path) -> list[bool]:
    common = ["--trips", str(path), "--start", POLISH_START, "--days", "28", "--jobs", "1"]
    measure(
        ["plan", *common, "--planner", "staggered", "--episodes", "1", "--out", "r.csv"], folder
    )
    common += ["--roster", "r.csv", "--disruption", "typical"]
    measure(["run", *common, "--duties", "d.csv"], folder)
    used = measure(["desk", *common, "--log", "d.csv", "--now", "2020-02-20T14:00"], folder)
    return [check(used.processor_seconds < 10 and used.megabytes < 1000, f"whole network: {used}")]


def checks(name: str, planner: str, months: int) -> list["DeskCheck"]:
    import cwenv
    import solvers
    from cwenv.support.seeds import episode_seeds
    from solvers.desk.check import check_desk
    from solvers.desk.example import month_under_fifo

    roster = solvers.roster_for(cwenv.load_district(name), planner).roster
    district = cwenv.load_district(name, disruption="typical")
    return [
        check_desk(month_under_fifo(district, roster, seed), roster, seed=seed)
        for seed in episode_seeds("evaluation", 0, months)
    ]


def accuracy(months: int) -> list[bool]:
    """The desk sees the line-up alone, and draws later trains from the demand."""
    import numpy as np

    from solvers.desk.check import Marks

    met = []
    trains = []
    for name, planner in CASES:
        found = checks(name, planner, months)
        called = Marks(*map(np.concatenate, zip(*(month.called for month in found), strict=True)))
        band = np.concatenate([month.in_band for month in found])
        trains += [month.uncovered for month in found]
        brier = called.brier
        under = 1 - brier / called.one_run_brier
        case = f"{name}, {planner}"
        met += [
            check(brier <= 0.03, f"{case}: Brier score {brier:.4f} on {len(called.chance):,}"),
            check(under >= 0.3, f"{case}: {under:.0%} under one run's {called.one_run_brier:.4f}"),
            check(0.75 <= band.mean() <= 0.95, f"{case}: {band.mean():.1%} of calls in the band"),
        ]
        own = (called.chance * (1 - called.chance)).mean()
        say(f"{case}: were its chances exactly right, luck alone would score {own:.4f}")
    marks = Marks(*map(np.concatenate, zip(*trains, strict=True)))
    say(f"uncovered: Brier score {marks.brier:.4f}, and one run's {marks.one_run_brier:.4f}")
    for risk in RISKS:
        near = abs(marks.chance - risk) <= NEAR
        given = marks.chance[near].mean()
        left = marks.happened[near].mean()
        words = f"{near.sum():,} trains given {given:.1%} on average: {left:.1%} went uncovered"
        met.append(check(abs(left - risk) <= NEAR, words))
    return met


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--months", type=int, default=8)
    parser.add_argument("--trips", type=Path)
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        met = speed(Path(folder))
        if args.trips:
            met += whole_network(Path(folder), args.trips.resolve())
    met += accuracy(args.months) if args.months else []
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
