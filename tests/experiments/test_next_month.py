"""A saved district file, used again when the days that it names are over."""

from pathlib import Path

import pytest

PLAN = "plan --planner staggered --episodes 2"


@pytest.fixture
def january(cli, timetable):
    """A fortnight's roster and district file, planned on the start of four weeks of trips."""
    trips = timetable(range(28))
    cli(f"{PLAN} --trips {trips} --days 14 --van-hours 2 --out old.csv --save-district d.toml")
    return "--district d.toml"


@pytest.mark.parametrize("first", [13, 14, 40])  # on the file's last day, just after, and later
def test_trips_of_later_days_are_run_on_those_days(cli, timetable, january, first):
    later = f"--trips {timetable(range(first, first + 20), 'later.csv')} --roster old.csv"
    ran = cli(f"run {january} {later} --json")
    assert "later.csv is of other days than d.toml" in ran.err
    assert ran.json == cli(f"run --van-hours 2 {later} --json").json
    assert ran.json["trips"] == 20


def test_days_that_fit_the_trips_or_are_asked_for_stay(cli, timetable, january):
    line = f"run {january} --roster old.csv --json --trips"
    assert cli(f"{line} {timetable(range(7, 40), 'wider.csv')}").json["trips"] == 7
    later = timetable(range(40, 60), "later.csv")
    assert cli(f"{line} {later} --days 5").json["trips"] == 5
    assert cli(f"{line} {later} --start 2026-01-05").status == 2


def test_the_next_roster_is_planned_on_the_trips_that_are_left(cli, january):
    words = cli(f"{PLAN} {january} --after old.csv").words
    assert "14 days from 2026-01-19" in words
    assert "--trips (14 trains) --planner staggered --after old.csv --policy fifo --seed 0" in words


def test_with_no_trips_left_the_next_roster_is_as_long_as_the_last(cli, timetable):
    Path("d.toml").write_text(f'trips = "{timetable(range(28))}"\nstart = 2026-01-05\ndays = 28')
    cli(f"{PLAN} --district d.toml --out old.csv")
    words = cli(f"{PLAN} --district d.toml --after old.csv").words
    assert "28 days from 2026-02-02" in words
    assert "--trips (28 trains from 2026-01-05, as history)" in words


@pytest.mark.parametrize("days", ["", "--first-day 2026-03-02", "--for-days 14"])
@pytest.mark.parametrize("trip_days", [10, 28])
def test_the_crew_keeps_its_size_whatever_the_trips_call_for(cli, timetable, days, trip_days):
    trips = f"--trips {timetable(range(trip_days))}"
    cli(f"{PLAN} {trips} --engineers 5,1 --out old.csv")
    line = f"{PLAN} {trips} --after old.csv {days} --json"
    assert cli(line).json["by_home"] == {"A": 5, "B": 1}
    assert cli(f"{line} --beta 1.2").json["by_home"] == {"A": 3, "B": 0}
