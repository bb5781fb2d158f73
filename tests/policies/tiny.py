"""Episodes small enough to search to the end, with every option mixed."""

import random
from dataclasses import replace
from datetime import date, timedelta

from cwenv import PAPER, STATUTE, Board, Engineer, Roster, Trips, load_district, to_minute
from cwenv.model.disruption import Absence
from cwenv.model.trips import CANCELLED, EXTRA, PLANNED, Actuals

H = 60
# A week ends on the seventh day from here, and a month on the sixth.
FIRST_DAY = date(2026, 1, 26)
PRICES = [
    {"van": 1},
    {"van": 3, "relief": 6, "delay_hour": 1, "held_hour": 0.1},
    {"uncovered": 1, "van": 0.7, "engineer_week": 2},
]
TIGHT_RULES = [
    {},
    {},
    {"total_hours": 20},
    {"limbo_hours": 3},
    {"streak_limit": 2},
    {"streak_limit": 1, "long_rest_hours": 12},
    {"rest_hours": 4, "max_hold_hours": 9},
]


def least_by_search(board, key, best=float("inf")):
    """Every legal action at every decision, cut short only where it can no longer win."""
    so_far = board.kpis()[key]
    if board.done or so_far >= best:
        return min(so_far, best)
    for action in board.decision().mask.nonzero()[0][::-1]:
        twin = board.copy()
        twin.step(action)
        best = least_by_search(twin, key, best)
    return best


def tiny_board(seed, trips=6):
    chance = random.Random(seed)
    links = [tuple(link) for link in chance.choice(["AB", "AB", "AB BC CA"]).split()]
    lanes = [*links, *(link[::-1] for link in links)]
    busy_from = chance.choice([1, 4, 5])
    disruption = chance.choice(["none", "typical", "recorded"])
    recorded = disruption == "recorded"
    roster = Roster([_engineer(chance, number, lanes) for number in range(chance.choice([2, 3]))])
    day = FIRST_DAY + timedelta(busy_from + chance.randrange(3))
    district = load_district(
        trips=_trips(chance, lanes, busy_from, trips, recorded),
        links=links,
        start=FIRST_DAY,
        days=10,
        rules=replace(chance.choice([PAPER, STATUTE]), **chance.choice(TIGHT_RULES)),
        van_hours=[chance.choice([1, 3, 4]) for _ in links],
        max_delay=chance.choice([0, 2, 2, 5]),
        van_home=chance.random() < 0.1,
        van_out=chance.random() < 0.7,
        keep_days_off=chance.random() < 0.6,
        disruption=disruption,
        absences=[Absence("E0", day, day, chance.choice(["leave", "sick"]))] if recorded else None,
        costs=chance.choice(PRICES) if seed % 2 else None,
    )
    return Board(district, roster, district.episode_trips(seed))


def _engineer(chance, number, lanes):
    home, away = chance.choice(lanes)
    return Engineer(
        f"E{number}",
        home,
        FIRST_DAY,
        window_start=H * chance.randrange(24),
        window_minutes=H * chance.choice([12, 24, 24]),
        days=chance.choice(["W", "WWO", "OWWW", "WWWWWWOO"]),
        qualified=(away,) if chance.random() < 0.3 else (),
    )


def _trips(chance, lanes, busy_from, count, recorded):
    cities = sorted({lane[0] for lane in lanes})
    start = to_minute(FIRST_DAY + timedelta(busy_from))
    departures = sorted(start + 30 * chance.randrange(130) for _ in range(count))
    arrivals = [departs + H * chance.choice([3, 5, 7, 9, 11]) for departs in departures]
    runs = []
    for departs, arrives in zip(departures, arrivals, strict=True):
        status = chance.choice([PLANNED] * 8 + [CANCELLED, EXTRA])
        late = H * chance.choice([-2, 0, 0, 1, 5]) * (status == PLANNED)
        overrun = H * chance.choice([-1, 0, 1, 4])
        known = departs + min(late, 0) - H * chance.choice([3, 4, 20])
        runs.append((departs + late, arrives + late + overrun, status, known))
    ends = [[cities.index(city) for city in chance.choice(lanes)] for _ in departures]
    actuals = Actuals(*map(list, zip(*runs, strict=True))) if recorded else None
    return Trips(cities, *zip(*ends, strict=True), departures, arrivals, actuals=actuals)
