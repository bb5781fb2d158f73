"""Small railroads written by hand. Day 0 is Monday 2026-01-05, and times are on the clock."""

from dataclasses import replace
from datetime import date, datetime, timedelta

import numpy as np

from cwenv import (
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HOLD,
    VAN,
    Board,
    Engineer,
    Lane,
    Roster,
    Trips,
    load_district,
    to_minute,
)
from cwenv.model.disruption import Absence
from cwenv.model.trips import STATUS_WORDS, Actuals

MONDAY = date(2026, 1, 5)


def at(day, clock):
    return to_minute(datetime.fromisoformat(f"{MONDAY + timedelta(day)}T{clock}"))


def engineer(name="Ann", home="A", opens="07:00", hours=24, days="W", first_day=MONDAY):
    hour, minute = map(int, opens.split(":"))
    return Engineer(name, home, first_day, 60 * hour + minute, round(60 * hours), days)


def trips(*rows, cities="AB"):
    """From rows such as ("AB", departure, minutes)."""
    return Trips(
        list(cities),
        [cities.index(lane[0]) for lane, _, _ in rows],
        [cities.index(lane[1]) for lane, _, _ in rows],
        [departs for _, departs, _ in rows],
        [departs + length for _, departs, length in rows],
    )


def board(*rows, crew=None, cities="AB", max_delay=0, days=42, start=MONDAY, **options):
    own = trips(*rows, cities=cities)
    district = load_district(trips=own, start=start, days=days, max_delay=max_delay, **options)
    return Board(district, Roster(crew or [engineer()]), own)


def ran(lane, departs, length, late=0, overrun=0, status="", known=None):
    """A trip for `recorded`. Unless `known` says when, a change is known as late as it may be."""
    known = min(departs, departs + late) - 180 if known is None else known
    actual = (departs + late, departs + late + length + overrun, STATUS_WORDS.index(status), known)
    return (lane, departs, length), actual


def recorded(*rows, crew=None, cities="AB", absent=(), max_delay=0, days=42, **options):
    """A Board that runs rows of `ran`. `absent` holds Ann's (first day, last day, kind)."""
    rows = sorted(rows, key=lambda row: row[0][1])
    own = trips(*(plan for plan, _ in rows), cities=cities)
    own.actuals = Actuals(*np.array([actual for _, actual in rows]).T)
    absences = [
        Absence("Ann", MONDAY + timedelta(first), MONDAY + timedelta(last), kind)
        for first, last, kind in absent
    ]
    district = load_district(
        trips=own,
        start=MONDAY,
        days=days,
        max_delay=max_delay,
        disruption="recorded",
        absences=absences,
        **options,
    )
    return Board(district, Roster(crew or [engineer()]), own)


def take_all(board, hold=False):
    """The first engineer takes each trip and van out that they may. Gives the decisions met."""
    met = []
    while not board.done:
        decision = board.decision()
        met.append(decision)
        wanted = (HOLD if hold else VAN) if decision.kind == "return" else FIRST_ENGINEER
        board.step(wanted)
    return met


def legs(board):
    return [(d.kind, d.origin + d.destination, d.start, d.end) for d in board.duties()]


def drive(board, hold=False):
    """The first engineer takes all that they may. Gives each trip's delay, or its bar."""
    outcomes = []
    while not board.done:
        decision = board.decision()
        if decision.kind == "return":
            wanted = hold(len(outcomes) - 1) if callable(hold) else hold
            assert board.step(HOLD if wanted else VAN)
            continue
        own = [option for option in decision.options if option.action == FIRST_ENGINEER]
        outcomes.append(own[0].delay if own else board.bar(0, len(outcomes)).name)
        assert board.step(FIRST_ENGINEER if own else EXTRA_BOARD)
    return outcomes


def random_district(seed, days=(3, 20), per_week=(5, 25), crew=(1, 9)):
    """A district and a roster of any shape, with limits low enough to bind."""
    random = np.random.default_rng(seed)
    cities = "ABCD"[: random.integers(2, 5)]
    pairs = [
        (a, b)
        for i in range(len(cities) - 1)
        for a, b in (cities[i : i + 2], cities[i : i + 2][::-1])
    ]
    lanes = [
        Lane(a, b, random.uniform(*per_week), random.uniform(3, 12), max_hours=12.5)
        for a, b in pairs
    ]
    rules = load_district(rules=str(random.choice(["paper", "statute"]))).rules
    if random.random() < 0.5:
        rules = replace(
            rules,
            total_hours=int(random.integers(20, 60)),
            limbo_hours=3,
            streak_limit=int(random.integers(2, 5)),
        )
    start = date(2026, 1, 31) - timedelta(int(random.integers(6)))
    district = load_district(
        cities=list(cities),
        lanes=lanes,
        start=start,
        days=int(random.integers(*days)),
        rules=rules,
        max_delay=int(random.choice([0, 2, 2, 5])),
        van_hours=random.uniform(1, 4),
        van_home=bool(random.random() < 0.15),
    )
    roster = Roster(
        [
            engineer(
                f"E{number}",
                str(random.choice(list(cities))),
                f"{random.integers(24)}:00",
                random.choice([8, 12, 24, 24]),
                str(random.choice(["W", "WWWWWOO", "OWW"])),
                start,
            )
            for number in range(random.integers(*crew))
        ]
    )
    return district, roster


def any_legal(masks, random):
    return (masks * (1 + random.random(masks.shape))).argmax(-1)
