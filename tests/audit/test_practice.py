"""The rules past the paper, one minute to either side of each limit."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from cwenv import PAPER, STATUTE, InputError, Roster, Trips
from cwenv.audit import assumed_start, audit
from cwenv.model.crew import Person
from cwenv.model.disruption import Absence
from tests.audit.logs import (
    MINUTE,
    ann,
    at,
    both,
    broken,
    daily,
    relieved,
    sent,
    tour,
    tours,
    train,
    van,
)

FIRST_DAY = date(2026, 1, 5)


def absent(first, last, kind):
    return [Absence("Ann", FIRST_DAY + timedelta(first), FIRST_DAY + timedelta(last), kind)]


@both
@pytest.mark.parametrize("roster", [None, ann()])
class TestVanOut:
    def test_van_wait_and_train_fit_in_12_hours(self, rules, roster):
        assert broken(sent(0, 9), rules, roster) == []
        assert broken(sent(0, 9 + MINUTE), rules, roster) == ["trip_length"]
        assert broken(sent(0, 7, wait=2), rules, roster) == []
        assert broken(sent(0, 7, wait=2 + MINUTE), rules, roster) == ["trip_length"]

    def test_its_call_comes_after_rest(self, rules, roster):
        assert broken(tour(0) + sent(20), rules, roster) == []  # home at 7, called at 17
        assert broken(tour(0) + sent(20 - MINUTE), rules, roster) == ["rest"]

    def test_it_may_turn_back_or_be_held(self, rules, roster):
        out = van(0, lane="AB")
        assert broken([out, van(3)], rules, roster) == []
        assert broken([out, van(18)], rules, roster) == []
        assert broken([out, van(18 + MINUTE), *tour(60)], rules, roster) == ["long_hold"]
        assert broken([*sent(0, 12, wait=11.5), *tour(60)], rules, roster) == []
        short = sent(0, 12, wait=11.5 - MINUTE)
        assert broken([*short, *tour(60)], rules, roster) == ["short_hold"]

    def test_it_counts_once_in_a_streak(self, rules, roster):
        six = daily(5) + sent(120)  # home at 127
        assert broken(six + tour(178), rules, roster) == []
        assert broken(six + tour(178 - MINUTE), rules, roster) == ["long_rest"]
        assert broken(daily(6) + sent(144), rules, roster) == ["long_rest", "seventh"]

    def test_it_can_be_forbidden(self, rules, roster):
        assert broken(sent(0), rules, roster, van_out=False) == ["van"]


class TestVanOutAddsUp:
    def test_only_its_own_call_needs_a_window(self):
        roster = ann(opens=10, hours=1)  # hours 3 to 4
        assert broken(sent(6), roster=roster) == []
        assert broken(sent(6 - MINUTE), roster=roster) == ["window"]
        assert broken(sent(7), roster=roster) == ["window"]

    def test_the_day_of_a_streak_is_that_on_which_the_van_leaves(self):
        assert broken(daily(5) + sent(144 - MINUTE) + tour(170)) == ["long_rest"]
        assert broken(daily(5) + sent(144) + tour(170)) == []

    def test_limbo_counts_from_when_it_leaves(self):
        there_and_back = [van(0, 7, "AB"), van(7, 7)]  # 2 h of limbo
        assert broken(there_and_back + tour(29), STATUTE, ann()) == []
        assert broken(there_and_back + tour(29 - MINUTE), STATUTE, ann()) == ["rest"]

    def test_van_and_wait_count_toward_the_statutes_hours_and_not_the_papers(self):
        assert broken(sent(0, 4, wait=2), replace(STATUTE, total_hours=9)) == []
        assert broken(sent(0, 4, 2 + MINUTE), replace(STATUTE, total_hours=9)) == ["total_hours"]
        assert broken(sent(0, 4, wait=2), replace(PAPER, total_hours=4)) == []

    def test_a_rest_and_its_call_make_a_hold_even_where_the_train_would_fit_the_12_hours(self):
        rules = replace(STATUTE, rest_hours=4, total_hours=5)  # the call away comes 1.5 h ahead
        assert broken(sent(0, 2, wait=5.5), rules) == []
        assert broken(sent(0, 2, wait=5.5 - MINUTE), rules) == ["total_hours"]


class TestRelief:
    @both
    @pytest.mark.parametrize("roster", [None, ann()])
    def test_it_comes_at_the_12th_hour_on_duty(self, rules, roster):
        assert broken(relieved(0), rules, roster) == []
        assert broken(relieved(0, 12 - MINUTE), rules, roster) == ["relief"]
        assert broken(relieved(0, 12 + MINUTE), rules, roster) == ["trip_length"]
        out = van(0, lane="AB")
        assert broken([out, *relieved(3, 9, "BA")], rules, roster) == []
        assert broken([out, *relieved(3, 12, "BA")], rules, roster) == ["trip_length"]

    def test_rest_begins_when_its_van_gets_home(self):
        home_at_31 = [train(0, 4), *relieved(16, lane="BA")]
        assert broken(home_at_31 + tour(44)) == []
        assert broken(home_at_31 + tour(44 - MINUTE)) == ["rest"]
        assert broken(home_at_31 + tour(47), STATUTE) == []
        assert broken(home_at_31 + tour(47 - MINUTE), STATUTE) == ["rest"]

    def test_all_of_it_is_limbo(self):
        two = relieved(0) + relieved(48)
        assert broken(two + tour(96, 10.5)) == []
        assert broken(two + tour(96, 10.5 + MINUTE)) == ["limbo"]
        assert broken(two + relieved(96), replace(PAPER, limbo_after_hours=14)) == ["limbo"]

    def test_it_follows_its_own_train_and_goes_home(self):
        stopped, relief = relieved(0)
        assert broken([stopped, relief._replace(trip="Q9")]) == ["relief"]
        assert broken([stopped, relief._replace(destination="C")], roster=ann()) == ["van"]
        assert broken([van(0, 12, "AB"), relief], roster=ann()) == ["relief"]
        assert broken([stopped, relief._replace(origin="MP 212")], links=[("A", "B")]) == []

    def test_it_needs_disruption(self):
        assert broken(relieved(0), disrupted=False) == ["relief"]


class TestWaitingForTheVan:
    def test_the_wait_is_limbo_and_lengthens_the_rest(self):
        waited = [train(1, 12), van(16)]  # home at 19, with 6 h of limbo
        assert broken(waited + tour(38), STATUTE) == []
        (breach,) = audit(waited + tour(36, 6), STATUTE)
        assert "14 h after getting home; 16 h is owed, with 6 h for limbo" in breach.detail
        assert broken(waited + tour(38 - MINUTE), STATUTE) == ["rest"]

    def test_only_past_the_12th_hour(self):
        assert broken([train(0, 8), van(16.5)]) == []
        assert broken([train(0, 8), van(16.5 + MINUTE)]) == ["limbo"]

    def test_a_wait_for_the_relief_van_too(self):
        assert broken(relieved(0, wait=4.5)) == []
        assert broken(relieved(0, wait=4.5 + MINUTE)) == ["limbo"]

    def test_it_counts_toward_the_month_unless_it_was_a_full_rest(self):
        rules = replace(STATUTE, total_hours=9)
        assert broken([train(0, 4), van(6)], rules) == []
        assert broken([train(0, 4), van(6 + MINUTE)], rules) == ["total_hours"]
        assert broken([train(0, 4), van(14 - MINUTE)], rules) == ["total_hours"]
        assert broken([train(0, 4), van(14)], rules) == []


@both
class TestBreaks:
    """Ann's break runs from hour 48 to hour 96."""

    def kept(self, log, rules, roster=None, **options):
        roster = roster or ann(days="WWOOWWW", first_day=FIRST_DAY)
        return broken(log, rules, roster, keep_days_off=True, **options)

    def test_no_tour_touches_one(self, rules):
        assert self.kept(tour(41), rules) == []
        assert self.kept(tour(41 + MINUTE), rules) == ["break"]
        assert self.kept([train(28, 4), train(44, 4, "BA")], rules) == []
        assert self.kept([train(28, 4), train(44 + MINUTE, 4, "BA")], rules) == ["break"]
        assert self.kept(sent(41 + MINUTE), rules) == ["break"]
        assert broken(tour(42), rules, ann(days="WWOOWWW", first_day=FIRST_DAY)) == []

    def test_a_hold_counts_and_no_overrun_excuses_it(self, rules):
        assert self.kept([train(30, 4), van(45)], rules) == []
        assert self.kept([train(30, 4), van(45 + MINUTE)], rules, disrupted=True) == ["break"]

    def test_a_day_off_begins_when_its_window_would_have_opened(self, rules):
        roster = ann(opens=6, days="WO", first_day=FIRST_DAY)  # off from Wednesday 06:00
        assert self.kept(tour(40), rules, roster) == []
        assert self.kept(tour(40 + MINUTE), rules, roster) == ["break"]

    def test_after_an_overrun_the_whole_break_follows(self, rules):
        late = tour(41, 6)  # home at 50
        assert self.kept(late + tour(101), rules, disrupted=True) == []
        assert self.kept(late + tour(101 - MINUTE), rules, disrupted=True) == ["short_break"]
        assert self.kept(late + tour(101), rules) == ["break"]

    def test_a_relief_shows_that_trains_overrun(self, rules):
        assert self.kept(relieved(40) + tour(106), rules) == []
        assert self.kept(relieved(40) + sent(106 - MINUTE), rules) == ["short_break"]

    def test_a_tour_that_was_planned_into_the_break_is_no_overrun(self, rules):
        assert self.kept(tour(45), rules, disrupted=True) == ["break"]  # the van alone takes 3 h
        late = tour(41, 6)
        for hours, expected in ((4, []), (4 + MINUTE, ["break"])):
            plan = Trips("AB", [0], [1], [at(40)], [at(40 + hours)], [late[0].trip])
            assert self.kept(late, rules, disrupted=True, trips=plan) == expected

    def test_leave_is_kept_and_sickness_is_not(self, rules):
        assert self.kept(tour(17), rules, absences=absent(1, 1, "leave")) == []
        assert self.kept(tour(17 + MINUTE), rules, absences=absent(1, 1, "leave")) == ["break"]
        assert self.kept(tour(20), rules, absences=absent(1, 1, "sick")) == []

    def test_leave_and_days_off_in_a_row_are_one_break(self, rules):
        options = {"absences": absent(1, 1, "leave"), "disrupted": True}
        late = tour(17, 6)  # home at 26, for a break of 72 h
        assert self.kept(late + tour(101), rules, **options) == []
        assert self.kept(late + tour(101 - MINUTE), rules, **options) == ["short_break"]


@pytest.mark.parametrize("kind", ["leave", "sick"])
def test_no_call_comes_on_a_day_of_absence(kind):
    def calls(log):
        return broken(log, roster=ann(), absences=absent(1, 2, kind))

    assert calls(tour(27 - MINUTE)) == calls(tour(75)) == []
    assert calls(tour(27)) == calls(tour(75 - MINUTE)) == calls(sent(30)) == ["absent"]
    assert calls([train(10, 4), train(25.5, 4, "BA")]) == ["absent"]


@pytest.mark.parametrize("options", [{"keep_days_off": True}, {"absences": absent(0, 0, "sick")}])
def test_days_off_and_absences_need_the_roster(options):
    with pytest.raises(InputError, match="needs the roster"):
        broken(tour(0), **options)


def test_qualifications_come_from_the_roster_or_the_crew_list():
    to_c = [train(40, 4, "AC"), train(56, 4, "CA")]
    roster = Roster([replace(ann()[0], qualified=("B",))])
    assert broken(tour(0), roster=roster) == []
    assert broken(tour(0) + to_c, roster=roster) == ["qualified", "qualified"]
    assert broken(to_c, crew=[Person("Ann", "A", qualified=("B",))]) == ["qualified", "qualified"]
    assert broken(to_c, crew=[Person("Ann", "A")]) == []
    assert broken(to_c, crew=[Person("Bob", "A")]) == ["not_on_roster"]


def test_trains_and_vans_keep_to_the_links():
    assert broken(tour(0), links=[("B", "A")]) == []
    assert broken(tour(0), links=[("A", "C"), ("C", "B")]) == ["link", "link"]


def test_weeks_follow_a_roster_that_was_already_running():
    running = ann(days="WWWWWWWWWWWWWWWO", first_day=FIRST_DAY - timedelta(16))  # a Saturday
    log = tour(3) + tours([130, 180, 230], 12)  # 3 h of limbo on Saturday, Monday and Wednesday
    assert broken(log, roster=running, start=at(-16 * 24)) == ["limbo"]
    assert assumed_start(log, PAPER, running) == at(0)
    assert broken(log, roster=running, start=None) == []
    in_one_week = tour(3) + tours([175, 220, 265], 12)
    assert broken(in_one_week, roster=running, start=None) == ["limbo"]


def test_a_roster_from_long_before_the_log_leaves_the_weeks_in_doubt():
    log = tour(3) + tours([130, 180, 230], 12)
    roster = ann(days="WWWWWWO", first_day=FIRST_DAY - timedelta(9))
    assert assumed_start(tour(3), PAPER, roster) == at(-9 * 24)
    assert assumed_start(log, PAPER, roster) == at(0)


@pytest.mark.parametrize("roster", [None, ann(days="WWWWWWO", first_day=FIRST_DAY)])
def test_no_other_weeks_hide_a_breach_in_the_first(roster):
    assert broken(tours([20, 68, 116], 12), roster=roster, start=None) == ["limbo"]
