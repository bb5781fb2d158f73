"""Reports under changed days, a clock change and a start from a log, worked by hand."""

import json
from datetime import datetime, time
from pathlib import Path

import openpyxl
import pytest

ANN = ("Ann", "A", "07:00", "WWWWWOO")
CHANGES = "engineer,date,window\n{0},2026-01-06,off\n{0},2026-01-10,0800-1400\n"
# Ann drove on Monday and Tuesday. On Wednesday nobody did.
LOG = """engineer,kind,trip,origin,destination,start,end
Ann,train,T1,A,B,2026-01-05T12:00,2026-01-05T16:00
Ann,van,,B,A,2026-01-05T16:00,2026-01-05T19:00
Ann,train,T2,A,B,2026-01-06T12:00,2026-01-06T16:00
Ann,van,,B,A,2026-01-06T16:00,2026-01-06T19:00
"""
FROM_THE_LOG = "--log log.csv --now 2026-01-08T06:00"


def column(path, sheet, heading):
    header, *rows = openpyxl.load_workbook(path)[sheet].values
    return [row[header.index(heading)] for row in rows]


@pytest.fixture
def week(cli, timetable, roster):
    """A train each noon, and Ann on call from Monday to Friday."""
    Path("changes.csv").write_text(CHANGES.format("Ann"))
    Path("log.csv").write_text(LOG)
    return f"--trips {timetable(range(7))} --roster {roster('r.csv', ANN)}"


def test_a_run_draws_changed_days_and_keeps_them_under_a_suggestion(cli, week):
    ran = cli(f"run {week} --changes changes.csv --out r.html --out r.xlsx")
    page = Path("r.html").read_text()
    assert "Day off (changed): Tue 6 Jan 07:00 to 07:00" in page
    assert "Changed window: Sat 10 Jan 08:00 to 14:00" in page
    assert "On call: Tue 6 Jan" not in page
    assert "changes.csv (changes)" in ran.words
    assert [day.day for day in column("r.xlsx", "Uncovered", "Planned departure")] == [6, 11]


def test_the_calendar_of_a_plan_marks_changed_days(cli):
    Path("changes.csv").write_text(CHANGES.format("E1"))
    line = "plan --planner staggered --cycle 5-2 --engineers 1,0 --episodes 1"
    assert "07:00-19:00  .  . 07 07 07 07 07  ." in cli(line).out
    assert "07:00-19:00  .* . 07 07 07*08 07  ." in cli(f"{line} --changes changes.csv").out


def test_a_run_from_a_log_says_so_and_counts_from_now(cli, week):
    ran = cli(f"run {week} {FROM_THE_LOG} --out r.html --out r.xlsx")
    page = Path("r.html").read_text()
    for text in (ran.words, page):
        assert "2 of 4 trains went uncovered" in text
        assert "It starts at Thu 8 Jan 06:00, with the Board as a log of 4 rows leaves it." in text
    assert "Train T1 A → B (logged): Mon 5 Jan 12:00 to 16:00" in page
    assert "1 trip was due for dispatch before" in page
    statuses = column("r.xlsx", "Trains", "Status")
    assert statuses == ["before the start"] * 3 + ["covered"] * 2 + ["uncovered"] * 2
    assert column("r.xlsx", "Engineers", "Trains") == [2]


@pytest.mark.parametrize(
    ("options", "trips", "uncovered"),
    [
        ("--changes changes.csv", 7, 2),
        (FROM_THE_LOG, 4, 2),
        (f"{FROM_THE_LOG} --changes changes.csv", 4, 1),
    ],
)
def test_a_comparison_honours_them_and_so_does_its_check(cli, week, options, trips, uncovered):
    assert cli(f"compare {week} {options} --out c.json --replays seen").status == 0
    found = json.loads(Path("c.json").read_text())["results"][0]["by_episode"]
    assert (found["trips"], found["uncovered"]) == ([trips], [uncovered])
    for name in ("log.csv", "changes.csv"):
        Path(name).unlink()
    (verdict,) = cli("compare --check c.json --json").json["results"]
    assert (verdict["now"], verdict["faults"]) == (pytest.approx(100 * uncovered / trips), [])


def test_from_a_log_planners_are_said_to_have_seen_the_trips(cli, timetable):
    line = f"--trips {timetable(range(21))} --planner direct --engineers 2,0"
    cli(f"run {line} --duties all.csv")
    Path("log.csv").write_text("\n".join(Path("all.csv").read_text().splitlines()[:5]))
    ran = cli(f"compare {line} {FROM_THE_LOG} --out c.json")
    assert "Planners saw these very trips" in ran.words
    assert json.loads(Path("c.json").read_text())["results"][0]["in_sample"] is True
    refused = cli(f"compare {line} {FROM_THE_LOG} --plan-days 7")
    assert (refused.status, "Leave out --plan-days" in refused.words) == (2, True)


def test_times_are_the_clocks_own_after_they_go_forward(cli, timetable, roster):
    """In Chicago they do so on Sunday 8 March, between Ann's two days off."""
    line = f"run --trips {timetable(range(59, 66))} --roster {roster('r.csv', ANN)}"
    ran = cli(f"{line} --time-zone America/Chicago --out r.html --out r.xlsx")
    assert "2 of them left A → B at 12:00." in ran.words
    assert "Sun 8 Mar 12:00" in ran.words
    assert column("r.xlsx", "Repeats", "Latest") == [time(12)]
    assert column("r.xlsx", "Trains", "Planned departure")[-1] == datetime(2026, 3, 11, 12)
    page = Path("r.html").read_text()
    assert "On call: Mon 9 Mar 07:00 to 19:00" in page
    assert "A → B: Mon 9 Mar 12:00 to 16:00" in page


def test_extra_engineers_are_drawn_too(cli):
    line = (
        "run --practice --planner staggered --days 14 --extra-board 2,2 --out r.html --out r.xlsx"
    )
    assert cli(line).status == 0
    assert len(column("r.xlsx", "Engineers", "Engineer")) == 18 + 4
    assert "Recrew or other duty" in Path("r.html").read_text()
