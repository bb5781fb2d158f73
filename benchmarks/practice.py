"""Call windows against round-the-clock call, under typical disruption. Exits with 1 on a miss.

Every row has the same engineers, and meets the same held-out trains and absences. Give a number of
episodes to change it from 200.
"""

import sys
from typing import NamedTuple

from targets import CORES, DISTRICTS, check, say

import cwenv
import solvers
from solvers.evaluation.estimates import estimate

UNCOVERED = "undercoverage_pct"
COLUMNS = {
    "days_off_kept_pct": "Days off kept, %",
    "on_call_hours_per_engineer_week": "Hours on call a week",
    "start_shift_hours": "Start shift, h",
    "van_rides": "Vans",
    "reliefs": "Reliefs",
    "cost": "Cost",
}


class System(NamedTuple):
    planner: str
    policies: tuple[str, ...]
    options: dict[str, object]


TODAY = "Round the clock, 11-4"
OURS = "Ours, 5-2, van out"
SYSTEMS = {
    "Round the clock, no days off": System("always", ("fifo",), {}),
    TODAY: System("always", ("fifo",), {"cycle": "11-4"}),
    "Round the clock, 11-4, van out": System(
        "always", ("fifo", "learned"), {"cycle": "11-4", "van_out": True}
    ),
    "The paper's method": System("setcover", ("fifo",), {}),
    OURS: System("robust", ("fifo", "lookahead", "mip", "learned"), {"practice": True}),
}


def table(name: str, episodes: int) -> list[bool]:
    print(f"| {name} | Policy | Engineers | Uncovered, % | {' | '.join(COLUMNS.values())} |")
    uncovered = {}
    for title, (planner, policies, options) in SYSTEMS.items():
        district = cwenv.load_district(name, disruption="typical", **options)
        found = solvers.compare(district, [planner], policies, episodes=episodes, jobs=CORES)
        for entry in found.entries:
            uncovered[title, entry.policy] = entry.episodes[UNCOVERED]
            share = entry.kpi(UNCOVERED)
            cells = [
                title,
                f"`{entry.policy}`",
                f"{entry.kpi('engineers').mean:.0f}",
                f"{share.mean:.2f} ± {share.margin:.2f}",
                *(f"{entry.kpi(key).mean:.1f}" for key in COLUMNS),
            ]
            print(f"| {' | '.join(cells)} |", flush=True)
    leads = {
        policy: estimate(uncovered[TODAY, "fifo"] - uncovered[OURS, policy])
        for policy in SYSTEMS[OURS].policies
    }
    for policy, lead in leads.items():
        say(f"with {policy}, ours leads 11-4 by {lead.mean:+.2f} ± {lead.margin:.2f} points")
    ahead = any(lead.mean > lead.margin for lead in leads.values())
    return [check(ahead, f"{name}: 12 h windows cover more than round-the-clock call on 11-4")]


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    results = [met for name in DISTRICTS for met in table(name, count)]
    sys.exit(not all(results))
