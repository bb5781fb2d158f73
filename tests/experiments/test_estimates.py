import numpy as np
import pytest

from solvers.evaluation.estimates import estimate, gini, share_pct


def test_the_interval_is_students():
    # The standard error is sqrt(2.5 / 5), and the tables give t = 2.776 for 4 degrees of freedom.
    assert estimate([1, 2, 3, 4, 5]) == pytest.approx((3, 2.776 * 0.7071), abs=1e-3)


def test_one_episode_has_no_interval():
    assert estimate([4]).as_json() == {"mean": 4, "low": None, "high": None}


def test_the_interval_of_a_share_holds_the_truth_95_times_in_100():
    random, held = np.random.default_rng(0), 0
    for _ in range(1000):
        gap = random.poisson(6, 50)
        share = share_pct(random.binomial(gap, 0.7), gap)
        held += share.low <= 70 <= share.high
    assert 930 <= held <= 970


def test_there_is_no_share_of_no_gap():
    assert share_pct([1, -1], [0, 0]) is None


@pytest.mark.parametrize(
    ("hours", "expected"), [([7, 7, 7], 0), ([0, 0, 9, 0], 0.75), ([3, 1], 0.25), ([0], 0), ([], 0)]
)
def test_gini(hours, expected):
    assert gini(hours) == pytest.approx(expected)
