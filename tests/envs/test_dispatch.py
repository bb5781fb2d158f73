import copy
import json
import pickle
import subprocess
import sys
import warnings
import zlib
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import cwenv
import solvers
from cwenv.audit import audit
from tests.railroad import any_legal, at, engineer, random_district, trips


def make(**keywords):
    return gymnasium.make("cwenv/Dispatch-v0", **keywords)


def play(env, seed=None, chooser=0):
    """Each step of an episode under random legal actions."""
    random = np.random.default_rng(chooser)
    seen, info = env.reset(seed=seed)
    steps, over = [(seen, 0, info)], False
    while not over:
        seen, reward, over, truncated, info = env.step(any_legal(info["action_mask"], random))
        assert not truncated
        steps.append((seen, reward, info))
    return steps


@pytest.mark.parametrize("name", ["Dispatch", "Windows"])
@pytest.mark.parametrize(
    "keywords", [{}, {"district": "three-city", "rules": "statute", "observation": "structured"}]
)
def test_gymnasiums_checker_has_no_warning(name, keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.filterwarnings("ignore", ".*-v0 is out of date")
        check_env(gymnasium.make(f"cwenv/{name}-v0", render_mode="ansi", **keywords).unwrapped)


@pytest.mark.filterwarnings("ignore::cwenv.InputWarning")
@pytest.mark.parametrize("seed", range(10))
def test_any_actions_stay_in_the_space_and_within_the_law(seed):
    district, roster = random_district(seed)
    env, random = make(district=district, roster=roster), np.random.default_rng(seed)
    seen, info = env.reset(seed=seed)
    over = False
    while not over:
        mask = info["action_mask"]
        assert mask.dtype == np.int8
        assert np.array_equal(mask, env.unwrapped.action_masks())
        action = any_legal(mask, random) if random.random() < 0.7 else random.integers(len(mask))
        seen, _, over, _, info = env.step(action)
        assert info["illegal_action"] == (not mask[action])
        assert seen in env.observation_space
    duties = env.unwrapped.board().duties()
    assert audit(duties, district.rules, roster=roster, start=district.horizon.start) == []


def test_the_rewards_add_up_to_the_costs():
    steps = play(
        make(costs={"uncovered": 7, "delay_hour": 0.5, "van": 0.25, "held_hour": 0.125}), 1
    )
    kpis = steps[-1][2]["kpis"]
    delay = kpis["delay_hours_per_trip"] * kpis["trips"]
    cost = 7 * kpis["uncovered"] + delay / 2 + kpis["van_rides"] / 4 + kpis["held_away_hours"] / 8
    assert sum(reward for _, reward, _ in steps) == pytest.approx(-cost)


@pytest.mark.filterwarnings("ignore::cwenv.InputWarning")
def test_each_field_of_an_observation():
    own = trips(
        ("AB", at(1, "12:00"), 660), ("BA", at(2, "05:00"), 360), ("AB", at(2, "09:00"), 300)
    )
    crew = cwenv.Roster(
        [engineer(opens="10:00", hours=6, days="WWOW"), engineer("Bo", "B", "08:00", 12)]
    )
    env = make(trips=own, roster=crew, start="2026-01-05", days=3, observation="structured")

    def named(seen):
        return (
            dict(zip(cwenv.DECISION_FIELDS, seen["decision"], strict=True)),
            *(dict(zip(cwenv.ENGINEER_FIELDS, row, strict=True)) for row in seen["engineers"]),
            *(dict(zip(cwenv.LINEUP_FIELDS, row, strict=True)) for row in seen["lineup"][:2]),
        )

    def holds(fields, **expected):
        assert {name: value for name, value in fields.items() if value} == pytest.approx(expected)

    decision, ann, bo, coming, beyond = named(env.reset()[0])  # Tuesday 09:00
    rules = {"max_delay": 2 / 8, "rest": 10 / 24, "notice": 3 / 24, "away_notice": 1.5 / 24}
    rules |= {"max_hold": 15 / 24, "lineup": 1 / 3, "total": 70 / 744, "limbo": 7.5 / 72}
    times = {
        "time_of_day": 9 / 24,
        "day_of_week": 33 / 168,
        "horizon_left": 46 / 72,
        "period_left": 142 / 168,
    }
    holds(
        decision,
        dispatch=1,
        toward=1,
        length=11 / 24,
        van=3 / 24,
        limbo_after=12 / 72,
        **rules,
        **times,
    )
    fresh = {"arrival": -1, "hours_left": 1, "limbo_left": 1}
    holds(
        ann,
        candidate=1,
        delay=1 / 8,
        window_in=1 / 24,
        window_length=1 / 4,
        on_0=1,
        on_1=1,
        on_3=1,
        **fresh,
    )
    every_day = {f"on_{day}": 1 for day in range(4)}
    holds(
        bo,
        home=1,
        city=1,
        on_call=1,
        waited=1 / 24,
        window_in=23 / 24,
        window_length=1 / 2,
        **every_day,
        **fresh,
    )
    holds(coming, present=1, departs_in=20 / 24, origin=1, length=6 / 24, van=3 / 24)
    holds(beyond)
    env.step(3)
    _, ann, *_ = named(env.step(cwenv.VAN)[0])  # Wednesday 02:00: home at 03:00, with 2 h of limbo
    used = {"hours_left": 59 / 70, "limbo_left": 5.5 / 7.5, "streak": 1 / 7}
    holds(
        ann,
        homeward=1,
        arrival=1 / 24,
        rest_left=11 / 72,
        window_in=8 / 24,
        window_length=1 / 4,
        on_0=1,
        on_2=1,
        on_3=1,
        **used,
    )


@pytest.mark.parametrize("seed", range(6))
def test_trips_beyond_the_lineup_never_change_an_observation(seed):
    district = cwenv.load_district("three-city", days=8)
    one, other, cut = (
        district.draw_trips(seed),
        district.draw_trips(seed + 100),
        at(2 + seed % 4, "13:00"),
    )
    rows = [
        (t.origin + t.destination, t.departure, t.arrival - t.departure)
        for t in one
        if t.departure < cut
    ]
    rows += [
        (t.origin + t.destination, t.departure, t.arrival - t.departure)
        for t in other
        if t.departure >= cut
    ]
    options = {"start": "2026-01-05", "days": 8, "engineers": (4, 8, 4)}
    envs = [make(trips=own, **options) for own in (one, trips(*rows, cities="ABC"))]
    random, steps = np.random.default_rng(seed), [env.reset() for env in envs]
    while envs[0].unwrapped.board().now + 1440 <= cut:
        assert np.array_equal(steps[0][0], steps[1][0])
        action = any_legal(steps[0][-1]["action_mask"], random)
        steps = [env.step(action) for env in envs]
    for _ in range(30):
        steps = [env.step(0) for env in envs]
        if not np.array_equal(steps[0][0], steps[1][0]):
            return
    pytest.fail("The later trips never came into view.")


def test_a_seed_repeats_in_another_process_and_unseeded_resets_differ():
    env = make()
    code = "import cwenv, gymnasium, zlib; env = gymnasium.make('cwenv/Dispatch-v0'); "
    code += "print(zlib.crc32(env.reset(seed=5)[0]))"
    elsewhere = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert int(elsewhere.stdout) == zlib.crc32(env.reset(seed=5)[0])
    assert env.unwrapped.board().trips == cwenv.load_district().draw_trips(5)
    assert (
        len(
            {env.reset()[0].tobytes() for _ in range(5)}
            | {make().reset()[0].tobytes() for _ in range(2)}
        )
        == 7
    )


def test_strict_names_the_rule_and_leaves_the_episode_as_it_was():
    env = make(strict=True)
    env.reset(seed=0)
    before = env.unwrapped.board()
    barred = next(i for i in range(18) if before.bar(i, 0) == cwenv.Bar.WINDOW)
    with pytest.raises(ValueError, match=f"E{barred + 1} has no window open"):
        env.step(3 + barred)
    assert env.unwrapped.board().now == before.now


@pytest.mark.parametrize("kind", [int, np.int8, np.uint64, np.array, lambda one: np.array([one])])
def test_any_integer_is_an_action(kind):
    env = make(disable_env_checker=True)
    env.reset(seed=0)
    assert env.step(kind(0))[1] == -5


@pytest.mark.parametrize("twin_of", [copy.deepcopy, lambda env: pickle.loads(pickle.dumps(env))])
def test_a_copy_goes_on_from_the_middle_of_an_episode(twin_of):
    env, random = make(), np.random.default_rng(0)
    _, info = env.reset(seed=3)
    for _ in range(40):
        info = env.step(any_legal(info["action_mask"], random))[-1]
    twin = twin_of(env)
    for _ in range(40):
        action = any_legal(info["action_mask"], random)
        seen, *_, info = env.step(action)
        assert np.array_equal(twin.step(action)[0], seen)


def test_own_trips_repeat_unless_look_alikes_are_asked_for():
    own = cwenv.load_district().draw_trips(0)
    for look_alike, kinds in ((False, 1), (True, 3)):
        env = make(trips=own, look_alike=look_alike)
        assert len({env.reset(seed=seed)[0].tobytes() for seed in range(3)}) == kinds


def test_the_wrappers_show_the_mask_and_record_replays(tmp_path):
    env = cwenv.RecordReplay(cwenv.MaskInObservation(make(days=4)), tmp_path, every=2)
    episodes = [play(env, seed) for seed in range(3)]
    for seen, _, info in episodes[0]:
        assert seen in env.observation_space
        assert np.array_equal(seen["action_mask"], info["action_mask"])
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "episode-0.jsonl",
        "episode-1.jsonl",
    ]
    last = episodes[2][-1][2]
    assert json.loads(Path(last["replay"]).read_text().splitlines()[-1])["kpis"] == last["kpis"]


def test_the_ansi_render_names_the_trip_and_the_choices():
    env = make(render_mode="ansi")
    env.reset(seed=1)
    text = env.render()
    assert "Dispatch T1" in text
    assert text.count("<- action") == env.unwrapped.action_masks()[3:].sum()


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"max_dely": 1}, "max_delay"),
        ({"costs": {"vans": 1}}, "'van'"),
        ({"observation": "dict"}, "structured"),
    ],
)
def test_a_wrong_keyword_gets_a_mend(keywords, words):
    with pytest.raises(cwenv.InputError, match=words):
        make(**keywords)


def test_demand_with_no_trips_on_the_days_is_refused():
    """A reset would look for an episode with a trip for ever."""
    weekdays = cwenv.Lane("A", "B", 20, 5, by_weekday=(1, 1, 1, 1, 1, 0, 0))
    with pytest.raises(cwenv.InputError, match="no trips on these days"):
        make(cities="A,B", lanes=[weekdays], start="2026-01-10", days=1)


def test_too_many_cities_are_refused_in_trips_made_in_python():
    own = cwenv.Trips(
        [f"C{i}" for i in range(501)], [150], [151], [at(1, "12:00")], [at(1, "18:00")]
    )
    with pytest.raises(cwenv.InputError, match="2 to 500"):
        make(trips=own)


def test_a_planner_may_be_named():
    assert (
        make(planner="robust").unwrapped.roster == solvers.roster_for(cwenv.load_district()).roster
    )
