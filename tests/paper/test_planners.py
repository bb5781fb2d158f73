"""The paper's two planners, against worked cases and against models written from the paper."""

import os
import signal
import threading
from dataclasses import replace
from datetime import date, datetime
from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from cwenv import Engineer, Roster, Trips, load_district, to_minute
from cwenv.rostering.patterns import Carry, PlanningRules, fullest
from solvers import plan_roster
from solvers.planners import direct, direct_model, setcover
from solvers.planners.request import Request
from solvers.planners.rounds import in_rounds

START = to_minute(datetime(2026, 1, 5, 7))
both = pytest.mark.parametrize("planner", ["setcover", "direct"])


def district_of(hours, length=4, **options):
    """Trips from A to B, which depart these hours after Monday 07:00."""
    departure = START + np.round(np.array(hours) * 60).astype(int)
    ones = np.ones(len(hours), int)
    trips = Trips("AB", 0 * ones, ones, departure, departure + np.multiply(length, 60))
    usual = {"start": "2026-01-05", "days": 14, "engineers": (9, 0), "max_delay": 0}
    return load_district(trips=trips, **usual | options)


def previous_roster(*endings):
    return Roster(
        tuple(
            Engineer(f"Old {i}", "AB"[i % 2], date(2025, 12, 22), 23 * 60, 720, end.rjust(14, "O"))
            for i, end in enumerate(endings)
        )
    )


def assert_planning_rules(district, roster, after=()):
    before = {engineer.name: engineer.days for engineer in after}
    window, repeats = district.planning.window_minutes, 2 if district.horizon.days > 14 else 1
    for engineer in roster:
        assert (len(engineer.days), engineer.window_minutes) == (14, window)
        assert engineer.window_start % 60 == 0
        old, days = before.get(engineer.name, "O"), engineer.days * repeats
        assert "W" * 6 not in old + days
        touched = [day == "W" for day in days]
        if district.planning.whole_days_off:
            touched[0] |= old[-1] == "W"  # the previous roster's windows run past 07:00
            if (engineer.window_start - 420) % 1440 + window > 1440:
                touched = [on or ("O" + days)[day] == "W" for day, on in enumerate(touched)]
        assert all(sum(touched[week : week + 7]) <= 5 for week in range(0, len(days), 7))
    for city, cap in zip(district.cities, district.caps, strict=True):
        assert sum(engineer.home == city for engineer in roster) <= cap


def first_opening(request, patterns, max_delay):
    openings = []
    in_rounds(request, "", lambda opening: openings.append(opening) or {}, patterns, max_delay)
    return openings[0]


@both
@pytest.mark.parametrize(
    "options",
    [
        {"window": 6},
        {"window": 10.5, "days": 14, "rules": "statute"},
        {"window": 24, "days": 9, "engineers": 7},
        {"district": "three-city", "whole_days_off": False, "engineers": (2, 0, 3)},
    ],
)
def test_rosters_keep_the_planning_rules(planner, options):
    district = load_district(**options)
    plan = plan_roster(district, planner)
    assert_planning_rules(district, plan.roster)
    assert (plan.planner, plan.in_sample, plan.stopped) == (planner, True, None)
    assert plan.layered_kpis["working_engineers"] == len(plan.roster) > 0


@pytest.mark.parametrize(("planner", "per_round"), [("setcover", 1), ("direct", 1), ("direct", 3)])
@pytest.mark.parametrize("days", [14, 28])
def test_days_worked_before_count(planner, per_round, days):
    after = previous_roster("WWWWW", "WWWW", "WWW", "WWWWW", "W", "O")
    district = load_district(days=days, engineers=(3, 3))
    plan = plan_roster(district, planner, after=after, per_round=per_round, effort=0.1)
    assert {engineer.name: engineer.home for engineer in plan.roster} == {
        engineer.name: engineer.home for engineer in after
    }
    assert_planning_rules(district, plan.roster, after)


@both
def test_a_later_round_gets_the_trip_that_rest_kept_from_the_first(planner):
    """One window holds both calls, but whoever drives at 12:00 cannot drive at 14:00."""
    plan = plan_roster(district_of([5, 7]), planner)
    assert (len(plan.roster), plan.layered_kpis["uncovered"]) == (2, 0)
    capped = plan_roster(district_of([5, 7], engineers=(1, 5)), planner)
    assert (len(capped.roster), capped.layered_kpis["undercoverage_pct"]) == (1, 50)


@both
def test_the_window_holds_the_call_three_hours_before_departure(planner):
    (engineer,) = plan_roster(district_of([29.99], window=1), planner).roster
    assert (engineer.window_start, engineer.days[1]) == (9 * 60, "W")  # for Tuesday 12:59


@both
@pytest.mark.parametrize(
    "barred", [{"length": [13, 13, 4]}, {"length": [12, 12, 4], "van_hours": 8}]
)
def test_no_window_is_spent_on_trips_that_nobody_may_drive(planner, barred):
    district = district_of([5, 29, 17], window=1, engineers=(1, 0), **barred)
    plan = plan_roster(district, planner)
    assert [engineer.window_start for engineer in plan.roster] == [21 * 60]
    assert plan.layered_kpis["uncovered"] == 2


@both
def test_with_nothing_to_cover_the_roster_is_empty(planner):
    plan = plan_roster(district_of([1]), planner)  # its call comes before the first day
    assert (len(plan.roster), plan.layered_kpis["undercoverage_pct"]) == (0, 100)


@pytest.mark.parametrize(("weight", "engineers"), [(0, 0), (0.4, 0), (0.6, 1), (5, 2)])
def test_setcover_adds_an_engineer_only_for_enough_trips(weight, engineers):
    """One window can have two of the trips, and another the third."""
    district = district_of([5, 29, 17], window=1, uncovered_weight=weight)
    assert len(plan_roster(district, "setcover").roster) == engineers


def test_algorithm_1_has_the_papers_day_patterns():
    counts = [len(setcover.algorithm_1(PlanningRules(), False, False, Carry(n))) for n in range(6)]
    assert counts == [371, 350, 309, 250, 176, 91]


def algorithm_1(window):
    """Each column's hours of departure in a fortnight, as the paper prints it."""
    for first, second in product(combinations(range(7), 2), combinations(range(7, 14), 2)):
        on = [day not in first + second for day in range(14)] + [True]
        if any(all(on[day : day + 6]) for day in range(9)):
            continue
        for start in range(24):
            hours = np.zeros(16 * 24, bool)
            for day in range(14):
                if on[day] and (start + window <= 24 or on[day + 1]):
                    hours[day * 24 + start + 3 :][:window] = True
            yield hours


@pytest.mark.parametrize(("window", "cap", "seed"), [(6, 3, 0), (6, 9, 1), (12, 2, 2), (10, 9, 3)])
@pytest.mark.parametrize("swaps", [setcover.SWAPS, 0], ids=["search", "branching alone"])
def test_setcover_reaches_the_optimum_of_the_papers_model(window, cap, seed, swaps, monkeypatch):
    monkeypatch.setattr(setcover, "SWAPS", swaps)
    hours = np.random.default_rng(seed).integers(3, 13 * 24, 22)
    hours = np.append(hours, hours[:3])  # an hour with two departures needs two engineers
    rows, demand = np.unique(hours, return_counts=True)
    columns = np.unique([column[rows] for column in algorithm_1(window)], axis=0).T
    is_engineer = np.append(np.ones(columns.shape[1]), np.zeros(len(rows)))
    best = milp(
        np.where(is_engineer, 1, 5),
        constraints=[
            LinearConstraint(np.hstack([columns, np.eye(len(rows))]), lb=demand),
            LinearConstraint(is_engineer, ub=cap),
        ],
        integrality=is_engineer,
        bounds=Bounds(0),
    )
    request = Request(district_of(hours, window=window, engineers=(cap, 0)))
    cover = setcover.cover_of(first_opening(request, setcover.algorithm_1, 0), 5)
    shifts = cover.columns.shifts(setcover.solve(cover, request)).values()
    on_call = sum(
        shift.days[(rows - 3 - shift.hour) // 24]
        & (rows - 3 >= shift.hour)
        & ((rows - 3 - shift.hour) % 24 < window)
        for shift in shifts
    )
    assert len(shifts) + 5 * np.maximum(demand - on_call, 0).sum() == round(best.fun)


@pytest.mark.parametrize(
    ("options", "after"),
    [
        ({"window": 6, "max_delay": 0}, None),
        ({"window": 24, "whole_days_off": False}, None),
        ({"window": 20, "max_delay": 8}, None),
        ({"days": 14}, previous_roster("WWWW")),
    ],
)
def test_enumeration_reaches_the_optimum_of_the_direct_model(options, after):
    request = Request(load_district(engineers=(1, 0), **options), after=after, effort=100)
    opening = first_opening(request, fullest, request.district.max_delay)
    solved = direct_model.solve(request, opening, {})
    enumerated = direct.one_by_one(opening)
    assert direct_model.score(opening, enumerated) == direct_model.score(opening, solved)


def test_direct_counts_a_trip_whose_delayed_call_lies_in_a_window():
    district = district_of([5, 31], window=1, max_delay=2)
    plan = plan_roster(district, "direct")
    assert [engineer.window_start for engineer in plan.roster] == [11 * 60]
    assert plan.layered_kpis["delay_hours_per_trip"] == 1


def test_two_direct_engineers_a_round_do_better_than_one_twice():
    """Calls come 1, 2, 2 and 1 at 09:00 to 12:00. Greed takes the middle, and strands an end."""
    hours = [5, 24 + 6, 48 + 6, 168 + 7, 192 + 7, 216 + 8]
    district = district_of(hours, window=2, engineers=(2, 0))
    assert plan_roster(district, "direct").layered_kpis["uncovered"] == 1
    plan = plan_roster(district, "direct", per_round=2)
    assert sorted(engineer.window_start for engineer in plan.roster) == [9 * 60, 11 * 60]
    assert plan.layered_kpis["uncovered"] == 0


@both
def test_ties_do_not_give_everyone_the_same_days_off(planner):
    """Seven trains in one hour each need an engineer, who may then be off on any other days."""
    district = district_of([5] * 7 + [24 * day + 5 for day in range(1, 14)], window=24)
    roster = plan_roster(district, planner).roster
    on_call = np.sum([[day == "W" for day in engineer.days] for engineer in roster], 0)
    assert on_call.min() >= 4


@both
def test_the_seed_alone_decides_the_roster(planner):
    district = load_district(days=14)
    one, again, other = (plan_roster(district, planner, seed=seed) for seed in (1, 1, 2))
    assert one == again
    assert one.roster != other.roster


def test_shared_answers_change_no_roster():
    district, solved = load_district(days=14), {}
    setcover.plan(Request(district), solved)
    request = Request(replace(district, max_delay=0, van_home=True))
    assert setcover.plan(request, solved) == setcover.plan(request)


@both
def test_progress_never_goes_back(planner):
    shares = []
    plan_roster(load_district(days=14), planner, progress=lambda share, _: shares.append(share))
    assert shares == sorted(shares)
    assert shares[0] == 0 and 0.5 < shares[-1] <= 1


@both
def test_out_of_time_or_interrupted_there_is_still_a_whole_roster(planner):
    def interrupt(share, note):
        if share > 0.3:
            raise KeyboardInterrupt

    district = load_district()
    for why, options in {
        "time limit": {"time_limit": 0},
        "interrupted": {"progress": interrupt},
    }.items():
        plan = plan_roster(district, planner, **options)
        assert plan.stopped == why
        assert plan.layered_kpis["undercoverage_pct"] < 10
        assert_planning_rules(district, plan.roster)


def test_ctrl_c_stops_the_direct_model_in_mid_search(monkeypatch):
    """CP-SAT would by default take the signal for itself."""
    solve = direct_model.cp_model.CpSolver.solve

    def interrupted(solver, model):
        threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
        return solve(solver, model)

    monkeypatch.setattr(direct_model.cp_model.CpSolver, "solve", interrupted)
    district = load_district(window=6, days=140, engineers=(5, 5))
    plan = plan_roster(district, "direct", per_round=5, effort=100)
    assert (plan.stopped, len(plan.roster)) == ("interrupted", 10)
