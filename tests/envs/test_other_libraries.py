"""Pictures, PettingZoo and Minari's collector."""

import gymnasium
import numpy as np
import pytest

from cwenv.envs.wrappers import KpisEveryStep
from tests.envs.playing import V0, V1, fifo, play_on, v1


def test_a_picture_shows_the_present_and_nothing_of_the_future():
    env = v1(render_mode="rgb_array", district="hub", practice=True, extra_board=4, days=4)
    seen, _ = env.reset(seed=0)
    first = env.render()
    assert (first.shape, first.dtype) == ((640, 960, 3), np.uint8)
    seen = play_on(env, seen, 60)[-1][0]
    later = env.render()
    assert not np.array_equal(first, later)
    env.redraw_future(1)
    headings = 56  # pixels, in which a trip has its name
    assert np.array_equal(env.render()[headings:], later[headings:])
    play_on(env, seen)
    assert env.render().shape == first.shape


@pytest.mark.parametrize("name", [V0, V1])
def test_a_batch_has_a_picture_for_each(name):
    envs = gymnasium.make_vec(name, 2, render_mode="rgb_array", days=2)
    envs.reset(seed=0)
    assert not np.array_equal(*envs.render())


def test_record_video_writes_a_film(tmp_path):
    moviepy = pytest.importorskip("moviepy", reason="needs the video extra")
    env = gymnasium.make(V1, render_mode="rgb_array", days=1)
    with gymnasium.wrappers.RecordVideo(env, tmp_path / "films", lambda episode: True) as filmed:
        steps = play_on(filmed, filmed.reset(seed=0)[0])
    (film,) = (tmp_path / "films").iterdir()
    with moviepy.VideoFileClip(film) as clip:
        assert clip.duration * clip.fps == pytest.approx(len(steps) + 1, abs=1)


@pytest.mark.parametrize("district", ["three-city", ["two-city", "hub"]])
def test_the_callers_pass_pettingzoos_own_test(district):
    pettingzoo = pytest.importorskip("pettingzoo.test", reason="needs the pettingzoo extra")
    from cwenv.envs.callers import Callers

    pettingzoo.api_test(Callers(district, practice=True, days=2))


def test_each_caller_decides_for_their_city_and_all_share_the_cost():
    pytest.importorskip("pettingzoo", reason="needs the pettingzoo extra")
    from cwenv.envs.callers import Callers

    keywords = {"district": "three-city", "practice": True, "days": 2}
    callers = Callers(**keywords)
    single = v1(**keywords)
    callers.reset(seed=3)
    single.reset(seed=3)
    returns = dict.fromkeys(callers.agents, 0)
    for agent in callers.agent_iter():
        seen, reward, over, _, info = callers.last()
        returns[agent] += reward
        if over:
            callers.step(None)
            continue
        decision = single.board().decision()
        city = decision.trip.destination if decision.kind == "position" else decision.city
        assert agent == f"caller_{single.district.cities.index(city)}"
        assert sum(callers.observe(other)["action_mask"].any() for other in callers.agents) == 1
        callers.step(fifo(seen["observation"]))
        single.step(fifo(seen["observation"]))
    assert list(returns.values()) == pytest.approx([-info["kpis"]["cost"]] * 3)


def test_every_info_can_have_the_same_keys():
    env = KpisEveryStep(v1(days=1, report_costs=True))
    seen, first = env.reset(seed=2**64 - 1)  # as large as Minari draws them
    infos = [step[-1] for step in play_on(env, seen)]
    for info in infos:
        assert (info.keys(), info["kpis"].keys()) == (first.keys(), first["kpis"].keys())
    assert infos[-2]["kpis"]["trips"] == 0 < infos[-1]["kpis"]["trips"]


def test_minari_collects_the_infos(tmp_path, monkeypatch):
    monkeypatch.setenv("MINARI_DATASETS_PATH", str(tmp_path))
    pytest.importorskip("jax", reason="needs minari[create]")
    minari = pytest.importorskip("minari", reason="needs the minari extra")
    env = minari.DataCollector(KpisEveryStep(gymnasium.make(V1, days=1)), record_infos=True)
    for _ in range(8):
        steps = play_on(env, env.reset()[0])
    infos = env.create_dataset("own-v0")[7].infos
    assert infos["kpis"]["cost"][-1] == pytest.approx(-sum(step[1] for step in steps))
    assert np.array_equal(infos["action_mask"][1:], [step[-1]["action_mask"] for step in steps])
