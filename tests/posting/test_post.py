"""`callwindow post`, on rosters that are small enough to work out by hand."""

import csv
import errno
import os
import re
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from icalendar import Calendar

from cwenv import Engineer, load_district, read_roster, write_trips
from cwtui.cli.main import main

SAMPLES = Path(__file__).parents[1] / "data" / "formats"
POST = "post --roster r.csv --first-day 2026-01-05 --for-days 14"
EVERY_FILE = "--out b.xlsx --out b.html --out b.json --slips s.html --calendars phones"
ANN = ("Ann", "A", "07:00", "WWWWWOO")  # from Monday 5 January
BOB = ("Bob", "A", "19:00", "WWWWWOO")


def table(name, header, rows):
    with open(name, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header.split(), *rows])
    return name


def roster(*lines):
    rows = [(name, home, "2026-01-05", start, 12, days) for name, home, start, days in lines]
    table("r.csv", "engineer home first_day window_start window_hours days", rows)


def changes(*rows):
    rows = [(name, f"2026-01-{day:02}", window) for name, day, window in rows]
    return "--changes " + table("c.csv", "engineer date window", rows)


def absences(name, first, last, kind="leave"):
    row = (name, f"2026-01-{first:02}", f"2026-01-{last:02}", kind)
    return "--absences " + table("a.csv", "engineer first_date last_date kind", [row])


def noon_trains(*days):
    rows = [("A", "B", f"2026-01-{day:02}T12:00", f"2026-01-{day:02}T15:00") for day in days]
    return "--trips " + table("t.csv", "origin destination departure arrival", rows)


def events(name):
    return Calendar.from_ical(Path("phones", f"{name}.ics").read_bytes()).walk("VEVENT")


def faults(ran):
    return [(int(fault["date"][-2:]), fault["words"]) for fault in ran.json["faults"]]


def rule(words):
    return f"breaks a planning rule ({words})"


@pytest.mark.parametrize(
    ("options", "rows", "expected"),
    [
        ("--cycle 5-2", [(6, "1000-2200"), (7, "off")], []),
        ("--cycle 5-2", [(6, "0730-1930")], [(6, rule("windows start on the hour"))]),
        ("--cycle 5-2", [(6, "0700-1500")], [(6, rule("all windows have one length"))]),
        ("--cycle 5-2", [(9, "2200-1000")], [(9, "eats 3 h into a break of 48 h")]),
        ("--cycle 5-2", [(12, "0500-1700")], [(12, "eats 2 h into a break of 48 h")]),
        (
            "--cycle 5-2",
            [(10, "0700-1900")],
            [(10, "eats 12 h into a break of 48 h"), (10, rule("at most 5 days on in a row"))],
        ),
        (
            "",
            [(11, "0700-1900"), (12, "off")],
            [
                (11, "eats 12 h into a break of 48 h"),
                (11, rule("at least 2 days off in each week")),
            ],
        ),
        ("", [(10, "0700-1900"), (7, "off")], [(10, "eats 12 h into a break of 48 h")]),
        (
            "",
            [(9, "2200-1000")],
            [(9, "eats 3 h into a break of 48 h"), (9, rule("2 whole days off in each week"))],
        ),
        ("", [(27, "0730-1000")], []),  # after the dates posted
        (
            "--notice 48 --now 2026-01-05T08:00",
            [(5, "off"), (7, "0900-2100"), (8, "off")],
            [
                (5, "gives no notice, under the limit of 48 h"),
                (7, "gives 47 h of notice, under the limit of 48 h"),
            ],
        ),
    ],
)
def test_each_fault_of_a_change_is_warned_of(cli, options, rows, expected):
    roster(ANN)
    ran = cli(f"{POST} {options} {changes(*(('Ann', *row) for row in rows))} --json")
    assert (ran.status, faults(ran)) == (0, expected)
    assert ran.err.count("warning: The change for 'Ann'") == len(expected)


def test_a_change_that_was_posted_needs_no_new_notice_but_taking_it_back_does(cli):
    roster(ANN)
    swap = changes(("Ann", 7, "0900-2100"))
    cli(f"{POST} {swap} --out first.html")
    late = f"{POST} --since first.html --notice 48 --now 2026-01-06T07:00 --json"
    assert faults(cli(f"{late} {swap} {absences('Ann', 6, 6, 'sick')}")) == []
    assert faults(cli(late)) == [(7, "gives 24 h of notice, under the limit of 48 h")]


@pytest.mark.parametrize("last", ["b.xlsx", "b.html", "b.json"])
def test_what_changed_is_listed_and_marked(cli, last):
    roster(ANN, BOB)
    cli(f"{POST} {EVERY_FILE}")
    later = f"{changes(('Bob', 6, '1800-0600'))} {absences('Ann', 7, 7, 'sick')}"
    ran = cli(f"post --roster r.csv {later} --since {last} {EVERY_FILE} --json")
    assert [tuple(row.values()) for row in ran.json["changed"]] == [
        ("Ann", "A", "2026-01-07", "0700-1900", "leave"),
        ("Bob", "A", "2026-01-06", "1900-0700", "1800-0600"),
    ]
    sheet = openpyxl.load_workbook("b.xlsx")["Calendar"]
    marked = {c.coordinate: c.value for row in sheet["C5:P6"] for c in row if "*" in c.value}
    assert marked == {"E5": "LEAVE*", "D6": "18:00–\n06:00*"}
    assert Path("b.html").read_text().count(' changed"') == 2
    assert "Tue 6 Jan was 19:00–07:00" in Path("s.html").read_text()
    moved_on = [(e["SUMMARY"], e["SEQUENCE"]) for e in events("Ann") if e["SEQUENCE"]]
    assert moved_on == [("Leave: Ann", 1)]
    assert cli(f"post --roster r.csv {later} --out {last} --json").json["changed"] == []


def test_nothing_that_is_posted_has_a_price_or_a_reason(cli):
    roster(ANN)
    cli(f"{POST} {EVERY_FILE} {absences('Ann', 6, 7, 'sick')} --cost uncovered=987 --pay trip=654")
    cells = [str(row) for sheet in openpyxl.load_workbook("b.xlsx") for row in sheet.values]
    pages = [Path(name).read_text() for name in ("b.html", "s.html", "b.json", "phones/Ann.ics")]
    for text in ("".join(cells), *pages):
        assert "leave" in text.lower()
        assert not re.search(r"(?i)sick|cost|\b(987|654)\b", text)


def test_one_who_left_is_listed_and_cancelled_but_another_districts_calendar_stays(cli):
    roster(("Cy", "Elsewhere", "07:00", "W"))
    cli(f"{POST} --calendars phones")
    other = Path("phones/Cy.ics").read_bytes()
    roster(ANN, BOB)
    cli(f"{POST} {EVERY_FILE}")
    roster(ANN)
    ran = cli(f"post --roster r.csv --first-day 2026-01-12 --for-days 7 {EVERY_FILE} --json")
    assert [(row["engineer"], row["now"]) for row in ran.json["changed"]] == [
        ("Bob", "not on the roster")
    ] * 5
    assert [event.get("STATUS") for event in events("Bob")] == [None] * 7 + ["CANCELLED"] * 7
    assert (len(events("Ann")), Path("phones/Cy.ics").read_bytes()) == (14, other)


def test_a_mend_closes_the_gap_that_leave_opens(cli):
    """Calls come at 09:00. Bob's nights miss them, and Cy is off on those days."""
    roster(ANN, BOB, ("Cy", "A", "07:00", "OOOOOWW"))
    post = f"post --roster r.csv {noon_trains(5, 7, 9, 12)} {absences('Ann', 7, 9)} --cycle 5-2"
    cover = cli(f"{post} --mends m.csv --json").json["cover"]
    assert cover["uncovered"] == {"roster": 0, "with_absences": 2, "with_changes": 2}
    (mend,) = cover["mends"]
    assert ({row["engineer"] for row in mend["changes"]}, mend["uncovered"]) == ({"Bob"}, 0)
    mended = cli(f"{post} --changes m.csv --json").json
    assert (mended["cover"]["uncovered"]["with_changes"], mended["faults"]) == (0, [])


def test_a_mend_on_a_rest_day_says_what_is_wrong_with_it(cli):
    roster(ANN, ("Cy", "A", "07:00", "OOOOOWW"))
    ran = cli(f"post --roster r.csv {noon_trains(5, 7)} {absences('Ann', 7, 7)}")
    assert "engineer,date,window\nCy,2026-01-07,0700-1900\n" in ran.out
    assert "The mend for Cy eats 12 h into a break of 120 h." in ran.words


def test_the_extra_board_is_posted_with_its_changes(cli):
    roster(ANN)
    line = f"post --roster r.csv {noon_trains(5, 7)} --extra-board 1,0 --out b.xlsx --json"
    cli(line)
    found = cli(f"{line} {changes(('X1', 5, 'off'), ('X1', 6, '0700-0800'))}").json
    assert ("X1", "0700-0800") in [(row["engineer"], row["now"]) for row in found["changed"]]
    assert openpyxl.load_workbook("b.xlsx")["Calendar"]["B6"].value == "A, extra board"


def test_days_with_no_trains_yet_are_scored_on_drawn_ones(cli):
    roster(ANN)
    later = f"--first-day 1/19/2026 --for-days 7 {changes(('Ann', 19, 'off'))}"
    cover = cli(f"post --roster r.csv {noon_trains(5, 7, 12, 14)} {later} --json").json["cover"]
    assert not cover["own_trips"]
    assert cover["uncovered"]["with_changes"] > cover["uncovered"]["roster"]


def test_names_stay_text_in_every_file(cli):
    names = ["=1+1", "<b>", '"><script>', "_x0041_ &P"]
    roster(*((name, name, "07:00", "WWWWWOO") for name in names))
    cli(f"{POST} {EVERY_FILE}")
    cells = [row[0] for row in openpyxl.load_workbook("b.xlsx")["Calendar"]["A5:A7"]]
    assert [(cell.value, cell.data_type) for cell in cells] == [(n, "s") for n in names[:3]]
    for page in (Path("b.html").read_text(), Path("s.html").read_text()):
        assert "&lt;b&gt;" in page and "<script" not in page and "<b><b>" not in page
    assert events("b")[0]["SUMMARY"] == "On call: <b>"
    assert [engineer.name for engineer in read_roster("b.xlsx")] == names
    for last in ("b.xlsx", "b.html"):
        assert cli(f"{POST} --since {last} --json").json["changed"] == []


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failed_write_leaves_the_last_posting_whole(cli, monkeypatch, step):
    def everything():
        return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}

    def last_one_fails(*given):
        calls.append(given)
        if len(calls) == {"fsync": 7, "replace": 14}[step]:  # each file is renamed twice
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(*given)

    roster(ANN, BOB)
    cli(f"{POST} {EVERY_FILE}")
    again = f"{POST} {EVERY_FILE} --out new.csv {changes(('Ann', 6, 'off'))}"
    before = everything()
    calls = []
    real = getattr(os, step)
    monkeypatch.setattr(os, step, last_one_fails)
    ran = cli(again)
    assert (ran.status, everything()) == (2, before)
    assert "Bob.ics: No space left on device. No file was changed." in ran.err


def test_stored_files_of_version_1_open(cli):
    roster(ANN)
    found = cli("post --roster r.csv --json --since", SAMPLES / "posting-v1.json").json
    assert (found["days"], [row["was"] for row in found["changed"]]) == (3, ["leave", "off"])
    (ann,) = read_roster(SAMPLES / "roster-v1.xlsx")
    assert ann == Engineer("Ann", "A", date(2026, 1, 30), 21 * 60, 630, "WO")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--first-day 3/4/2026", "is ambiguous. Give --date-order dmy for 03 April 2026 or"),
        ("--first-day 3/16/2026 --date-order dmy", "not a date on the calendar in the order dmy"),
        ("--now soon", "must be a local time"),
        ("--for-days 0", "from 1 to 371"),
        ("--notice -1", "--notice"),
        ("--since r.csv", "r.csv holds no posting"),
        ("--since newer.json", "a posting of version 2"),
        ("--since damaged.json", "a damaged posting"),
        ("--out r.csv", "already an input"),
        ("--out b.pdf", "html or xlsx"),
        ("--slips s.xlsx", "end s.xlsx in .html"),
        ("--mends m.csv", "needs the trains"),
    ],
)
def test_bad_input_is_refused(cli, options, words):
    roster(ANN)
    sample = (SAMPLES / "posting-v1.json").read_text()
    Path("newer.json").write_text(sample.replace('"version": 1', '"version": 2'))
    Path("damaged.json").write_text(sample.replace("0700-1900", "07"))
    ran = cli(f"post --roster r.csv {options}")
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.words


@pytest.mark.parametrize(
    "options", ["3/16/2026", "16.03.26", "16-Mar-2026", "16/3/26 --date-order dmy"]
)
def test_the_first_day_is_read_as_the_tables_are(cli, options):
    roster(ANN)
    assert (
        cli(f"post --roster r.csv --json --first-day {options}").json["first_day"] == "2026-03-16"
    )


@pytest.mark.parametrize("name", ["r.csv", "r.xlsx"])
def test_a_roster_run_without_its_options_gets_a_warning(cli, name):
    options = "--cycle 5-2 --van-out --van-hours 2"
    cli(f"plan --planner staggered --episodes 1 --days 7 {options} --cost van=9 --out {name}")
    run = f"run --roster {name} --days 7 --json"
    assert "warning" not in cli(f"{run} {options}").err
    assert "planned under --van-out --van-hours 2, which" in cli(f"{run} --cycle 5-2").err


def test_a_roster_planned_under_no_options_has_the_released_columns(cli):
    cli("plan --planner staggered --episodes 1 --days 7 --out r.csv")
    assert (
        Path("r.csv")
        .read_text()
        .startswith("engineer,home,first_day,window_start,window_hours,days\n")
    )


def test_from_trains_to_a_second_posting_and_a_run_that_the_audit_passes(cli):
    write_trips("t.csv", load_district("three-city", days=14).draw_trips(0))
    district = "--trips t.csv --cycle 5-2 --van-out --rules statute --time-zone Europe/Warsaw"
    cli(f"plan {district} --beta 0.8 --planner staggered --episodes 1 --out r.csv")
    assert cli(f"post {district} --roster r.csv {EVERY_FILE}").status == 0

    # Two who are on call on Wednesday 7 January swap windows, and a third takes a week.
    on_call = {}
    for engineer in read_roster("r.csv"):
        for event in events(engineer.name) if engineer.home == "B" else ():
            if "DTEND" in event and event.start.day == 7:
                on_call[engineer.name] = f"{event.start:%H%M}-{event.end:%H%M}"
    first, second, third = list(on_call)[:3]
    swap = changes((first, 7, on_call[second]), (second, 7, on_call[first]))
    leave = absences(third, 12, 18)
    ran = cli(f"post {district} --roster r.csv {swap} {leave} {EVERY_FILE} --mends m.csv --json")
    assert {(row["engineer"], row["date"], row["now"]) for row in ran.json["changed"]} == {
        (first, "2026-01-07", on_call[second]),
        (second, "2026-01-07", on_call[first]),
        *((third, f"2026-01-{day}", "leave") for day in range(12, 19)),
    }
    assert not any("DTEND" in event and 12 <= event.start.day <= 18 for event in events(third))

    cover = ran.json["cover"]
    recorded = f"{district} --roster r.csv {leave} --disruption recorded"
    for rows, uncovered in (
        (swap, cover["uncovered"]["with_changes"]),
        ("--changes m.csv", cover["mends"][-1]["uncovered"]),
    ):
        assert cli(f"run {recorded} {rows} --duties d.csv --json").json["uncovered"] == uncovered
        terms = district.removeprefix("--trips t.csv")
        assert main(f"audit d.csv --roster r.csv {terms} {rows} {leave}".split()) == 0
