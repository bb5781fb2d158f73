import copy
import json
import pickle
from pathlib import Path

import gymnasium
import pytest
from gymnasium.wrappers import Autoreset, TimeLimit, TransformAction

import cwenv
from cwenv.replay.reader import read_replay
from tests.envs.playing import V0, V1

both = pytest.mark.parametrize(
    ("name", "keywords"), [(V0, {"days": 3}), (V1, {"days": 3, "practice": True})]
)


def last_legal(env):
    return int(env.unwrapped.action_masks().nonzero()[0][-1])


def finish(env, choose=last_legal):
    while not any((step := env.step(choose(env)))[2:4]):
        pass
    return step[-1]


def events(path):
    read_replay(path)
    return [json.loads(line) for line in Path(path).read_text().splitlines()[1:]]


@both
def test_it_saves_the_actions_that_an_inner_wrapper_really_took(tmp_path, name, keywords):
    inner = gymnasium.make(name, **keywords)
    env = cwenv.RecordReplay(TransformAction(inner, lambda _: last_legal(inner), None), tmp_path)
    env.reset(seed=0)
    info = finish(env, lambda _: 0)
    assert info["kpis"]["covered"] > 0
    assert events(info["replay"])[-1]["kpis"] == info["kpis"]


@both
def test_it_saves_each_episode_that_an_inner_wrapper_begins(tmp_path, name, keywords):
    env = cwenv.RecordReplay(Autoreset(gymnasium.make(name, **keywords)), tmp_path)
    env.reset(seed=0)
    for info in [finish(env) for _ in range(3)]:
        assert events(info["replay"])[-1]["kpis"] == info["kpis"]
    assert len(list(tmp_path.iterdir())) == 3


@both
@pytest.mark.parametrize("twin_of", [copy.deepcopy, lambda env: pickle.loads(pickle.dumps(env))])
def test_a_copy_saves_a_whole_episode_of_its_own(tmp_path, name, keywords, twin_of):
    env = cwenv.RecordReplay(gymnasium.make(name, **keywords), tmp_path)
    env.reset(seed=0)
    for _ in range(9):
        env.step(last_legal(env))
    other = finish(twin_of(env), lambda _: 0)
    own = finish(env)
    assert own["kpis"] != other["kpis"]
    for info in (own, other):
        assert events(info["replay"])[-1]["kpis"] == info["kpis"]


def test_a_truncated_episode_is_saved_as_far_as_it_went(tmp_path):
    env = cwenv.RecordReplay(TimeLimit(gymnasium.make(V1), 4), tmp_path)
    env.reset(seed=0)
    assert [one["event"] for one in events(finish(env, lambda _: 0)["replay"])] == ["dispatch"] * 4


def test_an_episode_that_is_passed_over_names_no_file(tmp_path):
    env = cwenv.RecordReplay(gymnasium.make(V0, days=2), tmp_path, every=2)
    env.reset(seed=0)
    env.step(0)
    env.reset()
    assert "replay" not in finish(env)


def test_the_recording_stops_where_the_future_is_redrawn(tmp_path):
    env = cwenv.RecordReplay(gymnasium.make(V1, days=3), tmp_path)
    env.reset(seed=0)
    env.step(0)
    env.unwrapped.redraw_future(1)
    assert "replay" not in finish(env)
    assert [len(events(path)) for path in tmp_path.iterdir()] == [1]


@pytest.mark.parametrize("name", ["cwenv/Windows-v0", "cwenv/Windows-v1", "CartPole-v1"])
def test_any_other_environment_is_refused_at_once(tmp_path, name):
    with pytest.raises(cwenv.InputError, match="RecordReplay records"):
        cwenv.RecordReplay(gymnasium.make(name), tmp_path)


@pytest.mark.parametrize(("notice", "hours"), [(3, 12), (14, 14 - 1.5 + 2)])
def test_sickness_is_saved_as_known_when_the_board_learned_it(tmp_path, notice, hours):
    keywords = {"disruption": {"sickness": 0.5}, "rules": {"notice_hours": notice}, "days": 2}
    env = cwenv.RecordReplay(gymnasium.make(V1, **keywords), tmp_path)
    env.reset(seed=0)
    header = json.loads(Path(finish(env)["replay"]).read_text().splitlines()[0])
    sick = [one for one in header["absences"] if one["kind"] == "sick"]
    assert {one["start"] - one["known_at"] for one in sick} == {60 * hours}
