from collections import Counter
from datetime import date
from pathlib import Path

import pytest

import cwenv
import solvers
from cwenv.board.policy import FIFO
from cwenv.board.scoring import Scorer
from cwenv.rostering.checks import broken_rules
from solvers.planners.registry import SHIPPED_ROSTERS, shipped
from tests.planning_rules import engineer_obeys
from tests.railroad import at, engineer, trips

SEARCHERS = ["robust", "learned", "staggered"]
RELEASED_WEIGHTS = str(Path(__file__).parents[1] / "data" / "released" / "windows.npz")


def plan(district, planner="robust", **options):
    return solvers.plan_roster(district, planner, **{"effort": 0.002} | options)


def uncovered(district, roster, episodes=60):
    drawn = (district.draw_trips(seed) for seed in range(episodes))
    return sum(solvers.run_episode(district, roster, own).kpis["uncovered"] for own in drawn)


@pytest.mark.parametrize("planner", SEARCHERS)
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"days": 14, "window": 6},
        {"days": 3, "window": 24},
        {"whole_days_off": False, "window": 10.5},
    ],
)
def test_a_roster_obeys_the_planning_rules(planner, options):
    district = cwenv.load_district("three-city", engineers=(2, 3, 0), **options)
    roster = plan(district, planner).roster
    terms = {"cyclic": options.get("days", 28) > 14, "whole": options.get("whole_days_off", True)}
    assert all(engineer_obeys(one, **terms) for one in roster)
    assert {one.window_minutes for one in roster} == {60 * options.get("window", 12)}
    assert Counter(one.home for one in roster) == {"A": 2, "B": 3}


@pytest.mark.parametrize("planner", [*SEARCHERS, RELEASED_WEIGHTS], ids=lambda name: name[-11:])
@pytest.mark.parametrize("engineers", [(6, 1), 7])
def test_days_worked_at_the_end_of_the_previous_roster_count(planner, engineers):
    before = [
        engineer(
            f"Worked {n}", hours=12, days="O" * (14 - n) + "W" * n, first_day=date(2025, 12, 22)
        )
        for n in range(6)
    ]
    district = cwenv.load_district(days=14, engineers=engineers)
    roster = plan(district, planner, after=cwenv.Roster(before)).roster
    carried = [one for one in roster if one.name.startswith("Worked")]
    assert len(roster) == 7
    assert len(carried) >= 4
    for one in carried:
        assert one.home == "A"
        assert engineer_obeys(one, cyclic=False, worked=int(one.name[-1]))


@pytest.mark.parametrize("planner", ["robust", "learned"])
def test_it_beats_staggered_on_trips_that_it_never_saw(planner):
    district = cwenv.load_district()
    ours, baseline = (plan(district, name) for name in (planner, "staggered"))
    assert not ours.in_sample
    assert uncovered(district, ours.roster) < 0.85 * uncovered(district, baseline.roster)


@pytest.mark.parametrize("planner", ["robust", "learned"])
def test_one_engineer_covers_a_weekday_timetable(planner):
    own = trips(*[("AB", at(day, "22:00"), 240) for day in range(28) if day % 7 in (0, 1, 3, 4)])
    district = cwenv.load_district(trips=own, days=28, engineers=(1, 0), window=6)
    planned = plan(district, planner)
    assert planned.in_sample
    assert solvers.run_episode(district, planned.roster, own).kpis["uncovered"] == 0


def test_a_seed_gives_one_roster_with_any_number_of_jobs():
    district = cwenv.load_district(engineers=(4, 4))
    one, two, other = (
        plan(district, seed=seed, jobs=jobs).roster for seed, jobs in ((1, 1), (1, 3), (2, 1))
    )
    assert one == two != other


def test_with_one_total_it_chooses_the_homes():
    """The trains from B are too long for anyone, so only engineers at A are of use."""
    lanes = [cwenv.Lane("A", "B", 20, 6), cwenv.Lane("B", "A", 20, 14, sd_hours=0, max_hours=14)]
    district = cwenv.load_district(cities="A,B", lanes=lanes, engineers=6)
    assert district.caps == (3, 3)
    assert {one.home for one in plan(district, effort=0.01).roster} == {"A"}


def test_it_plans_for_the_policy_that_it_is_given():
    district, calls = cwenv.load_district(engineers=(6, 6)), []
    assert plan(district, policy="lookahead").roster != plan(district).roster
    plan(district, policy=lambda decision: calls.append(1) or decision.fifo, effort=0)
    assert calls
    with pytest.warns(cwenv.InputWarning, match="lookahead stands in"):
        plan(district, policy="mip")


def test_a_time_limit_or_ctrl_c_keeps_the_best_roster_so_far():
    def interrupt(share, _):
        if share > 0.3:
            raise KeyboardInterrupt

    district = cwenv.load_district()
    at_once, midway = plan(district, time_limit=0), plan(district, effort=0.03, progress=interrupt)
    assert (at_once.stopped, midway.stopped) == ("time limit", "interrupted")
    assert all(map(engineer_obeys, [*at_once.roster, *midway.roster]))
    assert uncovered(district, midway.roster) < uncovered(district, at_once.roster)


@pytest.mark.parametrize("name", ["two-city", "three-city"])
def test_the_shipped_rosters_obey_the_rules_and_serve_only_their_own_districts(name):
    district = cwenv.load_district(name)
    roster = solvers.roster_for(district).roster
    assert all(map(engineer_obeys, roster))
    assert tuple(Counter(one.home for one in roster).values()) == district.caps
    assert solvers.roster_for(district, time_limit=0).roster != roster


def test_always_is_on_call_round_the_clock():
    district = cwenv.load_district()
    kpis = solvers.run_episode(
        district, plan(district, "always").roster, district.draw_trips(0)
    ).kpis
    assert kpis["on_call_hours_per_engineer_week"] == 168


@pytest.mark.parametrize(("longest", "fewest"), [(1, 4), (2, 6), (4, 7)])
def test_staggered_keeps_everyone_busy_under_a_short_run_of_days(longest, fewest):
    roster = plan(cwenv.load_district(max_days_in_a_row=longest), "staggered").roster
    assert min(one.days.count("W") for one in roster) >= fewest
    assert not any("W" * (longest + 1) in one.days * 2 for one in roster)


@pytest.mark.parametrize("stem", SHIPPED_ROSTERS)
def test_each_shipped_roster_fits_its_district_and_beats_staggered(stem):
    name, options = SHIPPED_ROSTERS[stem]
    district = cwenv.load_district(name, **options)
    roster = cwenv.read_roster(shipped(district, "robust"))
    assert broken_rules(district, roster) == []
    assert tuple(Counter(one.home for one in roster).values()) == district.caps
    scorer = Scorer(district, FIFO, range(300))
    even = plan(district, "staggered").roster
    assert scorer.uncovered(roster).sum() < scorer.uncovered(even).sum()
    assert shipped(cwenv.load_district(name, max_delay=1, **options), "robust") is None
