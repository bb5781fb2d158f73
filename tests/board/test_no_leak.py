"""Two worlds that differ only in what is not yet known look the same, and are played the same."""

import random
from datetime import timedelta
from typing import NamedTuple

import pytest

from cwenv import Board, Roster, Trips, load_district
from cwenv.board.policy import Policy, RandomPolicy, dispatcher_for
from cwenv.model.disruption import Absence
from cwenv.model.trips import CANCELLED, EXTRA, PLANNED, Actuals
from solvers import load_policy, roster_for, run_episode
from solvers.dispatchers.registry import POLICIES
from tests.railroad import MONDAY, at, engineer

H = 60
DAYS = 5
START = at(0, "07:00")


class Train(NamedTuple):
    id: str
    lane: str
    planned: int
    length: int
    late: int
    overrun: int
    status: int
    known: int


def any_train(chance, name, lane=None, planned=None, length=None):
    planned = planned or START + chance.randrange(DAYS * 24 * H)
    status = chance.choice([PLANNED] * 6 + [CANCELLED, EXTRA])
    late = chance.randrange(-3 * H, 6 * H) if status == PLANNED else 0
    known = min(planned, planned + late) - chance.randrange(3 * H, 24 * H)
    lane = lane or chance.choice(["AB", "BA", "BC", "CB"])
    length = length or chance.randrange(4 * H, 11 * H)
    return Train(name, lane, planned, length, late, chance.randrange(-H, 4 * H), status, known)


def unknown_at(now, train):
    """Whether nothing has shown yet that such a train exists."""
    return train.known > now and (train.status == EXTRA or train.planned >= now + 24 * H)


def other_trains(chance, trains, now):
    """Whatever cannot be known at `now` is drawn again."""
    others = [any_train(chance, f"N{number}") for number in range(len(trains))]
    others = [train for train in others if unknown_at(now, train)]
    for train in trains:
        if unknown_at(now, train):
            continue
        again = any_train(chance, *train[:4])
        if min(train.known, again.known) > now and again.status != EXTRA:
            train = again
        elif train.planned + train.late + train.length + min(train.overrun, again.overrun) > now:
            train = train._replace(overrun=again.overrun)
        others.append(train)
    return others


def any_sickness(chance, roster):
    """Each sick day, after the minute at which it is learned."""
    return [
        (at(day, "07:00") + (one.window_start - 7 * H) % (24 * H) - 12 * H, one.name, day)
        for one in roster
        for day in range(DAYS + 1)
        if chance.random() < 0.2
    ]


def world(trains, sickness, options):
    cities = "ABC"
    column = Train(*map(list, zip(*trains, strict=True)))
    leaves = [train.planned + train.late for train in trains]
    arrives = [sum(train[2:6]) for train in trains]
    trips = Trips(
        cities,
        [cities.index(lane[0]) for lane in column.lane],
        [cities.index(lane[1]) for lane in column.lane],
        column.planned,
        [train.planned + train.length for train in trains],
        column.id,
        actuals=Actuals(leaves, arrives, column.status, column.known),
    )
    absences = [Absence("E0", MONDAY + timedelta(3), MONDAY + timedelta(4), "leave")]
    for _, name, day in sickness:
        absences.append(Absence(name, MONDAY + timedelta(day), MONDAY + timedelta(day), "sick"))
    return {"trips": trips, "absences": absences, "disruption": "recorded", **options}


def two_worlds(seed):
    """The options of each, their roster, and the last minute at which they must look the same."""
    chance = random.Random(seed)
    now = START + chance.randrange(36 * H, 72 * H)
    roster = Roster(
        [
            engineer(
                f"E{number}",
                "ABBC"[number % 4],
                f"{chance.randrange(24)}:00",
                chance.choice([12, 24]),
                chance.choice(["W", "WWWOO", "OWWWW", "WWOWW"]),
                MONDAY - timedelta(5),
            )
            for number in range(10)
        ]
    )
    options = {
        "cities": "A,B,C",
        "start": MONDAY,
        "days": DAYS,
        "van_out": seed % 3 != 2,
        "keep_days_off": seed % 2 == 0,
        "rules": chance.choice(["paper", "statute"]),
        "costs": chance.choice([None, {"van": 1}]),
    }
    trains = [any_train(chance, f"T{number}") for number in range(8 * DAYS)]
    sickness = any_sickness(chance, roster)
    other_sickness = [one for one in sickness if one[0] <= now]
    other_sickness += [one for one in any_sickness(chance, roster) if one[0] > now]
    first = world(trains, sickness, options)
    second = world(other_trains(chance, trains, now), other_sickness, options)
    return first, second, roster, now


def seen_until(now, options, roster, policy):
    """All that a policy is shown and answers, up to the first decision after `now`."""
    district = load_district(**options)
    board = Board(district, roster, district.episode_trips())
    decide = dispatcher_for(load_policy(policy), board, seed=1)
    seen = []
    while not board.done and board.now <= now:
        decision = board.decision()
        action = decide(decision)
        shown = decision.kind, decision.now, decision.trip, decision.engineer, decision.lineup
        offered = decision.options, decision.mask.tolist(), decision.observation.tolist()
        seen.append((*shown, *offered, decision.fifo, action))
        board.step(action)
    return seen


@pytest.mark.parametrize("policy", [name for name in POLICIES if name != "hindsight"])
def test_no_policy_can_tell_the_worlds_apart_before_the_news(policy):
    for seed in range(12 if policy in ("fifo", "random") else 3):
        first, second, roster, now = two_worlds(seed)
        seen = seen_until(now, first, roster, policy)
        assert len(seen) > 5
        assert seen == seen_until(now, second, roster, policy), f"seed {seed}"


def test_the_worlds_do_differ_soon_after():
    for seed in range(12):
        first, second, roster, now = two_worlds(seed)
        later = now + 12 * H
        assert seen_until(later, first, roster, "fifo") != seen_until(later, second, roster, "fifo")


class Peeking(Policy):
    name = "peeking"

    def __init__(self):
        self.seeds = []

    def start(self, briefing):
        self.seeds.append(briefing.seed)
        return lambda decision: decision.fifo


class PeekingRandom(Peeking, RandomPolicy):
    name = "random"


@pytest.mark.parametrize("kind", [Peeking, PeekingRandom])
def test_a_policy_has_a_seed_of_its_own_that_does_not_draw_its_episode(kind):
    district = load_district(practice=True, days=3)
    roster = roster_for(district, "staggered").roster
    policy = kind()
    for seed in (0, 1, 3 << 60, 0):
        trips = district.draw_trips(seed)
        run_episode(district, roster, trips, policy, seed=seed)
        assert district.draw_trips(policy.seeds[-1]) != trips
    assert len(set(policy.seeds)) == 3
    assert max(policy.seeds) < 2**32


HEADER = "origin,destination,departure,arrival,actual_departure,actual_arrival,status"
EARLIER = "A,B,2026-01-05 10:00,2026-01-05 16:00,2026-01-05 15:00,2026-01-05 21:00,"
UNPLANNED = "A,B,2026-01-05 11:00,2026-01-05 17:00,,,extra"
LATER = "B,A,2026-01-05 12:00,2026-01-05 18:00,,,"


@pytest.mark.parametrize("rows", [(EARLIER, LATER), (LATER, EARLIER), (EARLIER, UNPLANNED, LATER)])
def test_made_ids_tell_of_no_extra_and_no_late_train(rows, tmp_path):
    path = tmp_path / "trips.csv"
    path.write_text("\n".join([HEADER, *rows]))
    read = load_district(trips=path, disruption="recorded").trips
    columns = (read.origin, read.destination, read.departure, read.arrival)
    built = Trips(read.cities, *columns, actuals=read.actuals)
    assert read.as_planned().ids == built.as_planned().ids == ("T1", "T2")
