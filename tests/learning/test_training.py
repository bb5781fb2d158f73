from pathlib import Path

import numpy as np
import pytest

import cwenv
import solvers
from solvers.training import dispatch_trainer, request, windows_trainer

SAMPLES = Path(__file__).parents[1] / "data" / "formats"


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
def test_a_resumed_run_ends_as_a_whole_one_does_with_any_jobs(kind, tmp_path):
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
        assert solvers.train(kind, cut, district, rounds=3, jobs=2).curve == expected.curve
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
    assert "none.npz" in cli("train dispatch --start-from none.npz").words
    old = SAMPLES / "dispatch-weights-v1.npz"
    assert "version 1, and training makes" in cli("train dispatch --start-from", old).words
    assert "Give it to --policy" in cli("train windows --start-from", old).words
    assert not list(Path().iterdir())


def test_a_checkpoint_that_cannot_be_resumed_is_named_and_kept(cli):
    checkpoint = Path("dispatch.npz.checkpoint")
    checkpoint.write_bytes(b"junk")
    assert "Delete it to start again" in cli("train dispatch").words
    checkpoint.write_bytes((SAMPLES / "dispatch-weights-v1.npz").read_bytes())
    assert "from an earlier callwindow" in cli("train dispatch").words
    assert list(Path().iterdir()) == [checkpoint]


def test_training_can_start_from_the_shipped_weights(cli):
    ran = cli("train dispatch --practice --rounds 1 --start-from learned --json")
    held_out = ran.json["held_out"]
    assert held_out["trained"] < 0.6 * held_out["fifo"]
    assert held_out["trained"] == pytest.approx(held_out["learned"], rel=0.4)


def test_with_prices_it_learns_to_spend_less_than_fifo(tmp_path):
    district = cwenv.load_district(days=14, costs={"van": 2})
    cost = solvers.train("dispatch", tmp_path / "mine.npz", district, rounds=16).held_out_cost
    assert cost["trained"] < 0.97 * cost["fifo"]


@pytest.mark.parametrize(
    "options",
    [
        "--district hub --practice --rules statute --cost van=1 --days 5",
        "--cycle 20-8 --window 24 --max-delay 8 --van-home --days 3",
        "--keep-days-off --van-out --engineers 0,3 --window 1 --max-delay 0 --days 1",
    ],
)
def test_the_command_takes_every_option(cli, options):
    ran = cli(f"train dispatch {options} --rounds 1 --json")
    assert set(ran.json["held_out"]) == {"trained", "fifo", "lookahead", "learned"}
    assert np.isfinite(solvers.load_policy("dispatch.npz").weights).all()
