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


@pytest.mark.parametrize("policy", ["fifo", "random"])
def test_an_option_past_the_paper_exports_v1(cli, policy):
    ran = cli(f"export --out steps.npz --practice --days 5 --episodes 2 --policy {policy}")
    assert "Dispatch-v1" in ran.words
    assert_v1_replays(np.load("steps.npz"), practice=True, days=5)


def test_the_stored_sample_of_v1_still_fits_the_environment():
    arrays = np.load(Path(__file__).parents[1] / "data" / "formats" / "episodes-v2.npz")
    assert_v1_replays(arrays, practice=True, days=2)


def assert_v1_replays(arrays, **keywords):
    assert arrays["version"] == 2
    env = gymnasium.make("cwenv/Dispatch-v1", strict=True, **keywords)
    for number, seed in enumerate(arrays["seeds"]):
        seen, _ = env.reset(seed=int(seed))
        for row in np.flatnonzero(arrays["episodes"] == number):
            assert np.allclose(arrays["observations"][row], seen, atol=1e-6)
            seen, reward, over, *_ = env.step(arrays["actions"][row])
            assert (arrays["rewards"][row], arrays["terminals"][row]) == (np.float32(reward), over)
        assert over


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", "--out FILE or --minari ID"),
        ("--out x.npz --env v0 --practice", "Use cwenv/Dispatch-v1"),
        ("--out x.npz --env v0 --candidates 3", "Only cwenv/Dispatch-v1"),
        ("--out x.npz --candidates 1 --policy random --planner always", "more with --candidates"),
    ],
)
def test_what_cannot_be_exported_is_refused(cli, line, words):
    ran = cli(f"export --days 2 --episodes 1 {line}")
    assert ran.status == 2
    assert words in ran.words


@pytest.fixture
def minari(tmp_path, monkeypatch):
    monkeypatch.setenv("MINARI_DATASETS_PATH", str(tmp_path / "store"))
    return pytest.importorskip("minari", reason="needs the minari extra")


@pytest.mark.parametrize(
    "options", ["", "--district hub --practice --candidates 12", "--trips t.csv"]
)
def test_minari_loads_a_dataset_and_recovers_its_environment(cli, minari, options):
    cwenv.write_trips("t.csv", cwenv.load_district(days=3).draw_trips(0))
    line = f"export --minari rail/fifo-v0 --days 3 --episodes 2 {options}"
    written = cli(f"{line} --json").json
    assert list(minari.list_local_datasets()) == ["rail/fifo-v0"]
    dataset = minari.load_dataset("rail/fifo-v0")
    assert (dataset.total_episodes, dataset.total_steps) == (2, written["steps"])
    env = dataset.recover_environment(strict=True)
    assert env.observation_space == dataset.observation_space
    for episode, about in zip(dataset, dataset.storage.get_episode_metadata([0, 1]), strict=True):
        steps = [env.reset(seed=int(about["seed"])), *map(env.step, episode.actions)]
        assert np.array_equal(episode.observations, [step[0] for step in steps])
        masks = [step[-1]["action_mask"] for step in steps]
        assert np.array_equal(episode.infos["action_mask"], masks)
        assert episode.rewards.tolist() == [step[1] for step in steps[1:]]
        assert episode.terminations.tolist() == [step[2] for step in steps[1:]]
    assert "already a dataset" in cli(line).words


def test_a_failed_export_leaves_no_dataset(cli, minari, tmp_path):
    assert "not the id" in cli("export --minari ../fifo-v0").words
    assert cli("export --minari one-v0 --candidates 1 --policy random --planner always").status == 2
    assert list((tmp_path / "store").iterdir()) == []


def test_datasets_combine_move_and_have_reference_scores(cli, minari, tmp_path, monkeypatch):
    cwenv.write_trips("t.csv", cwenv.load_district(days=3).draw_trips(0))
    for seed, policy in enumerate(["fifo", "random"]):
        line = f"export --trips t.csv --episodes 2 --seed {seed} --policy {policy}"
        assert cli(f"{line} --minari {policy}-v0").status == 0
    (tmp_path / "t.csv").unlink()
    monkeypatch.setenv("MINARI_DATASETS_PATH", str((tmp_path / "store").rename(tmp_path / "moved")))
    datasets = [minari.load_dataset(f"{policy}-v0") for policy in ("fifo", "random")]
    both = minari.combine_datasets(datasets, "both-v0")
    assert both.total_episodes == 4
    seed = next(iter(datasets[1].storage.get_episode_metadata([1])))["seed"]
    seen, _ = both.recover_environment().reset(seed=int(seed))
    assert np.array_equal(seen, both[3].observations[0])
    about = datasets[0].storage.metadata
    assert about["ref_min_score"] < about["ref_max_score"] < 0
    assert minari.get_normalized_score(datasets[1], np.array(about["ref_max_score"])) == 1
