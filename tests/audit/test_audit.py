"""Places, rests and windows, one minute to either side of each limit."""

import random
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from cwenv.audit import audit
from cwenv.model.rules import PAPER
from cwenv.support.errors import InputError
from cwenv.tables.duties import read_duties
from cwenv.tables.rosters import read_roster
from tests.audit.logs import MINUTE, MONDAY, ann, both, broken, daily, tour, tours, train, van

EXAMPLE = Path(__file__).parents[1] / "data" / "example"


@both
@pytest.mark.parametrize("with_roster", [True, False])
def test_the_papers_example_is_clean_in_any_order(rules, with_roster):
    duties = read_duties(EXAMPLE / "duties.csv")
    random.Random(0).shuffle(duties)
    roster = read_roster(EXAMPLE / "roster.csv") if with_roster else None
    assert audit(duties, rules, roster=roster) == []


def test_an_empty_log_is_clean():
    assert audit([], PAPER) == []


def test_a_duty_that_ends_before_it_starts_is_bad_input():
    with pytest.raises(InputError, match="ends before it starts"):
        audit([train(5, -1)], PAPER)


class TestMovements:
    def test_overlap(self):
        assert broken([train(0, 4), van(4)]) == []
        assert broken([train(0, 4), van(4 - MINUTE)]) == ["overlap"]

    def test_overlap_with_a_duty_before_the_last(self):
        assert broken([train(0, 12), van(1, 1), *tour(6, 1, 1)]).count("overlap") == 3

    def test_leaving_from_where_the_engineer_is_not(self):
        assert broken([train(0, 4), *tour(30)]) == ["place"]

    @pytest.mark.parametrize("roster", [None, ann()])
    def test_a_van_that_does_not_go_home(self, roster):
        assert broken([train(0, 4), van(4, lane="BC")], roster=roster) == ["van"]

    def test_driving_on_from_the_away_base(self):
        assert broken([train(0, 4), train(16, 4, "BC"), van(20, lane="CA")]) == ["route"]

    def test_a_trip_driven_twice(self):
        first = train(0, 4)
        (breach,) = audit([first, first._replace(engineer="Bob")], PAPER)
        assert breach[:3] == ("Bob", MONDAY, "trip_twice")

    def test_a_train_number_may_come_again_after_the_longest_delay_or_further_on(self):
        def numbered(*trains):
            return [duty._replace(trip="Q101") for duty in trains]

        assert broken(numbered(train(0, 4), train(8, 4, who="Bob"))) == ["trip_twice"]
        assert broken(numbered(train(0, 4), train(8 + MINUTE, 4, who="Bob"))) == []
        assert broken(numbered(train(0, 4), train(4, 4, "BC", who="Bob"))) == []

    def test_trains_without_ids_are_not_the_same_trip(self):
        assert broken([duty._replace(trip="") for duty in daily(2)]) == []

    def test_a_log_may_begin_in_the_middle_of_a_tour(self):
        log = [train(0, 4, "BA"), *tour(40)]
        assert broken(log) == []
        assert broken([van(0), *tour(40)]) == []
        assert broken(log, roster=ann()) == ["place"]

    def test_the_middle_city_is_home_to_one_who_drives_both_ways(self):
        log = [train(0, 4, "AB"), train(17, 4, "BC"), train(33, 4, "CB"), train(60, 4, "BA")]
        assert broken(log) == []


@both
class TestRest:
    def test_a_trip_of_12_hours(self, rules):
        assert broken([train(0, 12)], rules) == []
        assert broken([train(0, 12 + MINUTE)], rules) == ["trip_length"]

    def test_the_call_comes_10_hours_after_the_van(self, rules):
        assert broken(tours([0, 20]), rules) == []  # home at 7, called at 17
        assert broken(tours([0, 20 - MINUTE]), rules) == ["rest"]

    def test_the_call_comes_10_hours_after_driving_home(self, rules):
        out_and_back = [train(0, 4), train(16, 4, "BA")]
        assert broken(out_and_back + tour(33), rules) == []
        assert broken(out_and_back + tour(33 - MINUTE), rules) == ["rest"]

    @pytest.mark.parametrize(
        ("held", "expected"),
        [(11.5 - MINUTE, ["short_hold"]), (11.5, []), (15, []), (15 + MINUTE, ["long_hold"])],
    )
    def test_driving_home_after_a_hold(self, rules, held, expected):
        assert broken([train(0, 4), train(4 + held, 4, "BA")], rules) == expected

    def test_the_van_leaves_within_15_hours(self, rules):
        assert broken([train(0, 4), van(19)], rules) == []
        assert broken([train(0, 4), van(19 + MINUTE)], rules) == ["long_hold"]

    def test_rest_starts_again_after_a_held_van(self, rules):
        assert broken([train(0, 4), van(19), *tour(35)], rules) == []
        assert broken([train(0, 4), van(19), *tour(35 - MINUTE)], rules) == ["rest"]

    def test_a_log_may_stop_during_a_hold_but_not_go_on_without_the_van(self, rules):
        assert broken([train(0, 4), train(19, 4, who="Bob")], rules) == []
        assert broken([train(0, 4), train(19 + MINUTE, 4, who="Bob")], rules) == ["long_hold"]


class TestWindows:
    @pytest.mark.parametrize(
        ("call", "expected"),
        [(3 - MINUTE, ["window"]), (3, []), (13 - MINUTE, []), (13, ["window"])],
    )
    def test_the_call_from_home_is_3_hours_ahead(self, call, expected):
        assert broken(tour(call + 3), roster=ann(opens=10, hours=10)) == expected

    def test_the_call_at_the_away_base_is_90_minutes_ahead(self):
        roster = ann(opens=10, hours=10)
        assert broken([train(6, 10), train(28.5, 4, "BA")], roster=roster) == []
        assert broken([train(6, 10), train(28.5 - MINUTE, 4, "BA")], roster=roster) == ["window"]

    def test_a_window_before_seven_opens_on_the_next_date(self):
        roster = ann(opens=6, hours=10, days="WO", first_day=date(2026, 1, 5))
        assert broken(tour(-1 + 3), roster=roster) == ["window"]  # Monday 06:00
        assert broken(tour(23 + 3), roster=roster) == []  # Tuesday 06:00
        assert broken(tour(47 + 3), roster=roster) == ["window"]  # the day off
        assert broken(tour(71 + 3), roster=roster) == []  # the days repeat

    def test_an_engineer_who_is_not_on_the_roster(self):
        assert broken([train(5, 4, who="Bob")], roster=ann()) == ["not_on_roster"]


@pytest.mark.parametrize(
    ("change", "log", "expected"),
    [
        ({"max_trip_hours": 3}, tour(0), "trip_length"),
        ({"rest_hours": 15}, daily(2), "rest"),
        ({"notice_hours": 8}, daily(2), "rest"),
        ({"away_notice_hours": 3}, [train(0, 4), train(16, 4, "BA")], "short_hold"),
        ({"max_hold_hours": 14}, [train(0, 4), van(19)], "long_hold"),
        ({"total_hours": 7}, daily(2), "total_hours"),
        ({"total_hours": 8, "vans_count": True}, daily(2), "total_hours"),
        ({"total_hours": 7, "period": "month"}, tours([0, 200]), "total_hours"),
        ({"limbo_hours": 2}, tour(0, 12), "limbo"),
        ({"max_trip_hours": 4, "limbo_after_hours": 4}, daily(3), "limbo"),
        ({"limbo_extends_rest": True}, tours([0, 28], 12), "rest"),
        ({"streak_limit": 1}, tours([0, 48]), "long_rest"),
        ({"long_rest_hours": 49}, daily(6) + tour(178), "long_rest"),
        ({"streak_by": "gaps", "streak_gap_hours": 42}, tours(range(0, 290, 48)), "long_rest"),
        ({"day_start_hour": 8}, tours([1, 25, 49, 73, 97, 144, 170]), "long_rest"),
        (
            {"held_van_is_seventh": True},
            [*daily(5), train(120, 4), van(139), *tour(193)],
            "long_rest",
        ),
        (
            {"seventh_rest_hours": 73},
            [*daily(5), train(128, 4), train(144, 4, "BA"), *tour(223)],
            "long_rest",
        ),
    ],
)
def test_every_number_of_a_rule_set_is_honoured(change, log, expected):
    assert broken(log) == []
    assert expected in broken(log, replace(PAPER, **change))
