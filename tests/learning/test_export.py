from pathlib import Path

import gymnasium
import numpy as np
import pytest

import cwenv
import solvers


@pytest.mark.parametrize("policy", ["lookahead", "hindsight", "random"])
def test_the_arrays_replay_through_the_environment(cli, policy):
    assert cli(f"export --out steps.npz --days 3 --episodes 3 --policy {policy}").status == 0
    arrays, env = np.load("steps.npz"), gymnasium.make("cwenv/Dispatch-v0", days=3, strict=True)
    for number, seed in enumerate(arrays["seeds"]):
        seen, info = env.reset(seed=int(seed))
        for row in np.flatnonzero(arrays["episodes"] == number):
            assert np.array_equal(arrays["observations"][row], seen)
            assert np.array_equal(arrays["masks"][row], info["action_mask"])
            seen, reward, over, _, info = env.step(arrays["actions"][row])
            assert (arrays["rewards"][row], arrays["terminals"][row]) == (np.float32(reward), over)
        assert over


def test_too_much_is_refused_at_once():
    district = cwenv.load_district()
    with pytest.raises(cwenv.InputError, match="2 GB"):
        solvers.export_episodes(district, solvers.roster_for(district).roster, "fifo", range(10**5))


def test_the_stored_sample_still_fits_the_environment():
    arrays = np.load(Path(__file__).parents[1] / "data" / "formats" / "episodes-v1.npz")
    env = gymnasium.make("cwenv/Dispatch-v0", days=1, engineers=(2, 2))
    seen, _ = env.reset(seed=int(arrays["seeds"][0]))
    for stored, action in zip(arrays["observations"], arrays["actions"], strict=True):
        assert seen == pytest.approx(stored, abs=1e-6)
        seen = env.step(action)[0]
