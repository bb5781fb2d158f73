"""The planners on held-out trips under FIFO, against their targets. Exits with 1 on a miss.

python benchmarks/rosters.py                the built-in districts, and a rhythm never trained on
python benchmarks/rosters.py --cycles       cycles, the van out and disruption
python benchmarks/rosters.py trains.csv     lines of DB Cargo Polska's trains (see docs/results.md)
python benchmarks/rosters.py --ship [STEM]  plan the shipped rosters again
"""

import sys
import time
import warnings
from collections import Counter
from typing import Any

from targets import CORES, DISTRICTS, check, say

import cwenv
import solvers
from solvers.evaluation.estimates import estimate
from solvers.planners.registry import SHIPPED_FOLDER, SHIPPED_ROSTERS

EPISODES = 500
BASELINES = ("setcover", "direct", "staggered")
LIMITS = {"two-city": (4.1, 30), "three-city": (4.6, 90)}
SHARE = "undercoverage_pct"

# Training has only smooth daily swells. This has two rushes a day and a quiet weekend.
RUSHES = {
    "by_hour": tuple(5 if hour in (5, 6, 7, 16, 17, 18) else 1 for hour in range(24)),
    "by_weekday": (3, 3, 3, 3, 3, 1, 1),
}
# The options, and the most that robust may leave uncovered in two and three cities, per cent.
CYCLES: list[tuple[dict[str, Any], tuple[float, float]]] = [
    ({"cycle": "5-2"}, (4.6, 5.1)),
    ({"cycle": "5-2", "van_out": True}, (2.1, 3.5)),
    ({"cycle": "6-3", "van_out": True}, (2.9, 5.2)),
    ({"cycle": "11-4", "van_out": True}, (1.9, 3.5)),
    ({"practice": True}, (4.6, 8)),
]
POLISH: list[dict[str, Any]] = [
    {"cities": "PL094,PL032,PL050", "van_hours": "1.75,3.25", "engineers": "4,8,3"},
    # The file's next busiest lines. Their trips are short, so the default caps are generous.
    *(
        {"cities": cities, "beta": beta}
        for cities in ("PL011,PL094,PL032", "PL032,PL011,PL094", "PL011,PL094")
        for beta in (1.2, 0.7)
    ),
]


def contest(district: cwenv.District, label: str, limits: tuple[float, float] | None) -> list[bool]:
    rosters = {}
    took = {}
    for planner in ("robust", "learned", *BASELINES, "always"):
        started = time.perf_counter()
        rosters[planner] = solvers.plan_roster(district, planner, jobs=CORES).roster
        took[planner] = time.perf_counter() - started
    found = solvers.compare(district, rosters=rosters, episodes=EPISODES)
    shares = {entry.roster: entry.episodes[SHARE] for entry in found.entries}
    print(label)
    say(", ".join(f"{name} {estimate(own).percent()}" for name, own in shares.items()))
    met = []
    for ours in ("robust", "learned"):
        lead = min(estimate(shares[name] - shares[ours]).low or 0 for name in BASELINES)
        met.append(
            check(
                lead > 0,
                f"{ours} leads the baselines by at least {lead:.2f} points, in {took[ours]:.2f} s",
            )
        )
    met.append(check(took["learned"] < 1, "learned plans in under 1 s"))
    if limits:
        inside = shares["robust"].mean() <= limits[0] and took["robust"] <= limits[1]
        met.append(check(inside, f"robust leaves at most {limits[0]}%, planned in {limits[1]} s"))
    return met


def built_in() -> list[bool]:
    met = []
    for name in DISTRICTS:
        for window in (12, 6, 10, 24):
            limits = LIMITS[name] if window == 12 else None
            met += contest(cwenv.load_district(name, window=window), f"{name}, {window} h", limits)
    lanes = [cwenv.Lane(*ends, 21, 8.37, **RUSHES) for ends in ("AB", "BA")]
    return met + contest(cwenv.load_district(cities="A,B", lanes=lanes), "two rushes a day", None)


def cycles() -> list[bool]:
    """A shipped roster stands in where there is one. It is what planning would give."""
    met = []
    for options, limits in CYCLES:
        for name, limit in zip(DISTRICTS, limits, strict=True):
            district = cwenv.load_district(name, **options)
            rosters = {
                planner: solvers.roster_for(district, planner, jobs=CORES).roster
                for planner in ("robust", "staggered")
            }
            ours, even = solvers.compare(district, rosters=rosters, episodes=2 * EPISODES).entries
            share = ours.kpi(SHARE)
            kept = ours.kpi("days_off_kept_pct").mean
            words = (
                f"{name}, {options}: robust leaves {share.percent()}, against {limit}%. "
                f"staggered leaves {even.kpi(SHARE).percent()}. Days off kept: {kept:.2f}%"
            )
            # Under disruption, a train that overruns may bring an engineer home late.
            met.append(check(share.mean <= limit and (kept == 100 or district.disrupted), words))
    return met


def real(path: str) -> list[bool]:
    """Planned on 14 days, and run on the next 14."""
    warnings.simplefilter("ignore", cwenv.InputWarning)
    met = []
    totals: Counter[str] = Counter()
    for options in POLISH:
        district = cwenv.load_district(trips=path, start="2020-02-01", days=28, **options)
        planners = ["robust", "learned", *BASELINES, "always"]
        policies = ["fifo", "lookahead", "mip", "learned", "hindsight"]
        found = solvers.compare(district, planners, policies, jobs=CORES)
        left = {
            (one.roster, one.policy): int(one.episodes["uncovered"][0]) for one in found.entries
        }
        trips, engineers = (found.entries[0].kpi(key).mean for key in ("trips", "engineers"))
        print(f"{options['cities']}: {trips:.0f} trips, {engineers:.0f} engineers")
        say("under fifo: " + ", ".join(f"{name} {left[name, 'fifo']}" for name in planners))
        say(
            "on the robust roster: "
            + ", ".join(f"{name} {left['robust', name]}" for name in policies)
        )
        totals.update({name: left[name, "fifo"] for name in planners})
        if options is POLISH[0]:
            ahead = left["robust", "fifo"] < min(left[name, "fifo"] for name in BASELINES)
            met.append(check(ahead, "robust leaves fewer uncovered than the baselines"))
    words = ", ".join(f"{name} {count}" for name, count in totals.items())
    ahead = totals["learned"] < min(totals["setcover"], totals["direct"])
    return [*met, check(ahead, f"learned leads setcover and direct over all lines: {words}")]


def ship(stems: list[str]) -> None:
    """The plain rosters of the two lines stay as released, since users' results rest on them."""
    for stem, (name, options) in SHIPPED_ROSTERS.items():
        if stem in stems or not (stems or stem in DISTRICTS):
            district = cwenv.load_district(name, **options)
            started = time.process_time()
            roster = solvers.plan_roster(district, jobs=CORES).roster
            cwenv.write_roster(SHIPPED_FOLDER / f"{stem}.csv", roster)
            say(f"{stem}: planned in {time.process_time() - started:.0f} s of processor time")


def main(arguments: list[str]) -> bool:
    match arguments:
        case ["--ship", *stems]:
            ship(stems)
            return True
        case ["--cycles"]:
            return all(cycles())
        case [path]:
            return all(real(path))
    solvers.warm_up()
    return all(built_in())


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:]))
