"""`callwindow audit`."""

import json
from pathlib import Path

import pytest

from cwtui.cli.main import main

EXAMPLE = Path(__file__).parents[1] / "data" / "example"
# Home 14 h 25 min after departure and called 11 h later: enough for the paper, not the statute.
LOG = """engineer,kind,trip,origin,destination,start,end
[/]Ann,train,T1,A,B,2026-01-07T08:00,2026-01-07T19:25
[/]Ann,van,,B,A,2026-01-07T19:25,2026-01-07T22:25
[/]Ann,train,T2,A,B,2026-01-08T12:25,2026-01-08T18:00
[/]Ann,van,,B,A,2026-01-08T18:00,2026-01-08T21:00
"""


@pytest.fixture
def audit(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("log.csv").write_text(LOG)

    def run(*arguments):
        status = main(["audit", *map(str, arguments)])
        printed = capsys.readouterr()
        return status, printed.out, printed.err

    return run


def test_a_clean_log_exits_with_0_and_says_what_it_assumed(audit):
    status, out, _ = audit("log.csv")
    assert status == 0
    assert "No breach" in out
    assert "Wed 2026-01-07 07:00, assumed from the day of the first duty" in out
    assert "windows were not checked" in out


def test_a_roster_gives_the_start_and_the_windows(audit):
    status, out, _ = audit(EXAMPLE / "duties.csv", "--roster", EXAMPLE / "roster.csv")
    assert status == 0
    assert "Mon 2026-01-05 07:00, assumed from the roster" in out
    assert "not checked" not in out


def test_a_breach_exits_with_1_and_is_named_by_time_engineer_and_rule(audit):
    status, out, _ = audit("log.csv", "--rules", "statute")
    assert status == 1
    assert "2026-01-08T12:25  [/]Ann  rest" in out
    assert "12 h 25 min is owed" in out


def test_json_is_all_that_is_printed(audit):
    status, out, _ = audit("log.csv", "--rules", "statute", "--start", "2026-01-05", "--json")
    report = json.loads(out)
    (breach,) = report.pop("breaches")
    assert status == 1
    assert list(breach.values())[:3] == ["[/]Ann", "2026-01-08T12:25", "rest"]
    assert (breach["basis"], breach["section"], breach["rows"]) == ("agreement", None, [3, 4])
    released = {
        "rules": "statute",
        "start": "2026-01-05T07:00",
        "start_assumed": False,
        "windows_checked": False,
        "checked": [],
        "duties": 4,
        "engineers": 1,
    }
    assert {key: report[key] for key in released} == released


def test_a_district_file_gives_the_rules_and_the_weeks_unless_options_do(audit):
    Path("d.toml").write_text("start = 2026-01-05\n[rules]\ntotal_hours = 16")  # the log has 17
    status, out, _ = audit("log.csv", "--district", "d.toml")
    assert status == 1
    assert "17 h of driving in the week from 2026-01-05T07:00" in out
    assert audit("log.csv", "--district", "d.toml", "--start", "2026-01-08")[0] == 0
    assert audit("log.csv", "--district", "d.toml", "--rules", "paper")[0] == 0


def test_a_railroads_own_headers_and_dates(audit):
    Path("own.csv").write_text("Hogger;From;To;On duty;Off duty\nAnn;A;B;1/2/2026 8:00;21:00")
    status, out, err = audit("own.csv", "--column", "engineer=Hogger", "--date-order", "dmy")
    assert status == 1
    assert "2026-02-01T08:00  Ann  trip_length" in out
    assert "every row was read as a train" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.csv"], "Cannot read missing.csv"),
        (["log.csv", "--rules", "statue"], "Did you mean 'statute'?"),
        (["log.csv", "--start", "Monday"], "--start must be a date"),
        (["log.csv", "--roster", "log.csv"], "found no column for home"),
    ],
)
def test_bad_input_exits_with_2(audit, arguments, message):
    status, out, err = audit(*arguments)
    assert (status, out) == (2, "")
    assert message in err


HEADER = "engineer,kind,trip,origin,destination,start,end\n"
# Ann is off on Wednesday and Thursday, from 07:00.
ROSTER = "engineer,home,first_day,window_start,window_hours,days\nAnn,A,2026-01-05,07:00,24,WWOOWWW"
PRACTICE = """Ann,van,,A,B,2026-01-05T10:00,2026-01-05T13:00
Ann,train,T1,B,A,2026-01-05T13:00,2026-01-05T18:00
Ann,train,T2,A,B,2026-01-06T17:00,2026-01-07T05:00
Ann,relief,T2,B,A,2026-01-07T05:00,2026-01-07T08:00
"""


@pytest.fixture
def rules_broken(audit):
    Path("log.csv").write_text(HEADER + PRACTICE)
    Path("roster.csv").write_text(ROSTER)
    Path("away.csv").write_text("engineer,first_day,last_day,kind\nAnn,2026-01-06,2026-01-06,sick")
    Path("crew.csv").write_text("engineer,home,qualified\nAnn,A,C")
    Path("d.toml").write_text('cycle = "5-2"\ndisruption = "none"\nroster = "roster.csv"')

    def run(options):
        status, out, err = audit("log.csv", "--json", *options.split())
        assert status != 2, err
        found = [breach["rule"] for breach in json.loads(out)["breaches"]]
        assert status == bool(found)
        return found

    return run


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", []),
        ("--roster roster.csv --rules statute", []),
        ("--roster roster.csv --practice", []),
        ("--roster roster.csv --keep-days-off", []),
        ("--no-van-out", ["van"]),
        ("--practice --no-van-out", ["van"]),
        ("--disruption none", ["relief"]),
        ("--roster roster.csv --cycle 5-2 --disruption none", ["relief", "break"]),
        ("--roster roster.csv --cycle 5-2 --no-keep-days-off --disruption none", ["relief"]),
        ("--district d.toml", ["relief", "break"]),
        ("--district d.toml --disruption typical", []),
        ("--roster roster.csv --absences away.csv", ["absent"]),
        ("--links B:A,A:C", []),
        ("--links A:C,C:B", ["link"] * 3),
        ("--cities A,C,B", ["link"] * 3),
        ("--crew crew.csv", ["qualified"] * 2),
    ],
)
def test_the_options_past_the_paper(rules_broken, options, expected):
    assert rules_broken(options) == expected


def test_it_says_what_it_left_out(rules_broken, audit):
    out = audit("log.csv", "--roster", "roster.csv", "--practice")[1]
    assert "Also checked: windows, kept days off." in out
    assert "Left out: absences (--absences), links (--links), qualifications (--crew)." in out
    assert "days off, absences and windows were not checked" in audit("log.csv", "--practice")[1]
    for options in (["--keep-days-off"], ["--absences", "away.csv"]):
        status, _, err = audit("log.csv", *options)
        assert status == 2 and "Add --roster" in err


def test_waiting_for_the_van_is_limbo(audit):
    Path("log.csv").write_text(
        HEADER + "E1,train,T1,A,B,2026-01-05T08:00,2026-01-05T20:00\n"
        "E1,van,,B,A,2026-01-05T23:00,2026-01-06T02:00\n"
        "E1,train,T2,A,B,2026-01-06T19:00,2026-01-07T01:00\n"
        "E1,van,,B,A,2026-01-07T01:00,2026-01-07T04:00\n"
    )
    status, out, _ = audit("log.csv", "--rules", "statute")
    assert status == 1
    assert "comes 14 h after getting home; 16 h is owed, with 6 h for limbo" in out


@pytest.mark.parametrize("rows", ["", ",,,,,,\n", "Total,,,,,,\n"])
@pytest.mark.parametrize("options", [[], ["--json"]])
def test_a_log_with_no_readable_duty_is_never_clean(audit, rows, options):
    Path("log.csv").write_text(HEADER + rows)
    status, out, err = audit("log.csv", *options)
    assert (status, out) == (2, "")
    assert "log.csv" in err


@pytest.mark.parametrize("rules", ["paper", "statute"])
@pytest.mark.parametrize(
    "options",
    ["--practice", "--cycle 6-3 --van-out --van-hours 4", "--cycle 11-4 --disruption typical"],
)
def test_a_log_from_run_is_clean_with_its_options_or_without(cli, audit, rules, options):
    district = f"--district three-city --engineers 3,6,4 --rules {rules} {options}"
    assert cli(f"plan {district} --planner always --out roster.csv").status == 0
    assert cli(f"run {district} --roster roster.csv --duties log.csv").status == 0
    plain = ["log.csv", "--roster", "roster.csv", "--rules", rules]
    assert audit(*plain)[0] == 0
    assert audit(*plain, *options.removesuffix(" --van-hours 4").split())[0] == 0
