"""Each rule, one minute to either side of its limit. Times are worked out by hand."""

import random
from dataclasses import replace
from datetime import date, datetime
from itertools import count
from pathlib import Path

import pytest

from cwenv.audit import assumed_start, audit
from cwenv.clock import to_minute
from cwenv.duties import Duty
from cwenv.errors import InputError
from cwenv.files.duties import read_duties
from cwenv.files.rosters import read_roster
from cwenv.roster import Engineer, Roster
from cwenv.rules import PAPER, STATUTE

EXAMPLE = Path(__file__).parents[1] / "data" / "example"
MONDAY = to_minute(datetime(2026, 1, 5, 7))
MINUTE = 1 / 60
both = pytest.mark.parametrize("rules", [PAPER, STATUTE], ids=lambda rules: rules.name)
_numbers = count(1)


def at(hours):
    """Hours after Monday 2026-01-05 07:00."""
    return MONDAY + round(hours * 60)


def train(start, length, lane="AB", who="Ann"):
    return Duty(who, "train", f"T{next(_numbers)}", *lane, at(start), at(start + length))


def van(start, length=3, lane="BA", who="Ann"):
    return Duty(who, "van", "", *lane, at(start), at(start + length))


def tour(start, length=4, van_hours=3):
    """A train out, and the van home on arrival."""
    return [train(start, length), van(start + length, van_hours)]


def tours(starts, length=4, van_hours=3):
    return [duty for start in starts for duty in tour(start, length, van_hours)]


def daily(days, length=4, van_hours=3):
    return tours(range(0, 24 * days, 24), length, van_hours)


def ann(opens=7, hours=24, days="W", first_day=date(2026, 1, 4)):
    return Roster((Engineer("Ann", "A", first_day, opens * 60, hours * 60, days),))


def broken(duties, rules=PAPER, roster=None, start=MONDAY):
    return [breach.rule for breach in audit(duties, rules, roster=roster, start=start)]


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

    def test_a_van_out_to_duty(self):
        assert broken([*tour(0), van(30, lane="AB"), train(45, 4, "BA")]) == ["van"]

    def test_driving_on_from_the_away_base(self):
        assert broken([train(0, 4), train(16, 4, "BC"), van(20, lane="CA")]) == ["route"]

    def test_a_trip_driven_twice(self):
        first = train(0, 4)
        (breach,) = audit([first, first._replace(engineer="Bob")], PAPER)
        assert breach[:3] == ("Bob", MONDAY, "trip_twice")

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


class TestLimbo:
    def test_14_h_25_min_to_home_needs_12_h_25_min_of_rest(self):
        first = tour(0, 11 + 25 * MINUTE)
        in_time = 29 + 50 * MINUTE  # 14:25 + 12:25 + 3 h of notice
        assert broken(first + tour(in_time), STATUTE) == []
        assert broken(first + tour(in_time - MINUTE), PAPER) == []
        (breach,) = audit(first + tour(in_time - MINUTE), STATUTE)
        assert breach == (
            "Ann",
            at(in_time) - 1,
            "rest",
            "The call, at 2026-01-06T09:49, comes 12 h 24 min after getting home; "
            "12 h 25 min is owed, with 2 h 25 min for limbo.",
        )

    def test_7_and_a_half_hours_a_week(self):
        two = tours([0, 48], 12)  # 3 h each
        assert broken(two + tour(96, 10.5)) == []
        assert broken(two + tour(96, 10.5 + MINUTE)) == ["limbo"]

    def test_limbo_goes_to_the_week_of_the_trains_departure(self):
        two = tours([0, 48], 12)
        assert broken(two + tour(168 - MINUTE, 12)) == ["limbo"]
        assert broken(two + tour(168, 12)) == []

    def test_a_van_after_a_hold_is_no_limbo(self):
        assert broken([train(0, 12), van(27, 8)]) == []
        assert broken([train(0, 12), van(27), *tour(43)], STATUTE) == []

    def test_a_short_wait_for_the_van_hides_no_limbo(self):
        assert broken([train(0, 12), van(12.5, 8)]) == ["limbo"]

    def test_30_hours_a_month(self):
        ten = tours(range(0, 480, 48), 12)
        assert broken(ten + tour(500, 9), STATUTE) == []
        assert broken(ten + tour(500, 9 + MINUTE), STATUTE) == ["limbo"]

    def test_each_minute_goes_to_its_own_month(self):
        ten = tours(range(0, 480, 48), 12)
        february = 26 * 24 + 17
        assert broken(ten + tour(february - 12, 12), STATUTE) == []
        assert broken(ten + tour(february - 12 - MINUTE, 12), STATUTE) == ["limbo"]


class TestTotalHours:
    def week_of_60_hours(self):
        return tours(range(0, 5 * 30, 30), 12, van_hours=0)  # days 0, 1, 2, 3 and 5

    def test_70_hours_of_driving_a_week(self):
        assert broken(self.week_of_60_hours() + tour(150, 10)) == []
        (breach,) = audit(self.week_of_60_hours() + tour(150, 10 + MINUTE), PAPER)
        assert (breach.time, breach.rule) == (at(150), "total_hours")
        assert "70 h 1 min of driving in the week from 2026-01-05T07:00" in breach.detail

    def test_a_whole_trip_goes_to_the_week_of_its_departure(self):
        assert broken(self.week_of_60_hours() + tour(168 - MINUTE, 11)) == ["total_hours"]
        assert broken(self.week_of_60_hours() + tour(168, 11)) == []

    def test_the_start_fixes_the_weeks(self):
        log = self.week_of_60_hours() + tour(150, 11)
        assert broken(log, start=at(24)) == []
        assert broken(log, start=at(168)) == ["total_hours"]

    def test_the_start_is_assumed_from_the_roster_or_the_first_duty(self):
        assert assumed_start(tour(47), PAPER) == at(24)
        assert assumed_start(tour(47), PAPER, ann()) == at(-24)

    def test_276_hours_of_driving_and_van_a_month(self):
        # 23 tours of 12 h from January 1st, 25 h apart, with a long rest after each six.
        starts = [-103 + 25 * n + 38 * (n // 6) for n in range(23)]
        assert broken(tours(starts, 9), STATUTE) == []
        one_more_minute = tours(starts[:-1], 9) + tour(starts[-1], 9 - 1, 4 + MINUTE)
        assert broken(one_more_minute, replace(STATUTE, vans_count=False)) == []
        # The last tour starts at hour 561, well inside January.
        assert broken(one_more_minute, STATUTE) == ["total_hours"]

    def test_a_trip_over_new_year_is_split_at_midnight(self):
        rules, new_year = replace(STATUTE, total_hours=6), -103
        assert broken([train(new_year - 6, 12)], rules) == []
        (breach,) = audit([train(new_year - 6 - MINUTE, 12)], rules)
        assert "6 h 1 min of driving and van in December 2025" in breach.detail


class TestStreaks:
    @both
    def test_five_in_a_row_owe_nothing(self, rules):
        assert broken(daily(6), rules) == []

    @both
    def test_six_in_a_row_owe_48_hours(self, rules):
        assert broken(daily(6) + tour(178), rules) == []  # home at 127
        assert broken(daily(6) + tour(178 - MINUTE), rules) == ["long_rest"]

    @both
    def test_no_seventh_from_home(self, rules):
        assert broken(daily(7), rules) == ["long_rest", "seventh"]

    @both
    def test_a_seventh_to_drive_home_owes_72_hours(self, rules):
        log = [*daily(5), train(128, 4), train(144, 4, "BA")]
        log[8:10] = tour(104)  # so that no gap reaches 24 h
        log[6:8] = tour(78)
        assert broken(log + tour(223), rules) == []
        assert broken(log + tour(223 - MINUTE), rules) == ["long_rest"]

    def test_two_departures_on_the_sixth_day_are_no_seventh(self):
        log = [*daily(5), train(120, 4), train(136, 4, "BA")]
        assert broken(log + tour(191), PAPER) == []
        assert broken(log + tour(191), STATUTE) == ["long_rest"]

    def test_a_held_van_is_a_seventh_under_the_statute(self):
        log = [*daily(5), train(120, 4), van(139)]  # home at 142
        assert broken(log + tour(193), PAPER) == []
        assert broken(log + tour(217 - MINUTE), STATUTE) == ["long_rest"]
        assert broken(log + tour(217), STATUTE) == []

    def test_a_held_van_is_not_a_sixth(self):
        assert broken([*daily(4), train(96, 4), van(115), *tour(131)], STATUTE) == []

    def test_the_day_turns_at_seven(self):
        assert broken(daily(5) + tours([144 - MINUTE, 170])) == ["long_rest"]
        assert broken(daily(5) + tours([144, 170])) == []

    def test_24_hours_after_the_van_end_a_streak(self):
        assert broken(daily(5) + tours([127, 160]), STATUTE) == []  # home at 103
        assert broken(daily(5) + tours([127 - MINUTE, 160]), STATUTE) == ["long_rest"]

    def test_a_long_rest_survives_a_streak_that_lapses_away(self):
        log = [*daily(5), train(143, 11), train(168, 4, "BA")]  # nothing departs on day 6
        assert broken(log + tour(223)) == []
        assert broken(log + tour(223 - MINUTE)) == ["long_rest"]

    def test_a_long_rest_stays_owed_until_it_is_taken(self):
        assert broken(daily(6) + tours([170, 200, 258, 280])) == ["long_rest", "long_rest"]

    def test_a_long_rest_once_taken_ends_the_streak(self):
        rules = replace(STATUTE, long_rest_hours=12)
        assert broken(daily(6) + tours([142, 162]), rules) == []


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
