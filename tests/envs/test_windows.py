import copy
from collections import Counter
from datetime import date

import gymnasium
import numpy as np
import pytest

import cwenv
import solvers
from tests.planning_rules import engineer_obeys, obeys
from tests.railroad import any_legal, engineer

STOP, HOUR, WEEK, HOME = 0, 1, 25, 153


def make(**keywords):
    return gymnasium.make("cwenv/Windows-v0", **keywords).unwrapped


def letters(week):
    return "".join("OW"[week >> day & 1] for day in range(7))


def fortnights(env, hour):
    """Every pattern that the masks let the first engineer at A have."""
    env.reset(seed=0)
    env.step(HOME)
    found = set()
    for first in env.step(HOUR + hour)[-1]["action_mask"].nonzero()[0]:
        twin = copy.copy(env)
        twin._builder = copy.copy(env._builder)
        seconds = twin.step(first)[-1]["action_mask"].nonzero()[0]
        assert len(seconds)
        found |= {letters(first - WEEK) + letters(second - WEEK) for second in seconds}
    return found


@pytest.mark.parametrize("days", [14, 28])
@pytest.mark.parametrize(("hour", "whole"), [(12, True), (13, True), (13, False)])
def test_the_masks_allow_exactly_what_the_rules_do(days, hour, whole):
    every = (letters(one) + letters(other) for one in range(128) for other in range(128))
    lawful = {one for one in every if obeys(one, hour, cyclic=days > 14, whole=whole)}
    assert fortnights(make(days=days, whole_days_off=whole, episodes=1), hour) == lawful


@pytest.mark.parametrize(("worked", "count"), list(enumerate([371, 350, 309, 250, 176, 91])))
def test_the_papers_pattern_counts(worked, count):
    before = engineer(
        hours=12, days="O" * (14 - worked) + "W" * worked, first_day=date(2025, 12, 22)
    )
    found = fortnights(make(days=14, after=cwenv.Roster([before]), episodes=1), 0)
    assert sum(one.count("W") == 10 for one in found) == count


def build(env, seed):
    random = np.random.default_rng(seed)
    (seen, info), total, over = env.reset(seed=seed), 0, False
    while not over:
        mask = info["action_mask"].copy()
        mask[STOP] = 0
        seen, reward, over, _, info = env.step(any_legal(mask, random))
        assert seen in env.observation_space
        total += reward
    return total, info


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("policy", ["fifo", "lookahead", lambda decision: decision.fifo])
def test_the_rewards_add_up_to_minus_the_objective_on_the_board(dense, policy):
    district = cwenv.load_district(trips=cwenv.load_district().draw_trips(1), engineers=(3, 2))
    total, info = build(make(district=district, look_alike=False, dense=dense, policy=policy), 0)
    roster = info["roster"]
    uncovered = solvers.run_episode(district, roster, district.trips, policy).kpis["uncovered"]
    assert total == pytest.approx(-(5 + 5 * uncovered))
    assert Counter(one.home for one in roster) == {"A": 3, "B": 2}
    assert all(map(engineer_obeys, roster))


def test_one_total_leaves_the_homes_free():
    env = make(engineers=3, episodes=1)
    env.reset(seed=0)
    for action in [HOME + 1, HOUR, WEEK, WEEK] * 3:
        *_, over, _, info = env.step(action)
    assert over
    assert [one.home for one in info["roster"]] == ["B"] * 3


def test_stopping_at_once_leaves_every_trip_uncovered():
    env = make()
    env.reset(seed=0)
    _, reward, over, _, info = env.step(STOP)
    assert (over, reward) == (True, -5 * info["kpis"]["trips"])


def test_the_agent_sees_the_calls_and_the_cover():
    noon = cwenv.Lane("B", "A", 7, 5, by_hour=tuple(int(hour == 12) for hour in range(24)))
    env = make(cities="A,B", lanes=[noon], engineers=(1, 3), window=6, observation="structured")
    env.reset(seed=0)
    for action in (HOME + 1, HOUR + 2, WEEK + 0b10, WEEK):
        seen, *_ = env.step(action)
    assert np.argwhere(seen["demand"]).tolist() == [[1, 24 * day + 2] for day in range(14)]
    assert np.argwhere(seen["cover"]).tolist() == [[1, hour] for hour in range(26, 32)]
    assert seen["room"].tolist() == [0.25, 0.5]


def test_an_illegal_action_is_flagged_or_refused():
    env = make()
    env.reset(seed=0)
    env.step(HOME)
    assert env.step(STOP)[-1]["illegal_action"]
    strict = make(strict=True)
    strict.reset(seed=0)
    with pytest.raises(ValueError, match="illegal"):
        strict.step(WEEK)
