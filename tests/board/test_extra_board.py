"""A finite extra board, calling in turn, and pay."""

import math
import random
from collections import Counter, defaultdict
from datetime import date

import gymnasium
import pytest

from benchmarks.mixed import mixed_board
from cwenv import EXTRA_BOARD, FIRST_ENGINEER, WAIT, Bar, InputError, Roster, load_district
from cwenv.model.costs import Pay
from cwenv.model.crew import Person
from tests.railroad import at, board, engineer, ran, recorded, take_all

IDLE = [engineer(days="O")]
ALWAYS_ON = "27-1"  # which has no break in the days used here


def work(episode):
    while not episode.done:
        episode.step(episode.decision().fifo)
    return [(row.engineer, row.kind, row.start, row.end) for row in episode.duties()]


def test_an_extra_engineer_takes_what_the_pool_leaves_and_comes_back_by_van():
    rows = ("AB", at(1, "12:00"), 300), ("BA", at(2, "06:00"), 300)
    episode = board(*rows, crew=IDLE, extra_board="1,0", extra_cycle=ALWAYS_ON)
    assert work(episode) == [
        ("X1", "train", at(1, "12:00"), at(1, "17:00")),
        ("X1", "van", at(1, "17:00"), at(1, "20:00")),
    ]
    kpis = episode.kpis()
    assert (kpis["uncovered"], kpis["unfilled"], kpis["unfilled_pct"]) == (2, 1, 50)
    assert (kpis["engineers"], kpis["extra_engineers"], kpis["van_rides"]) == (1, 1, 0)


@pytest.mark.parametrize(
    ("departs", "waited", "unfilled"), [("01:00", 8, 0), ("00:59", 0, 1), ("08:30", 1, 0)]
)
def test_a_job_waits_whole_hours_up_to_eight(departs, waited, unfilled):
    """Home at 20:00, so the next train can leave at 09:00."""
    rows = ("AB", at(1, "12:00"), 300), ("AB", at(2, departs), 300)
    episode = board(*rows, crew=IDLE, extra_board="1,0", extra_cycle=ALWAYS_ON)
    work(episode)
    assert (episode.kpis()["extra_wait_hours"], episode.kpis()["unfilled"]) == (waited, unfilled)


def test_the_least_delay_comes_before_the_turn():
    rows = [("AB", at(1, "12:00"), 300), ("AB", at(1, "13:00"), 60), ("AB", at(2, "06:00"), 60)]
    episode = board(*rows, crew=IDLE, extra_board="2,0", extra_cycle=ALWAYS_ON)
    first, second, third = [name for name, kind, *_ in work(episode) if kind == "train"]
    assert first != second == third


@pytest.mark.parametrize("homes", ["1,0", "0,1"])
def test_a_relief_is_called_when_the_train_stops_from_either_end(homes):
    row = ran("AB", at(1, "08:00"), 660, overrun=120)
    episode = recorded(row, extra_board=homes, extra_cycle=ALWAYS_ON, pay={"trip": 400})
    assert work(episode) == [
        ("Ann", "train", at(1, "08:00"), at(1, "20:00")),
        ("Ann", "relief", at(1, "20:00"), at(1, "23:00")),
        ("X1", "recrew", at(1, "23:00"), at(2, "03:00")),
    ]
    kpis = episode.kpis()
    assert (kpis["extra_jobs_pct"], kpis["unfilled"], kpis["pay"]) == (100, 0, 800)


def test_with_nobody_on_the_extra_board_every_job_is_unfilled():
    rows = ran("AB", at(1, "08:00"), 660, overrun=120), ran("BA", at(1, "09:00"), 300)
    episode = recorded(*rows, extra_board=0, costs={"unfilled": 100, "van": 0})
    work(episode)
    assert (episode.kpis()["unfilled"], episode.kpis()["cost"]) == (2, 200 + 5 + 1)


def test_extra_engineers_keep_their_breaks_and_take_them_in_turns():
    district = load_district(extra_board="2,2")
    extras = district.extra_roster(Roster([engineer("X1")]))
    assert [extra.name for extra in extras] == ["XX1", "XX2", "XX3", "XX4"]
    assert all(sorted(extra.days) == sorted("WWWWWWOOO") for extra in extras)
    assert ("O", "O") not in zip(extras[0].days, extras[1].days, strict=True)
    later = load_district(extra_board="2,2", start=date(2026, 2, 2)).extra_roster(Roster([]))
    assert (later[0].first_day - extras[0].first_day).days % 9 == 0
    assert later[0].days == extras[0].days


def test_a_crew_list_may_name_the_extra_board():
    crew = [Person("Ann", "A"), Person("Xia", "B", board="extra")]
    district = load_district(crew=crew)
    assert (district.caps, district.extra_counts) == ((1, 0), (0, 1))
    with pytest.raises(InputError, match="leave extra_board out"):
        load_district(crew=crew, extra_board=2)


@pytest.mark.parametrize(
    ("action", "run_arounds"), [(FIRST_ENGINEER, 0), (FIRST_ENGINEER + 1, 1), (EXTRA_BOARD, 1)]
)
def test_the_first_out_is_owed_a_run_around(action, run_arounds):
    options = {"pay": {"run_around": 50}, "costs": {"run_around": 2, "uncovered": 0, "van": 0}}
    episode = board(("AB", at(1, "12:00"), 300), crew=[engineer(), engineer("Bob")], **options)
    episode.step(action)
    work(episode)
    kpis = episode.kpis()
    assert (kpis["run_arounds"], kpis["pay"], kpis["cost"]) == tuple(
        run_arounds * n for n in (1, 50, 2)
    )


@pytest.mark.parametrize(
    ("action", "run_arounds"), [(WAIT, 0), (FIRST_ENGINEER, 0), (FIRST_ENGINEER + 1, 1)]
)
def test_to_wait_at_a_position_passes_nobody_over(action, run_arounds):
    episode = board(("BA", at(1, "18:00"), 300), crew=[engineer(), engineer("Bob")], van_out=True)
    episode.step(action)
    assert episode.kpis()["run_arounds"] == run_arounds


def test_in_turn_only_the_first_out_is_offered():
    episode = board(("AB", at(1, "12:00"), 300), crew=[engineer(), engineer("Bob")], in_turn=True)
    decision = episode.decision()
    assert [option.engineer.name for option in decision.options] == ["Ann"]
    assert decision.mask.tolist() == [1, 0, 0, 1, 0]
    assert episode.bar(1, 0) is Bar.OUT_OF_TURN
    assert not episode.step(FIRST_ENGINEER + 1)
    assert (episode.kpis()["uncovered"], episode.kpis()["run_arounds"]) == (1, 1)


def test_pay_worked_out_by_hand():
    """Ann drives out, is held 27 h and comes home by van. Bob and X1 do nothing."""
    rates = {"trip": 400, "deadhead": 150, "held_hour": 30, "van_fare": 90, "hotel": 80}
    rates |= {"guarantee_week": 400, "extra_guarantee_week": 300, "overhead_week": 10}
    crew = [engineer(), engineer("Bob", days="O")]
    options = {"rules": {"max_hold_hours": 27}, "pay": rates, "extra_board": "0,1", "days": 14}
    episode = board(("AB", at(1, "12:00"), 300), crew=crew, **options)
    take_all(episode, hold=True)
    assert episode.kpis()["pay"] == max(400 + 150 + 8 * 30, 800) + 800 + 600 + 90 + 80 + 3 * 2 * 10
    assert episode.kpis()["held_away_hours"] == 27


@pytest.mark.parametrize(
    ("departs", "night"), [("21:59", 0), ("22:00", 100), ("05:59", 100), ("06:00", 0)]
)
def test_a_night_start_is_from_ten_until_six(departs, night):
    episode = board(("AB", at(2, departs), 300))
    work(episode)
    assert episode.kpis()["night_starts_pct"] == night


def pay_from_the_log(episode, owed):
    district = episode.district
    rates = district.pay or Pay()
    weeks = district.horizon.days / 7
    logs = defaultdict(list)
    for duty in episode.duties():
        logs[duty.engineer].append(duty)
    rest = 60 * min(district.rules.rest_hours, district.rules.max_hold_hours)
    total = 0
    for person in episode.everyone:
        earned = rates.run_around * owed[person.name]
        before = None
        for duty in logs[person.name]:
            rides = duty.kind in ("van", "relief")
            earned += rates.deadhead if rides else rates.trip
            total += rates.van_fare * rides
            held = duty.start - before.end if before and before.destination != person.home else 0
            on_duty = before and before.kind == "van" and duty.kind == "train"
            if on_duty:  # after a van out, a wait is a hold only if it has a rest and a call in it
                rest_and_call = 60 * (district.rules.rest_hours + district.rules.away_notice_hours)
                held *= held >= rest_and_call
            if held >= rest:
                total += rates.hotel
                past = range(held - round(60 * rates.held_after_hours))
                earned += rates.held_hour * sum(minute % 1440 < 480 for minute in past) / 60
            before = duty
        is_extra = person not in episode.roster.engineers
        guarantee = rates.extra_guarantee_week if is_extra else rates.guarantee_week
        total += max(earned, guarantee * weeks) + rates.overhead_week * weeks
    return total


def test_the_books_balance():
    seen = Counter()
    for seed in range(50):
        chance = random.Random(seed)
        episode = mixed_board(seed, 14)
        owed = Counter()
        while not episode.done:
            decision = episode.decision()
            action = chance.choice([decision.fifo, chance.choice(decision.mask.nonzero()[0])])
            waits = decision.kind == "position" and action == WAIT
            if decision.options and action != decision.options[0].action and not waits:
                owed[decision.options[0].engineer.name] += 1
            episode.step(action)
        kpis = episode.kpis()
        assert kpis["run_arounds"] == owed.total(), f"seed {seed}"
        assert math.isclose(kpis["pay"], pay_from_the_log(episode, owed)), f"seed {seed}"
        if not episode.district.has_extra_board:
            assert kpis["unfilled"] == 0
            continue
        pool = {person.name for person in episode.roster}
        rows = Counter((duty.kind, duty.engineer in pool) for duty in episode.duties())
        jobs = kpis["trips"] - rows["train", True] + rows["relief", True] + rows["relief", False]
        assert jobs == rows["train", False] + rows["recrew", False] + kpis["unfilled"], (
            f"seed {seed}"
        )
        assert (kpis["reliefs"], kpis["extra_reliefs"]) == (
            rows["relief", True],
            rows["relief", False],
        )
        once = Counter((duty.kind, duty.trip) for duty in episode.duties() if duty.trip)
        assert set(once.values()) <= {1}, f"seed {seed}"
        seen.update(rows | Counter(unfilled=kpis["unfilled"]))
    assert min(seen["train", False], seen["recrew", False], seen["unfilled"]) > 30


def test_an_extra_board_changes_nothing_that_fifo_does_with_the_pool():
    for extra_board in ("0,0", "2,2"):
        both = []
        for options in ({}, {"extra_board": extra_board}):
            env = gymnasium.make("cwenv/Dispatch-v1", practice=True, **options)
            env.reset(seed=5)
            episode = env.unwrapped.board()
            both.append([row for row in work(episode) if not row[0].startswith("X")])
        assert both[0] == both[1]


def test_rewards_add_up_to_the_cost_under_the_new_prices():
    costs = {"run_around": 0.7, "day_off": 3, "unfilled": 11}
    keywords = {"disruption": "typical", "van_out": True, "extra_board": "1,1", "costs": costs}
    envs = gymnasium.make_vec("cwenv/Dispatch-v1", 1, in_turn=True, pay={"trip": 1}, **keywords)
    _, info = envs.reset(seed=0)
    chance = random.Random(0)
    total = 0
    while "kpis" not in info:
        assert info["action_mask"][0, FIRST_ENGINEER:].sum() <= 1
        legal = info["action_mask"][0].nonzero()[0]
        _, reward, _, _, info = envs.step([chance.choice([legal[-1], *legal])])
        total += reward[0]
    kpis = {key: value[0] for key, value in info["kpis"].items()}
    assert math.isclose(-total, kpis["cost"])
    assert min(kpis["unfilled"], kpis["run_arounds"], 100 - kpis["days_off_kept_pct"]) > 0
    assert kpis["pay"] == envs.unwrapped.board(0).kpis()["pay"] > kpis["covered"]


@pytest.mark.parametrize("option", [{"extra_board": 2}, {"in_turn": True}])
def test_the_first_environment_refuses_what_it_cannot_show(option):
    with pytest.raises(InputError, match="Use cwenv/Dispatch-v1"):
        gymnasium.make("cwenv/Dispatch-v0", **option)
