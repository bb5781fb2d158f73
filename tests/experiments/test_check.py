import copy
import json
import random
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from cwenv import Board, InputError, load_district
from cwenv.board.policy import FunctionPolicy
from solvers.experiments.comparison.check import check_baselines
from solvers.experiments.comparison.running import compare
from solvers.reports.comparison.writing import write_comparison
from tests.experiments import chores

SMALL = "compare --planner staggered --days 5 --episodes 3 --out base.json"
SAMPLE = Path(__file__).parents[1] / "data/formats/comparison-v1.json"


@pytest.fixture
def own_policy(cli, monkeypatch):
    """Writes the user's module, as if each command were a new process."""
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def write(chore):
        sys.modules.pop("mine", None)
        Path("mine.py").write_text(f"from tests.experiments.chores import {chore} as policy\n")

    yield write
    sys.modules.pop("mine", None)


def edit(change):
    stored = json.loads(Path("base.json").read_text())
    change(stored)
    Path("base.json").write_text(json.dumps(stored))


def test_a_policy_made_worse_fails_the_check(cli, own_policy):
    own_policy("first_option")
    cli(f"{SMALL} --policy fifo --policy mine:policy")
    assert cli("compare --check base.json").status == 0
    own_policy("idle")
    ran = cli("compare --check base.json")
    assert ran.status == 1
    assert "Failed: staggered + mine:policy. It leaves 100.00% uncovered" in ran.words
    assert "Failed: staggered + fifo" not in ran.words
    assert cli("compare --check base.json --policy fifo").status == 0


def test_a_policy_made_better_passes(cli, own_policy):
    own_policy("idle")
    cli(f"{SMALL} --policy mine:policy")
    own_policy("first_option")
    ran = cli("compare --check base.json")
    assert (ran.status, "better" in ran.out) == (0, True)


def test_an_illegal_action_fails_though_coverage_is_the_same(cli, own_policy):
    own_policy("idle")
    cli(f"{SMALL} --policy mine:policy")
    own_policy("lawless")
    ran = cli("compare --check base.json --json")
    (verdict,) = ran.json["results"]
    assert (ran.status, ran.json["passed"], verdict["now"]) == (1, False, verdict["stored"])
    assert "illegal action" in verdict["faults"][0]


def test_the_audit_catches_a_board_that_skimps_on_rest(cli, monkeypatch):
    cli("compare --planner always --engineers 2,2 --days 5 --episodes 3 --out base.json")
    honest = Board.__init__

    def skimping(self, district, *others):
        honest(self, replace(district, rules=replace(district.rules, rest_hours=2)), *others)
        self.district = district

    monkeypatch.setattr(Board, "__init__", skimping)
    ran = cli("compare --check base.json --tolerance 100")
    assert ran.status == 1
    assert "The audit found" in ran.words


def test_the_tolerance_is_stored_and_can_be_overruled(cli):
    cli(f"{SMALL} --engineers 3,3 --tolerance 2")

    def flatter(stored):
        stored["results"][0]["kpis"]["undercoverage_pct"]["mean"] -= 1.5

    edit(flatter)
    statuses = [
        cli(f"compare --check base.json {more}").status
        for more in ("", "--tolerance 1.5", "--tolerance 1.4")
    ]
    assert statuses == [0, 0, 1]


def test_stored_rosters_are_used_unless_planned_anew(cli):
    cli(SMALL)
    edit(lambda stored: stored["settings"]["rosters"][0].update(engineers=[]))
    assert cli("compare --check base.json").status == 1
    assert cli("compare --check base.json --replan").status == 0


@pytest.mark.parametrize(
    "options",
    [
        "--district three-city --rules statute --van-hours 1.75,2.1 --window 7.5 --seed 9 --days 4",
        "--van-home --max-delay 0 --engineers 7 --start 2027-03-04 --no-whole-days-off --days 4",
        "--trips trips.csv --engineers 1,1 --roster r.csv",
        "--trips trips.csv --first-day 2026-06-01 --for-days 7",
    ],
)
def test_the_file_alone_gives_the_same_results(cli, timetable, roster, options):
    inputs = timetable(range(40)), roster("r.csv", ("Ann", "A", "06:20", "WWWOO"))
    cli(f"compare --planner staggered --episodes 2 --out base.json {options}")
    for name in inputs:
        Path(name).unlink()
    assert cli("compare --check base.json --replan --out again.json").status == 0
    before, again = (json.loads(Path(name).read_text()) for name in ("base.json", "again.json"))
    assert again["settings"] == before["settings"]
    assert [one["kpis"] for one in again["results"]] == [one["kpis"] for one in before["results"]]


def test_a_policy_given_as_an_object_must_be_given_again(tmp_path):
    path = tmp_path / "base.json"
    write_comparison(path, compare(load_district(days=2), "always", chores.idle, episodes=2))
    with pytest.raises(InputError, match="--run-sb3-model"):
        check_baselines(path)
    assert check_baselines(path, [chores.idle]).passed


def test_a_saved_model_runs_only_when_its_option_names_it(cli, monkeypatch):
    loaded = []

    def saved_model(path):
        loaded.append(path)
        return FunctionPolicy(path, chores.first_option)

    monkeypatch.setitem(
        sys.modules, "solvers.dispatchers.saved_model", SimpleNamespace(SavedModel=saved_model)
    )
    assert "staggered  model.zip" in cli(f"{SMALL} --run-sb3-model model.zip --replays seen").out
    ran = cli("compare --check base.json")
    assert (ran.status, loaded) == (2, ["model.zip"])
    assert "--run-sb3-model" in ran.err
    assert cli("compare --check base.json --run-sb3-model model.zip").status == 0


def test_version_1_still_reads_and_passes():
    check = check_baselines(SAMPLE, tolerance=0)
    assert [verdict.now for verdict in check.verdicts] == [v.stored for v in check.verdicts]
    assert check.passed


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        (lambda stored: stored.update(version=99), "", "Upgrade"),
        (lambda stored: stored.update(format="other"), "", "does not hold the results"),
        (lambda stored: stored["settings"].pop("seed"), "", "field `seed` - at `$.settings`"),
        (lambda stored: stored["results"].clear(), "", "one result for each"),
        (lambda stored: stored["settings"].update(seed=1), "", "no longer give the trips"),
        (lambda stored: None, "--policy random", "no results of the policy random"),
        (lambda stored: None, "--max-delay 0", "Leave out --max-delay"),
        (lambda stored: None, "--out base.json", "already an input"),
    ],
)
def test_bad_input_exits_with_2(cli, change, options, words):
    cli(SMALL)
    edit(change)
    ran = cli(f"compare --check base.json {options}")
    assert (ran.status, ran.out) == (2, "")
    assert "base.json" in ran.err
    assert words in ran.err


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list) and key not in ("kpis", "difference"):
            yield from places(value[key])


@pytest.mark.filterwarnings("ignore::cwenv.InputWarning")
def test_a_damaged_file_gives_a_result_or_a_clear_error(tmp_path):
    path, chance = tmp_path / "base.json", random.Random(0)
    write_comparison(path, compare(load_district(days=2, engineers=2), "always", episodes=2))
    sound = [json.loads(one.read_text()) for one in (SAMPLE, path)]
    junk = [None, True, -1, 0, 1.5, 1e300, 10**30, float("nan"), "", "x", [], [[]], {}, {"a": 1}]
    refused = 0
    for _ in range(120):
        stored = copy.deepcopy(chance.choice(sound))
        holder, key = chance.choice(list(places(stored)))
        holder[key] = chance.choice(junk)
        path.write_text(json.dumps(stored))
        try:
            check_baselines(path)
        except InputError:
            refused += 1
    assert refused > 60
