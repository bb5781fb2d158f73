from pathlib import Path

import numpy as np
import pytest

import cwenv
import solvers
from solvers.support.network import Network
from solvers.training import dispatch_trainer, request, windows_trainer


@pytest.fixture(autouse=True)
def brief(monkeypatch):
    monkeypatch.setattr(dispatch_trainer, "TUNING", dispatch_trainer.Tuning(trips_a_setting=1000))
    monkeypatch.setattr(
        windows_trainer, "_TUNING", windows_trainer._Tuning(pairs=2, trips_a_roster=2000)
    )
    monkeypatch.setattr(request, "_JUDGED_TRIPS", 3000)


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
