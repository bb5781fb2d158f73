"""`callwindow audit --law`, and its report. The logs are made up, and model-labelled."""

import json
from datetime import datetime
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest

from cwtui.cli.main import main

LOGS = Path(__file__).with_name("law_logs")
HEADER = "engineer,kind,trip,origin,destination,start,end\n"
LAWFUL = """local out-and-back relieved-and-released ten-hours-rest short-notice long-hold
    interim-release relieved-early six-then-48 seven-then-72 van-is-no-start class-then-rest"""
VERDICTS = {name: [] for name in LAWFUL.split()} | {
    "wait-for-van-out": [("trip_length", "(a)(2)", 12.0167)],
    "class-then-train": [("trip_length", "(a)(2)", 13)],
    "break-under-4h": [("trip_length", "(a)(2)", 13.9833)],
    "break-by-the-line": [("trip_length", "(a)(2)", 14)],
    "long-wait-short-rest": [("rest", "(c)(4)", 21.9833)],
    "call-during-rest": [("call_in_rest", "(e)", 9.9833)],
    "call-during-extra-rest": [("call_in_rest", "(e)", 12)],
    "limbo-39h": [("limbo", "(c)(1)", 39)],
    "month-with-classes": [("total_hours", "(a)(1)", 278)],
    "six-then-47h59": [("long_rest", "(a)(4)", 47.9833)],
    "seventh-from-home": [("long_rest", "(a)(4)", 14), ("seventh", "(a)(4)", 14)],
    "long-rest-away": [("long_rest", "(a)(4)", 0), ("seventh", "(a)(4)", 0)],
}


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(line):
        status = main(line.split())
        printed = capsys.readouterr()
        return SimpleNamespace(status=status, out=printed.out, err=printed.err)

    return run


@pytest.fixture
def audit(command):
    def run(log, options="--law"):
        if log in VERDICTS:
            Path("log.csv").write_bytes((LOGS / f"{log}.csv").read_bytes())
        else:
            Path("log.csv").write_text(log)
        return command(f"audit log.csv {options}")

    return run


def of_the_law(breaches):
    return [
        (breach["rule"], breach["section"].removeprefix("49 U.S.C. 21103"), breach["taken_hours"])
        for breach in breaches
        if breach["basis"] == "law"
    ]


@pytest.mark.parametrize("name", VERDICTS)
def test_each_log_gets_its_verdict_in_every_mode(audit, name):
    result = audit(name, "--law --terminals A,B --json")
    report = json.loads(result.out)
    assert result.status == bool(VERDICTS[name])
    assert of_the_law(report["breaches"]) == VERDICTS[name]
    assert len(report["breaches"]) == len(VERDICTS[name])
    assert report["doubtful"] == report["not_judged"] == []
    statute = json.loads(audit(name, "--rules statute --terminals A,B --json").out)
    assert of_the_law(statute["breaches"]) == VERDICTS[name]
    paper = json.loads(audit(name, "--terminals A,B --json").out)
    both = of_the_law(paper["breaches"] + paper["counted_apart"])
    assert sorted(breach[:2] for breach in both) == [breach[:2] for breach in VERDICTS[name]]


def test_under_the_papers_rules_the_law_is_counted_apart(audit):
    result = audit("call-during-rest", "")
    assert result.status == 0
    assert "Breaches of the law, counted apart: call_in_rest 1." in result.out
    assert "(law, 49 U.S.C. 21103(e); rows 3–4)" in result.out
    assert "No breach" not in result.out


def test_a_doubtful_breach_is_shown_and_exits_with_0(audit):
    log = (LOGS / "six-then-48.csv").read_text().rstrip() + "2026-01-07T20:00\n"
    result = audit(log)
    assert result.status == 0
    assert "Doubtful, and not counted: call_in_rest 1." in result.out


@pytest.mark.parametrize(
    ("options", "status"),
    [("", 0), ("--terminals a,c", 0), ("--terminals A,B", 1), ("--cities A,B", 1)],
)
def test_terminals_are_named_or_the_districts_or_every_place(audit, options, status):
    result = audit("break-by-the-line", f"--law {options}")
    assert result.status == status
    assert ("Every place was taken" in result.out) == (not options)


@pytest.mark.parametrize(
    ("times", "without", "with_zone"),
    [("2026-03-07T20:00,2026-03-08T09:00", 1, 0), ("2026-10-31T20:00,2026-11-01T07:01", 0, 1)],
)
def test_hours_are_elapsed_across_a_clock_change(audit, times, without, with_zone):
    log = f"{HEADER}Ann,train,Q1,A,B,{times}\n"
    assert audit(log).status == without
    assert audit(log, "--law --time-zone America/Chicago").status == with_zone


@pytest.mark.parametrize("mode", ["--law", "--rules statute", ""])
def test_a_duty_split_at_midnight_is_one_and_a_relief_ends_duty(audit, mode):
    split = "Engineer,Kind,Train,From,To,Date,On duty,Off duty\n"
    split += "E1,train,Q1,A,B,2026-03-16,17:00,24:00\nE1,train,Q1,A,B,2026-03-17,00:00,06:30\n"
    (breach,) = json.loads(audit(split, f"{mode} --json").out)["breaches"]
    assert (breach["rule"], breach["taken_hours"], breach["rows"]) == ("trip_length", 13.5, [2, 3])
    relieved = "Engineer,Kind,From,To,Date,On duty,Relieved,Released\n"
    relieved += "E1,train,A,B,2026-03-16,06:00,17:30,21:00\n"
    report = json.loads(audit(relieved, f"{mode} --json").out)
    assert report["breaches"] == []
    assert (report["months"][0]["hours"], report["months"][0]["limbo_hours"]) == (15, 3)


ONE = "train,Q1,A,B,2026-01-05T06:00,2026-01-05T14:00"
TWO = "train,Q2,A,B,2026-01-06T02:00,2026-01-06T10:00"


@pytest.mark.parametrize(
    ("log", "options", "named"),
    [
        (f"{HEADER}Ann Lee,{ONE}\nLee Ann,{TWO}\n", "", "Lee"),
        (f"{HEADER.strip()},Tie\nAnn,{ONE},2026-01-05T19:00\n", "", "Tie"),
        (f"{HEADER.strip()},Hours\nAnn,{ONE},11\n", "", "Hours"),
        (f"{HEADER}Ann,{ONE}\nAnn,train,Q2,B,A,soon,later\n", "--skip-bad-rows", "1 faulty row"),
    ],
)
def test_the_verdicts_own_line_says_what_went_unread(audit, log, options, named):
    verdict = audit(log, f"--law {options}").out.splitlines()[0]
    assert verdict.startswith("No breach in what was read. Not judged: ")
    assert named in verdict


def test_a_second_sheet_is_named_on_the_verdicts_line(command):
    book = openpyxl.Workbook()
    for sheet, duty in ((book.active, ONE), (book.create_sheet("February"), TWO)):
        sheet.append(HEADER.strip().split(","))
        sheet.append(["Ann", *duty.split(",")])
    book.save("log.xlsx")
    verdict = command("audit log.xlsx --law").out.splitlines()[0]
    assert "Not judged" in verdict and "February" in verdict


def test_the_page_has_each_breach_with_its_picture_hours_and_rows(audit):
    log = (LOGS / "long-wait-short-rest.csv").read_text().replace("E1", "<b>Ann")
    assert audit(log, "--law --out audit.html").status == 1
    page = Path("audit.html").read_text("utf-8")
    assert page.count("<svg") == 1
    for words in ("Owed: 22 h", "Taken: 21 h 59 min", "2–5", "January 2026", "&lt;b&gt;Ann"):
        assert words in page
    assert "<b>Ann" not in page


def test_the_workbook_has_the_breaches_and_each_engineers_month(audit):
    audit((LOGS / "limbo-39h.csv").read_text().replace("E1", "=1+1"), "--law --out audit.xlsx")
    book = openpyxl.load_workbook("audit.xlsx")
    (breach,) = book["Breaches"].iter_rows(min_row=2, values_only=True)
    law = "law, 49 U.S.C. 21103(c)(1)"
    assert breach[1:8] == ("=1+1", datetime(2026, 1, 6, 8), law, "limbo", 30, 39, "2–10")
    (month,) = book["Months"].iter_rows(min_row=2, values_only=True)
    assert month == ("=1+1", "2026-01", 75, 201, 39, -9, 1, 5, 1)
    cells = [cell for sheet in book for line in sheet.iter_rows() for cell in line]
    assert not any(cell.data_type == "f" for cell in cells)
    assert any(cell.value == "Taken: 39 h" for cell in book["Pictures"]["A"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--out audit.pdf", "End it in"),
        ("--terminals ,", "must name a place"),
        ("--time-zone Chicago", "Unknown time_zone"),
        ("--changes log.csv", "Add --roster"),
    ],
)
def test_bad_options_exit_with_2(audit, options, message):
    result = audit("local", options)
    assert result.status == 2
    assert message in result.err


def test_the_report_never_replaces_the_log(command):
    Path("log.xlsx").write_text("mine")
    assert "already an input" in command("audit log.xlsx --out log.xlsx").err
    assert Path("log.xlsx").read_text() == "mine"


def test_changes_move_a_window(audit):
    Path("roster.csv").write_text(
        "engineer,home,first_day,window_start,window_hours,days\nAnn,A,2026-01-01,12:00,6,W"
    )
    Path("changes.csv").write_text("engineer,date,window\nAnn,2026-01-05,0300-0900")
    assert audit(f"{HEADER}Ann,{ONE}", "--roster roster.csv").status == 1
    assert audit(f"{HEADER}Ann,{ONE}", "--roster roster.csv --changes changes.csv").status == 0
