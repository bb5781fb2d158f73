"""The planners on held-out trips under FIFO, against their targets. Exits with 1 on a miss.

python benchmarks/rosters.py               the built-in districts, and a rhythm never trained on
python benchmarks/rosters.py --ship [STEM…]   plan the shipped rosters again
python benchmarks/rosters.py trains.csv    real trains: DB Cargo Polska's (see docs/results.md)
"""

import sys
import time
import warnings
from typing import Any

from targets import CORES, DISTRICTS, check, say

import cwenv
import solvers
from solvers.evaluation.estimates import estimate
from solvers.planners.registry import SHIPPED_ROSTERS, shipped

EPISODES = 500
BASELINES = ("setcover", "direct", "staggered")
LIMITS = {"two-city": (4.1, 30), "three-city": (4.6, 90)}
SHARE = "undercoverage_pct"

# Training has only smooth daily swells. This has two rushes a day and a quiet weekend.
RUSHES = {
    "by_hour": tuple(5 if hour in (5, 6, 7, 16, 17, 18) else 1 for hour in range(24)),
    "by_weekday": (3, 3, 3, 3, 3, 1, 1),
}
POLISH_COLUMNS = {
    "id": "train_id",
    "origin": "departure_station",
    "destination": "arrival_id",
    "departure": "departure_time",
    "arrival": "arrival_time",
}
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
    rosters, took = {}, {}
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


def real(path: str) -> list[bool]:
    """Planned on 14 days, and run on the next 14."""
    warnings.simplefilter("ignore", cwenv.InputWarning)
    met = []
    for options in POLISH:
        district = cwenv.load_district(
            trips=path, columns=POLISH_COLUMNS, start="2020-02-01", days=28, **options
        )
        planners, policies = (
            ["robust", "learned", *BASELINES, "always"],
            ["fifo", "lookahead", "mip", "learned", "hindsight"],
        )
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
        if options is POLISH[0]:
            ahead = left["robust", "fifo"] < min(left[name, "fifo"] for name in BASELINES)
            met.append(check(ahead, "robust leaves fewer uncovered than the baselines"))
    return met


def ship(stems: list[str]) -> None:
    """The plain rosters of the two lines stay as released, since users' results rest on them."""
    for stem, (name, options) in SHIPPED_ROSTERS.items():
        if stem in stems or not (stems or stem in DISTRICTS):
            district = cwenv.load_district(name, **options)
            started = time.process_time()
            roster = solvers.plan_roster(district, jobs=CORES).roster
            cwenv.write_roster(shipped(district, "robust"), roster)
            say(f"{stem}: planned in {time.process_time() - started:.0f} s of processor time")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--ship"]:
        sys.exit(ship(sys.argv[2:]))
    solvers.warm_up()
    sys.exit(not all(real(sys.argv[1]) if sys.argv[1:] else built_in()))
