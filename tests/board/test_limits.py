"""Each side of each limit. The figures were worked out by hand from the rules."""

import calendar
from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest

from cwenv import HOLD, STATUTE, to_minute
from tests.railroad import MONDAY, at, board, drive, engineer

both_rules = pytest.mark.parametrize("rules", ["paper", "statute"])
H = 60


@pytest.mark.parametrize(
    ("departs", "outcome"), [("10:59", "WINDOW"), ("11:00", 0), ("22:59", 0), ("23:00", "WINDOW")]
)
def test_the_call_three_hours_before_must_lie_in_the_window(departs, outcome):
    crew = [engineer(opens="08:00", hours=12)]
    assert drive(board(("AB", at(1, departs), 300), crew=crew)) == [outcome]


@pytest.mark.parametrize(
    ("departs", "max_delay", "outcome"),
    [
        ("10:59", 2, 60),
        ("10:00", 2, 60),
        ("09:59", 2, 120),
        ("09:00", 2, 120),
        ("08:59", 2, "WINDOW"),
        ("03:00", 8, 480),
        ("02:59", 8, "WINDOW"),
    ],
)
def test_the_delay_is_the_least_whole_hours(departs, max_delay, outcome):
    crew = [engineer(opens="08:00", hours=12)]
    assert drive(board(("AB", at(1, departs), 300), crew=crew, max_delay=max_delay)) == [outcome]


def test_a_window_before_seven_belongs_to_the_day_before():
    crew = [engineer(opens="06:00", hours=4, days="OWO")]
    rows = [("AB", at(day, "09:00"), 200) for day in (1, 2, 3)]
    assert drive(board(*rows, crew=crew)) == ["WINDOW", 0, "WINDOW"]


@pytest.mark.parametrize(("days_before", "outcome"), [(0, "WINDOW"), (1, 0), (4000, 0)])
def test_a_call_may_precede_the_horizon_but_not_the_first_day(days_before, outcome):
    crew = [engineer(first_day=MONDAY - timedelta(days_before))]
    assert drive(board(("AB", at(0, "09:59"), 300), crew=crew)) == [outcome]


@both_rules
@pytest.mark.parametrize(("length", "outcome"), [(720, 0), (721, "TRIP_LENGTH")])
def test_a_trip_is_at_most_twelve_hours(rules, length, outcome):
    assert drive(board(("AB", at(1, "12:00"), length), rules=rules)) == [outcome]


@both_rules
@pytest.mark.parametrize(("departs", "outcome"), [("08:59", "REST"), ("09:00", 0)])
def test_ten_hours_of_rest_come_before_the_call(rules, departs, outcome):
    # Arrives at 17:00, is home at 20:00, has rested at 06:00.
    rows = ("AB", at(1, "12:00"), 5 * H), ("AB", at(2, departs), 5 * H)
    assert drive(board(*rows, rules=rules)) == [0, outcome]


@pytest.mark.parametrize(
    ("rules", "departs", "outcome"),
    [
        ("statute", "17:49", "REST"),
        ("statute", "17:50", 0),
        ("paper", "15:24", "REST"),
        ("paper", "15:25", 0),
    ],
)
def test_the_statute_adds_limbo_to_the_rest(rules, departs, outcome):
    """14 h 25 min from departure to home, at 02:25, needs 12 h 25 min of rest."""
    rows = ("AB", at(1, "12:00"), 11 * H + 25), ("AB", at(2, departs), 5 * H)
    assert drive(board(*rows, rules=rules)) == [0, outcome]


@both_rules
@pytest.mark.parametrize(
    ("departs", "outcome"), [("04:29", "REST"), ("04:30", 0), ("08:00", 0), ("08:01", "HOLD")]
)
def test_a_held_engineer_departs_from_11_5_to_15_hours_after_arrival(rules, departs, outcome):
    rows = ("AB", at(1, "12:00"), 5 * H), ("BA", at(2, departs), 5 * H)
    assert drive(board(*rows, rules=rules), hold=True) == [0, outcome]


@pytest.mark.parametrize(("departs", "outcome"), [("06:29", "WINDOW"), ("06:30", 0)])
def test_a_held_engineer_is_called_ninety_minutes_before(departs, outcome):
    rows = ("AB", at(1, "12:00"), 5 * H), ("BA", at(2, departs), 5 * H)
    assert drive(board(*rows, crew=[engineer(opens="05:00", hours=8)]), hold=True) == [0, outcome]


def test_a_held_engineer_drives_only_home():
    rows = ("AB", at(1, "12:00"), 5 * H), ("BC", at(2, "05:00"), 300), ("BA", at(2, "06:00"), 300)
    assert drive(board(*rows, cities="ABC"), hold=True) == [0, "NOT_HOMEWARD", 0]


@pytest.mark.parametrize(("departs", "outcome"), [((2, "23:59"), "REST"), ((3, "00:00"), 0)])
def test_a_hold_that_runs_out_ends_in_the_van_and_another_rest(departs, outcome):
    # The van leaves at 08:00 and is home at 11:00.
    rows = ("AB", at(1, "12:00"), 5 * H), ("AB", at(*departs), 5 * H)
    assert drive(board(*rows), hold=True) == [0, outcome]


def test_van_home_leaves_no_choice_and_each_pair_has_its_own_van():
    rows = ("BA", at(1, "12:00"), 5 * H), ("BC", at(3, "12:00"), 5 * H)
    episode = board(
        *rows, cities="ABC", crew=[engineer(home="B")], van_home=True, van_hours="1,2.5"
    )
    assert drive(episode, hold=HOLD) == [0, 0]
    assert [duty.end - duty.start for duty in episode.duties() if duty.kind == "van"] == [60, 150]


@pytest.mark.parametrize(("last", "outcome"), [(10 * H, 0), (10 * H + 1, "HOURS")])
def test_seventy_hours_of_driving_a_week(last, outcome):
    lanes = ["AB", "BA"] * 3
    rows = [(lane, at(0, "10:00") + i * 25 * H, 12 * H) for i, lane in enumerate(lanes[:5])]
    rows.append(("BA", at(0, "10:00") + 125 * H, last))
    assert drive(board(*rows), hold=True) == [0] * 5 + [outcome]


@pytest.mark.parametrize(("departs", "outcome"), [("06:59", "HOURS"), ("07:00", 0)])
def test_a_trip_counts_in_the_week_of_its_departure(departs, outcome):
    rows = ("AB", at(1, "12:00"), 8 * H), ("AB", at(7, departs), 8 * H)
    assert drive(board(*rows, rules={"total_hours": 10})) == [0, outcome]


@pytest.mark.parametrize(("last", "outcome"), [(630, 0), (631, "LIMBO")])
def test_seven_and_a_half_hours_of_limbo_a_week(last, outcome):
    rows = [("AB", at(day, "12:00"), length) for day, length in ((0, 720), (2, 720), (4, last))]
    assert drive(board(*rows)) == [0, 0, outcome]


def test_a_van_after_a_hold_is_no_limbo():
    rows = [("AB", at(day, "12:00"), 720) for day in (0, 2, 4, 6)]
    assert drive(board(*rows), hold=True) == [0] * 4
    assert drive(board(*rows)) == [0, 0, "LIMBO", "LIMBO"]


@pytest.mark.parametrize(("last", "outcome"), [(540, 0), (541, "LIMBO")])
def test_thirty_hours_of_limbo_a_month(last, outcome):
    rows = [("AB", at(2 * i, "12:00"), 720 if i < 10 else last) for i in range(11)]
    assert drive(board(*rows, rules="statute")) == [0] * 10 + [outcome]


@pytest.mark.parametrize(("last", "outcome"), [(9 * H, 0), (9 * H + 1, "HOURS")])
def test_276_hours_of_train_and_van_a_month(last, outcome):
    # 22 tours of 9 h and a 3 h van make 264 h. Streaks are lifted, to leave only this limit.
    rows = [("AB", at(0, "12:00") + i * 26 * H, 9 * H if i < 22 else last) for i in range(23)]
    rules = replace(STATUTE, streak_limit=99)
    assert drive(board(*rows, rules=rules)) == [0] * 22 + [outcome]


@pytest.mark.parametrize("year", [1999, 2000, 2024, 2026, 2100])
@pytest.mark.parametrize("month", range(1, 13))
def test_each_minute_counts_in_its_own_calendar_month(year, month):
    """With 8 of 10 h used, a second tour fits only if at most 2 h of it fall before midnight."""
    last_day = calendar.monthrange(year, month)[1]
    start = date(year, month, 20)
    midnight = to_minute(datetime(year, month, last_day)) + 24 * H
    for before, outcome in ((120, 0), (121, "HOURS")):
        rows = ("AB", midnight - 72 * H, 5 * H), ("AB", midnight - before, 5 * H)
        rules = replace(STATUTE, total_hours=10)
        episode = board(*rows, rules=rules, start=start, crew=[engineer(first_day=start)])
        assert drive(episode) == [0, outcome]


def daily(count, length=4 * H):
    return [("AB", at(day, "12:00"), length) for day in range(count)]


@both_rules
@pytest.mark.parametrize(("departs", "outcome"), [("21:59", "LONG_REST"), ("22:00", 0)])
def test_a_streak_of_six_earns_48_hours(rules, departs, outcome):
    # Home on day 5 at 19:00.
    assert drive(board(*daily(6), ("AB", at(7, departs), 4 * H), rules=rules))[-2:] == [0, outcome]


@both_rules
def test_a_streak_of_five_earns_none(rules):
    assert drive(board(*daily(5), ("AB", at(6, "12:00"), 4 * H), rules=rules)) == [0] * 6


@both_rules
@pytest.mark.parametrize(("departs", "outcome"), [("11:59", "LONG_REST"), ("12:00", 0)])
def test_a_seventh_is_only_homeward_and_earns_72_hours(rules, departs, outcome):
    rows = *daily(6), ("BA", at(6, "07:00"), 2 * H), ("AB", at(9, departs), 4 * H)
    assert drive(board(*rows, rules=rules), hold=lambda trip: trip == 5) == [0] * 7 + [outcome]


@pytest.mark.parametrize(
    ("rules", "departs", "outcome"),
    [
        ("paper", (8, "12:59"), "LONG_REST"),
        ("paper", (8, "13:00"), 0),
        ("statute", (9, "12:59"), "LONG_REST"),
        ("statute", (9, "13:00"), 0),
    ],
)
def test_a_van_after_a_hold_is_a_seventh_only_under_the_statute(rules, departs, outcome):
    # The hold runs out on day 6 at 07:00, so they are home at 10:00.
    rows = *daily(6), ("AB", at(*departs), 4 * H)
    assert drive(board(*rows, rules=rules), hold=lambda trip: trip == 5)[-1] == outcome


@pytest.mark.parametrize(("gap", "outcome"), [(24 * H - 1, "LONG_REST"), (24 * H, 0)])
def test_the_statutes_streak_ends_after_24_hours_without_work(gap, outcome):
    sixth = at(4, "19:00") + gap
    rows = *daily(5), ("AB", sixth, 4 * H), ("AB", sixth + 24 * H, 4 * H)
    assert drive(board(*rows, rules="statute"))[-1] == outcome


@pytest.mark.parametrize(("sixth", "outcome"), [("06:59", "LONG_REST"), ("07:00", 0)])
def test_the_papers_streak_ends_with_a_day_without_a_departure(sixth, outcome):
    rows = *daily(5), ("AB", at(6, sixth), 4 * H), ("AB", at(7, "12:00"), 4 * H)
    assert drive(board(*rows))[-1] == outcome
