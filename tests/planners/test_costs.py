"""`robust` under prices."""

import numpy as np

import cwenv
import solvers
from cwenv.board.scoring import Scorer
from cwenv.model.duties import TRAIN
from solvers.dispatchers.registry import load_policy
from tests.railroad import at, trips

NAMES = ("robust", "staggered")


def test_the_duties_of_an_episode_that_ends_in_cancelled_trips_are_whole():
    district = cwenv.load_district(practice=True, days=7, disruption={"cancelled": 0.5})
    roster = solvers.plan_roster(district, "staggered").roster
    seeds = range(12)
    scorer = Scorer(district, load_policy("fifo"), seeds)
    for seed, duties in zip(seeds, scorer.duties(roster), strict=True):
        kpis = solvers.run_episode(district, roster, district.draw_trips(seed)).kpis
        assert np.sum(duties["kind"] == TRAIN) == kpis["covered"]
        assert np.sum(duties["kind"] != TRAIN) == kpis["van_rides"]


def test_it_plans_for_prices_under_disruption():
    district = cwenv.load_district(
        practice=True, days=7, costs={"van": 1}, disruption={"cancelled": 0.1}
    )
    ours, even = (solvers.plan_roster(district, name, effort=0.002).roster for name in NAMES)
    scorer = Scorer(district, load_policy("fifo"), range(300))
    assert scorer.run(ours).cost.mean() < scorer.run(even).cost.mean()


def test_a_price_on_vans_gives_a_roster_that_needs_fewer():
    priced = cwenv.load_district(days=14, costs={"van": 4})
    for_cost, for_cover = (
        solvers.plan_roster(district, effort=0.004).roster
        for district in (priced, cwenv.load_district(days=14))
    )
    scorer = Scorer(priced, load_policy("fifo"), range(600))
    cheap, usual = scorer.kpis(for_cost), scorer.kpis(for_cover)
    assert cheap["cost"] < usual["cost"]
    assert cheap["van_rides"] < usual["van_rides"]


def test_it_plans_for_the_lateness_that_trains_will_have():
    """The train is planned for noon and always leaves six hours late."""
    own = trips(*[("AB", at(day, "12:00"), 240) for day in range(28) if day % 7 < 5])
    late = {"departure_minutes": [360] * 8, "leave": 0, "sickness": 0, "extra": 0}
    options = {"trips": own, "days": 28, "engineers": (1, 0), "window": 3, "max_delay": 0}
    district = cwenv.load_district(disruption=late, **options)
    roster = solvers.plan_roster(district, effort=0.002).roster
    assert 12 < roster[0].window_start / 60 <= 15
    assert solvers.run_episode(district, roster, district.episode_trips()).kpis["uncovered"] == 0
