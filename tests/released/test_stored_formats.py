"""Stored files outlive new KPIs and options."""

import csv
import json
import os
import shutil
import subprocess
import sys
from datetime import date, datetime
from pathlib import Path
from statistics import fmean

import pytest

from cwenv import Board, load_district, read_roster, to_minute
from cwenv.model.kpis import LABELS
from cwenv.replay.reader import read_replay
from solvers import check_baselines
from solvers.experiments.comparison.stored import read_baselines
from solvers.experiments.study import store

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "tests" / "data" / "formats"


def lines(name):
    return (SAMPLES / name).read_text("utf-8").splitlines()


def test_every_released_sample_opens_whole_after_a_kpi_and_an_option_are_added(tmp_path):
    script = Path(__file__).with_name("a_later_release.py")
    path = os.pathsep.join([str(ROOT), os.environ.get("PYTHONPATH", "")])
    ran = subprocess.run(
        [sys.executable, script],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        text=True,
    )
    assert ran.returncode == 0, ran.stderr
    found = json.loads(ran.stdout)
    assert found["run"]["coffees"] == 2 * found["run"]["covered"] > 0

    _, *events, end = map(json.loads, lines("replay-v1.jsonl"))
    assert found["replay"]["whole"] and found["replay"]["events"] >= len(events)
    assert found["replay"]["kpis"].items() >= end["kpis"].items()
    assert found["replay shown"][0] == 0

    district = found["district"]
    assert (district["heated_vans"], district["engineers"]) == (False, [4, 9, 5])
    assert (district["van_hours"], district["rules"]["rest_hours"]) == ([2.5, 1.75], 11)
    rows = [len(lines(f"{table}.csv")) - 1 for table in ("trips", "roster", "duties")]
    assert found["tables"] == rows
    assert found["weights"]["undercoverage_pct"] < 15 and "coffees" in found["weights"]
    assert found["episodes"]

    for name in ("comparison-v1", "comparison-v1-baselines", "comparison-v1-history"):
        (result,) = found[f"{name}.json"]["results"]
        assert result["now"] == pytest.approx(result["stored"], abs=1e-9)
    # Nothing reads a sizing back, so today's must hold all that programs read from the old.
    assert found["sizing"].keys() >= json.loads("".join(lines("sizing-v1.json"))).keys()

    first_two = list(csv.DictReader(lines("study-v1.csv")))[:2]
    mean = found["study"]["rows"][0]
    for key in set(store.ADDED[1]) - {"seconds"}:
        assert mean[key] == pytest.approx(fmean(float(row[key]) for row in first_two))
    assert mean["coffees"] is None
    status, words = found["study with the option on"]
    assert status == 2 and "without heated-vans=true" in words


def test_a_new_kpi_needs_a_new_version_of_the_study():
    assert {key for keys in store.ADDED.values() for key in keys} == {*LABELS, *store.OWN_FIGURES}


def test_a_study_of_version_2_opens_whole(cli):
    shutil.copy(SAMPLES / "study-v2.csv", "study.csv")
    grid = "--district two-city --planner direct --beta 1.2 --window 12 --max-delay 2"
    report = cli(f"study {grid} --instances 1 --practice --cost van=1 --json").json
    for mean, row in zip(report["rows"], csv.DictReader(lines("study-v2.csv")), strict=True):
        assert all(mean[key] == float(row[key]) for key in store.ADDED[2])
    assert Path("study.csv").read_bytes() == (SAMPLES / "study-v2.csv").read_bytes()


def test_a_comparison_of_version_2_holds_its_options_prices_and_qualifications():
    baselines = read_baselines(SAMPLES / "comparison-v2.json")
    district = baselines.design.district
    assert (district.van_out, district.keep_days_off, district.prices.van) == (True, True, 150)
    assert (district.disruption.cancelled, len(district.network.links)) == (0.05, 3)
    assert baselines.crews[0].roster[1].qualified == ("Omaha", "Hastings")
    (verdict,) = check_baselines(SAMPLES / "comparison-v2.json", tolerance=0).verdicts
    assert verdict.faults == [] and verdict.cost == pytest.approx(verdict.stored_cost)


@pytest.mark.parametrize(("cheaper", "passes"), [(0.99, True), (1.01, False)])
def test_a_file_that_ranks_by_cost_is_checked_on_cost(tmp_path, cheaper, passes):
    stored = json.loads((SAMPLES / "comparison-v2.json").read_text())
    kpis = stored["results"][0]["kpis"]
    kpis["cost"]["mean"] -= cheaper * 900 * kpis["trips"]["mean"] / 100  # the price of one point
    kpis["undercoverage_pct"]["mean"] = 0
    (tmp_path / "base.json").write_text(json.dumps(stored))
    assert check_baselines(tmp_path / "base.json", tolerance=1).passed == passes


def test_a_district_file_of_version_1_may_hold_the_options_past_the_paper():
    district = load_district(SAMPLES / "district-v1-practice.toml")
    assert district.network.neighbours[1] == (0, 2, 3)
    assert district.network.van_minutes == (150, 105, 60)
    assert (district.planning.cycle, district.van_out) == ((6, 3), True)
    assert (district.prices.uncovered, district.prices.relief) == (900, 1)
    assert (district.disruption.sickness, district.disruption.leave) == (0.04, 0.08)


@pytest.mark.filterwarnings("ignore::cwenv.InputWarning")
def test_a_district_file_of_version_1_may_hold_a_working_day_with_its_changes_and_log():
    district = load_district(SAMPLES / "district-v1-operations.toml")
    assert district.clock.zone == "America/Chicago"
    assert district.now == to_minute(datetime(2026, 3, 6, 9, 30))
    assert (district.extra_board, district.extra_cycle) == ((1, 1), (5, 2))
    assert (district.relief_hours, district.in_turn, district.pay.trip) == (3.5, True, 430)
    assert [(c.engineer, c.date, c.window_start, c.window_minutes) for c in district.changes] == [
        ("E1", date(2026, 3, 7), 600, 480),
        ("E3", date(2026, 3, 8), None, 0),
    ]
    board = Board(district, read_roster(SAMPLES / "roster-operations.csv"), district.draw_trips(0))
    assert board.now >= district.now


def test_a_replay_of_version_3_opens_whole_with_its_log_changes_extra_board_and_pay():
    header, *_, end = map(json.loads, lines("replay-v3.jsonl"))
    assert header["changes"] and header["starts_at"] and header["extra_engineers"]
    replay = read_replay(SAMPLES / "replay-v3.jsonl")
    assert replay.whole and replay.kpis.items() >= end["kpis"].items()
    assert replay.kpis["pay"] == 430 * 10  # the pool's 8 trains, and the extra board's 2
