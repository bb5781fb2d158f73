"""Which episode a reset gives, in every environment."""

import gymnasium
import numpy as np
import pytest

import cwenv
from tests.envs.playing import V0, V1

NAMES = [V0, V1, "cwenv/Windows-v0", "cwenv/Windows-v1"]


class Telling(gymnasium.Wrapper):
    def episode(self):
        """What tells one episode from another."""
        env = self.unwrapped
        return getattr(env, "episode_seed", None) or env.np_random.bit_generator.state["state"]


@pytest.fixture
def seeded_file(tmp_path):
    path = tmp_path / "district.toml"
    path.write_text("seed = 7\ndays = 3\n")
    return str(path)


def episode_of(env, **keywords):
    env.reset(**keywords)
    return Telling(env).episode()


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("mode", ["sync", "async"])
@pytest.mark.parametrize("name", NAMES)
def test_the_members_of_a_vector_count_on_from_a_files_seed(seeded_file, name, mode):
    alone = gymnasium.make(name, district=seeded_file)
    expected = [episode_of(alone), episode_of(alone, seed=8), episode_of(alone, seed=9)]
    assert expected[0] == episode_of(alone, seed=7) != expected[1]
    envs = gymnasium.make_vec(name, 3, mode, wrappers=[Telling], district=seeded_file)
    try:
        envs.reset()
        assert list(envs.call("episode")) == expected
    finally:
        envs.close()


@pytest.mark.parametrize("name", [V0, V1])
def test_so_do_those_of_a_native_vector(seeded_file, name):
    envs = gymnasium.make_vec(name, 3, district=seeded_file)
    envs.reset()
    assert envs.episode_seeds.tolist() == [7, 8, 9]


@pytest.mark.parametrize("name", NAMES)
def test_a_generator_that_is_put_in_decides_the_next_episode(seeded_file, name):
    env = gymnasium.make(name, district=seeded_file)
    episodes = []
    for seed in (1, 2, 1):
        env.np_random = np.random.default_rng(seed)
        episodes.append(episode_of(env))
    assert episodes[0] == episodes[2] != episodes[1]


@pytest.mark.parametrize("name", [V0, V1])
def test_and_the_next_episodes_of_a_native_vector(name):
    envs = gymnasium.make_vec(name, 2, days=3)
    episodes = []
    for seed in (1, 2, 1):
        envs.np_random = np.random.default_rng(seed)
        envs.reset()
        episodes.append(envs.episode_seeds.tolist())
    assert episodes[0] == episodes[2] != episodes[1]


@pytest.mark.parametrize("name", [V0, V1])
def test_and_those_that_a_native_vector_starts_by_itself(name):
    envs = gymnasium.make_vec(name, 2, days=3, max_episode_steps=1)
    episodes = []
    for seed in (1, 2, 1):
        envs.reset(seed=0)
        envs.np_random = np.random.default_rng(seed)
        envs.step([0, 0])
        envs.step([0, 0])
        episodes.append(envs.episode_seeds.tolist())
    assert episodes[0] == episodes[2] != episodes[1]


def test_a_seed_gives_the_trips_that_generate_draws():
    env = gymnasium.make(V1, practice=True, days=5)
    env.reset(seed=4)
    assert env.unwrapped.board().trips == cwenv.load_district(practice=True, days=5).draw_trips(4)
