"""The policies on held-out episodes, against their targets. Exits with 1 if one is missed.

python benchmarks/dispatch.py                   every part, with 200 episodes a case
python benchmarks/dispatch.py practice lineup   some parts
python benchmarks/dispatch.py --trips FILE      DB Cargo Polska's network too (see docs/results.md)

Times are processor times.
"""

import argparse
import json
import sys
import tempfile
import warnings
from pathlib import Path

from targets import CORES, DISTRICTS, check, in_released, say

import numpy as np
from scale import DISTRICT, FORTNIGHT, POLISH_START

import cwenv
import solvers
from cwenv.model.disruption import TYPICAL
from cwenv.support.seeds import episode_seeds
from solvers.evaluation.estimates import estimate
from solvers.experiments.comparison.results import Entry

SHARE = "undercoverage_pct"
SHOWN = ("van_rides", "vans_out", "reliefs", "held_away_hours", "delay_hours_per_trip", "cost")
BLIND = ("fifo", "lookahead", "mip")
FEWER_IN_PAPER = {"lookahead": 25, "mip": 55, "learned": 40}
FEWER_IN_PRACTICE = {"lookahead": 30, "mip": 45}
MOST_ON_CYCLE_PCT = {"two-city": 1.0, "three-city": 1.6}
MOST_SECONDS = {"two-city": 3, "three-city": 10}


def lineup_of(times: int, known_hours: tuple[int, int]) -> dict[str, object]:
    """So many times `typical`'s changes to the line-up. Overruns and absences stay as they are."""
    return {
        "departure_minutes": [times * minutes for minutes in TYPICAL.departure_minutes],
        "cancelled": times * TYPICAL.cancelled,
        "extra": times * TYPICAL.extra,
        "known_hours": known_hours,
    }


LINEUPS = {
    "exact": lineup_of(0, (24, 3)),
    "typical": lineup_of(1, (24, 3)),
    "typical, with all news 3 h ahead": lineup_of(1, (3, 3)),
    "4 times typical, with all news 3 h ahead": lineup_of(4, (3, 3)),
}

# Run here and in the released commit. It leaves each episode's uncovered trips and time in `rows`.
EPISODES = """
import json, cwenv, solvers
district = cwenv.load_district({district!r})
roster = cwenv.read_roster({roster!r})
rows = []
for seed in {seeds!r}:
    episode = solvers.run_episode(district, roster, district.draw_trips(seed), {policy!r})
    rows.append((episode.kpis["uncovered"], episode.seconds))
"""


def compared(
    district: cwenv.District,
    policies: tuple[str, ...],
    args: argparse.Namespace,
    roster: cwenv.Roster | None = None,
) -> dict[str, Entry]:
    """On the district's `robust` roster, unless one is given."""
    posted = {"posted": roster or solvers.roster_for(district, jobs=args.jobs).roster}
    found = solvers.compare(
        district, policies=policies, rosters=posted, episodes=args.episodes, jobs=args.jobs
    )
    entries = {entry.policy: entry for entry in found.entries}
    for policy, entry in entries.items():
        pace = f"{1e6 * entry.seconds_per_decision:,.1f} µs a decision"
        means = ", ".join(f"{key} {entry.kpi(key).mean:.2f}" for key in SHOWN)
        say(f"{policy}: {entry.kpi().percent()}, {pace}, {means}")
    return entries


def less_than_fifo(entries: dict[str, Entry], policy: str, key: str = "uncovered") -> float:
    return 100 - 100 * entries[policy].episodes[key].sum() / entries["fifo"].episodes[key].sum()


def check_fewer(entries: dict[str, Entry], targets: dict[str, int]) -> list[bool]:
    met = []
    for policy, least in targets.items():
        fewer = less_than_fifo(entries, policy)
        words = f"{policy} leaves {fewer:.1f}% fewer than fifo, against {least}%"
        met.append(check(fewer >= least, words))
    return met


def check_seconds(district: cwenv.District, most: float) -> bool:
    roster = solvers.roster_for(district).roster
    seconds = max(
        solvers.run_episode(district, roster, district.draw_trips(seed), "mip").seconds
        for seed in episode_seeds("evaluation", 0, 3)
    )
    return check(seconds < most, f"the slowest of 3 mip episodes: {seconds:.2f} s, against {most}")


def check_bound(entries: dict[str, Entry]) -> bool:
    best = entries["hindsight"]
    key = "uncovered" if best.cost_bounds is None else "cost"
    bounds = best.bounds if best.cost_bounds is None else best.cost_bounds
    say(f"{key}: hindsight's plan has {best.kpi(key).mean:.2f}, and its bound {bounds.mean():.2f}")
    say(f"the plan is above the bound in {best.above_bound()} episodes")
    holds = all((entry.episodes[key] >= bounds - 1e-6).all() for entry in entries.values())
    return check(holds, "no policy beats the bound in any episode")


def paper(name: str, args: argparse.Namespace) -> list[bool]:
    district = cwenv.load_district(name)
    entries = compared(district, solvers.POLICIES, args)
    ahead = less_than_fifo(entries, "learned") > less_than_fifo(entries, "lookahead")
    ratio = entries["mip"].seconds_per_decision / entries["learned"].seconds_per_decision
    return [
        *check_fewer(entries, FEWER_IN_PAPER),
        check(ahead, "learned leaves fewer than lookahead"),
        check(ratio > 20, f"learned is {ratio:.0f} times as fast as mip, against 20"),
        check_bound(entries),
        check_seconds(district, MOST_SECONDS[name]),
    ]


def rosters(name: str, args: argparse.Namespace) -> list[bool]:
    """`learned` on the rosters of other planners."""
    district = cwenv.load_district(name)
    met = []
    for planner in ("setcover", "direct", "learned"):
        say(f"The {planner} roster")
        roster = solvers.plan_roster(district, planner).roster
        entries = compared(district, ("fifo", "lookahead", "learned"), args, roster)
        ahead = less_than_fifo(entries, "learned") > less_than_fifo(entries, "lookahead")
        met += check_fewer(entries, {"learned": FEWER_IN_PAPER["learned"]})
        met.append(check(ahead, "learned leaves fewer than lookahead"))
    return met


def cycle(name: str, args: argparse.Namespace) -> list[bool]:
    mip = compared(cwenv.load_district(name, cycle="5-2", van_out=True), BLIND, args)["mip"]
    most = MOST_ON_CYCLE_PCT[name]
    return [
        check(mip.kpi().mean <= most, f"mip leaves {mip.kpi().percent()}, against {most}%"),
        check(mip.episodes["days_off_kept_pct"].min() == 100, "every day off is kept"),
    ]


def prices(name: str, args: argparse.Namespace) -> list[bool]:
    """Both on the roster for the default prices, so that only the dispatch differs."""
    usual = cwenv.load_district(name)
    roster = solvers.roster_for(usual).roster
    entries = compared(cwenv.load_district(name, costs={"van": 1}), BLIND, args, roster)
    say("at the default prices")
    usual_vans = compared(usual, ("mip",), args, roster)["mip"].kpi("van_rides").mean
    vans = entries["mip"].kpi("van_rides").mean
    less = less_than_fifo(entries, "mip", "cost")
    return [
        check(less >= 20, f"with van=1, mip costs {less:.1f}% less than fifo, against 20%"),
        check(vans < usual_vans, f"it uses {vans:.1f} vans, against {usual_vans:.1f}"),
    ]


def practice(name: str, args: argparse.Namespace) -> list[bool]:
    district = cwenv.load_district(name, practice=True)
    entries = compared(district, BLIND, args)
    return [*check_fewer(entries, FEWER_IN_PRACTICE), check_seconds(district, MOST_SECONDS[name])]


def bound(name: str, args: argparse.Namespace) -> list[bool]:
    """Under `--practice`, on trips and then on cost."""
    roster = solvers.roster_for(cwenv.load_district(name, practice=True)).roster
    met = []
    for costs in (None, {"van": 1}):
        district = cwenv.load_district(name, practice=True, costs=costs)
        met.append(check_bound(compared(district, (*BLIND, "hindsight"), args, roster)))
    return met


def lineup(name: str, args: argparse.Namespace) -> list[bool]:
    """How the gain of `mip` changes as the line-up gets worse, on the `--practice` roster."""
    roster = solvers.roster_for(cwenv.load_district(name, practice=True)).roster
    for words, changes in LINEUPS.items():
        say(f"The line-up is {words}")
        district = cwenv.load_district(name, practice=True, disruption=changes)
        entries = compared(district, BLIND, args, roster)
        gain = estimate(entries["fifo"].episodes[SHARE] - entries["mip"].episodes[SHARE])
        fewer = less_than_fifo(entries, "mip")
        say(f"mip gains {gain.mean:.2f} ± {gain.margin:.2f} points: {fewer:.0f}% fewer than fifo")
    return []


def beside_released(
    district: str, roster: cwenv.Roster, policy: str, episodes: int
) -> tuple[bool, float]:
    """Whether the policy covers no worse than released, and how many times as fast it is."""
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "roster.csv"))
        cwenv.write_roster(path, roster)
        seeds = episode_seeds("evaluation", 0, episodes)
        code = EPISODES.format(district=district, roster=path, seeds=seeds, policy=policy)
        then = np.mean(json.loads(in_released(code + "print(json.dumps(rows))")), 0)
        here: dict[str, list[tuple[int, float]]] = {}
        exec(code, here)
    now = np.mean(here["rows"], 0)
    words = f"{policy} leaves {now[0]:.2f} trips in {now[1]:.3f} s"
    met = check(now[0] <= then[0], f"{words}; released, {then[0]:.2f} in {then[1]:.3f} s")
    return met, then[1] / now[1]


def released(name: str, args: argparse.Namespace) -> list[bool]:
    roster = solvers.roster_for(cwenv.load_district(name)).roster
    policies = ("lookahead", "mip", "hindsight")
    return [beside_released(name, roster, policy, args.episodes)[0] for policy in policies]


def ten_times(episodes: int) -> list[bool]:
    print(f"Ten times two-city's trips and engineers, staggered, {episodes} episodes")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "district.toml")
        path.write_text(DISTRICT.format(trips=210, days=28))
        roster = solvers.plan_roster(cwenv.load_district(path), "staggered").roster
        covers, ratio = beside_released(str(path), roster, "mip", episodes)
    return [covers, check(ratio >= 4, f"mip is {ratio:.1f} times as fast as released, against 4")]


def whole_network(path: Path) -> list[bool]:
    warnings.simplefilter("ignore", cwenv.InputWarning)
    met = []
    for in_practice in (False, True):
        month = cwenv.load_district(
            trips=path, start=POLISH_START, days=2 * FORTNIGHT, practice=in_practice
        )
        district = month.part(FORTNIGHT, FORTNIGHT)
        roster = solvers.plan_roster(district, "staggered").roster
        trips = district.episode_trips()
        print(f"The second fortnight{' with --practice' * in_practice}, staggered")
        episodes = {
            policy: solvers.run_episode(district, roster, trips, policy) for policy in BLIND
        }
        left = ", ".join(f"{name} {one.kpis['uncovered']}" for name, one in episodes.items())
        say(f"{len(roster)} engineers, {episodes['mip'].kpis['trips']} trips; uncovered: {left}")
        seconds = episodes["mip"].seconds
        met.append(check(seconds < 60, f"mip takes {seconds:.1f} s, against 60"))
    return met


PARTS = {
    part.__name__: part
    for part in (paper, rosters, released, cycle, prices, practice, bound, lineup)
}


def main() -> bool:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    names = [*PARTS, "scale"]
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(names))
    parser.add_argument("--district", choices=DISTRICTS, help="only this one")
    parser.add_argument("--episodes", type=int, default=200, help="scale runs a hundredth as many")
    parser.add_argument("--jobs", type=int, default=CORES)
    parser.add_argument("--trips", type=Path)
    args = parser.parse_args()
    if unknown := set(args.parts) - set(names):
        parser.error(f"unknown part {min(unknown)}: choose from {', '.join(names)}")
    met = []
    for part in args.parts or names:
        if part == "scale":
            met += ten_times(max(1, args.episodes // 100))
            continue
        for name in [args.district] if args.district else DISTRICTS:
            print(f"{part}: {name}, {args.episodes} held-out episodes", flush=True)
            met += PARTS[part](name, args)
    if args.trips:
        met += whole_network(args.trips)
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
