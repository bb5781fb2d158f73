"""The policies on held-out episodes, against their targets. Exits with 1 if one is missed.

python benchmarks/dispatch.py [EPISODES]    200 by default
"""

import sys

from targets import CORES, DISTRICTS, check, say

import cwenv
import solvers
from solvers.evaluation.estimates import estimate

FEWER = {"lookahead": 25, "mip": 55, "learned": 40}
COSTS = ("delay_hours_per_trip", "van_rides", "held_away_hours", "driving_hours_gini")
SHARE = "undercoverage_pct"


def district(name: str, episodes: int) -> list[bool]:
    found = solvers.compare(
        cwenv.load_district(name), ["robust"], solvers.POLICIES, episodes=episodes, jobs=CORES
    )
    entries = {entry.policy: entry for entry in found.entries}
    left = {policy: entry.episodes["uncovered"] for policy, entry in entries.items()}
    fewer = {
        policy: 100 - 100 * counts.sum() / left["fifo"].sum() for policy, counts in left.items()
    }
    pace = {policy: entry.seconds_per_decision for policy, entry in entries.items()}
    print(f"{name}, the shipped robust roster, {episodes} held-out episodes")
    for policy, entry in entries.items():
        gap = found.gap_closed(entry)
        say(
            f"{policy}: {entry.kpi().percent()}, {fewer[policy]:.1f}% fewer, "
            f"gap closed {gap.mean:.0f}%, {1e6 * pace[policy]:.1f} µs a decision"
        )
        say("    " + ", ".join(f"{key} {entry.kpi(key).mean:.2f}" for key in COSTS))
    for other in ("lookahead", "mip"):
        apart = estimate(entries["learned"].episodes[SHARE] - entries[other].episodes[SHARE])
        say(f"learned less {other}: {apart.mean:+.2f} ± {apart.margin:.2f} points")
    bounds, mip = entries["hindsight"].bounds, entries["mip"]
    returns = mip.episodes["covered"] * mip.episodes["home_trip_pct"] / 100
    an_episode = pace["mip"] * (mip.episodes["trips"] + returns).mean()
    say(f"hindsight's plan is above its bound in {(left['hindsight'] > bounds).sum()} episodes")
    return [
        *(
            check(fewer[policy] >= least, f"{policy} leaves {least}% fewer than fifo")
            for policy, least in FEWER.items()
        ),
        check(fewer["learned"] > fewer["lookahead"], "learned leaves fewer than lookahead"),
        check(
            pace["mip"] > 20 * pace["learned"],
            f"learned is {pace['mip'] / pace['learned']:.0f} times as fast as mip (target 20)",
        ),
        check(
            name != "two-city" or an_episode < 3,
            f"mip takes {an_episode:.2f} s an episode (target 3 in two cities)",
        ),
        check(
            all((counts >= bounds).all() for counts in left.values()),
            "no policy beats the bound in any episode",
        ),
    ]


def other_rosters(name: str, episodes: int) -> list[bool]:
    """Training meets none of these planners' rosters."""
    planners = ["setcover", "direct", "learned"]
    policies = ["fifo", "lookahead", "learned"]
    found, met = (
        solvers.compare(
            cwenv.load_district(name), planners, policies, episodes=episodes, jobs=CORES
        ),
        [],
    )
    for planner in planners:
        fifo, lookahead, learned = (
            found.entry(planner, one).episodes[SHARE].mean() for one in policies
        )
        fewer = 100 - 100 * learned / fifo
        say(f"{planner}: fifo {fifo:.2f}%, lookahead {lookahead:.2f}%, learned {learned:.2f}%")
        words = f"learned leaves {fewer:.0f}% fewer than fifo (target 40), and fewer than lookahead"
        met.append(check(fewer >= 40 and learned < lookahead, words))
    return met


if __name__ == "__main__":
    solvers.warm_up()
    count = int(sys.argv[1]) if sys.argv[1:] else 200
    results = [test(name, count) for name in DISTRICTS for test in (district, other_rosters)]
    sys.exit(not all(map(all, results)))
