"""The Board against the audit: two readings of the rules that share no code.

Each seed makes a district, a roster, trips and a dispatcher. A failure names its seed.
"""

import random
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta

import pytest

from cwenv import (
    FIRST_ENGINEER,
    HOLD,
    PAPER,
    STATUTE,
    VAN,
    Board,
    Duty,
    Engineer,
    Roster,
    Trips,
    load_district,
    to_minute,
)
from cwenv.audit import audit

HOUR, DAY = 60, 1440
FIRST_DAYS = [date(2026, 1, 5), date(2025, 12, 22), date(2028, 2, 19), date(2027, 2, 20)]
CHANGES = {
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
both = pytest.mark.parametrize("base", [PAPER, STATUTE], ids=lambda rules: rules.name)


def random_board(rng, base, most_days):
    changed = rng.sample(sorted(CHANGES), rng.choice([0, 0, 2, 5, 9]))
    changed += ["total_hours"] * (rng.random() < 0.2)  # the usual totals are seldom reached
    rules = replace(base, **{key: rng.choice(CHANGES[key]) for key in changed})
    cities = "ABCD"[: rng.randint(2, 4)]
    first_day, days = rng.choice(FIRST_DAYS), rng.randint(8, most_days)
    # On a coarse grid of times, limits are often met to the minute.
    grid = rng.choice([1, 30, 60])
    start = to_minute(first_day) + rules.day_start_hour * HOUR
    longest = rng.choice([5, 13, 13]) * HOUR
    rows = []
    for _ in range(days * rng.choice([3, 8]) * (len(cities) - 1)):
        west = rng.randrange(len(cities) - 1)
        departure = start + rng.randrange(0, days * DAY, grid)
        arrival = departure + longest - rng.randrange(0, rng.choice([4 * HOUR, longest]), grid)
        rows.append((*rng.sample([west, west + 1], 2), departure, arrival))
    district = load_district(
        trips=Trips(cities, *zip(*rows, strict=True)),
        start=first_day,
        days=days,
        rules=rules,
        van_hours=[rng.choice([0.5, 1.75, 3, 3, 6]) for _ in cities[1:]],
        max_delay=rng.choice([0, 1, 2, 2, 8]),
        van_home=rng.random() < 0.2,
    )
    around_the_clock = rng.random() < 0.5
    engineers = []
    for number in range(rng.choice([1, 2, 4, 8])):
        since = first_day + timedelta(days=rng.choice([0, 0, -1, -9, 2]))
        window = (
            (7 * HOUR, DAY, "W")
            if around_the_clock
            else (
                rng.randrange(0, DAY, grid),
                rng.choice([6 * HOUR, 10 * HOUR + 30, 12 * HOUR, DAY]),
                "".join(rng.choices("WWWO", k=rng.choice([1, 7, 14]))),
            )
        )
        engineers.append(Engineer(f"E{number}", rng.choice(cities), since, *window))
    return Board(district, Roster(engineers), district.trips)


def random_action(rng, decision, wildness):
    if rng.random() < wildness:
        return rng.randrange(len(decision.mask))
    if decision.kind == "return":
        return rng.choice([VAN, HOLD, decision.fifo])
    return rng.choice(decision.options).action if decision.options else decision.fifo


def breaches(board, duties):
    district = board.district
    return audit(duties, district.rules, roster=board.roster, start=district.horizon.start)


@both
def test_whatever_the_actions_the_audit_finds_no_breach(base):
    seen = Counter()
    for seed in range(50):
        rng = random.Random(seed)
        board, wildness = random_board(rng, base, 40), rng.choice([0, 0, 0.1, 0.6])
        while not board.done:
            decision = board.decision()
            action = random_action(rng, decision, wildness)
            legal = bool(decision.mask[action])
            assert board.step(action) == legal, f"seed {seed}"
            seen["illegal"] += not legal
        duties = board.duties()
        assert breaches(board, duties) == [], f"seed {seed}"
        last = {duty.engineer: duty.destination for duty in duties}
        assert all(last.get(one.name, one.home) == one.home for one in board.roster), f"seed {seed}"
        seen.update(duty.kind for duty in duties)
    assert min(seen["train"], seen["van"], seen["illegal"]) > 1000


def duties_of(board, engineer):
    return [duty for duty in board.duties() if duty.engineer == engineer.name]


def van_home(board, train, leaves):
    cities, van_minutes = board.district.cities, board.district.network.van_minutes
    length = van_minutes[min(cities.index(train.origin), cities.index(train.destination))]
    return Duty(train.engineer, "van", "", train.destination, train.origin, leaves, leaves + length)


def may_be_held(board, engineer):
    """By the audit alone: whether the van at the end of the longest hold would be legal."""
    own = duties_of(board, engineer)
    leaves = own[-1].end + round(board.district.rules.max_hold_hours * HOUR)
    return not breaches(board, [*own, van_home(board, own[-1], leaves)])


def smallest_legal_delay(board, engineer, trip):
    """By the audit alone: try the trip after the engineer's own duties, with the van on arrival."""
    own, rules_broken = duties_of(board, engineer), set()
    if own and own[-1].destination != engineer.home and own[-1].end > board.now:
        return None, rules_broken  # still on the way out, so not yet held: no log shows that
    for delay in range(0, board.district.max_delay * HOUR + 1, HOUR):
        start, end = trip.departure + delay, trip.arrival + delay
        tour = [Duty(engineer.name, "train", trip.id, trip.origin, trip.destination, start, end)]
        if trip.origin == engineer.home:
            tour.append(van_home(board, tour[0], end))
        found = breaches(board, own + tour)
        if not found:
            return delay, set()
        rules_broken |= {breach.rule for breach in found}
    return None, rules_broken


@both
def test_the_board_offers_exactly_what_the_audit_allows(base):
    """The converse: a Board that barred everyone would pass the test above."""
    sole_reasons = set()
    for seed in range(100, 120):
        rng = random.Random(seed)
        board = random_board(rng, base, 14)
        while not board.done:
            decision = board.decision()
            if decision.kind == "dispatch":
                index = rng.randrange(len(board.roster))
                engineer = board.roster[index]
                delay, reasons = smallest_legal_delay(board, engineer, decision.trip)
                offered = {option.engineer: option.delay for option in decision.options}
                assert offered.get(engineer) == delay, f"seed {seed}, {decision.trip}, {reasons}"
                assert decision.mask[FIRST_ENGINEER + index] == (delay is not None)
                sole_reasons |= reasons if len(reasons) == 1 else set()
            else:
                assert decision.mask[HOLD] == may_be_held(board, decision.engineer), f"seed {seed}"
            board.step(random_action(rng, decision, 0))
    limits = "trip_length rest short_hold total_hours limbo long_rest window"
    assert sole_reasons >= set(limits.split())
