"""Saving, restoring and redrawing in `cwenv/Dispatch-v1`, and that nothing unknown shows."""

import copy
import pickle

import gymnasium
import numpy as np
import pytest
from gymnasium.error import ResetNeeded

import cwenv
from cwenv.audit import audit
from tests.envs.playing import V1, fifo, play_on, same, v1
from tests.railroad import any_legal, at, engineer, ran, recorded

pytestmark = pytest.mark.filterwarnings("ignore::cwenv.InputWarning")

KEYS = ("trips", "uncovered", "cancelled", "absent_days", "reliefs")
STORMY = {"cancelled": 0.2, "extra": 0.2, "sickness": 0.2}
PRACTICE = cwenv.load_district("three-city", practice=True, days=6)
DISTRICTS = {
    "paper": cwenv.load_district(days=6),
    "practice": PRACTICE,
    "stormy hub": cwenv.load_district("hub", practice=True, disruption=STORMY, days=5),
    "long notice": cwenv.load_district(
        disruption={"sickness": 0.4}, rules={"notice_hours": 14}, max_delay=8, days=6
    ),
    "own trips": cwenv.load_district(trips=cwenv.load_district(days=14).draw_trips(0)),
    "recorded": cwenv.load_district(
        trips=cwenv.load_district(practice=True, days=14).draw_trips(0),
        practice=True,
        disruption="recorded",
    ),
    **{one.name: one for one in cwenv.load_suite("validation", days=5)[:6]},
}
each_district = pytest.mark.parametrize("name", DISTRICTS)


@each_district
def test_no_observation_or_mask_depends_on_the_unknown(name):
    """A redraw plays the past again under another truth, so anything that leaked would differ."""
    envs = gymnasium.make_vec(V1, 8, district=DISTRICTS[name])
    seen, info = envs.reset(seed=0)
    random = np.random.default_rng(0)
    for step in range(100):
        envs.redraw_future(step * 8)
        after, again = envs.restore_state(envs.save_state())
        same((after, again["action_mask"]), (seen, info["action_mask"]))
        seen, *_, info = envs.step(any_legal(info["action_mask"], random))


@pytest.mark.parametrize(
    "unknown",
    [
        {"late": 200},
        {"late": -60},
        {"status": "cancelled"},
        {"overrun": 240},
        {"absent": [(2, 2, "sick")]},
    ],
    ids=str,
)
def test_a_change_on_record_shows_only_once_it_is_known(unknown):
    def shown(absent=(), **change):
        rows = [ran("AB", at(1, "12:00"), 300), ran("AB", at(1, "14:00"), 300)]
        rows += [ran("BA", at(2, "08:00"), 300, known=at(1, "19:00"), **change)]
        rows += [ran("AB", at(2, "20:00"), 300), ran("AB", at(3, "02:00"), 300)]
        crew = [engineer(), engineer("Bo"), engineer("Cy", "B")]
        board = recorded(*rows, crew=crew, absent=absent, days=4)
        env = v1(district=board.district, roster=board.roster)
        step = env.reset(seed=0)
        steps = []
        while "kpis" not in step[-1]:
            steps.append((env.board().now, step[0].tolist(), step[-1]["action_mask"].tolist()))
            step = env.step(fifo(step[0]))
        return [*steps, (np.inf, step[-1]["kpis"])]

    usual = shown()
    changed = shown(**unknown)
    known_at = at(2, "13:00") if "overrun" in unknown else at(1, "19:00")
    early = [step for step in usual if step[0] < known_at]
    assert len(early) >= 3
    assert changed[: len(early)] == early
    assert changed != usual


@each_district
def test_a_redrawn_future_is_new_lawful_and_repeats_with_its_seed(name):
    env = v1(district=DISTRICTS[name])
    seen = play_on(env, env.reset(seed=3)[0], 12)[-1][0]
    state = env.save_state()
    ends = [play_on(env, seen)[-1][-1]["kpis"]]
    for seed in (3, 4, 4):  # not even the episode's own seed gives its true future
        env.restore_state(state)
        env.redraw_future(seed)
        ends.append(play_on(env, seen)[-1][-1]["kpis"])
        board = env.board()
        assert board.kpis() == ends[-1]
        assert audit(board.duties(), board.district.rules, start=board.district.horizon.start) == []
    assert ends[0] != ends[1] != ends[2] == ends[3]


def test_a_redrawn_future_forgets_the_true_one():
    """Two episodes that are alike in what is known come to the same, whatever was true."""
    envs = gymnasium.make_vec(V1, 2, district=cwenv.load_district(days=6))
    envs.reset(seed=0)
    envs.restore_state(envs.save_state(0))
    envs.redraw_future(1, indices=[1])
    assert envs.board(0).trips != envs.board(1).trips
    for i in (0, 1):
        envs.redraw_future(2, indices=i)
    assert envs.board(0).trips == envs.board(1).trips


def test_trips_that_are_known_keep_their_names_through_a_redraw():
    own = cwenv.load_district(days=7).draw_trips(0)
    # Some of these names are the ones that new trips would get.
    own.ids = tuple(f"T{number}" for number in range(len(own), 0, -1))
    env = v1(trips=own, practice=True)
    play_on(env, env.reset(seed=0)[0], 20)
    before = env.board()
    env.redraw_future(1)
    after = env.board()
    assert after.decision().lineup == before.decision().lineup
    assert after.duties() == before.duties()
    assert after.trips != before.trips
    assert len(set(after.trips.ids)) == len(after.trips)


def test_no_indices_means_no_environment():
    envs = gymnasium.make_vec(V1, 2, days=3)
    seen, _ = envs.reset(seed=0)
    trips = envs.board(0).trips
    assert len(envs.save_state([])) == 0
    envs.redraw_future(1, indices=[])
    same(envs.restore_state(envs.save_state(1), [])[0], seen)
    assert envs.board(0).trips == trips


def test_redrawn_futures_are_like_true_ones():
    means = []
    for redrawn in (False, True):
        envs = gymnasium.make_vec(V1, 300, district=PRACTICE)
        seen, _ = envs.reset(seed=0)
        ends = {}
        for step in range(400):
            if redrawn and step in (10, 40, 70):
                envs.redraw_future(1000 * step)
            seen, _, over, _, info = envs.step([fifo(one) for one in seen])
            for i in np.flatnonzero(over):
                ends.setdefault(i, [info["kpis"][key][i] for key in KEYS])
            if len(ends) == 300:
                break
        table = np.array([*ends.values()])
        means.append(table.mean(0))
    error = table.std(0) * np.sqrt(2 / 300)
    assert (abs(means[0] - means[1]) < 3.5 * error).all()


@pytest.mark.parametrize("name", ["paper", "stormy hub", "recorded"])
def test_a_restored_episode_goes_on_as_it_did_even_in_another_environment(name):
    env = v1(district=DISTRICTS[name])
    seen = play_on(env, env.reset(seed=1)[0], 20)[-1][0]
    state = pickle.loads(pickle.dumps(env.save_state()))
    twins = [copy.deepcopy(env), pickle.loads(pickle.dumps(env))]
    rest = play_on(env, seen)
    duties = env.board().duties()
    following = env.reset()
    for other in (env, v1(district=DISTRICTS[name])):
        same(other.restore_state(state)[0], seen)
        twins.append(other)
    for other in twins:
        same(play_on(other, seen), rest)
        assert other.board().duties() == duties
        same(other.reset(), following)


def test_one_episode_fills_a_batch_and_any_member_can_be_picked():
    env = v1(district=[*DISTRICTS.values()])
    seen = play_on(env, env.reset(seed=1)[0], 10)[-1][0]
    envs = gymnasium.make_vec(V1, 3, district=[*DISTRICTS.values()])
    same(envs.restore_state(env.save_state())[0], [seen] * 3)
    stepped = envs.step([0, fifo(seen), 1])[0]
    same(stepped[1], env.step(fifo(seen))[0])
    state = envs.save_state()
    fresh = envs.reset(seed=5)[0]
    same(envs.restore_state(state[[1, 0]], [0, 2])[0], [stepped[1], fresh[1], stepped[0]])


def test_a_state_that_does_not_fit_is_refused():
    env = v1(days=3)
    for ask in (env.save_state, env.redraw_future):
        with pytest.raises(ResetNeeded):
            ask()
    envs = gymnasium.make_vec(V1, 2, days=3)
    envs.reset(seed=0)
    with pytest.raises(cwenv.InputError, match="2 episodes, for 1"):
        env.restore_state(envs.save_state())
    with pytest.raises(cwenv.InputError, match="other districts"):
        v1(days=3, max_delay=1).restore_state(envs.save_state(0))


@pytest.mark.parametrize("options", [{}, {"practice": True, "extra_board": 2}])
def test_a_state_saved_with_another_future_holds_nothing_of_the_true_one(options):
    env = v1(days=10, **options)
    seen = play_on(env, env.reset(seed=123_456_789)[0], 50)[-1][0]
    true = env.save_state()
    known = env.save_state(future=1)
    same(env.save_state().arrays, true.arrays)
    assert np.int64(123_456_789).tobytes() not in pickle.dumps(known)
    for other_truth in range(2, 8):
        env.redraw_future(other_truth)
        same(env.save_state(future=1).arrays, known.arrays)
    same(env.restore_state(known)[0], seen)
    assert env.board().kpis()["trips"] > 0
