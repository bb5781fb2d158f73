"""The policies and `robust` under the turn, a finite extra board and their prices."""

from datetime import timedelta

import numpy as np
import pytest

import cwenv
import solvers
from cwenv.config.saving import save_district
from cwenv.model.disruption import TYPICAL, Lateness, lateness_of
from solvers.evaluation.coverage import episode_kpis
from tests.railroad import MONDAY, at, board, engineer

pytestmark = pytest.mark.filterwarnings("ignore::cwenv.InputWarning")
weighing = pytest.mark.parametrize("policy", ["lookahead", "mip", "learned"])


def kpis(start, policy):
    episode = solvers.run_episode(start.district, start.roster, start.trips, policy)
    assert episode.illegal_actions == 0
    return episode.kpis


def long_then_short(**options):
    """Long is first out, but only they could take the second train."""
    crew = [engineer("Long", "A", "07:00", 12), engineer("Short", "A", "08:00", 3)]
    return board(("AB", at(1, "12:00"), 480), ("AB", at(1, "19:00"), 480), crew=crew, **options)


@weighing
@pytest.mark.parametrize(("price", "run_arounds"), [(0.1, 1), (50, 0)])
def test_the_first_out_is_passed_over_only_where_that_pays(policy, price, run_arounds):
    found = kpis(long_then_short(costs={"run_around": price}), policy)
    assert (found["run_arounds"], found["uncovered"]) == (run_arounds, 1 - run_arounds)


@weighing
def test_in_turn_the_first_out_is_called(policy):
    found = kpis(long_then_short(in_turn=True), policy)
    assert (found["run_arounds"], found["uncovered"]) == (0, 1)


@weighing
def test_a_day_off_that_has_a_price_is_spared(policy):
    crew = [engineer("Off next", days="WWOWWWW"), engineer("On next", opens="08:00")]
    start = board(("AB", at(2, "02:00"), 480), crew=crew, days=7, costs={"day_off": 3})
    assert kpis(start, "fifo")["days_off_kept_pct"] == 0
    assert kpis(start, policy)["days_off_kept_pct"] == 100


@pytest.mark.parametrize("policy", ["lookahead", "mip"])
@pytest.mark.parametrize(("extras", "uncovered"), [("1,0", 1), ("0,0", 0)])
def test_a_dear_trip_is_handed_over_only_if_somebody_can_take_it(policy, extras, uncovered):
    costs = {"uncovered": 1, "van": 30, "unfilled": 40}
    options = {"extra_board": extras, "extra_cycle": "27-1", "costs": costs}
    found = kpis(board(("AB", at(1, "12:00"), 300), **options), policy)
    assert (found["uncovered"], found["unfilled"]) == (uncovered, 0)


@pytest.mark.parametrize("policy", ["lookahead", "learned"])
def test_in_turn_they_leave_fewer_jobs_unfilled_than_fifo(policy):
    district = cwenv.load_district(practice=True, rules="statute", extra_board="2,2", in_turn=True)
    roster = solvers.roster_for(cwenv.load_district(practice=True)).roster
    fifo, own = (
        episode_kpis(district, roster, solvers.load_policy(name), range(60))["unfilled"].sum()
        for name in ("fifo", policy)
    )
    assert own < 0.8 * fifo


@pytest.mark.parametrize("policy", ["lookahead", "learned"])
def test_the_forecast_counts_a_long_rest_that_is_owed(policy):
    """Tired is on a sixth tour, so cannot take the last train. Long must be kept for it."""
    names = ("Long", "07:00", 24), ("Short", "08:00", 3), ("Tired", "07:00", 24)
    crew = [engineer(name, "A", opens, hours) for name, opens, hours in names]
    log = []
    for day in range(6):
        departs = at(day, "07:30")
        log.append(cwenv.Duty("Tired", "train", "", "A", "B", departs, departs + 120))
        log += [cwenv.Duty("Tired", "van", "", "B", "A", departs + 120, departs + 300)] * (day < 5)
    rows = ("AB", at(5, "12:00"), 660), ("AB", at(6, "04:00"), 300)
    start = board(*rows, crew=crew, log=log, now=at(5, "08:00"))
    assert (kpis(start, "fifo")["uncovered"], kpis(start, policy)["uncovered"]) == (1, 0)


def test_the_lateness_to_expect_comes_from_the_disruption():
    """An eighth of the way in, the lines give -82 + 58 * 0.375 and 21 + 102 * 0.625."""
    assert lateness_of(None) == Lateness()
    typical = lateness_of(TYPICAL)
    assert (typical.early, typical.late, typical.usual_overrun) == (60, 85, 11)
    assert typical.overrun_chance == pytest.approx(0.5 + 0.25 * 11 / 17, abs=0.002)


@pytest.mark.parametrize("policy", ["fifo", "learned"])
def test_robust_plans_for_jobs(policy):
    district = cwenv.load_district(practice=True, days=7, extra_board="1,1", in_turn=True)
    ours = solvers.plan_roster(district, "robust", policy=policy, effort=0.002).roster
    bunched = cwenv.Roster(
        [engineer(e.name, e.home, "07:00", 12, e.days, e.first_day) for e in ours]
    )
    dispatcher = solvers.load_policy(policy)
    planned, other = (
        np.mean(episode_kpis(district, roster, dispatcher, range(100))["unfilled"])
        for roster in (ours, bunched)
    )
    assert planned < 0.5 * other


def test_a_planner_takes_changes_that_would_not_fit_every_line():
    changes = [cwenv.Change("E1", MONDAY + timedelta(2), 0, 600)]
    district = cwenv.load_district(days=7, changes=changes)
    for planner in ("robust", "setcover", "learned"):
        assert len(solvers.plan_roster(district, planner, effort=0.001).roster) > 5


def test_practice_wins_over_a_saved_district_file_as_its_parts_would(tmp_path):
    save_district(path := tmp_path / "saved.toml", cwenv.load_district(), {})
    district = cwenv.load_district(path, practice=True)
    assert (district.van_out, district.planning.cycle, district.disruption) == (
        True,
        (5, 2),
        TYPICAL,
    )
    assert not cwenv.load_district(path, practice=True, van_out=False).van_out
