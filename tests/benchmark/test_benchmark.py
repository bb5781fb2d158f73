"""The benchmark: its tasks, its scores, its file and its command."""

import json
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from scipy.stats import trim_mean

import cwenv
from cwenv import InputError, InputWarning
from cwenv.config.suites import scored_districts
from cwenv.config.tasks import TASKS
from cwtui.cli.main import main
from solvers.experiments.benchmark import running
from solvers.experiments.benchmark.episodes import EPISODES, Reference, play, references
from solvers.experiments.benchmark.results import Benchmark, Played, read_benchmark
from solvers.experiments.benchmark.running import benchmark
from solvers.experiments.benchmark.statistics import interquartile_mean, score_of

ROOT = Path(__file__).parents[2]
SAMPLE = ROOT / "tests/data/formats/benchmark-v1.json"
SMALL = ROOT / "benchmarks/small-benchmark.json"
QUICK = ("--task", "paper-v1", "--episodes", "2")


def command(*words):
    return main(["benchmark", "--jobs", "1", *map(str, words)])


def costing(*costs):
    return {"task": Played(list(costs), *[[0] * len(costs)] * 5)}


def test_the_small_form_is_as_stored():
    """After a change that is meant to move a policy, `make baselines` stores it again."""
    assert running.changes_since(read_benchmark(SMALL)) == []


def test_every_task_ships_true_costs_for_every_episode():
    assert benchmark("fifo").score("fifo") == (0, 0, 0)
    assert references().keys() == TASKS.keys()
    for costs in references().values():
        assert len(costs.bound) == EPISODES
        assert np.less(costs.bound, costs.fifo).all()
        assert np.less_equal(costs.bound, costs.hindsight).all()
    assert play("paper-v1", 0, "hindsight").kpis["cost"] >= references()["paper-v1"].bound[0] > 0


def test_a_task_is_trained_on_by_its_name_and_prices_days_off():
    env = gymnasium.make("cwenv/Dispatch-v1", suite="short-crew-v1").unwrapped
    env.reset(seed=0)
    scored = play("short-crew-v1", 0, "fifo").board
    assert (env.district, env.roster) == (scored.district, scored.roster)
    for task in TASKS:
        assert all(district.prices.day_off == 3 for district in scored_districts(task))
    met = {district.name for district in cwenv.load_suite("unseen-v1")}
    assert met.isdisjoint(district.name for district in scored_districts("unseen-v1"))


def test_scores_worked_by_hand():
    reference = Reference(fifo=[10, 20, 30, 40], bound=[0, 10, 10, 0], hindsight=[0, 12, 20, 4])
    results = Benchmark({"task": reference}, {"mine": [costing(20, 15, 14, 30)]})
    assert results.scores("mine", "task").tolist() == [[-1, 0.5, 0.8, 0.25]]
    assert results.score("mine").iqm == 0.375
    assert results.best_known().iqm == pytest.approx(0.85)  # of 1, 0.8, 0.8 and 0.9


def test_the_interquartile_mean_is_a_trimmed_mean():
    for count in range(1, 12):
        values = np.random.default_rng(count).normal(size=count)
        assert interquartile_mean(values) == pytest.approx(trim_mean(values, 0.25))


def test_the_bootstrap_keeps_tasks_apart_and_ranges_over_runs():
    assert score_of([np.zeros((1, 8)), np.ones((1, 8))]) == (0.5, 0.5, 0.5)
    assert score_of([np.array([[0.0] * 8, [1.0] * 8])]) == (0.5, 0, 1)


def test_the_interval_mostly_holds_the_true_mean():
    random = np.random.default_rng(0)
    scores = [score_of(list(random.normal(size=(2, 1, EPISODES)))) for _ in range(100)]
    assert 85 <= sum(score.low < 0 < score.high for score in scores) < 100


def test_runs_of_one_method_are_scored_together_and_stored_whole(tmp_path):
    results = benchmark({"both": ["fifo", "random"]}, tasks="paper-v1", episodes=2)
    by_fifo, by_chance = results.scores("both", "paper-v1")
    assert not by_fifo.any()
    assert (by_chance < 0).all()
    results.save(tmp_path / "saved.json")
    assert read_benchmark(tmp_path / "saved.json") == results


def test_a_changed_task_is_refused_and_a_beaten_bound_is_told(monkeypatch):
    true = references()["paper-v1"]
    shipped = {"paper-v1": Reference(true.fifo, [cost - 1 for cost in true.fifo], true.hindsight)}
    monkeypatch.setattr(running, "references", lambda: shipped)
    with pytest.warns(InputWarning, match="lookahead beat the bound"):
        benchmark("lookahead", tasks="paper-v1", episodes=1)
    shipped["paper-v1"] = Reference(true.hindsight, true.bound, true.hindsight)
    with pytest.raises(InputError, match="has changed the task"):
        benchmark("fifo", tasks="paper-v1", episodes=1)


def test_the_first_version_of_the_file_opens():
    results = read_benchmark(SAMPLE)
    stored = json.loads(SAMPLE.read_text())["scores"]["random"]["all"]
    assert results.score("random")._asdict() == pytest.approx(stored)


def test_the_command_stores_includes_and_checks(tmp_path, capsys):
    path = tmp_path / "first.json"
    forms = [word for end in ("csv", "html", "xlsx") for word in ("--out", tmp_path / f"r.{end}")]
    assert command("--policy", "random", *QUICK, "--out", path, *forms) == 0
    assert "part of the benchmark" in capsys.readouterr().out
    assert command("--policy", "fifo", "--include", path, "--json") == 0
    assert list(json.loads(capsys.readouterr().out)["scores"]) == ["random", "fifo"]
    assert command("--check", path) == 0
    stored = json.loads(path.read_text())
    stored["policies"]["random"][0]["paper-v1"]["cost"][1] += 1
    path.write_text(json.dumps(stored))
    assert command("--check", path) == 1
    assert "random on paper-v1 costs" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--task", "paper"], "paper-v1"),
        (["--episodes", "25"], "24"),
        (["--runs-of", "ppo"], "needs the runs"),
        (["--check", SAMPLE, "--policy", "fifo"], "Leave out --policy"),
        (["--include", SAMPLE, "--policy", "random"], "twice"),
        (["--include", SAMPLE, "--include", SMALL], "same tasks"),
        (["--include", SAMPLE.with_name("suite-v1.json")], "no results of the benchmark"),
    ],
)
def test_bad_input_is_named(words, cause, capsys):
    assert command(*words) == 2
    assert cause in " ".join(capsys.readouterr().err.split())


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda stored: stored.update(version=2), "later release"),
        (lambda stored: stored["policies"].update(random=[]), "lacks"),
        (lambda stored: stored["tasks"]["paper-v1"]["bound"].pop(), "lacks"),
        (lambda stored: stored["tasks"].clear(), "no results"),
    ],
)
def test_a_damaged_file_is_refused(change, cause, tmp_path):
    stored = json.loads(SAMPLE.read_text())
    change(stored)
    (tmp_path / "damaged.json").write_text(json.dumps(stored))
    with pytest.raises(InputError, match=cause):
        read_benchmark(tmp_path / "damaged.json")
