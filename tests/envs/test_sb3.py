import warnings
from functools import partial

import gymnasium
import numpy as np
import pytest

import cwenv
import solvers
from tests.envs.playing import V0, V1, same
from tests.railroad import any_legal

sb3_contrib = pytest.importorskip("sb3_contrib", reason="needs the train extra")

from sb3_contrib.common.maskable.evaluation import evaluate_policy  # noqa: E402
from sb3_contrib.common.maskable.utils import get_action_masks  # noqa: E402
from stable_baselines3.common.env_checker import check_env  # noqa: E402
from stable_baselines3.common.env_util import make_vec_env  # noqa: E402
from stable_baselines3.common.vec_env import (  # noqa: E402
    SubprocVecEnv,
    VecFrameStack,
    VecNormalize,
)

NAMES = [V0, V1, "cwenv/Windows-v0", "cwenv/Windows-v1"]


@pytest.mark.parametrize("name", NAMES)
def test_sb3s_checker_has_no_warning(name):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.filterwarnings("ignore", ".*-v0 is out of date")
        check_env(gymnasium.make(name))


def test_the_adapter_matches_single_environments_in_fresh_processes():
    ours = solvers.make_sb3_env(2, days=2)
    theirs = SubprocVecEnv(
        [partial(gymnasium.make, "cwenv:cwenv/Dispatch-v0", days=2)] * 2, "spawn"
    )
    try:
        ours.seed(3), theirs.seed(3)
        assert np.array_equal(ours.reset(), theirs.reset())
        random, endings = np.random.default_rng(0), 0
        for _ in range(60):
            masks = get_action_masks(ours)
            assert np.array_equal(masks, get_action_masks(theirs))
            actions = any_legal(masks, random)
            (seen, rewards, over, infos), expected = ours.step(actions), theirs.step(actions)
            assert np.array_equal(seen, expected[0])
            assert rewards == pytest.approx(expected[1])
            for i in np.flatnonzero(over | expected[2]):
                assert np.array_equal(
                    infos[i]["terminal_observation"], expected[3][i]["terminal_observation"]
                )
                assert infos[i]["kpis"] == pytest.approx(expected[3][i]["kpis"])
                endings += 1
        assert endings > 2
    finally:
        theirs.close()


@pytest.mark.parametrize(
    ("observation", "net"), [("flat", "MlpPolicy"), ("structured", "MultiInputPolicy")]
)
def test_a_trained_model_takes_its_place_in_compare(cli, observation, net):
    envs = solvers.make_sb3_env(4, days=2, observation=observation, lineup_rows=5)
    model = sb3_contrib.MaskablePPO(net, envs, n_steps=16, n_epochs=1, seed=0).learn(64)
    assert evaluate_policy(model, envs, 4)[0] < 0
    model.save("model.zip")
    line = "compare --days 2 --episodes 2 --planner staggered"
    assert "model.zip" in cli(f"{line} --run-sb3-model model.zip").out
    assert "loading one runs its code" in cli(f"{line} --policy model.zip").words
    assert "with 4 engineers" in cli(f"{line} --engineers 2,2 --run-sb3-model model.zip").words
    district = cwenv.load_district(days=2)
    setting = district, solvers.roster_for(district, "staggered").roster, district.draw_trips(0)
    assert solvers.run_episode(*setting, solvers.SavedModel("model.zip")).illegal_actions == 0


@pytest.mark.filterwarnings("ignore:.*render_mode")
@pytest.mark.parametrize("name", NAMES)
def test_sb3_makes_its_own_vector_whose_members_differ(name):
    envs = make_vec_env(name, 2, env_kwargs={"days": 2, "seed": 5})
    envs.reset()
    assert envs.step(get_action_masks(envs).argmax(1))[1].shape == (2,)
    first, second = envs.get_attr("np_random_seed")
    assert first != second


@pytest.mark.filterwarnings("ignore:.*render_mode")
@pytest.mark.parametrize("name", [V0, V1])
def test_the_adapter_answers_for_each_environment_as_sb3s_own_does(name):
    keywords = {"days": 2, "max_episode_steps": 12}
    pair = solvers.make_sb3_env(3, name, **keywords), make_vec_env(name, 3, env_kwargs=keywords)

    def agree(ask):
        ours, theirs = map(ask, pair)
        same(ours, theirs)

    agree(lambda envs: envs.seed(4))
    agree(lambda envs: envs.reset())
    for step in range(30):
        if step == 5:
            agree(lambda envs: envs.env_method("reset", seed=9, indices=[1]))
        actions = get_action_masks(pair[0]).argmax(1)
        ours, theirs = (envs.step(actions) for envs in pair)
        same(ours[:3], theirs[:3])
        for own, other in zip(ours[3], theirs[3], strict=True):
            assert own.get("TimeLimit.truncated", False) == other["TimeLimit.truncated"]
            assert own.get("episode", {}).get("l") == other.get("episode", {}).get("l")
    for key in ("action_space", "observation_space", "episode_seed", "roster"):
        assert pair[0].get_attr(key, [2, 0]) == pair[1].get_attr(key, [2, 0])
    agree(lambda envs: envs.env_method("action_masks", indices=1))
    pair[0].set_attr("note", 1, indices=0)
    assert pair[0].get_attr("note", 0) == [1]
    assert not pair[0].has_attr("note")


def test_the_adapter_saves_and_redraws_one_environment():
    envs = solvers.make_sb3_env(2, V1, days=4)
    seen = envs.reset()
    trips = [board.trips for board in envs.env_method("board")]
    (state,) = envs.env_method("save_state", indices=0)
    envs.env_method("redraw_future", 1, indices=0)
    same(envs.env_method("restore_state", state, indices=1)[0][0], seen[0])
    assert [board.trips == trips[0] for board in envs.env_method("board")] == [False, True]


def trained(envs, path):
    net = "MultiInputPolicy" if hasattr(envs.observation_space, "spaces") else "MlpPolicy"
    model = sb3_contrib.MaskablePPO(net, envs, n_steps=16, n_epochs=1, batch_size=16, seed=0)
    model.learn(1).save(path)
    return model


@pytest.mark.parametrize(
    ("name", "keywords", "wrap"),
    [
        (V0, {}, lambda envs: VecNormalize(envs, norm_obs=False)),
        (V1, {"practice": True}, lambda envs: envs),
        (V1, {"practice": True, "observation": "raw", "candidates": 4}, lambda envs: envs),
        (V1, {"candidates": 3, "lineup_rows": 0}, lambda envs: envs),
        (V1, {"practice": True, "observation": "structured"}, lambda envs: envs),
    ],
)
def test_a_saved_model_does_on_the_board_what_it_does_in_its_environment(
    tmp_path, name, keywords, wrap
):
    model = trained(wrap(solvers.make_sb3_env(2, name, days=3, **keywords)), tmp_path / "m.zip")
    env = gymnasium.make(name, days=3, **keywords).unwrapped
    seen, info = env.reset(seed=1)
    while "kpis" not in info:
        action, _ = model.predict(seen, action_masks=info["action_mask"], deterministic=True)
        seen, *_, info = env.step(action)
    policy = solvers.SavedModel(tmp_path / "m.zip")
    episode = solvers.run_episode(env.district, env.roster, env.district.draw_trips(1), policy)
    assert episode.kpis == info["kpis"]


@pytest.mark.parametrize("observation", ["flat", "structured"])
@pytest.mark.parametrize("name", [V0, V1])
@pytest.mark.parametrize(
    ("wrap", "words"),
    [
        (VecNormalize, "VecNormalize"),
        (partial(VecNormalize, clip_obs=1), "VecNormalize"),
        *((partial(VecFrameStack, n_stack=depth), "VecFrameStack") for depth in (2, 4, 5, 7)),
    ],
)
def test_a_model_that_saw_changed_observations_is_refused(tmp_path, name, observation, wrap, words):
    trained(wrap(solvers.make_sb3_env(1, name, days=2, observation=observation)), tmp_path / "m")
    with pytest.raises(cwenv.InputError, match=words):
        solvers.SavedModel(tmp_path / "m.zip").prepare()


def test_compare_scores_a_saved_model_on_a_suite(cli):
    trained(solvers.make_sb3_env(2, V1, days=2), "model.zip")
    ran = cli("compare --suite test --days 1 --episodes 2 --run-sb3-model model.zip")
    assert ran.status == 0
    assert "model.zip" in ran.out
    assert "branches-winter" in ran.out


def test_a_raw_model_of_the_size_of_a_flat_one_is_not_taken_for_it(tmp_path):
    envs = solvers.make_sb3_env(16, V1, days=2, observation="raw", crew_rows=8, lineup_rows=0)
    assert envs.observation_space.shape == (262,)
    trained(envs, tmp_path / "m")
    with pytest.raises(cwenv.InputError, match="raw observation"):
        solvers.SavedModel(tmp_path / "m.zip").prepare()


def test_each_step_has_its_costs_by_part():
    envs = solvers.make_sb3_env(2, V1, days=1, report_costs=True)
    envs.reset()
    random = np.random.default_rng(0)
    endings = 0
    for _ in range(40):
        _, rewards, over, infos = envs.step(any_legal(get_action_masks(envs), random))
        assert [sum(info["costs"].values()) for info in infos] == pytest.approx(-rewards, abs=1e-5)
        endings += over.sum()
    assert endings
