"""The planning policies under the options of a real railroad, on cases worked by hand."""

from dataclasses import replace

import pytest

import cwenv
import solvers
from benchmarks.mixed import mixed_board
from cwenv.audit import audit_board
from cwenv.board.policy import dispatcher_for
from tests.railroad import at, board, engineer, ran, recorded

pytestmark = pytest.mark.filterwarnings("ignore::cwenv.InputWarning")
planning = pytest.mark.parametrize("policy", ["lookahead", "mip", "hindsight"])


def played(start, policy):
    ended = start.copy()
    decide = dispatcher_for(solvers.load_policy(policy), ended)
    while not ended.done:
        assert ended.step(decide(ended.decision()))
    return ended


def work(start, policy):
    return [
        (duty.engineer, duty.kind, duty.origin + duty.destination)
        for duty in played(start, policy).duties()
    ]


@planning
def test_a_van_goes_out_for_a_train_that_has_nobody(policy):
    start = board(("BA", at(1, "18:00"), 300), van_out=True)
    assert work(start, policy) == [("Ann", "van", "AB"), ("Ann", "train", "BA")]


@planning
def test_no_van_goes_out_that_costs_more_than_the_trip(policy):
    start = board(("BA", at(1, "18:00"), 300), van_out=True, costs={"van": 6})
    assert work(start, policy) == []


@planning
def test_a_trip_is_left_if_its_van_home_costs_more(policy):
    row = "AB", at(1, "18:00"), 300
    assert played(board(row, costs={"van": 6}), policy).kpis()["cost"] == 5
    assert played(board(row, costs={"van": 4}), policy).kpis()["cost"] == 4


@planning
def test_a_dear_van_is_spared_by_a_hold(policy):
    rows = ("AB", at(1, "12:00"), 300), ("BA", at(2, "06:00"), 300)
    start = board(*rows, crew=[engineer(), engineer("Bo", "B")], costs={"van": 2})
    assert work(start, policy) == [("Ann", "train", "AB"), ("Ann", "train", "BA")]


@planning
def test_a_dear_hold_is_spared_by_two_vans(policy):
    rows = ("AB", at(1, "12:00"), 300), ("BA", at(2, "06:00"), 300)
    start = board(*rows, crew=[engineer(), engineer("Bo", "B")], costs={"held_hour": 1})
    assert played(start, policy).kpis()["cost"] == pytest.approx(0.04)


@planning
def test_the_only_engineer_qualified_for_a_later_trip_is_spared(policy):
    crew = [engineer("Both", "B"), replace(engineer("West", "B"), qualified=("A",))]
    rows = ("BA", at(1, "12:00"), 300), ("BC", at(1, "15:00"), 300)
    start = board(*rows, crew=crew, cities="ABC")
    assert played(start, "fifo").kpis()["uncovered"] == 1
    assert played(start, policy).kpis()["uncovered"] == 0


@planning
def test_the_engineer_whose_break_is_near_takes_the_earlier_trip(policy):
    """Bo's break begins at 07:00 on day 2. The second trip's van would get home at 08:00."""
    crew = [engineer(), engineer("Bo", days="WWOO")]
    rows = ("AB", at(1, "15:00"), 300), ("AB", at(1, "23:00"), 360)
    start = board(*rows, crew=crew, keep_days_off=True)
    assert played(start, "fifo").kpis()["uncovered"] == 1
    kpis = played(start, policy).kpis()
    assert (kpis["uncovered"], kpis["days_off_kept_pct"]) == (0, 100)


@planning
def test_a_van_out_that_risks_a_dear_relief_is_not_sent(policy):
    """The van and the train fill the 12 h, so any overrun is relieved."""
    row = ran("BA", at(1, "18:00"), 540, overrun=30)
    assert played(recorded(row, van_out=True), policy).kpis()["reliefs"] == 1
    assert work(recorded(row, van_out=True, costs={"relief": 50}), policy) == []


@pytest.mark.parametrize("seed", range(8))
def test_with_options_mixed_each_is_legal_and_none_beats_the_bound(seed):
    mixed = mixed_board(seed, 8)
    district = mixed.district
    trips = mixed.trips.select(mixed.trips.departure <= sorted(mixed.trips.departure)[:25][-1])
    best = solvers.run_episode(district, mixed.roster, trips, "hindsight")
    key, bound = ("cost", best.cost_bound) if district.costs else ("uncovered", best.bound)
    for policy in ("lookahead", "mip", "learned"):
        episode = solvers.run_episode(district, mixed.roster, trips, policy)
        assert episode.illegal_actions == 0
        assert episode.kpis[key] >= bound - 1e-9
        assert not audit_board(episode.board)


def test_mip_plans_near_the_decision_in_a_large_network():
    """Thirty lines that never meet. On each, only Short then Long covers both trips."""
    links = [(f"A{line}", f"B{line}") for line in range(30)]
    cities = [city for link in links for city in link]
    crew = []
    for home, _ in links:
        crew.append(engineer(f"Long {home}", home, "07:00", 12))
        crew.append(engineer(f"Short {home}", home, "08:00", 3))
    origins = [*range(0, 60, 2)] * 2
    departures = [at(1, "12:00")] * 30 + [at(1, "19:00")] * 30
    arrivals = [departs + 480 for departs in departures]
    trips = cwenv.Trips(cities, origins, [city + 1 for city in origins], departures, arrivals)
    district = cwenv.load_district(trips=trips, links=links, max_delay=0)
    start = cwenv.Board(district, cwenv.Roster(crew), district.episode_trips())
    assert played(start, "fifo").kpis()["uncovered"] == 30
    assert played(start, "mip").kpis()["uncovered"] == 0
