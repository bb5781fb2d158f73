import gymnasium
import numpy as np
import pytest
from gymnasium.error import ResetNeeded
from gymnasium.vector import AutoresetMode
from gymnasium.wrappers.vector import RecordEpisodeStatistics

import cwenv
from tests.railroad import any_legal

ID = "cwenv/Dispatch-v0"


def same(ours, theirs):
    if isinstance(theirs, dict):
        assert ours.keys() == theirs.keys()
        for key in theirs:
            same(ours[key], theirs[key])
    elif isinstance(theirs, tuple) or getattr(theirs, "dtype", None) == np.dtype(object):
        for one, other in zip(ours, theirs, strict=True):
            same(one, other)
    else:
        np.testing.assert_array_equal(ours, theirs)


@pytest.mark.parametrize("mode", list(AutoresetMode))
@pytest.mark.parametrize("observation", ["flat", "structured"])
def test_it_matches_single_environments_step_for_step(mode, observation):
    """Gymnasium's own vector of single environments is the reference, infos and all."""
    keywords = {"days": 2, "observation": observation}
    native = gymnasium.make_vec(ID, 4, autoreset_mode=mode, **keywords)
    singles = gymnasium.make_vec(ID, 4, "sync", {"autoreset_mode": mode}, **keywords)
    assert type(native).__name__ == "DispatchVectorEnv"
    same(step := native.reset(seed=7), singles.reset(seed=7))
    random, endings, masks = np.random.default_rng(0), 0, step[-1]["action_mask"]
    for number in range(120):
        actions = any_legal(masks, random) if number % 5 else random.integers(21, size=4)
        same(step := native.step(actions), singles.step(actions))
        assert step[0] in native.observation_space
        endings += step[2].sum()
        if mode is AutoresetMode.DISABLED and step[2].any():
            ours, theirs = (env.reset(options={"reset_mask": step[2]}) for env in (native, singles))
            same(ours[0], theirs[0])
        masks = native.action_masks()
    assert endings > 12


def test_what_a_step_returns_is_never_overwritten():
    envs = gymnasium.make_vec(ID, 3)
    seen, info = envs.reset(seed=0)
    kept = seen.copy(), info["action_mask"].copy()
    for _ in range(5):
        envs.step(np.zeros(3, int))
    same((seen, info["action_mask"]), kept)


def test_gymnasiums_statistics_wrapper_works_on_it():
    envs = RecordEpisodeStatistics(gymnasium.make_vec(ID, 2, days=1))
    envs.reset(seed=0)
    while "episode" not in (info := envs.step(np.zeros(2, int))[-1]):
        pass
    ended = info["_episode"]
    assert np.array_equal(info["episode"]["r"][ended], -5 * info["kpis"]["trips"][ended])


def test_misuse_is_refused():
    envs = gymnasium.make_vec(ID, 2, strict=True)
    with pytest.raises(ResetNeeded):
        envs.step([0, 0])
    envs.reset(seed=0)
    with pytest.raises(TypeError, match="2 integers"):
        envs.step([0.0, 1.0])
    with pytest.raises(ValueError, match="Environment 1"):
        envs.step([0, cwenv.HOLD])
