"""The paper's planners and its study, against their targets. Exits with 1 if one is missed.

python benchmarks/paper.py              the planners' processor time, and how near optimal they are
python benchmarks/paper.py study.csv    the whole study, run or resumed in that file
"""

import os
import sys
import time
from itertools import pairwise
from statistics import fmean, median
from unittest import mock

from targets import check

from cwenv import Lane, load_district
from solvers import plan_roster, warm_up
from solvers.experiments.study.grid import LEVELS, make_grid
from solvers.experiments.study.running import finish_study
from solvers.experiments.study.store import read_results
from solvers.experiments.study.summary import HELD_OUT, LAYERED, ONE_PASS, summarise
from solvers.planners import setcover

BUSY = [Lane("A", "B", 210, 8.37), Lane("B", "A", 210, 8.37)]
SIZES = {
    "two-city": ({}, 20),
    "three-city": ({"district": "three-city"}, 20),
    "two-city, 10 times the trips": ({"cities": "A,B", "lanes": BUSY}, 3),
    "two-city, 10 times the horizon": ({"days": 280}, 3),
}
DRIVING = "driving_hours_per_engineer_week"


def planners() -> list[bool]:
    slowest = {}
    for planner in LEVELS["planner"]:
        plan_roster(load_district(days=2), planner)
        for name, (options, seeds) in SIZES.items():
            district, seconds = load_district(**options), []
            with (
                mock.patch.object(setcover, "solve", wraps=setcover.solve) as models,
                mock.patch.object(setcover, "branch", wraps=setcover.branch) as unproven,
            ):
                for seed in range(seeds):
                    started = time.process_time()
                    plan_roster(district, planner, seed=seed)
                    seconds.append(time.process_time() - started)
            slowest[planner, name] = max(seconds)
            line = f"{planner}, {name}: median {median(seconds):.2f} s, most {max(seconds):.2f} s"
            if total := models.call_count:
                line += (
                    f"; {total - unproven.call_count} of {total} models optimal before branching"
                )
            print(line)
    return [check(slowest["setcover", "two-city"] < 10, "setcover plans two cities in under 10 s")]


def study(path: str) -> list[bool]:
    grid = make_grid({})
    results = read_results(path, grid)
    finish_study(grid, results, path, jobs=os.cpu_count() or 1)
    summary = summarise(grid, results)
    seconds = sum(figures["seconds"] for case, figures in results.items() if case.beta == 1.2)
    print(f"The whole study: {summary.seconds:.0f} s of processor time")
    met = [check(seconds < 2 * 20 * 60, f"β = 1.2 takes {seconds:.0f} s, of 2,400 on two cores")]
    for district in LEVELS["district"]:
        ours = {"district": district, "planner": "setcover"}
        for factor in ("window", "max_delay", "van_home", "beta"):
            means = [
                summary.mean(LAYERED, **ours | {"beta": 1.2} | {factor: level})[0]
                for level in LEVELS[factor]
            ]
            steps = " → ".join(f"{mean:.2f}" for mean in means)
            falls = all(before > after for before, after in pairwise(means))
            met.append(check(falls, f"{district}: undercoverage falls with {factor}, {steps}"))
        hours, theirs = summary.mean(DRIVING, **ours, beta=1.2)
        assert theirs
        words = f"{district}: driving hours are {hours:.2f}, within 10% of {theirs:.2f}"
        met.append(check(abs(hours / theirs - 1) < 0.1, words))
        (row,) = summary.rows_of(**ours, beta=1.2, window=12, max_delay=2, van_home=False)
        figures = ", ".join(f"{row[key]:.2f}" for key in (LAYERED, ONE_PASS, HELD_OUT))
        print(f"       at 12 h with 2 h of delay, layered, one Board and held-out: {figures}")
        rows = summary.rows_of(**ours, beta=1.2, window=24, van_home=False)
        away = 100 - fmean(row["home_trip_pct"] for row in rows)
        theirs = 100 - fmean(row["paper"]["home_trip_pct"] for row in rows)
        print(f"       trips driven home with 24 h windows: {away:.1f}%, the paper {theirs:.1f}%")
    worst = max(row[LAYERED] - row["paper"][LAYERED] for row in summary.rows_of(beta=1.2))
    return [*met, check(worst <= 1.5, f"the worst row is {worst:+.2f} points from the paper's")]


if __name__ == "__main__":
    warm_up()
    sys.exit(not all(study(sys.argv[1]) if sys.argv[1:] else planners()))
