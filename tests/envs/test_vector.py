import gymnasium
import numpy as np
import pytest
from gymnasium.error import ResetNeeded
from gymnasium.vector import AutoresetMode
from gymnasium.wrappers.vector import RecordEpisodeStatistics

import cwenv
from tests.envs.playing import V0, V1, same
from tests.railroad import any_legal

MIXED = [cwenv.load_district(name, days=2, practice=True) for name in ("two-city", "hub")]


@pytest.mark.parametrize("mode", list(AutoresetMode))
@pytest.mark.parametrize(
    ("name", "keywords"),
    [
        (V0, {"days": 2}),
        (V0, {"days": 2, "observation": "structured"}),
        (V0, {"days": 2, "max_episode_steps": 15}),
        (V1, {"district": MIXED, "threads": 3, "max_episode_steps": 25}),
        (V1, {"days": 2, "observation": "structured"}),
    ],
)
def test_it_matches_single_environments_step_for_step(mode, name, keywords):
    """Gymnasium's own vector of single environments is the reference, infos and all."""
    native = gymnasium.make_vec(name, 4, autoreset_mode=mode, **keywords)
    singles = gymnasium.make_vec(name, 4, "sync", {"autoreset_mode": mode}, **keywords)
    assert type(native).__name__.startswith("DispatchVectorEnv")
    same(step := native.reset(seed=7), singles.reset(seed=7))
    random, endings, masks = np.random.default_rng(0), 0, step[-1]["action_mask"]
    for number in range(120):
        actions = any_legal(masks, random) if number % 5 else random.integers(21, size=4)
        same(step := native.step(actions), singles.step(actions))
        assert step[0] in native.observation_space
        ended = step[2] | step[3]
        endings += ended.sum()
        if mode is AutoresetMode.DISABLED and ended.any():
            ours, theirs = (env.reset(options={"reset_mask": ended}) for env in (native, singles))
            same(ours[0], theirs[0])
        masks = native.action_masks()
    assert endings > 12


def test_what_a_step_returns_is_never_overwritten():
    envs = gymnasium.make_vec(V0, 3)
    seen, info = envs.reset(seed=0)
    kept = seen.copy(), info["action_mask"].copy()
    for _ in range(5):
        envs.step(np.zeros(3, int))
    same((seen, info["action_mask"]), kept)


def test_gymnasiums_statistics_wrapper_works_on_it():
    envs = RecordEpisodeStatistics(gymnasium.make_vec(V0, 2, days=1))
    envs.reset(seed=0)
    while "episode" not in (info := envs.step(np.zeros(2, int))[-1]):
        pass
    ended = info["_episode"]
    assert np.array_equal(info["episode"]["r"][ended], -5 * info["kpis"]["trips"][ended])


def test_misuse_is_refused():
    envs = gymnasium.make_vec(V0, 2, strict=True)
    with pytest.raises(ResetNeeded):
        envs.step([0, 0])
    envs.reset(seed=0)
    with pytest.raises(TypeError, match="2 integers"):
        envs.step([0.0, 1.0])
    with pytest.raises(ValueError, match="Environment 1"):
        envs.step([0, cwenv.HOLD])


@pytest.mark.parametrize("name", [V0, V1])
def test_rendering_waits_for_a_reset(name):
    envs = gymnasium.make_vec(name, 2, render_mode="ansi")
    for ask in (envs.render, lambda: envs.board(0)):
        with pytest.raises(ResetNeeded):
            ask()
    envs.reset(seed=0)
    assert ["Dispatch T1" in text for text in envs.render()] == [True, True]
