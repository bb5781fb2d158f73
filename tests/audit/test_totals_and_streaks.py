"""The rules that add up over many duties, one minute to either side of each limit."""

from dataclasses import replace

from cwenv.audit import assumed_start, audit
from cwenv.model.rules import PAPER, STATUTE
from tests.audit.logs import MINUTE, ann, at, both, broken, daily, tour, tours, train, van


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
