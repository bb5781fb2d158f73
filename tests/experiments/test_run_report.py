"""What `run` says of the trains that it missed, on timetables that can be worked by hand."""

import re
from datetime import date, datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest

from cwenv import Roster, load_district
from cwenv.board.policy import FIFO
from cwenv.rostering.checks import broken_rules
from solvers import plan_roster, run_episode
from solvers.experiments.review.advice import advise
from solvers.experiments.review.changes import promising_changes

WEEKDAYS = ("Ann", "A", "07:00", "WWWWWOO")


def trains(*departures, lane="A,B", more=""):
    """Four-hour trains, each given as its day from Monday 2026-01-05 and its time."""
    rows = []
    for day, clock in departures:
        leaves = datetime.combine(date(2026, 1, 5) + timedelta(day), time.fromisoformat(clock))
        rows.append(
            f"{lane},{leaves.isoformat()},{(leaves + timedelta(hours=4)).isoformat()}{more}"
        )
    return rows


def write(name, header, rows):
    Path(name).write_text("\n".join([header, *rows]) + "\n")
    return name


def write_trains(*rows, more=""):
    return write("t.csv", f"origin,destination,departure,arrival{more}", rows)


def sheet_rows(path, name):
    header, *rows = openpyxl.load_workbook(path)[name].values
    return [dict(zip(header, row, strict=False)) for row in rows]


def test_misses_are_listed_with_causes_and_the_same_departure_is_grouped(cli, timetable, roster):
    """Ann misses the noon train on each of her four days off."""
    line = f"run --trips {timetable(range(14))} --roster {roster('r.csv', WEEKDAYS)}"
    ran = cli(f"{line} --out r.xlsx --out r.html")
    for text in (ran.words, Path("r.html").read_text()):
        assert "4 of 14 trains went uncovered (28.57%)." in text
        assert "4 of them left A → B at 12:00." in text
        assert "Sun 18 Jan 12:00" in text
    missed = sheet_rows("r.xlsx", "Uncovered")
    assert [row["Planned departure"] for row in missed] == [
        datetime(2026, 1, day, 12) for day in (10, 11, 17, 18)
    ]
    assert all("window" in row["Cause"] for row in missed)
    assert openpyxl.load_workbook("r.xlsx")["Uncovered"].auto_filter.ref == "A1:G5"
    (repeat,) = sheet_rows("r.xlsx", "Repeats")
    assert (repeat["Earliest"], repeat["Missed"], repeat["Trains that ran"]) == (time(12), 4, 14)
    assert max(map(len, ran.out.splitlines())) <= 80
    assert cli(f"{line} --json --out r.html").json == cli(f"{line} --json").json


def test_a_repeat_may_pass_midnight_but_keeps_to_its_lane(cli, roster):
    late = trains((0, "23:50"), (2, "00:10"), (3, "23:55"), (5, "03:00"))
    write_trains(*late, *trains((4, "23:50"), lane="B,A"))
    cli(f"run --trips t.csv --roster {roster('r.csv', ('Ann', 'A', '07:00', 'O'))} --out r.xlsx")
    (repeat,) = sheet_rows("r.xlsx", "Repeats")
    assert (repeat["Earliest"], repeat["Latest"], repeat["Missed"]) == (
        time(23, 50),
        time(0, 10),
        3,
    )


def test_a_suggested_change_gives_what_it_promises_when_it_is_made(cli, roster):
    """Calls at 21:00 come two hours after Ann's window has closed."""
    write_trains(*trains(*((day, "00:00") for day in (1, 3, 8, 10))))
    line = "run --trips t.csv --start 2026-01-05 --days 14 --no-whole-days-off --roster"
    ran = cli(f"{line} {roster('r.csv', WEEKDAYS)} --suggest")
    start = re.search(r"1 Start Ann \(A\) at (\d\d:00), not 07:00", ran.words)[1]
    assert start == "10:00"
    assert "On these trips: 4 → 0 uncovered. On new trips: helps" in ran.words
    changed = roster("new.csv", ("Ann", "A", start, "WWWWWOO"))
    assert cli(f"{line} {changed} --json").json["uncovered"] == 0


def test_a_missing_qualification_is_the_cause_and_the_mend(cli):
    write_trains(*trains((0, "12:00"), (1, "12:00")), *trains((2, "12:00"), lane="A,C"))
    header = "engineer,home,first_day,window_start,window_hours,days,qualified"
    write("r.csv", header, ["Ann,A,2026-01-05,07:00,12,WWWWWOO,C"])
    words = cli("run --trips t.csv --roster r.csv --suggest").words
    assert re.search(r"By cause 2 [\w ]*qualified", words)
    assert "Qualify Ann (A) to drive to B. On these trips: 2 → 0 uncovered." in words


@pytest.mark.parametrize("options", [{}, {"practice": True, "costs": {"van": 1}}])
def test_changes_keep_the_planning_rules_and_their_figures_are_the_boards(options):
    district = load_district(days=14, engineers=(4, 4), **options)
    roster = plan_roster(district, "staggered").roster
    trips = district.episode_trips(3)
    episode = run_episode(district, roster, trips)
    changes = list(promising_changes(episode.board))
    assert {change.kind for change in changes} >= {"start", "turn", "hire"}
    assert not any(broken_rules(district, Roster([change.after])) for change in changes)
    advice = advise(episode, FIFO, 3)
    key = "cost" if options else "uncovered"
    assert advice.suggestions
    for suggestion in advice.suggestions:
        changed = suggestion.change.applied(roster)
        assert len(set(changed) - set(roster)) == 1
        assert run_episode(district, changed, trips).kpis == suggestion.kpis
        assert suggestion.kpis[key] < episode.kpis[key]


def test_what_was_recorded_shows_in_every_form_of_the_report(cli, roster):
    write_trains(
        *trains((0, "12:00"), more=",2026-01-05T13:00,2026-01-06T02:00,"),  # relieved
        *trains((2, "12:00"), more=",,,cancelled"),
        *trains((3, "12:00"), more=",,,extra"),  # while Ann is sick
        *trains((4, "12:00"), more=",,,"),
        more=",actual_departure,actual_arrival,status",
    )
    write("a.csv", "engineer,first_day,last_day,kind", ["Ann,2026-01-08,2026-01-08,sick"])
    roster("r.csv", WEEKDAYS)
    line = "run --trips t.csv --disruption recorded --absences a.csv --roster r.csv"
    ran = cli(f"{line} --out r.xlsx --out r.html")
    page = Path("r.html").read_text()
    for text in (ran.words, page):
        assert "1 train over 30 min late, 1 cancelled, 1 extra and 1 recrewed; 1 day lost" in text
        assert "1 recrew, cost" in text
        assert "Learned from the records" in text
    assert "Deadhead after recrew T1 B → A: Tue 6 Jan 01:00 to 04:00" in page
    assert "Absent (sick): Thu 8 Jan 07:00 to 19:00" in page
    statuses = [row["Status"] for row in sheet_rows("r.xlsx", "Trains")]
    assert statuses == ["covered, relieved", "cancelled", "extra, uncovered", "covered"]
    (miss,) = sheet_rows("r.xlsx", "Uncovered")
    assert "sick" in miss["Cause"]


def test_the_workbook_draws_a_day_and_keeps_names_as_text(cli, timetable, roster):
    """On Monday: on call from 07:00 to 19:00, the train from 12:00 to 16:00, and the van home."""
    name = "=1+1<b>"
    roster("r.csv", (name, "A", "07:00", "WWWWWOO"))
    cli(f"run --trips {timetable(range(7))} --roster r.csv --out r.xlsx --out r.html")
    book = openpyxl.load_workbook("r.xlsx")
    who, _, *monday = book["Months"][3][:14]
    assert [cell.style for cell in monday] == [
        *["Normal"] * 3,
        *["window"] * 3,
        *["train"] * 2,
        "van",
        *["Normal"] * 3,
    ]
    assert who.value == name
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    (totals,) = sheet_rows("r.xlsx", "Engineers")
    assert (totals["Trains"], totals["Driving, h"], totals["Van, h"]) == (5, 20, 15)
    assert name not in Path("r.html").read_text()


@pytest.mark.parametrize("engineers", [[], [WEEKDAYS]])
def test_a_report_of_no_engineers_or_no_misses_is_still_whole(cli, timetable, roster, engineers):
    line = f"run --trips {timetable(range(3))} --roster {roster('r.csv', *engineers)}"
    ran = cli(f"{line} --out r.html --out r.xlsx")
    assert f"{'None' if engineers else 3} of 3 trains went uncovered" in ran.words
    assert len(sheet_rows("r.xlsx", "Uncovered")) == (0 if engineers else 3)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--out r.csv", "End the name in .html or .xlsx"),
        ("--suggest --json", "both need standard output"),
        ("--crew people.xlsx --out people.xlsx", "already an input"),
        ("--district d.toml --duties people.xlsx", "already an input"),
    ],
)
def test_bad_input_is_refused(cli, options, words):
    book = openpyxl.Workbook()
    book.active.append(["engineer", "home"])
    book.active.append(["Ann", "A"])
    book.save("people.xlsx")
    Path("d.toml").write_text('crew = "people.xlsx"\n')
    ran = cli(f"run --planner staggered {options}")
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.words
