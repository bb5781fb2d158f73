from pathlib import Path

import numpy as np
import pytest

import cwenv
import solvers
from cwenv.support.seeds import episode_seeds
from solvers.dispatchers.learned import policy as dispatcher
from solvers.dispatchers.learned.features import FEATURES, new_workspace
from solvers.support.network import Network
from solvers.training import dispatch_trainer, windows_trainer
from solvers.training.request import Request
from solvers.training.rollouts import _describe_all


@pytest.fixture(autouse=True)
def brief(monkeypatch):
    monkeypatch.setattr(
        dispatch_trainer, "_TUNING", dispatch_trainer._Tuning(trips_a_round=6000, roster_effort=0)
    )
    monkeypatch.setattr(
        windows_trainer, "_TUNING", windows_trainer._Tuning(pairs=2, trips_a_roster=2000)
    )
    monkeypatch.setattr(Request, "seeds", lambda self, purpose, _: episode_seeds(purpose, 0, 40))


def test_a_few_rounds_of_dispatch_training_beat_fifo(tmp_path):
    district = cwenv.load_district()
    roster = solvers.roster_for(district).roster
    training = solvers.train("dispatch", tmp_path / "mine.npz", district, roster=roster, rounds=24)
    assert training.held_out["trained"] < 0.8 * training.held_out["fifo"]
    assert training.curve[-1][1] < training.curve[0][1]
    assert [path.name for path in tmp_path.iterdir()] == ["mine.npz"]


@pytest.mark.parametrize("kind", ["dispatch", "windows"])
def test_a_resumed_run_ends_as_a_whole_one_does(kind, tmp_path):
    def interrupt(share, _):
        if share > 0.5:
            raise KeyboardInterrupt

    district = cwenv.load_district(days=7, engineers=(4, 4))
    whole, cut = tmp_path / "whole.npz", tmp_path / "cut.npz"
    expected = solvers.train(kind, whole, district, rounds=3)
    with pytest.raises(KeyboardInterrupt):
        solvers.train(kind, cut, district, rounds=3, progress=interrupt)
    assert not cut.exists()
    with pytest.raises(cwenv.InputError, match="other settings"):
        solvers.train(kind, cut, district, rounds=3, seed=1)
    with pytest.warns(cwenv.InputWarning, match="Resuming"):
        assert solvers.train(kind, cut, district, rounds=3).curve == expected.curve
    assert np.array_equal(np.load(cut)["weights"], np.load(whole)["weights"])


@pytest.mark.parametrize(("kind", "use"), [("dispatch", "--policy"), ("windows", "--planner")])
def test_the_command_writes_weights_that_run(cli, kind, use):
    ran = cli(
        f"train {kind} --days 7 --engineers 3,3 --rounds 2 --out w.npz --curve curve.html --json"
    )
    assert [number for number, _ in ran.json["curve"]] == [0, 1, 2]
    assert "<svg" in Path("curve.html").read_text()
    assert cli(f"run --district three-city --json {use} w.npz").json["covered"] > 250


def test_the_command_refuses_before_the_work(cli):
    assert "--varied makes up" in cli("train dispatch --varied --days 7").words
    assert "it is a folder" in cli("train windows --out .").words
    assert "fast dispatcher" in cli("train windows --policy mip").words


def test_the_gradient_matches_finite_differences():
    random, sizes = np.random.default_rng(0), (5, 4, 3, 1)
    weights = random.normal(size=Network.size(sizes))
    rows, slopes = random.normal(size=(6, 5)), random.normal(size=6)
    network = Network(sizes, weights)
    nudges = 1e-6 * np.eye(len(weights))
    expected = [
        (Network(sizes, weights + one).scores(rows) - network.scores(rows)) @ slopes / 1e-6
        for one in nudges
    ]
    assert network.gradient(network.activations(rows), slopes) == pytest.approx(expected, abs=1e-4)


def test_the_learned_dispatcher_is_a_function_of_the_observation_and_the_mask():
    """Plain NumPy on the environment's arrays takes the compiled policy's every action."""
    district = cwenv.load_district("three-city", days=10)
    roster = solvers.roster_for(district, "staggered").roster
    arrays = solvers.export_episodes(district, roster, "learned", [1])
    networks = [Network(dispatcher.SIZES, own) for own in dispatcher.POLICY.weights]
    rows, listed, count = np.zeros((40, FEATURES), np.float32), np.zeros(40, int), np.zeros(1, int)
    seen, masks = arrays["observations"], arrays["masks"]
    for step in np.flatnonzero(masks[:, 1:].sum(1) > 1):
        _describe_all(
            seen, masks, np.array([step]), new_workspace(len(roster)), rows, listed, count
        )
        if masks[step, cwenv.VAN]:
            expected = cwenv.HOLD if networks[1].scores(rows)[0] > 0 else cwenv.VAN
        else:
            expected = listed[networks[0].scores(rows[: count[0]]).argmax()]
        assert arrays["actions"][step] == expected
