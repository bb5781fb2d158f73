import warnings
from functools import partial

import gymnasium
import numpy as np
import pytest

import cwenv
import solvers
from tests.railroad import any_legal

sb3_contrib = pytest.importorskip("sb3_contrib", reason="needs the train extra")

from sb3_contrib.common.maskable.evaluation import evaluate_policy  # noqa: E402
from sb3_contrib.common.maskable.utils import get_action_masks  # noqa: E402
from stable_baselines3.common.env_checker import check_env  # noqa: E402
from stable_baselines3.common.vec_env import SubprocVecEnv  # noqa: E402


@pytest.mark.parametrize("name", ["Dispatch", "Windows"])
def test_sb3s_checker_has_no_warning(name):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        check_env(gymnasium.make(f"cwenv/{name}-v0"))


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
