"""`robust` under prices."""

import numpy as np
import pytest

import cwenv
import solvers
from cwenv.board.scoring import Scorer
from cwenv.model.duties import TRAIN
from solvers.dispatchers.registry import load_policy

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


@pytest.mark.parametrize("cancelled", [0.03, 0.6])
def test_it_plans_for_prices_under_disruption(cancelled):
    district = cwenv.load_district(
        practice=True, days=7, costs={"van": 1}, disruption={"cancelled": cancelled}
    )
    ours, even = (solvers.plan_roster(district, name, effort=0.002).roster for name in NAMES)
    scorer = Scorer(district, load_policy("fifo"), range(300))
    assert scorer.run(ours).cost.mean() < scorer.run(even).cost.mean()
