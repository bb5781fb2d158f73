"""One roster following another."""

from datetime import date, timedelta

import pytest

import cwenv
import solvers

START = date(2026, 1, 5)
PLANNERS = ["robust", "staggered", "setcover", "direct", "learned", "always"]


def plan(district, planner, **options):
    return solvers.plan_roster(district, planner, effort=0.0002, **options).roster


def on(line, day):
    return day >= line.first_day and line.days[(day - line.first_day).days % len(line.days)] == "W"


def opens(line):
    """In minutes from 07:00."""
    return (line.window_start - 420) % 1440


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize("cycle", [None, "6-3", "11-4"])
def test_people_homes_starts_and_cycles_carry_on_with_no_overlap(planner, cycle):
    first_day = START + timedelta(14)
    old = plan(cwenv.load_district(days=14, cycle=cycle, engineers=(5, 3)), "staggered")
    new = plan(cwenv.load_district(days=14, cycle=cycle, start=first_day), planner, after=old)
    lines = {line.name: line for line in new}
    assert {(one.name, one.home) for one in new} == {(one.name, one.home) for one in old}
    for was in old:
        now = lines[was.name]
        assert now.first_day == first_day
        if cycle or planner != "always":
            assert abs(opens(now) - opens(was)) <= 120
        if on(was, first_day - timedelta(1)) and on(now, first_day):
            assert opens(was) + was.window_minutes <= 1440 + opens(now)
        if cycle:
            days = [first_day + timedelta(day) for day in range(30)]
            assert [on(now, day) for day in days] == [on(was, day) for day in days]


@pytest.mark.parametrize("cycle", ["5-2", "10-4"])
def test_the_command_finds_the_cycle_and_keeps_the_crew(cli, cycle):
    quick = "plan --planner staggered --episodes 1"
    cli(f"{quick} --cycle {cycle} --engineers 2,3 --out old.csv")
    ran = cli(f"{quick} --after old.csv --out new.csv")
    assert f"Continuing the {cycle} cycle" in ran.words
    assert "warning" not in ran.err
    old, new = cwenv.read_roster("old.csv"), cwenv.read_roster("new.csv")
    assert [one.name for one in new] == [one.name for one in old]
    assert new[0].first_day == START + timedelta(14)


@pytest.mark.parametrize("cycle", ["none", "6-3"])
def test_a_saved_district_tells_when_each_roster_ends(cli, cycle):
    quick = "plan --planner staggered --episodes 1 --out {0}.csv --save-district {0}.toml"
    cli(quick.format(0), "--cycle", cycle, "--days", 28)
    for month in (1, 2):
        cli(quick.format(month), "--district", f"{month - 1}.toml", "--after", f"{month - 1}.csv")
        assert cwenv.read_roster(f"{month}.csv")[0].first_day == START + timedelta(28 * month)


def test_a_later_start_in_the_district_file_is_kept(cli, tmp_path):
    quick = "plan --planner staggered --episodes 1"
    cli(f"{quick} --out old.csv")
    (tmp_path / "d.toml").write_text("start = 2026-01-12\ndays = 14\n")
    cli(f"{quick} --district d.toml --after old.csv --out new.csv")
    assert cwenv.read_roster("new.csv")[0].first_day == date(2026, 1, 12)


def test_a_new_size_is_told_by_name(cli):
    quick = "plan --planner staggered --episodes 1"
    cli(f"{quick} --engineers 2,2 --out old.csv")
    words = cli(f"{quick} --after old.csv --engineers 1,3").words
    assert "Left off the new roster: E2" in words
    assert "New on the roster: E5" in words
