"""Late, cancelled, extra and relieved trains, and the prices, worked by hand."""

from dataclasses import replace

import pytest

from cwenv import PAPER, STATUTE
from tests.railroad import at, board, drive, engineer, legs, ran, recorded, take_all

H = 60
both = pytest.mark.parametrize("rules", ["paper", "statute"])


def shown_at(minute, trip):
    """The line-up's other trips, at the dispatch of one that departs 3 h after this minute."""
    met = take_all(recorded(ran("BA", minute + 3 * H, H), trip))[0]
    assert met.now == minute
    return [(one.departure, one.arrival) for one in met.lineup if one.origin == "A"]


class TestLineup:
    NEWS = at(0, "12:00")
    PLAN = (at(0, "20:00"), at(1, "00:00"))

    def test_it_shows_the_plan_until_the_change_is_known_and_always_the_planned_length(self):
        trip = ran("AB", at(0, "20:00"), 4 * H, late=90, overrun=45, known=self.NEWS)
        assert shown_at(self.NEWS - 1, trip) == [self.PLAN]
        assert shown_at(self.NEWS, trip) == [(at(0, "21:30"), at(1, "01:30"))]

    def test_a_cancelled_trip_leaves_it_and_an_extra_joins_it(self):
        for status, before, after in (("cancelled", [self.PLAN], []), ("extra", [], [self.PLAN])):
            trip = ran("AB", at(0, "20:00"), 4 * H, status=status, known=self.NEWS)
            assert shown_at(self.NEWS - 1, trip) == before
            assert shown_at(self.NEWS, trip) == after

    def test_it_reaches_24_hours_by_the_departure_as_shown(self):
        for late, count in ((-61, 1), (-60, 0)):
            trip = ran("AB", at(1, "13:00"), H, late=late, known=self.NEWS)
            assert len(shown_at(self.NEWS, trip)) == count


@pytest.mark.parametrize("late", [-100, 100])
def test_dispatch_and_delay_count_from_the_actual_departure(late):
    departs = at(0, "16:00")
    crew = [engineer(opens="13:30", hours=8)]
    one = recorded(ran("AB", departs - late, 4 * H, late=late), crew=crew, max_delay=2)
    assert take_all(one)[0].now == at(0, "13:00")
    assert legs(one)[0] == ("train", "AB", departs + H, departs + 5 * H)
    assert one.kpis()["delay_hours_per_trip"] == 1


def test_a_cancelled_trip_counts_in_no_kpi_but_its_own():
    runs = ran("AB", at(0, "12:00"), 4 * H), ran("BA", at(3, "12:00"), 4 * H, status="extra")
    with_it = recorded(*runs, ran("AB", at(2, "12:00"), 4 * H, status="cancelled"))
    without = recorded(*runs)
    assert len(take_all(with_it)) == len(take_all(without))
    assert with_it.kpis() == without.kpis() | {"cancelled": 1}
    assert (without.kpis()["trips"], without.kpis()["cancelled"]) == (2, 0)


def test_who_may_drive_is_judged_on_the_planned_length():
    assert drive(recorded(ran("AB", at(0, "12:00"), 12 * H, overrun=H))) == [0]
    assert drive(recorded(ran("AB", at(0, "12:00"), 12 * H + 1, overrun=-H))) == ["TRIP_LENGTH"]


@pytest.mark.parametrize("overrun", [-30, 30])
def test_the_return_comes_at_the_actual_arrival(overrun):
    one = recorded(ran("AB", at(0, "12:00"), 4 * H, overrun=overrun))
    assert take_all(one)[1].now == at(0, "16:00") + overrun
    assert one.kpis()["driving_hours_per_engineer_week"] == (4 + overrun / H) / 6


class TestRelief:
    @both
    @pytest.mark.parametrize(("overrun", "kind"), [(2 * H, "van"), (2 * H + 1, "relief")])
    def test_it_comes_after_12_hours_on_duty(self, rules, overrun, kind):
        one = recorded(ran("AB", at(0, "10:00"), 10 * H, overrun=overrun), rules=rules)
        take_all(one)
        assert legs(one) == [
            ("train", "AB", at(0, "10:00"), at(0, "22:00")),
            (kind, "BA", at(0, "22:00"), at(1, "01:00")),
        ]
        kpis = one.kpis()
        assert (kpis["covered"], kpis["van_rides"], kpis["reliefs"]) == (1, 1, kind == "relief")

    @pytest.mark.parametrize(("overrun", "reliefs"), [(H, 0), (H + 1, 1)])
    def test_the_12_hours_include_the_van_out(self, overrun, reliefs):
        one = recorded(ran("BA", at(0, "15:00"), 8 * H, overrun=overrun), van_out=True)
        take_all(one)
        assert legs(one)[1:] == [
            ("train", "BA", at(0, "15:00"), at(1, "00:00")),
            *[("relief", "BA", at(1, "00:00"), at(1, "03:00"))] * reliefs,
        ]
        assert one.kpis()["van_rides"] == 1 + reliefs

    @pytest.mark.parametrize(("rules", "rested"), [("paper", "14:00"), ("statute", "17:00")])
    def test_its_van_is_all_limbo(self, rules, rested):
        first = ran("AB", at(0, "10:00"), 10 * H, overrun=5 * H)  # home at 01:00
        for early, outcome in ((0, 0), (1, "REST")):
            second = ran("AB", at(1, rested) - early, H)
            assert drive(recorded(first, second, rules=rules)) == [0, outcome]

    @pytest.mark.parametrize(("overrun", "outcome"), [(90, 0), (91, "LIMBO")])
    def test_the_shortest_trip_needs_room_for_the_limbo_of_a_relief(self, overrun, outcome):
        rows = (
            ran("AB", at(0, "10:00"), 10 * H, overrun=5 * H),  # 3 h of limbo
            ran("AB", at(2, "10:00"), 9 * H, overrun=overrun),  # and 1 h 30 min
            ran("AB", at(4, "10:00"), H),
        )
        assert drive(recorded(*rows)) == [0, 0, outcome]

    @pytest.mark.parametrize(("base", "hours"), [(PAPER, 16), (STATUTE, 22)])
    def test_and_for_12_hours_on_duty(self, base, hours):
        rules = replace(base, total_hours=hours)
        for overrun, outcome in ((0, 0), (1, "HOURS")):
            rows = ran("AB", at(0, "10:00"), 4 * H, overrun=overrun), ran("AB", at(2, "10:00"), H)
            assert drive(recorded(*rows, rules=rules)) == [0, outcome]


def test_start_shift_is_the_mean_distance_round_the_clock():
    starts = at(0, "23:00"), at(2, "01:00"), at(3, "14:00"), at(5, "14:00")
    one = board(*(("AB", start, H) for start in starts))
    drive(one)
    assert one.kpis()["start_shift_hours"] == pytest.approx((2 + 11 + 0) / 3)


@pytest.mark.parametrize(
    ("costs", "expected"),
    [
        (None, 5 + 0.02 * 1 + 0.02 * 2 + 0.002 * 15 + 1),
        ({"uncovered": 900, "delay_hour": 70, "van": 200}, 900 + 70 + 400 + 0.03 + 1),
        ({"held_hour": 30, "relief": 50, "engineer_week": 1000}, 5.06 + 450 + 50 + 4000),
    ],
)
def test_cost_is_the_sum_of_the_prices(costs, expected):
    rows = (
        ran("AB", at(0, "09:00"), 4 * H),  # delayed 1 h, held 15 h, then a van
        ran("AB", at(3, "12:00"), 10 * H, overrun=5 * H),  # relieved, with its van
        ran("BA", at(6, "12:00"), 4 * H),  # uncovered
    )
    crew = [engineer(), engineer("Bob", days="O")]
    one = recorded(*rows, crew=crew, max_delay=2, days=14, costs=costs)
    take_all(one, hold=True)
    assert one.kpis()["cost"] == pytest.approx(expected)
