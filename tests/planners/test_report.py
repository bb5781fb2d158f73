"""What `plan` prints and saves beside the roster."""

from pathlib import Path

import pytest

import cwenv

QUICK = "plan --planner staggered --episodes 2"
CREW = """engineer,home,seniority,prefers_start,prefers_off
Junior,A,2,19:00,
Senior,A,1,19:00,
Other,B,3,,Mon;Tue
"""


def test_it_states_the_options_and_both_sides(cli):
    words = cli(f"{QUICK} --cycle 6-3 --van-out --van-hours 2 --cost van=1").words
    for said in ("two-city", "--cycle 6-3", "--van-out", "--van-hours 2", "--cost van=1"):
        assert said in words
    assert "For the engineers: 100.0% of days off kept" in words
    assert "For the railroad: " in words


def test_it_says_who_got_what_they_asked_for(cli):
    Path("crew.csv").write_text(CREW)
    assert "Wishes met: 2 of 3." in cli(f"{QUICK} --crew crew.csv").words
    wishes = cli(f"{QUICK} --crew crew.csv --json").json["wishes"]
    assert [(one["engineer"], one["got_start"], one["got_days_off"]) for one in wishes] == [
        ("Senior", True, None),
        ("Junior", False, None),
        ("Other", None, True),
    ]


@pytest.mark.parametrize(
    "options",
    [
        "--van-hours 1.75 --rules statute --max-delay 1 --days 10 --seed 4",
        "--district hub --practice --cycle 11-4 --cost van=1 --engineers 20",
        "--trips trips.csv --van-hours 2 --keep-days-off",
        "--crew crew.csv --cycle 5-2 --no-keep-days-off",
    ],
)
def test_the_saved_district_runs_as_its_options_do(cli, options):
    Path("crew.csv").write_text(CREW)
    cwenv.write_trips("trips.csv", cwenv.load_district(days=14).draw_trips(1))
    assert cli(f"{QUICK} {options} --out r.csv --save-district saved/d.toml").status == 0
    typed = cli(f"run --roster r.csv --json {options}").json
    assert typed["covered"] > 0
    assert cli("run --roster r.csv --json --district saved/d.toml").json == typed


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--out roster.ics", "use --calendars FOLDER"),
        ("--out district.toml", "use --save-district FILE"),
        ("--save-district district.csv", "in .toml"),
    ],
)
def test_a_file_of_the_wrong_kind_is_pointed_to_its_option(cli, options, words):
    ran = cli(f"{QUICK} {options}")
    assert ran.status == 2
    assert words in ran.words


def test_a_month_with_one_day_on_the_calendar_keeps_its_name(cli):
    lines = cli(f"{QUICK} --start 2026-01-31").out.splitlines()
    top = next(n for n, line in enumerate(lines) if line.split() == ["Jan", "Feb"])
    assert lines[top + 2][lines[top].index("Feb") :].split()[0] == "1"
