"""Kept days off, leave and sickness, worked by hand on each side of every limit."""

import pytest

from cwenv import HOLD, load_district
from tests.railroad import at, board, drive, engineer, legs, ran, recorded, take_all

H = 60
both = pytest.mark.parametrize("rules", ["paper", "statute"])
OFF_ON_WEDNESDAY = [engineer(days="WWOOWWW")]  # from day 2 at 07:00 until day 4 at 07:00


def kept(*rows, crew=OFF_ON_WEDNESDAY, **options):
    return board(*rows, crew=crew, keep_days_off=True, **options)


@both
class TestBreaks:
    def test_a_trip_out_leaves_time_for_the_van(self, rules):
        assert drive(kept(("AB", at(1, "20:00"), 8 * H), rules=rules)) == [0]
        assert drive(kept(("AB", at(1, "20:01"), 8 * H), rules=rules)) == ["BREAK"]
        assert drive(board(("AB", at(1, "20:01"), 8 * H), crew=OFF_ON_WEDNESDAY)) == [0]

    def test_a_trip_home_needs_no_van(self, rules):
        out = ("AB", at(1, "08:00"), 4 * H)
        assert drive(kept(out, ("BA", at(2, "00:00"), 7 * H), rules=rules), hold=True) == [0, 0]
        late = ("BA", at(2, "00:01"), 7 * H)
        assert drive(kept(out, late, rules=rules), hold=True) == [0, "BREAK"]

    def test_a_train_after_a_van_out_gets_home_in_time(self, rules):
        for departs, sent in ((at(2, "01:00"), 1), (at(2, "01:01"), 0)):
            one = kept(("BA", departs, 6 * H), van_out=True, rules=rules)
            take_all(one)
            assert one.kpis()["vans_out"] == one.kpis()["covered"] == sent

    def test_a_hold_ends_early_so_that_the_van_is_home(self, rules):
        one = kept(("AB", at(1, "11:00"), 4 * H), rules=rules)
        take_all(one, hold=True)
        assert legs(one)[-1] == ("van", "BA", at(2, "04:00"), at(2, "07:00"))
        assert one.kpis()["held_away_hours"] == 13

    def test_a_hold_must_last_a_full_rest(self, rules):
        for departs, may in ((at(1, "14:00"), 1), (at(1, "14:01"), 0)):
            assert take_all(kept(("AB", departs, 4 * H), rules=rules))[-1].mask[HOLD] == may

    def test_a_delay_counts(self, rules):
        crew = [engineer(opens="20:00", hours=24, days="WO")]  # off from day 1 at 20:00
        first = ("AB", at(0, "23:00"), 1 * H)  # home at 03:00, and rested for a train at 16:00
        for length, outcome in ((60, H), (61, "BREAK")):
            second = ("AB", at(1, "15:00"), length)
            found = drive(kept(first, second, crew=crew, max_delay=2, rules=rules))
            assert found == [0, outcome]

    def test_a_day_off_begins_when_its_window_would_have_opened(self, rules):
        crew = [engineer(opens="06:00", days="WO")]  # on from day 1, and off from day 2, at 06:00
        assert drive(kept(("AB", at(1, "19:00"), 8 * H), crew=crew, rules=rules)) == [0]
        assert drive(kept(("AB", at(1, "19:01"), 8 * H), crew=crew, rules=rules)) == ["BREAK"]

    def test_one_who_comes_home_late_has_the_whole_break(self, rules):
        late = ran("AB", at(1, "20:00"), 8 * H, overrun=90)  # home at 08:30
        for departs, outcome in ((at(4, "11:30"), 0), (at(4, "11:29"), "BREAK")):
            rows = late, ran("AB", departs, 4 * H)
            one = recorded(*rows, crew=OFF_ON_WEDNESDAY, keep_days_off=True, rules=rules)
            assert drive(one) == [0, outcome]


def test_a_cycle_keeps_days_off_unless_told_not_to():
    assert not load_district().keep_days_off
    assert load_district(cycle="6-3").keep_days_off
    assert not load_district(cycle="6-3", keep_days_off=False).keep_days_off


@pytest.mark.parametrize(("departs", "kept_pct"), [("20:00", 100), ("20:01", 75)])
def test_days_off_kept_counts_those_that_no_tour_touches(departs, kept_pct):
    one = board(("AB", at(1, departs), 8 * H), crew=OFF_ON_WEDNESDAY, days=14)
    drive(one)
    assert one.kpis()["days_off_kept_pct"] == kept_pct


def test_days_off_kept_counts_holds_and_idle_engineers_and_is_100_with_none():
    crew = [engineer(days="WWOWWWW"), engineer("Bob", days="OOOWWWW")]
    one = board(("AB", at(1, "13:00"), 4 * H), crew=crew, days=7)
    drive(one, hold=True)  # until day 2 at 08:00
    assert one.kpis()["days_off_kept_pct"] == 75
    assert board(("AB", at(1, "13:00"), 4 * H)).kpis()["days_off_kept_pct"] == 100


class TestAbsence:
    @pytest.mark.parametrize("kind", ["leave", "sick"])
    @pytest.mark.parametrize(
        ("departs", "outcome"),
        [
            (at(1, "09:59"), 0),
            (at(1, "10:00"), "ABSENT"),
            (at(3, "09:59"), "ABSENT"),
            (at(3, "10:00"), 0),
        ],
    )
    def test_the_window_does_not_open(self, kind, departs, outcome):
        assert drive(recorded(ran("AB", departs, 4 * H), absent=[(1, 2, kind)])) == [outcome]

    @pytest.mark.parametrize(
        ("kind", "departs", "outcome"),
        [("leave", "20:00", 0), ("leave", "20:01", "BREAK"), ("sick", "20:01", 0)],
    )
    def test_leave_is_kept_like_days_off(self, kind, departs, outcome):
        trip = ran("AB", at(1, departs), 8 * H)
        assert drive(recorded(trip, absent=[(2, 2, kind)], keep_days_off=True)) == [outcome]

    @pytest.mark.parametrize(("arrives", "holds"), [("18:59", True), ("19:00", False)])
    def test_sickness_is_learned_12_hours_before_the_window(self, arrives, holds):
        """FIFO holds for a train whose call is on day 1, until it learns that Ann is sick."""
        rows = ran("AB", at(0, arrives) - 4 * H, 4 * H), ran("BA", at(1, "09:00"), 4 * H)
        at_return = take_all(recorded(*rows, absent=[(1, 1, "sick")]))[1]
        assert (at_return.fifo == HOLD) == holds

    def test_sickness_ends_no_tour(self):
        one = recorded(ran("AB", at(0, "14:00"), 4 * H), absent=[(1, 1, "sick")])
        take_all(one, hold=True)
        assert legs(one)[-1] == ("van", "BA", at(1, "09:00"), at(1, "12:00"))

    def test_absent_days_are_the_days_on_that_were_lost_in_the_horizon(self):
        absent = [(-3, -1, "sick"), (1, 4, "leave"), (4, 5, "sick"), (7, 9, "sick")]
        one = recorded(ran("AB", at(0, "12:00"), H), crew=OFF_ON_WEDNESDAY, absent=absent, days=7)
        drive(one)
        assert one.kpis()["absent_days"] == 3
        assert one.kpis()["on_call_hours_per_engineer_week"] == 48
