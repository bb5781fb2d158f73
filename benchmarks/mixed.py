"""Random districts with every option mixed, for the legality benchmark and for tests."""

import random
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from cwenv import PAPER, STATUTE, Board, Change, Engineer, Roster, Trips, load_district, to_minute
from cwenv.board import kernels
from cwenv.board.board import whole_state
from cwenv.board.loop.events import DECISION_DUE
from cwenv.board.state.known import LONG_AGO
from cwenv.model.calendar import without_overlaps
from cwenv.model.costs import PAY_NAMES
from cwenv.model.disruption import Absence, DatedAbsence
from cwenv.model.rules import RuleSet
from cwenv.model.trips import CANCELLED, EXTRA, NOT_GIVEN, PLANNED, Actuals
from cwenv.support.clock import DAY, HOUR

FIRST_DAYS = [
    date(2026, 1, 5),
    date(2025, 12, 22),
    date(2028, 2, 19),
    date(2027, 2, 20),
    date(2026, 3, 3),
    date(2026, 10, 22),
]
NETWORKS = ["AB", "AB BC", "AB BC CD", "AB BC BD", "AB BC CA", "AB BC BD DE EB"]
CYCLES = [(5, 2), (6, 3), (11, 4), (2, 1), (20, 8)]
NEW_PRICES = ["run_around", "day_off", "unfilled"]
RULE_CHANGES: dict[str, list[object]] = {
    "max_trip_hours": [8, 10.5],
    "rest_hours": [4, 8, 11.25, 14],
    "period": ["week", "month"],
    "total_hours": [15, 30, 45, 80],
    "vans_count": [True, False],
    "limbo_hours": [0, 1.5, 5],
    "limbo_after_hours": [12, 13],
    "limbo_extends_rest": [True, False],
    "streak_by": ["days", "gaps"],
    "streak_gap_hours": [14, 20, 36],
    "streak_limit": [1, 2, 3, 4],
    "long_rest_hours": [12, 30, 60],
    "seventh_rest_hours": [40, 96],
    "held_van_is_seventh": [True, False],
    "notice_hours": [1.5, 2, 5],
    "away_notice_hours": [0, 1],
    "max_hold_hours": [9, 12, 20, 30],
    "day_start_hour": [0, 4, 23],
}
SEVERE = {
    "length_minutes": [-120, -60, 0, 60, 180, 360, 480, 600],
    "cancelled": 0.2,
    "extra": 0.2,
    "leave": 0.2,
    "sickness": 0.15,
}


def mixed_board(seed: int, most_days: int, *, own_rules: bool = True) -> Board:
    """With `own_rules`, most rule sets have some of their numbers changed."""
    chance = random.Random(seed)
    rules = chance.choice([PAPER, STATUTE])
    if own_rules:
        rules = _changed(rules, chance)
    links = [(one, other) for one, other in chance.choice(NETWORKS).split()]
    first_day = chance.choice(FIRST_DAYS)
    days = chance.randint(8, most_days)
    # On a coarse grid of times, limits are often met to the minute.
    grid = chance.choice([1, 30, 60])
    start = to_minute(first_day) + rules.day_start_hour * HOUR
    disruption = chance.choice(["none", "none", "typical", SEVERE, "recorded"])
    recorded = disruption == "recorded"
    roster = _roster(chance, links, first_day, grid)
    district = load_district(
        trips=_trips(chance, links, start, days, grid, recorded),
        links=links,
        start=first_day,
        days=days,
        rules=rules,
        van_hours=[chance.choice([0.5, 1.75, 3, 3, 6]) for _ in links],
        max_delay=chance.choice([0, 1, 2, 2, 8]),
        van_home=chance.random() < 0.1,
        van_out=chance.random() < 0.7,
        keep_days_off=chance.random() < 0.6,
        disruption=disruption,
        absences=_absences(chance, roster, first_day, days) if recorded else None,
        **_working_day(chance, roster, links, first_day, days, grid),
    )
    return Board(district, roster, district.episode_trips(seed))


def _working_day(
    chance: random.Random,
    roster: Roster,
    links: list[tuple[str, str]],
    first_day: date,
    days: int,
    grid: int,
) -> dict[str, object]:
    """The options of running a district day by day."""
    options: dict[str, object] = {"in_turn": chance.random() < 0.3}
    if chance.random() < 0.5:
        options["extra_board"] = chance.choice([0, 1, 2, 4]) * len(links)
        options["extra_cycle"] = chance.choice(CYCLES)
        options["relief_hours"] = chance.choice([4, 4, 1.5, 7])
    if chance.random() < 0.5:
        options["changes"] = _changes(chance, roster, first_day, days, grid)
    if chance.random() < 0.3:
        options["time_zone"] = chance.choice(["America/Chicago", "Europe/Warsaw"])
    if chance.random() < 0.3:
        options["costs"] = {name: chance.choice([0, 0.5, 3]) for name in NEW_PRICES}
    if chance.random() < 0.5:
        options["pay"] = {name: chance.choice([0, 7, 430]) for name in PAY_NAMES}
        options["pay"]["held_after_hours"] = chance.choice([16, 11, 0])
    return options


def _changes(
    chance: random.Random, roster: Roster, first_day: date, days: int, grid: int
) -> tuple[Change, ...]:
    """Any that overlap by the wall's clock are left out, whichever hour the day starts at."""
    changes = []
    for engineer in roster:
        for day in chance.sample(range(-1, days), chance.choice([0, 2, days // 2])):
            window = chance.randrange(0, DAY, grid), chance.choice([4 * HOUR, 12 * HOUR, DAY])
            changes.append(
                Change(engineer.name, first_day + timedelta(day), *window * (day % 3 > 0))
            )
    posted = Roster(roster.engineers, changes)
    for hour in [7, *RULE_CHANGES["day_start_hour"]] * 2:
        posted = without_overlaps(posted, hour)
    return posted.changes


def _changed(rules: RuleSet, chance: random.Random) -> RuleSet:
    names = chance.sample(sorted(RULE_CHANGES), chance.choice([0, 0, 2, 5, 9]))
    if chance.random() < 0.2:  # the usual totals are seldom reached
        names.append("total_hours")
    return replace(rules, **{name: chance.choice(RULE_CHANGES[name]) for name in names})  # type: ignore[arg-type]


def _trips(
    chance: random.Random,
    links: list[tuple[str, str]],
    start: int,
    days: int,
    grid: int,
    recorded: bool,
) -> Trips:
    cities = list(dict.fromkeys(city for link in links for city in link))
    ends = np.array([[cities.index(city) for city in link] for link in links])
    count = days * chance.choice([2, 5]) * len(links)
    draw = np.random.default_rng(chance.getrandbits(32))

    def on_grid(low: int, high: int) -> np.ndarray:
        return grid * draw.integers(low // grid, high // grid, count)

    lanes = np.concatenate([ends, ends[:, ::-1]])[draw.integers(2 * len(links), size=count)]
    departure = start + on_grid(0, days * DAY)
    longest = chance.choice([5, 9, 13]) * HOUR
    length = longest - on_grid(0, chance.choice([4 * HOUR, longest]))
    actuals = None
    if recorded:
        status = draw.choice([PLANNED] * 8 + [CANCELLED, EXTRA], count)
        leaves = departure + on_grid(-3 * HOUR, 8 * HOUR) * (status == PLANNED)
        arrives = leaves + np.maximum(grid, length + on_grid(-HOUR, 5 * HOUR))
        actuals = Actuals(leaves, arrives, status, np.full(count, NOT_GIVEN))
    return Trips(cities, lanes[:, 0], lanes[:, 1], departure, departure + length, actuals=actuals)


def _roster(
    chance: random.Random, links: list[tuple[str, str]], first_day: date, grid: int
) -> Roster:
    lanes = [*links, *((other, one) for one, other in links)]
    engineers = []
    for number in range(chance.choice([2, 5, 9, 14]) * len(links)):
        home = chance.choice(lanes)[0]
        neighbours = [away for city, away in lanes if city == home]
        on, off = chance.choice(CYCLES)
        cycle = "W" * on + "O" * off
        turn = chance.randrange(on + off)
        scattered = "".join(chance.choices("WWWO", k=chance.choice([1, 7, 14])))
        engineer = Engineer(
            name=f"E{number}",
            home=home,
            first_day=first_day + timedelta(chance.choice([0, 0, -1, -9, 2])),
            window_start=chance.randrange(0, DAY, grid),
            window_minutes=chance.choice([6 * HOUR, 10 * HOUR + 30, 12 * HOUR, DAY, DAY]),
            days=chance.choice(["W", scattered, cycle[turn:] + cycle[:turn]]),
            qualified=tuple(chance.sample(neighbours, chance.randint(0, len(neighbours)))),
        )
        engineers.append(engineer)
    return Roster(tuple(engineers))


def _absences(chance: random.Random, roster: Roster, first_day: date, days: int) -> list[Absence]:
    absences = []
    for engineer in roster:
        for _ in range(days // 15 + 1):
            first = first_day + timedelta(chance.randrange(-2, days))
            last = first + timedelta(chance.choice([0, 0, 1, 6]))
            kind = chance.choice([Absence, DatedAbsence])
            absences.append(kind(engineer.name, first, last, chance.choice(("leave", "sick"))))
    return absences


def stopped_at(start: Board, now: int) -> Board:
    """An episode under FIFO, with all done that comes before a minute and nothing else."""
    board = start.copy()
    kernels.move(whole_state(board), 0, kernels.SET_UP, 0)
    whole_state(board).boards["now"] = LONG_AGO
    while True:
        ahead = board.copy()
        deciding = kernels.move(whole_state(ahead), 0, kernels.TICK, 0) == DECISION_DUE
        if ahead.done or ahead.now >= now:
            return board
        board = ahead
        if deciding:
            kernels.move(whole_state(board), 0, kernels.APPLY, board.decision().fifo)
