"""The learned dispatcher on held-out episodes, against its targets. Exits with 1 on a miss.

python benchmarks/learning.py                    the shipped weights
python benchmarks/learning.py --trips FILE       also on DB Cargo Polska's whole network
python benchmarks/learning.py --weights FILE     other weights, trained first if there is no file
"""

import argparse
import json
import sys
import warnings
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from targets import DISTRICTS, check, say

import numpy as np

import cwenv
import solvers
from solvers.evaluation.estimates import Estimate, estimate
from solvers.experiments.suite import score_suite
from solvers.support.weights import SHIPPED

RELEASED_WEIGHTS = str(Path(__file__).parents[1] / "tests" / "data" / "released" / "dispatch.npz")
MOST_ON_CYCLE_PCT = {"two-city": 0.7, "three-city": 1.2}
SHARE = "undercoverage_pct"
POLISH_START = "2020-02-01"
FORTNIGHT = 14


def shares(
    district: cwenv.District, policies: dict[str, str], episodes: int, jobs: int
) -> dict[str, np.ndarray]:
    """Each policy's per cent uncovered in each episode, on the `robust` roster."""
    found = solvers.compare(district, ["robust"], policies.values(), episodes=episodes, jobs=jobs)
    entries = {name: found.entry("robust", policy) for name, policy in policies.items()}
    for name, entry in entries.items():
        pace = 1e6 * entry.seconds_per_decision
        say(f"{name}: {entry.kpi().percent()}, {pace:,.1f} µs a decision")
    return {name: entry.episodes[SHARE] for name, entry in entries.items()}


def points(apart: Estimate) -> str:
    return f"{apart.mean:+.3f} ± {apart.margin:.3f} points"


def paper(name: str, args: argparse.Namespace) -> list[bool]:
    print(f"{name}, {args.episodes} episodes")
    policies = {"released": RELEASED_WEIGHTS, "learned": args.weights}
    left = shares(cwenv.load_district(name), policies, args.episodes, args.jobs)
    apart = estimate(left["learned"] - left["released"])
    return [check(apart.low <= 0, f"learned is no worse than released: {points(apart)}")]


def cycle(name: str, args: argparse.Namespace) -> list[bool]:
    print(f"{name} --cycle 5-2 --van-out, {args.episodes} episodes")
    district = cwenv.load_district(name, cycle="5-2", van_out=True)
    policies = {"fifo": "fifo", "lookahead": "lookahead", "released": RELEASED_WEIGHTS}
    left = shares(district, policies | {"learned": args.weights}, args.episodes, args.jobs)
    most = MOST_ON_CYCLE_PCT[name]
    return [check(left["learned"].mean() <= most, f"learned leaves at most {most}%")]


def practice(name: str, args: argparse.Namespace) -> list[bool]:
    district = cwenv.load_district(name, practice=True)
    print(f"{name} --practice, {args.episodes} episodes")
    policies = {"fifo": "fifo", "lookahead": "lookahead", "released": RELEASED_WEIGHTS}
    left = shares(district, policies | {"learned": args.weights}, args.episodes, args.jobs)
    fewer = 100 - 100 * left["learned"].mean() / left["fifo"].mean()
    met = [check(fewer >= 55, f"learned leaves {fewer:.1f}% fewer than fifo, against 55%")]
    print(f"The first {args.mip_episodes} of them")
    left = shares(district, {"mip": "mip", "learned": args.weights}, args.mip_episodes, args.jobs)
    apart = estimate(left["learned"] - left["mip"])
    return [*met, check(apart.high < 0, f"learned is ahead of mip: {points(apart)}")]


def suite(args: argparse.Namespace) -> list[bool]:
    episodes = max(2, args.episodes // 10)
    print(f"The test suite, on staggered rosters, {episodes} episodes a district")
    policies = {"fifo": "fifo", "lookahead": "lookahead", "learned": args.weights}
    found = score_suite("test", policies.values(), episodes=episodes, jobs=args.jobs)
    for place, district in [*enumerate(found.districts), (None, None)]:
        keys = (SHARE, "cost") if district and district.costs else (SHARE,)
        for key in keys:
            means = (
                f"{name} {found.mean(one, place, key).mean:.2f}" for name, one in policies.items()
            )
            say(f"{district.name if district else 'all'}, {key}: {', '.join(means)}")
    apart = estimate((found.kpis[args.weights][SHARE] - found.kpis["lookahead"][SHARE]).mean(0))
    return [check(apart.high < 0, f"learned is ahead of lookahead: {points(apart)}")]


def whole_network(args: argparse.Namespace) -> list[bool]:
    """Rosters are planned on 14 days, and run on the real trains of the next 14."""
    warnings.simplefilter("ignore", cwenv.InputWarning)
    policies = {"fifo": "fifo", "lookahead": "lookahead", "learned": args.weights}
    met = []
    for label, options in (("no option", {}), ("--practice", {"practice": True})):
        month = cwenv.load_district(
            trips=args.trips, start=POLISH_START, days=2 * FORTNIGHT, **options
        )
        later = month.part(FORTNIGHT, FORTNIGHT)
        seeds = range(20 if later.disrupted else 1)  # the trains are the same, but not their luck
        for planner in args.planner or ("staggered", "robust"):
            planned = solvers.plan_roster(month.part(0, FORTNIGHT), planner, jobs=args.jobs).roster
            moved = (
                replace(one, first_day=one.first_day + timedelta(FORTNIGHT)) for one in planned
            )
            roster = cwenv.Roster(tuple(moved))
            print(f"The Polish network, {label}, {planner}, {len(roster)} engineers")
            left = {}
            for name, policy in policies.items():
                runs = [
                    solvers.run_episode(later, roster, later.episode_trips(seed), policy).kpis
                    for seed in seeds
                ]
                left[name] = np.mean([kpis["uncovered"] for kpis in runs])
                trips = np.mean([kpis["trips"] for kpis in runs])
                say(f"{name} leaves {left[name]:.1f} of {trips:,.0f} trips")
            met.append(check(left["learned"] < left["lookahead"], "learned is ahead of lookahead"))
    return met


def training(args: argparse.Namespace) -> list[bool]:
    if not Path(args.weights).exists():
        solvers.train("dispatch", args.weights, seed=args.seed)
    seconds = json.loads(np.load(args.weights)["header"].tobytes()).get("seconds", np.inf)
    return [check(seconds < 1800, f"its training took {seconds:,.0f} s of one core, against 1,800")]


def main() -> bool:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--weights", default=str(SHIPPED / "dispatch.npz"))
    parser.add_argument("--seed", type=int, default=0, help="for training")
    parser.add_argument("--trips", type=Path, help="the Polish trains")
    parser.add_argument("--planner", action="append", help="for them (default: staggered, robust)")
    parser.add_argument("--episodes", type=int, default=1000)
    parser.add_argument("--mip-episodes", type=int, default=100)
    parser.add_argument("--jobs", type=int, default=1)
    args = parser.parse_args()
    met = training(args)
    for part in (paper, cycle, practice):
        for name in DISTRICTS:
            met += part(name, args)
    met += suite(args)
    if args.trips:
        met += whole_network(args)
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
