"""Districts and rosters that mix the options of c50f001, made through its public names alone.

Recorded results stand on every draw here, so nothing in this file may change.
"""

import random
import tempfile
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from pathlib import Path

import cwenv
import solvers

BUILT_IN = {
    "two-city": {},
    "two-city in practice": {"practice": True},
    "three-city in practice": {"practice": True, "rules": "statute", "costs": {"van": 0.1}},
    "hub": {"van_out": True, "days": 14},
    "hub in practice": {"practice": True, "cycle": "6-3", "days": 21},
}
NETWORKS = ["AB", "AB BC", "AB BC BD", "AB BC CA", "AB BC BD DE EB"]
CYCLES = [(5, 2), (6, 3), (11, 4), (2, 1)]
RULE_CHANGES = {
    "max_trip_hours": [10.5],
    "rest_hours": [8, 11.25],
    "total_hours": [30, 45],
    "limbo_hours": [0.5, 1.5],
    "streak_limit": [2, 3],
    "notice_hours": [1.5, 4],
    "max_hold_hours": [12, 20],
    "lineup_hours": [12, 36],
    "day_start_hour": [0, 4],
}
SEVERE = {
    "length_minutes": [-120, -60, 0, 60, 180, 360, 480, 600],
    "cancelled": 0.2,
    "extra": 0.2,
    "leave": 0.2,
    "sickness": 0.15,
}
DISRUPTIONS = ["none", "typical", SEVERE, "recorded"]
PRICES = {"uncovered": 900, "delay_hour": 40, "van": 150, "held_hour": 12, "relief": 300}


@cache
def setting(name):
    """A built-in district with its shipped or staggered roster, or for a number a made-up one."""
    if name in BUILT_IN:
        district = cwenv.load_district(name.split()[0], **BUILT_IN[name])
        planner = "robust" if name.startswith("two-city") else "staggered"
        return district, solvers.roster_for(district, planner).roster
    chance = random.Random(name)
    links = [tuple(link) for link in NETWORKS[name % 5].split()]
    lanes = [*links, *(link[::-1] for link in links)]
    start = date(2026, 1, 31) - timedelta(chance.randrange(9))
    rules = [cwenv.PAPER, cwenv.STATUTE][name // 4 % 2]
    changed = chance.sample(sorted(RULE_CHANGES), chance.choice([0, 0, 2, 4]))
    options = {
        "links": links,
        "start": start,
        "days": chance.randint(8, 18),
        "rules": replace(rules, **{key: chance.choice(RULE_CHANGES[key]) for key in changed}),
        "max_delay": chance.choice([0, 1, 2, 2, 8]),
        "van_hours": [chance.choice([0.5, 1.75, 3, 6]) for _ in links],
        "van_home": chance.random() < 0.1,
        "van_out": chance.random() < 0.7,
        "keep_days_off": chance.random() < 0.6,
        "costs": chance.choice([None, PRICES, PRICES | {"engineer_week": 2000}]),
    }
    demand = [
        cwenv.Lane(*lane, chance.uniform(12, 36) / len(links), chance.uniform(3, 11), max_hours=12)
        for lane in lanes
    ]
    count = chance.choice([3, 6, 12]) + len(lanes)
    roster = cwenv.Roster([_engineer(f"E{n}", chance, lanes, start) for n in range(count)])
    disruption = DISRUPTIONS[name % 4]
    if disruption != "recorded":
        return cwenv.load_district(lanes=demand, disruption=disruption, **options), roster
    records = cwenv.load_district(lanes=demand, disruption=SEVERE, **options).draw_trips(name)
    with tempfile.TemporaryDirectory() as folder:
        trips = Path(folder, "trips.csv")
        cwenv.write_trips(trips, records)
        absences = Path(folder, "absences.csv")
        absences.write_text(_absences(chance, roster, start))
        own = {"trips": trips, "absences": absences, "disruption": "recorded"}
        return cwenv.load_district(**own, **options), roster


def _engineer(name, chance, lanes, start):
    home = chance.choice(lanes)[0]
    neighbours = [away for city, away in lanes if city == home]
    on, off = chance.choice(CYCLES)
    cycle = "W" * on + "O" * off
    turn = chance.randrange(on + off)
    scattered = "".join(chance.choices("WWWO", k=14))
    return cwenv.Engineer(
        name=name,
        home=home,
        first_day=start + timedelta(chance.choice([0, 0, -1, -9, 2])),
        window_start=chance.randrange(0, 1440, 30),
        window_minutes=chance.choice([360, 630, 720, 720, 1440, 1440]),
        days=chance.choice(["W", scattered, cycle[turn:] + cycle[:turn]]),
        qualified=tuple(chance.sample(neighbours, chance.randint(0, len(neighbours)))),
    )


def _absences(chance, roster, start):
    rows = ["engineer,first_day,last_day,kind"]
    for engineer in roster:
        first = start + timedelta(chance.randrange(-2, 12))
        last = first + timedelta(chance.choice([0, 0, 1, 4]))
        rows.append(f"{engineer.name},{first},{last},{chance.choice(['leave', 'sick'])}")
    return "\n".join(rows) + "\n"
