import statistics
from dataclasses import replace
from datetime import date
from pathlib import Path

import openpyxl
import pytest

from cwenv import load_district, read_roster
from cwenv.support.seeds import episode_seeds
from cwtui.cli import plan as command
from solvers import plan_roster, run_episode

QUICK = "plan --planner staggered --episodes 4"


def test_the_roster_is_written_in_every_form(cli):
    ran = cli(
        QUICK, "--engineers", "2,1", "--out", "r.csv", "--out", "r.xlsx", "--calendars", "ics"
    )
    assert ran.status == 0
    assert [one.home for one in read_roster("r.csv")] == ["A", "A", "B"]
    assert read_roster("r.xlsx") == read_roster("r.csv")
    sheets = openpyxl.load_workbook("r.xlsx")
    assert [s.title for s in sheets if s.sheet_state == "visible"] == ["Calendar", "Roster"]
    assert sorted(path.name for path in Path("ics").iterdir()) == ["E1.ics", "E2.ics", "E3.ics"]


def test_the_calendars_of_engineers_who_left_are_named_and_kept(cli):
    for _ in range(2):
        assert "warning" not in cli(QUICK, "--engineers", "2,2", "--calendars", "ics").err
    before = Path("ics/E4.ics").read_bytes()
    ran = cli(QUICK, "--engineers", "1,1", "--calendars", "ics")
    assert ran.status == 0
    assert (
        "warning: ics also holds calendars that are not of this roster: E3.ics, E4.ics." in ran.err
    )
    assert Path("ics/E4.ics").read_bytes() == before


def test_the_calendar_shows_each_window_on_its_true_date(cli):
    """A window before 07:00 belongs to the day before, but opens on the next date."""
    lines = cli(QUICK, "--start", "2026-01-26", "--out", "r.csv").out.splitlines()
    assert max(map(len, lines)) <= 80
    top = next(n for n, line in enumerate(lines) if line.split() == ["Jan", "Feb"])
    months, weekdays, days = lines[top : top + 3]
    assert days.split() == [str(day) for day in [*range(26, 32), *range(1, 10)]]
    assert weekdays[months.index("Feb") :].startswith("Su Mo")
    engineers = read_roster("r.csv")
    assert {one.window_start < 7 * 60 for one in engineers} == {True, False}
    for one in engineers:
        row = next(line for line in lines if line.startswith(f" {one.name} "))
        cells = [f"{one.window_start // 60:02}" if day == "W" else " ." for day in one.days]
        first = days.index("27" if one.window_start < 7 * 60 else "26")
        assert row[first:] == " ".join(cells)


def test_the_held_out_figure_is_that_of_the_evaluation_episodes(cli):
    found = cli(QUICK, "--seed", 3, "--out", "r.csv", "--json").json
    district = load_district()
    shares = [
        run_episode(district, read_roster("r.csv"), district.draw_trips(seed)).kpis[
            "undercoverage_pct"
        ]
        for seed in episode_seeds("evaluation", 3, 4)
    ]
    held_out = found["held_out_undercoverage_pct"]
    assert held_out["mean"] == pytest.approx(statistics.mean(shares))
    margin = 3.1824 * statistics.stdev(shares) / 2
    assert held_out["high"] - held_out["mean"] == pytest.approx(margin, rel=1e-4)
    assert (found["in_sample"], found["layered_kpis"]) == (False, None)


def test_a_planner_that_saw_the_trips_says_so(cli):
    words = cli("plan --planner direct --days 7 --engineers 2,2 --episodes 2").words
    assert all(label in words for label in ("was planned on: ", "Layered: ", "not planned on: "))


@pytest.mark.parametrize(
    ("options", "trip_days", "first_day"),
    [
        ("", 0, date(2026, 1, 19)),
        ("--start 2026-02-02", 0, date(2026, 2, 2)),
        ("--trips trips.csv", 28, date(2026, 1, 19)),
        ("--trips trips.csv", 10, date(2026, 1, 19)),
        ("--trips trips.csv --for-days 14", 28, date(2026, 1, 19)),
    ],
)
def test_after_starts_where_the_previous_roster_ends(
    cli, roster, timetable, options, trip_days, first_day
):
    timetable(range(trip_days))
    roster("old.csv", ("Ann", "A", "07:00", "OOWWWWWOOWWWWW"))
    ran = cli(f"{QUICK} --after old.csv --engineers 1,0 --out new.csv {options}")
    assert ran.status == 0
    (ann,) = read_roster("new.csv")
    assert (ann.name, ann.first_day, ann.days[0]) == ("Ann", first_day, "O")


def test_a_long_or_odd_name_keeps_the_calendar_in_its_columns(cli, roster):
    name = "[bold]Maximiliana Featherstonehaugh[/]"
    roster("old.csv", (name, "A", "07:00", "OOWWWWWOOWWWWW"))
    lines = cli(QUICK, "--after", "old.csv").out.splitlines()
    assert f" {name}" in lines
    assert max(map(len, lines)) <= 80


def test_an_interrupted_search_still_writes_its_roster(cli, monkeypatch):
    def interrupted(*given, **options):
        return replace(plan_roster(*given, **options), stopped="interrupted")

    monkeypatch.setattr(command, "plan_roster", interrupted)
    ran = cli(QUICK, "--out", "r.csv")
    assert (ran.status, len(read_roster("r.csv"))) == (130, 18)
    assert "best roster so far" in ran.err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--out old.csv/r.csv", "Cannot write old.csv/r.csv"),
        ("--calendars old.csv", "Cannot write old.csv"),
        ("--after old.csv --out old.csv", "already an input"),
        ("--planner robus", "Did you mean 'robust'?"),
        ("--policy fifi", "Did you mean 'fifo'?"),
        ("--episodes 0", "from 1 to 100,000"),
    ],
)
def test_bad_input_is_refused_before_planning(cli, roster, monkeypatch, options, words):
    roster("old.csv", ("Ann", "A", "07:00", "WWWWWOO"))
    monkeypatch.setattr(command, "plan_roster", None)
    ran = cli(f"plan {options}")
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.err
