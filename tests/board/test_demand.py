import numpy as np
import pytest
from scipy import stats

from cwenv import Lane, load_district, to_datetime
from tests.railroad import at, trips


def drawn(district, episodes):
    every = [district.draw_trips(seed) for seed in range(episodes)]
    return [trip for own in every for trip in own], [len(own) for own in every]


@pytest.mark.parametrize(
    ("name", "mean", "caps"), [("two-city", 168, (9, 9)), ("three-city", 380, (8, 17, 10))]
)
def test_the_built_in_districts(name, mean, caps):
    district = load_district(name)
    counts = [len(district.draw_trips(seed)) for seed in range(400)]
    assert district.caps == caps
    assert np.mean(counts) == pytest.approx(mean, abs=4 * (mean / 400) ** 0.5)
    assert np.var(counts) == pytest.approx(mean, rel=0.25)


def test_lengths_are_gamma_and_gaps_exponential():
    district = load_district(days=3000)
    own = district.draw_trips(1)
    hours = (own.arrival - own.departure) / 60
    gamma = stats.gamma((8.37 / 1.9) ** 2, scale=1.9**2 / 8.37)
    assert (hours.min() >= 3, hours.max()) == (True, 12)
    for limit in (5, 7, 9, 11):
        assert (hours <= limit).mean() == pytest.approx(gamma.cdf(limit), abs=0.012)
    assert stats.kstest(np.diff(own.departure[own.origin == 0]), "expon", (0, 480)).pvalue > 0.001


def test_a_stated_rhythm_is_kept():
    mornings = tuple(hour in (8, 9) for hour in range(24))
    lane = Lane(
        "A", "B", 20, 5, by_hour=tuple(map(int, mornings)), by_weekday=(3, 1, 0, 0, 0, 0, 0)
    )
    found, _ = drawn(load_district(cities="A,B", lanes=[lane], start="2026-03-04"), 30)
    moments = [to_datetime(trip.departure) for trip in found]
    assert {moment.hour for moment in moments} == {8, 9}
    assert {moment.weekday() for moment in moments} == {0, 1}
    assert np.mean([moment.weekday() == 0 for moment in moments]) == pytest.approx(0.75, abs=0.04)


@pytest.mark.parametrize("weeks", [2, 104])
def test_a_timetable_is_learned_with_its_hours_weekdays_and_lengths(weeks):
    weekdays = [day for day in range(7 * weeks) if day % 7 < 5]
    rows = [("AB", at(day, "09:30"), 200) for day in weekdays]
    rows += [("BA", at(day, "21:00"), 500) for day in weekdays]
    district = load_district(trips=trips(*rows), start="2026-01-05", days=7 * weeks)
    found, counts = drawn(district, 200 // weeks)
    assert np.mean(counts) == pytest.approx(len(rows), rel=0.05)
    assert {(trip.origin, trip.arrival - trip.departure) for trip in found} == {
        ("A", 200),
        ("B", 500),
    }
    on_time = [
        abs(trip.departure % 1440 - (570 if trip.origin == "A" else 1260)) <= 15 for trip in found
    ]
    assert np.mean(on_time) > 0.97
    assert np.mean([to_datetime(trip.departure).weekday() < 5 for trip in found]) > 0.97


@pytest.mark.parametrize("seed", range(3))
def test_random_traffic_is_not_mistaken_for_a_timetable(seed):
    history = load_district(days=14).draw_trips(seed)
    found, counts = drawn(load_district(trips=history, start="2026-01-05", days=14), 150)
    by_hour = np.bincount([trip.departure // 60 % 24 for trip in found])
    assert by_hour.max() < 1.6 * by_hour.min()
    assert np.mean(counts) == pytest.approx(len(history), rel=0.05)


def test_caps_follow_a_users_own_departures():
    # 21 trips a week at 1.2 / 2.78 call for 9.06 engineers, split two to one.
    rows = [(lane, at(day, "12:00"), 300) for day in range(7) for lane in ("AB", "AB", "BA")]
    assert load_district(trips=trips(*rows)).caps == (6, 3)
