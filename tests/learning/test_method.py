"""The parts of dispatch training, against values worked out another way."""

import numpy as np
import pytest

import cwenv
from cwenv.rostering.checks import broken_rules
from solvers.support.network import Network
from solvers.training.dispatch_settings import drawn_roster, training_district
from solvers.training.natural_gradient import moments_size, natural_step
from solvers.training.rollouts import savings

SIZES = (5, 4, 3, 1)


def step_for(network, rows, slopes, damping):
    moments = np.zeros(moments_size(network.sizes))
    return natural_step(network, rows, slopes, np.ones(len(rows)), moments, 0.9, damping)


def test_under_heavy_damping_each_layer_steps_along_its_plain_gradient():
    random = np.random.default_rng(0)
    network = Network(SIZES, random.normal(0.3, 1, Network.size(SIZES)))
    rows = random.normal(size=(60, 5))
    slopes = random.normal(size=60)
    gradient = [
        (Network(SIZES, network.weights + nudge).scores(rows) - network.scores(rows)) @ slopes
        for nudge in 1e-6 * np.eye(len(network.weights))
    ]
    stepped = Network(SIZES, step_for(network, rows, slopes, 1e6).astype(float))
    for one, other in zip(stepped.layers, Network(SIZES, np.array(gradient)).layers, strict=True):
        assert one / np.linalg.norm(one) == pytest.approx(other / np.linalg.norm(other), abs=1e-3)


def test_with_one_layer_the_step_is_the_least_squares_fit_of_the_slopes():
    random = np.random.default_rng(1)
    distinct = random.normal(size=(40, 3)) @ random.normal(size=(3, 3))
    rows = distinct.repeat(3, axis=0)  # the curvature is taken from every third row
    slopes = random.normal(size=len(rows))
    inputs = np.column_stack([rows, np.ones(len(rows))])
    fitted = inputs @ np.linalg.lstsq(inputs, slopes)[0]
    change = inputs @ step_for(Network((3, 1), np.zeros(4)), rows, slopes, 0)
    assert change == pytest.approx(fitted / np.sqrt((fitted**2).mean()), abs=1e-3)


def test_a_choice_answers_for_what_follows_it_against_its_twins():
    # Three trips, 10 h apart. The first twin leaves the second uncovered.
    spent = np.array([[0.0, 0, 1, 1], [0, 0, 0, 0]])
    minutes = np.array([[0, 600, 1200, np.inf]] * 2)
    assert savings(spent, minutes, 2, [5]).tolist() == [[0, -0.5, 0, 0], [0, 0.5, 0, 0]]
    assert savings(spent, minutes, 2, [5, 15])[1].tolist() == [0.25, 0.5, 0, 0]


def test_training_meets_every_option_on_lawful_rosters():
    random = np.random.default_rng(0)
    districts = [training_district(number, random) for number in range(32)]
    for option in ("van_out", "keep_days_off", "disrupted", "costs"):
        assert {bool(getattr(district, option)) for district in districts} == {True, False}
    assert max(len(district.cities) for district in districts) >= 8
    for district in [*districts[:4], cwenv.load_district(cycle="11-4")]:
        roster = drawn_roster(district, random)
        assert len(roster) == sum(district.caps)
        assert not broken_rules(district, roster)
