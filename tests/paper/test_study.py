"""`callwindow study`, from the command line."""

import csv
import json
import math
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import fmean, stdev

import openpyxl
import pytest
from openpyxl.comments import Comment
from scipy import stats

from cwenv import load_district
from cwenv.support.seeds import episode_seeds
from cwtui.cli.main import main
from solvers import plan_roster, run_episode
from solvers.planners import direct

SAMPLE = Path(__file__).parents[1] / "data" / "formats" / "study-v1.csv"
SAMPLE_GRID = "--district two-city --beta 1.2 --window 12 --max-delay 2 --instances 2"
SMALL = "--district two-city --planner direct --beta 1.2 --window 12 --days 7 --episodes 2"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def study(options):
    return main(["study", "--jobs", "1", *options.split()])


def rows_of(path="study.csv", keep_seconds=False):
    with open(path, newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return rows if keep_seconds else [row | {"seconds": None} for row in rows]


@pytest.mark.parametrize("planner", ["setcover", "direct"])
def test_a_row_holds_the_three_figures_of_one_roster(planner):
    options = "--district three-city --beta 1.1 --window 10 --max-delay 1 --no-van-home --days 14"
    assert study(f"{options} --planner {planner} --instances 2 --episodes 3 --seed 4") == 0
    _, row = rows_of()
    assert list(row.values())[:7] == ["three-city", planner, "1.1", "10", "1", "false", "2"]

    same = {"beta": 1.1, "window": 10, "max_delay": 1, "days": 14}
    demand = load_district("three-city", **same)
    trips = demand.draw_trips(episode_seeds("training", 4, 2)[1])
    district = load_district(
        trips=trips, start="2026-01-05", whole_days_off=planner == "setcover", **same
    )
    assert sum(district.caps) == round(1.1 * len(trips) / 2 / 3.23)
    plan = plan_roster(district, planner)
    assert {key: float(row[key]) for key in plan.layered_kpis} == pytest.approx(plan.layered_kpis)
    one_pass = run_episode(district, plan.roster, trips).kpis["undercoverage_pct"]
    assert float(row["one_pass_undercoverage_pct"]) == pytest.approx(one_pass)
    fresh = [
        run_episode(district, plan.roster, demand.draw_trips(seed)).kpis
        for seed in episode_seeds("evaluation", 4, 6)[3:]
    ]
    held_out = 100 * sum(kpis["uncovered"] for kpis in fresh) / sum(kpis["trips"] for kpis in fresh)
    assert float(row["held_out_undercoverage_pct"]) == pytest.approx(held_out)


def test_the_statistics_are_the_papers_tests_on_the_rows(capsys):
    assert study("--district two-city --planner direct --instances 2 --episodes 1 --json") == 0
    report, rows = json.loads(capsys.readouterr().out), rows_of()
    assert report["cases"] == len(rows) == 2 * 4 * 3 * 2 * 2

    def sample(**levels):
        return [float(row["undercoverage_pct"]) for row in rows if levels.items() <= row.items()]

    effects = {
        (one["factor"], one["beta"]): one["kpis"]["undercoverage_pct"] for one in report["effects"]
    }
    groups = [sample(beta="1.2", max_delay=delay) for delay in "012"]
    between = 16 * stdev(map(fmean, groups)) ** 2
    within = fmean(stdev(group) ** 2 for group in groups)
    assert effects["max_delay", 1.2] == {
        "means": pytest.approx([fmean(group) for group in groups]),
        "p_value": pytest.approx(stats.f.sf(between / within, 2, 45)),
        "paper": {"means": [7.62, 5.39, 5.12], "p_value": 0},
    }
    pairs = zip(
        sample(beta="1.0", van_home="true"), sample(beta="1.0", van_home="false"), strict=True
    )
    gaps = [van - train for van, train in pairs]
    t = abs(fmean(gaps)) / stdev(gaps) * math.sqrt(24)
    assert effects["van_home", 1.0]["p_value"] == pytest.approx(2 * stats.t.sf(t, 23))
    assert effects["van_home", 1.0]["paper"] is None
    assert effects["beta", None]["paper"]["means"] == [11.03, 6.04]

    last = report["rows"][-1]
    assert (last["window"], last["max_delay"], last["van_home"]) == (24, 2, False)
    assert last["undercoverage_pct"] == pytest.approx(fmean(sample()[-2:]))
    assert last["paper"]["undercoverage_pct"] == 4.67


def test_results_of_version_1_still_give_their_report(capsys):
    shutil.copy(SAMPLE, "study.csv")
    assert study(SAMPLE_GRID) == 0
    assert Path("study.csv").read_bytes() == SAMPLE.read_bytes()
    ours = fmean(float(row["undercoverage_pct"]) for row in rows_of()[2:4])
    shown, page = capsys.readouterr().out, Path("study.html").read_text("utf-8")
    assert re.search(rf"12 h +2 h +train +{ours:.2f} \(2\.26\)", shown)
    assert f"{ours:.2f}<small> (2.26)" in page
    assert "<svg" in page and not re.search("src=|href=|<script", page)
    for report in (shown, page):
        assert "Guo" in report and "In-sample" in report and "Held-out" in report


def test_results_of_version_1_resume_with_their_newer_figures_unknown(capsys):
    shutil.copy(SAMPLE, "study.csv")
    before = rows_of()
    wider = SAMPLE_GRID.replace("--instances 2", "--instances 3")
    assert study(f"{wider} --json") == 0
    report = json.loads(capsys.readouterr().out)
    assert all(row["cost"] is None and row["trips"] for row in report["rows"])
    old = [row for row in rows_of() if row["instance"] != "3"]
    new = [row for row in rows_of() if row["instance"] == "3"]
    assert [{key: row[key] for key in before[0]} for row in old] == before
    assert {(row["version"], row["cost"]) for row in old} == {("1", "")}
    assert all(row["version"] == "3" and float(row["cost"]) > 0 for row in new)
    assert study(f"{wider} --json") == 0
    assert json.loads(capsys.readouterr().out) == report


def test_the_options_past_the_paper_reach_every_case(capsys):
    """The paper's planners know nothing of disruption, so it spares their layered figures."""
    line = f"{SMALL} --days 14 --instances 2 --max-delay 2 --no-van-home"
    options = f"{line} --practice --cost uncovered=1000"
    assert study(f"{options} --disruption none --out calm.csv") == 0
    assert study(options) == 0
    for row, calm in zip(rows_of(), rows_of("calm.csv"), strict=True):
        assert (row["cost"], row["cancelled"]) == (calm["cost"], "0")
        assert row["held_out_undercoverage_pct"] != calm["held_out_undercoverage_pct"]
        assert float(row["days_off_kept_pct"]) == 100
        assert float(row["cost"]) // 1000 == int(row["uncovered"])
        assert "cycle=5-2 keep-days-off=true van-out=true disruption=typical" in row["settings"]
    shown = capsys.readouterr().out
    assert "Settings of two-city" in shown
    assert shown.count("Layered figures run to plan") == 1
    assert study(line) == 2
    assert "with cycle=5-2" in capsys.readouterr().err


def test_the_papers_figures_stand_only_beside_its_own_settings(capsys):
    assert study(f"{SMALL} --instances 1 --json") == 0
    assert [row["paper"] for row in json.loads(capsys.readouterr().out)["rows"]] == [None] * 6


def test_a_single_case_has_a_report_and_no_tests(capsys):
    assert study(f"{SMALL} --instances 1 --max-delay 0 --van-home --json") == 0
    assert json.loads(capsys.readouterr().out)["effects"] == []
    assert study(f"{SMALL} --instances 1 --max-delay 0 --van-home") == 0


def test_jobs_change_no_result():
    options = (
        "--district two-city --beta 1 --window 24 --max-delay 1 --days 5 --instances 2 --episodes 2"
    )
    assert study(f"{options} --out one.csv") == 0
    assert study(f"{options} --out two.csv --jobs 2") == 0
    assert rows_of("one.csv") == rows_of("two.csv")


def test_ctrl_c_inside_a_planner_keeps_no_hurried_roster(monkeypatch, capsys):
    assert study(f"{SMALL} --instances 3 --out whole.csv") == 0
    choose, calls = direct.one_by_one, iter(range(10**6))

    def interrupted(opening):
        if next(calls) == 150:
            raise KeyboardInterrupt
        return choose(opening)

    monkeypatch.setattr(direct, "one_by_one", interrupted)
    assert study(f"{SMALL} --instances 3") == 130
    saved = rows_of(keep_seconds=True)
    assert 0 < len(saved) < 18
    assert f"Saved {len(saved)} of 18 cases" in capsys.readouterr().err
    assert study(f"{SMALL} --instances 3") == 0
    assert rows_of() == rows_of("whole.csv")
    assert all(row in rows_of(keep_seconds=True) for row in saved)


def test_a_killed_study_resumes_with_nothing_lost_or_doubled():
    options = f"{SMALL} --instances 8"
    command = [sys.executable, "-m", "cwtui", "study", "--jobs", "1", *options.split()]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None and not Path("study.csv").exists():
            time.sleep(0.01)
        process.kill()
    saved = rows_of(keep_seconds=True)
    assert 0 < len(saved) < 48
    assert study(options) == study(f"{options} --out whole.csv") == 0
    assert rows_of() == rows_of("whole.csv")
    assert all(row in rows_of(keep_seconds=True) for row in saved)


@pytest.mark.parametrize("name", ["study.csv", "study.tsv", "study.xlsx"])
def test_a_study_widens_and_a_part_of_it_can_be_reported(name, capsys):
    assert study(f"{SMALL} --instances 2 --out whole.csv --json") == 0
    whole = capsys.readouterr().out
    assert study(f"{SMALL} --instances 1 --max-delay 1 --out {name}") == 0
    capsys.readouterr()
    assert study(f"{SMALL} --instances 2 --out {name} --json") == 0
    assert capsys.readouterr().out == whole
    stored = Path(name).read_bytes()
    assert study(f"{SMALL} --instances 1 --van-home --out {name} --json") == 0
    assert json.loads(capsys.readouterr().out)["cases"] == 3
    assert Path(name).read_bytes() == stored


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (f"{SAMPLE_GRID} --seed 1", "row 2: it is a result with seed=0, but this study has seed=1"),
        (f"{SAMPLE_GRID} --rules statute", "rules=paper"),
        (f"{SAMPLE_GRID} --days 14", "days=28"),
        (f"{SAMPLE_GRID} --van-hours 2", "van-minutes=180"),
        (f"{SAMPLE_GRID} --episodes 5", "episodes=20"),
        (f"{SAMPLE_GRID} --no-whole-days-off", "whole-days-off=setcover"),
        (f"{SAMPLE_GRID} --van-out", "without van-out=true, which this study has"),
        (f"{SAMPLE_GRID} --keep-days-off", "without keep-days-off=true"),
        (f"{SAMPLE_GRID} --cycle 6-3 --no-keep-days-off", "without cycle=6-3,"),
        (f"{SAMPLE_GRID} --disruption typical", "without disruption=typical,"),
        (f"{SAMPLE_GRID} --cost van=1", "without costs=usual,van:1,"),
        (SAMPLE_GRID.replace("12", "6"), "window 12, which these options leave out"),
    ],
)
def test_other_settings_are_not_mixed_in(options, words, capsys):
    shutil.copy(SAMPLE, "study.csv")
    assert study(options) == 2
    assert words in capsys.readouterr().err
    assert Path("study.csv").read_bytes() == SAMPLE.read_bytes()


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: "id,origin\nT1,A\n", "cannot be resumed as a study"),
        (lambda text: text + text.splitlines()[1], "row 10: the case"),
        (lambda text: text.replace(",true,", ",maybe,"), "row 2: 'maybe' under 'van_home'"),
        (lambda text: text.replace(",1.2,", ",nan,"), "row 2: 'nan' under 'beta'"),
        (lambda text: text.replace(",1\n", ",99\n"), "another version"),
        (lambda text: text[:-120], "row 9: 'version' is empty"),
    ],
)
def test_a_file_that_is_no_study_is_left_alone(damage, words, capsys):
    text = damage(SAMPLE.read_text("utf-8"))
    Path("study.csv").write_text(text)
    assert study(SAMPLE_GRID) == 2
    assert words in capsys.readouterr().err
    assert Path("study.csv").read_text() == text


def test_a_district_file_is_studied_as_it_was_when_the_study_began(capsys):
    Path("=<b>.toml").write_text("days = 7\nengineers = [1, 1]\n")
    options = "--district =<b>.toml --planner direct --beta 1.2 --window 12 --instances 1"
    assert study(options) == study(options) == 0
    assert rows_of()[0]["district"] == "'=<b>.toml"
    assert int(rows_of()[0]["engineers"]) > 2  # caps come from β, whatever the file says
    assert "=&lt;b&gt;.toml" in Path("study.html").read_text("utf-8")
    Path("=<b>.toml").write_text("days = 7\nmin_days_off = 3\n")
    assert study(options) == 2
    assert "a result with file=" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--planner setcovre", "Did you mean 'setcover'?"),
        ("--district tow-city", "Did you mean 'two-city'?"),
        ("--window 25", "--window must be from 1 to 24"),
        ("--beta nan", "--beta must be from"),
        ("--instances 0", "--instances must be from 1"),
        ("--instances 9999", "over the limit"),
        ("--cycle 0-3", "at least one day on"),
        ("--disruption recorded", "use callwindow compare"),
        ("--crew crew.csv", "takes no --crew"),
        ("--absences away.csv", "takes no --crew, --absences"),
        ("--links A:B", "Put the links in a district file"),
        ("--out .", "is not a file"),
        ("--html .", "it is a folder"),
        ("--html study.csv", "already an input or an output"),
    ],
)
def test_bad_options_are_refused_before_any_work(options, words, capsys):
    assert study(options) == 2
    assert words in capsys.readouterr().err
    assert not list(Path().iterdir())


def _add_column(book):
    book.active.cell(1, 60, "My notes")
    book.active.cell(2, 60, "check this")


@pytest.mark.parametrize(
    ("add", "words"),
    [
        (_add_column, "the column 'My notes'"),
        (lambda book: book.create_sheet("Charts").append(["mine"]), "sheet 'Charts'"),
        (lambda book: book.active.append(["Run on Friday"]), "a note in row 4"),
        (lambda book: setattr(book.active["A2"], "comment", Comment("odd", "")), "comments"),
    ],
)
def test_what_a_user_added_to_the_results_is_never_lost(add, words, capsys):
    header, *rows = csv.reader(SAMPLE.read_text().splitlines())
    book = openpyxl.Workbook()
    for row in (header, *rows[:2]):
        book.active.append(row)
    add(book)
    book.save("n.xlsx")
    stored = Path("n.xlsx").read_bytes()
    assert study(f"{SAMPLE_GRID} --out n.xlsx") == 2
    assert f"has {words}" in " ".join(capsys.readouterr().err.split())
    assert Path("n.xlsx").read_bytes() == stored


def test_a_finished_study_with_a_users_column_still_gives_its_report():
    header, *rows = SAMPLE.read_text().splitlines()
    Path("study.csv").write_text("\n".join([f"{header},Mine", *(f"{row},7" for row in rows)]))
    assert study(SAMPLE_GRID) == 0
    assert study(SAMPLE_GRID.replace("--instances 2", "--instances 3")) == 2
    assert {row["Mine"] for row in rows_of()} == {"7"}


def test_results_of_version_3_open_whole(capsys):
    sample = Path(__file__).parents[1] / "data" / "formats" / "study-v3.csv"
    shutil.copy(sample, "study.csv")
    assert study(f"{SMALL} --instances 1 --max-delay 2 --van-home --json") == 0
    (mean,) = json.loads(capsys.readouterr().out)["rows"]
    (row,) = rows_of(sample)
    assert mean["night_starts_pct"] == pytest.approx(float(row["night_starts_pct"]))
    assert Path("study.csv").read_bytes() == sample.read_bytes()
