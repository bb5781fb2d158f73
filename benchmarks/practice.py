"""Windows in turn against today's practice, and what else might leave fewer jobs unfilled.

Every row has the same number of people, and meets the same held-out trains. Rosters come from the
quick `learned` planner. Give a number of episodes to change it from 200. Exits with 1 if no row
meets the goal at no more pay.
"""

import sys
from pathlib import Path

from targets import DISTRICTS, check

import cwenv
import solvers
from cwenv.support.seeds import episode_seeds
from solvers.evaluation.coverage import episode_kpis
from solvers.evaluation.estimates import estimate

SHARED = Path(__file__).parent / "headline"
GOAL_PCT = {"two-city": 0.5, "three-city": 1.5}
TODAY = {"cycle": "11-4", "van_out": False}
# A pool and an extra board, with one and then two people a city moved from the first to the second.
SPLITS = {
    "two-city": [((8, 8), (3, 3)), ((7, 7), (4, 4))],
    "three-city": [((7, 16, 9), (4, 4, 4)), ((6, 15, 8), (5, 5, 5))],
}
DEAR_RELIEFS = {"unfilled": 20, "relief": 15, "run_around": 1}
DEAR_VANS = {"unfilled": 20, "relief": 3, "run_around": 1, "van": 1}


def row(name: str, title: str, episodes: int, *, today: bool = False, **options: object) -> tuple:
    options |= TODAY if today else {"in_turn": True}
    district = cwenv.load_district(SHARED / f"{name}.toml", **options)
    roster = solvers.plan_roster(district, "always" if today else "learned").roster
    policy = solvers.load_policy("fifo" if today else "learned")
    kpis = episode_kpis(district, roster, policy, episode_seeds("evaluation", 0, episodes))
    unfilled = estimate(kpis["unfilled_pct"])
    pay = kpis["pay"].mean()
    hours = kpis["on_call_hours_per_engineer_week"].mean()
    cells = f"{unfilled.mean:.2f} ± {unfilled.margin:.2f} | {pay / 1000:,.1f} | {hours:.0f}"
    print(f"| {title} | {cells} | {kpis['run_arounds'].mean():.1f} |", flush=True)
    return unfilled.mean, pay


def table(name: str, episodes: int) -> bool:
    print(f"| {name} | Unfilled, % | Pay, thousands | Hours on call | Run-arounds |")
    _, todays_pay = row(name, "Today's practice", episodes, today=True)
    tried = [row(name, f"Windows of {hours} h", episodes, window=hours) for hours in (12, 16, 24)]
    tried.append(row(name, "Reliefs priced at three trips", episodes, costs=DEAR_RELIEFS))
    tried.append(row(name, "Vans priced at a fifth of a trip", episodes, costs=DEAR_VANS))
    tried.append(row(name, "Delays of up to 4 h", episodes, max_delay=4))
    tried.append(row(name, "  and vans priced", episodes, max_delay=4, costs=DEAR_VANS))
    row(name, "  today's practice, likewise", episodes, today=True, max_delay=4)
    for pool, extras in SPLITS[name]:
        split = {"engineers": pool, "extra_board": extras}
        tried.append(row(name, f"Pool {sum(pool)}, extra board {sum(extras)}", episodes, **split))
        row(name, "  today's practice, likewise", episodes, today=True, **split)
    goal = GOAL_PCT[name]
    met = any(unfilled <= goal and pay <= todays_pay for unfilled, pay in tried)
    return check(met, f"{name}: at most {goal}% unfilled in turn, at no more pay than today's")


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    results = [table(name, count) for name in DISTRICTS]
    sys.exit(not all(results))
