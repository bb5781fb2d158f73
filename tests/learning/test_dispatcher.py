"""The shipped dispatcher under each option, and released weights beside it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import cwenv
import solvers
from cwenv.board.scoring import Scorer
from solvers.dispatchers.learned.policy import SIZES, LearnedPolicy
from solvers.dispatchers.learned.sampling import new_trace
from solvers.support.network import Network
from tests.railroad import at, board, engineer

RELEASED = str(Path(__file__).parents[1] / "data" / "released" / "dispatch.npz")


def played(start, policy="learned"):
    trips = start.district.episode_trips()
    return solvers.run_episode(start.district, start.roster, trips, policy)


def mean_kpis(district, policy, episodes=12):
    roster = solvers.roster_for(district, "staggered").roster
    return Scorer(district, solvers.load_policy(policy), range(episodes)).kpis(roster)


@pytest.mark.parametrize("options", [{}, {"cycle": "5-2", "van_out": True}, {"practice": True}])
def test_it_leaves_far_fewer_than_fifo(options):
    district = cwenv.load_district("three-city", **options)
    left = mean_kpis(district, "learned")["uncovered"]
    assert left < 0.7 * mean_kpis(district, "fifo")["uncovered"]


@pytest.mark.parametrize("policy", ["learned", RELEASED], ids=["learned", "released"])
def test_every_action_is_legal_under_every_mix_of_options(policy):
    for district in cwenv.load_suite("validation", days=10):
        roster = solvers.roster_for(district, "staggered").roster
        episode = solvers.run_episode(district, roster, district.draw_trips(1), policy, seed=1)
        assert episode.illegal_actions == 0, district.name
        assert episode.kpis["covered"] > episode.kpis["uncovered"], district.name


def test_it_sends_a_van_out_for_a_train_that_has_nobody():
    start = board(("BA", at(1, "15:00"), 360), van_out=True)
    kpis = played(start).kpis
    assert (kpis["vans_out"], kpis["uncovered"]) == (1, 0)


def test_it_keeps_back_the_only_engineer_who_is_on_call_for_a_later_train():
    crew = [engineer("Ann", opens="07:00", hours=12), engineer("Bob", opens="08:00", hours=4)]
    start = board(("AB", at(1, "13:00"), 480), ("AB", at(1, "20:00"), 480), crew=crew)
    assert played(start, "fifo").kpis["uncovered"] == 1
    assert played(start).kpis["uncovered"] == 0


def test_it_keeps_back_the_only_engineer_who_is_qualified_for_a_later_train():
    ann = engineer("Ann", "B")
    bob = replace(engineer("Bob", "B"), qualified=("A",))
    rows = ("BA", at(1, "13:00"), 480), ("BC", at(1, "16:00"), 480)
    start = board(*rows, crew=[ann, bob], cities="ABC")
    assert played(start, "fifo").kpis["uncovered"] == 1
    assert played(start).kpis["uncovered"] == 0


def test_a_dear_van_is_used_less():
    usual = mean_kpis(cwenv.load_district(practice=True), "learned")
    priced = cwenv.load_district(practice=True, costs={"van": 1})
    dear = mean_kpis(priced, "learned")
    assert dear["van_rides"] < 0.9 * usual["van_rides"]
    assert dear["cost"] < 0.9 * mean_kpis(priced, "fifo")["cost"]


def test_the_unit_of_money_changes_nothing():
    points = {"uncovered": 5, "van": 1, "delay_hour": 0.25, "held_hour": 0.02, "relief": 1}
    dollars = {name: 256 * price for name, price in points.items()}
    one, other = (
        mean_kpis(cwenv.load_district(practice=True, costs=costs), "learned", 2)
        for costs in (points, dollars)
    )
    assert other.pop("cost") == pytest.approx(256 * one.pop("cost"))
    assert one == other


def test_released_weights_leave_position_to_fifo():
    district = cwenv.load_district(practice=True)
    roster = solvers.roster_for(district, "staggered").roster
    positions = []

    def note(decision, action):
        if decision.kind == "position":
            positions.append((action, decision.fifo))

    solvers.run_episode(district, roster, district.draw_trips(0), RELEASED, on_action=note)
    taken, fifo = zip(*positions, strict=True)
    assert taken == fifo
    assert max(taken) >= cwenv.FIRST_ENGINEER


def test_the_compiled_networks_give_the_chances_that_numpy_does():
    """Training takes its gradients from NumPy's copy of the networks."""
    district = cwenv.load_district(practice=True)
    roster = solvers.roster_for(district, "staggered").roster
    policy = LearnedPolicy("learned")
    scorer = Scorer(district, policy, [0, 1])
    policy.trace = new_trace(np.random.default_rng(0).random(5000), 20_000, *scorer.episodes.shape)
    scorer.run(roster)
    used = policy.trace.tally[0].rows
    options = np.asarray(policy.trace.options[:used])
    for kind, weights in enumerate(policy.weights):
        own = options["kind"] == kind
        scores = Network(SIZES, weights).scores(policy.trace.rows[:used][own]).astype(float)
        # Within a decision, a softmax's log-chances are the scores less one constant.
        constants = scores - np.log(options["chance"][own])
        expected = scores - options["lead"][own]
        same_decision = np.abs(np.diff(expected)) < 1e-3
        if kind == 1:  # a hold against the van, whose score is 0
            assert options["chance"][own] == pytest.approx(1 / (1 + np.exp(-scores)), abs=1e-3)
        else:
            assert same_decision.sum() > 10
            assert np.median(np.abs(np.diff(constants))[same_decision]) < 1e-3
