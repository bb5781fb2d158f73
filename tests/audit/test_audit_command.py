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
    assert report == {
        "rules": "statute",
        "start": "2026-01-05T07:00",
        "start_assumed": False,
        "windows_checked": False,
        "duties": 4,
        "engineers": 1,
    }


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
