"""What `typical` draws, against its stated figures. Each margin is about four standard errors."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from cwenv import Board, Lane, Roster, load_district
from cwenv.model.trips import CANCELLED, EXTRA, PLANNED
from tests.railroad import MONDAY, engineer

SHARES = [0.05, 0.25, 0.5, 0.75, 0.95, 0.99]
PLAIN = load_district()
TYPICAL = load_district(disruption="typical")


@pytest.fixture(scope="module")
def many():
    """About 40,000 trips, none short enough for its length to be held up."""
    lanes = [Lane("A", "B", 1400, 8), Lane("B", "A", 1400, 8)]
    return load_district(cities="A,B", lanes=lanes, days=100, disruption="typical").draw_trips(1)


def assert_follows(minutes, points, low, high):
    """At each stated point, and halfway between each two, since the lines are straight."""
    shares = np.array([0, *SHARES, 1])
    points = np.array([low, *points, high])
    halfway = zip((points[1:] + points[:-1]) / 2, (shares[1:] + shares[:-1]) / 2, strict=True)
    for point, share in (*zip(points[1:-1], SHARES, strict=True), *halfway):
        margin = 4 * (share * (1 - share) / len(minutes)) ** 0.5
        assert (minutes < point).mean() - margin < share < (minutes <= point).mean() + margin
    assert low <= minutes.min() < low + 3
    assert high - 6 < minutes.max() <= high


def test_lateness_and_length_follow_the_stated_points_each_on_its_own(many):
    run = many.select(many.actuals.status == PLANNED)
    late = run.actuals.departure - run.departure
    overrun = run.actuals.arrival - run.arrival - late
    assert_follows(late, [-82, -24, -2, 21, 123, 299], -200, 480)
    assert_follows(overrun, [-32, -6, 11, 36, 80, 152], -60, 240)
    assert abs(np.corrcoef(late, overrun)[0, 1]) < 0.02
    assert abs(np.corrcoef(late[1:], late[:-1])[0, 1]) < 0.02


def test_three_per_cent_are_cancelled_and_as_many_are_extra(many):
    counts = np.bincount(many.actuals.status)
    planned = counts[PLANNED] + counts[CANCELLED]
    assert counts[[CANCELLED, EXTRA]] / planned == pytest.approx([0.03, 0.03], abs=0.0035)


def test_a_change_is_known_evenly_from_24_to_3_hours_ahead(many):
    ahead = np.minimum(many.departure, many.actuals.departure) - many.actuals.known_at
    assert (ahead.min(), ahead.max()) == (180, 1440)
    shares = np.histogram(ahead, 7, (180, 1441))[0] / len(ahead)
    assert shares == pytest.approx([1 / 7] * 7, abs=0.007)


def crew_of(count, **shape):
    return Roster([engineer(f"E{number}", **shape) for number in range(count)])


def absences_in_horizon(district, roster, seed):
    found = Board(district, roster, district.episode_trips(seed)).absences()
    days = range(district.horizon.days)
    return [one for one in found if (one.first_day - MONDAY).days in days]


def test_leave_takes_8_per_cent_of_weeks_whole_and_sickness_1_day_in_40():
    district = load_district(days=140, disruption="typical")
    absences = absences_in_horizon(district, crew_of(400), 2)
    leave = [one for one in absences if one.kind == "leave"]
    weeks = Counter((one.engineer, (one.first_day - MONDAY).days // 7) for one in leave)
    assert set(weeks.values()) == {7}
    assert len(weeks) / (400 * 20) == pytest.approx(0.08, abs=0.012)
    sick_share = (len(absences) - len(leave)) / (400 * 140 - len(leave))
    assert sick_share == pytest.approx(0.025, abs=0.003)


@pytest.mark.parametrize("seed", [0, 7])
def test_a_seed_gives_the_same_planned_trips_with_it_or_without(seed):
    assert TYPICAL.episode_trips(seed).as_planned() == PLAIN.episode_trips(seed)
    assert TYPICAL.episode_trips(seed) == load_district(practice=True).episode_trips(seed)
    own = load_district(trips=PLAIN.episode_trips(seed), disruption="typical")
    assert own.episode_trips(1).as_planned() == own.trips
    assert own.episode_trips(1) != own.episode_trips(2)


def test_each_kind_of_draw_has_its_own_stream():
    def lateness(district):
        trips = district.episode_trips(3)
        run = trips.select(trips.actuals.status == PLANNED)
        return dict(zip(run.ids, np.stack(run.actuals).T.tolist(), strict=True))

    calmer = load_district(disruption={"cancelled": 0, "extra": 0, "sickness": 0})
    assert lateness(TYPICAL).items() <= lateness(calmer).items()
    leave = [one for one in absences_in_horizon(TYPICAL, crew_of(20), 3) if one.kind == "leave"]
    assert leave == absences_in_horizon(calmer, crew_of(20), 3) != []


def test_every_roster_meets_the_same_absences():
    small = absences_in_horizon(TYPICAL, crew_of(10), 3)
    nights = crew_of(20, opens="02:00", hours=12, days="WWO")
    large = absences_in_horizon(replace(TYPICAL, van_out=True), nights, 3)
    assert small == large[: len(small)] != []
    assert small != absences_in_horizon(TYPICAL, crew_of(10), 4)
