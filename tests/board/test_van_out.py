"""The van out and qualifications, worked by hand on each side of every limit."""

from dataclasses import replace

import pytest

from cwenv import EXTRA_BOARD, FIRST_ENGINEER, STATUTE
from tests.railroad import at, board, drive, engineer, legs, ran, recorded, take_all

H = 60
WAIT = EXTRA_BOARD
both = pytest.mark.parametrize("rules", ["paper", "statute"])


def played(*rows, hold=False, **options):
    one = board(*rows, van_out=True, **options)
    return one, [(met.kind, met.now) for met in take_all(one, hold)]


def covered(*rows, **options):
    return played(*rows, **options)[0].kpis()["covered"]


def test_position_comes_the_notice_and_the_vans_time_before_the_departure():
    one, met = played(("BA", at(0, "18:00"), 5 * H), van_hours=2)
    assert met == [("position", at(0, "13:00")), ("dispatch", at(0, "15:00"))]
    assert legs(one) == [
        ("van", "AB", at(0, "16:00"), at(0, "18:00")),
        ("train", "BA", at(0, "18:00"), at(0, "23:00")),
    ]
    kpis = one.kpis()
    assert (kpis["vans_out"], kpis["van_rides"], kpis["home_trip_pct"]) == (1, 1, 0)
    assert kpis["working_hours_per_engineer_week"] == 7 / 6
    assert kpis["held_away_hours"] == 0


def test_position_arises_only_if_somebody_may_go():
    trip = ("BA", at(0, "18:00"), 9 * H)
    only_dispatch = [("dispatch", at(0, "15:00"))]
    assert covered(trip) == 1
    assert played(("BA", at(0, "18:00"), 9 * H + 1))[1] == only_dispatch
    assert played(trip, crew=[engineer(days="OW")])[1] == only_dispatch
    assert played(trip, crew=[engineer(home="C")], cities="ABC")[1] == only_dispatch
    assert [met.kind for met in take_all(board(trip))] == ["dispatch"]


@pytest.mark.parametrize(("leaves", "offered"), [("20:29", 1), ("20:30", 0)])
def test_the_wait_for_a_train_is_shorter_than_a_rest_and_its_call(leaves, offered):
    rules = replace(STATUTE, rest_hours=2, away_notice_hours=0.5)
    one = board(("BA", at(0, "18:00"), H), ("BA", at(0, leaves), H), van_out=True, rules=rules)
    assert one.step(FIRST_ENGINEER)  # the van arrives at 18:00
    assert one.step(EXTRA_BOARD)
    assert one.decision().trip.departure == at(0, leaves)
    assert len(one.decision().options) == offered


def test_the_call_is_in_a_window_with_the_least_delay():
    crew = [engineer(opens="10:00", hours=1)]
    assert covered(("BA", at(0, "16:00"), H), crew=crew) == 1
    assert covered(("BA", at(0, "16:59"), H), crew=crew) == 1
    assert covered(("BA", at(0, "15:59"), H), crew=crew) == 0
    assert covered(("BA", at(0, "17:00"), H), crew=crew) == 0
    one, _ = played(("BA", at(0, "15:59"), H), crew=crew, max_delay=2)
    assert [leg[2] for leg in legs(one)] == [at(0, "13:59"), at(0, "16:59")]
    assert one.kpis()["delay_hours_per_trip"] == 1


@both
def test_the_call_comes_after_rest(rules):
    first = ("AB", at(0, "10:00"), 4 * H)  # home at 17:00
    assert covered(first, ("BA", at(1, "09:00"), H), rules=rules) == 2
    assert covered(first, ("BA", at(1, "08:59"), H), rules=rules) == 1


@pytest.mark.parametrize(
    ("departs", "length", "may"),
    [("18:00", 9 * H, True), ("20:00", 7 * H, True), ("20:00", 7 * H + 1, False)],
)
def test_one_who_is_sent_may_take_any_train_home_that_fits_with_no_call(departs, length, may):
    crew = [engineer(opens="12:00", hours=0.5)]
    rows = ("BA", at(0, "18:00"), H), ("BA", at(0, departs), length)
    one = board(*rows, crew=crew, van_out=True)
    one.step(FIRST_ENGINEER)
    one.step(EXTRA_BOARD)
    assert one.decision().trip.id == "T2"
    assert bool(one.decision().options) == may


def test_a_train_that_leaves_before_the_van_arrives_must_wait_for_it():
    for max_delay, delays in ((0, []), (1, [H])):
        rows = ("BA", at(0, "17:59"), H), ("BA", at(0, "18:00"), H)
        one = board(*rows, van_out=True, max_delay=max_delay)
        one.step(WAIT)
        one.step(FIRST_ENGINEER)
        assert [option.delay for option in one.decision().options] == delays


def stranded(*rows, **options):
    """Ann is sent for the first trip, which then goes to the extra board."""
    one = board(*rows, van_out=True, **options)
    one.step(FIRST_ENGINEER)
    one.step(EXTRA_BOARD)
    return one


def test_with_no_train_a_return_follows():
    one = stranded(("BA", at(0, "18:00"), H), ("BA", at(1, "06:00"), 12 * H))
    met = take_all(one, hold=True)
    assert (met[0].kind, met[0].now) == ("return", at(0, "18:00"))
    assert legs(one)[-1] == ("train", "BA", at(1, "06:00"), at(1, "18:00"))
    assert one.kpis()["held_away_hours"] == 12
    assert one.kpis()["start_shift_hours"] == 9  # 15:00, then 06:00


def test_limbo_counts_from_when_the_van_out_leaves():
    first = ("BA", at(0, "18:00"), H)  # out at 11:00, and back by 01:00 with 2 h of limbo
    for departs, trains in (("16:00", 1), ("15:59", 0)):
        one = stranded(first, ("AB", at(1, departs), H), van_hours=7, rules="statute")
        take_all(one)
        assert one.kpis()["covered"] == trains


@both
def test_van_and_train_are_one_start_in_a_streak(rules):
    five = [("AB", at(day, "12:00"), 4 * H) for day in range(5)]
    sixth = ("BA", at(5, "15:00"), 4 * H)  # home at 19:00
    assert covered(*five, sixth, ("AB", at(7, "22:00"), H), rules=rules) == 7
    assert covered(*five, sixth, ("AB", at(7, "21:59"), H), rules=rules) == 6


def test_the_day_of_a_streak_is_that_on_which_the_van_leaves():
    five = [("AB", at(day, "12:00"), 4 * H) for day in range(5)]
    following = ("AB", at(7, "12:00"), H)
    assert covered(*five, ("BA", at(6, "10:00"), H), following) == 7
    assert covered(*five, ("BA", at(6, "09:59"), H), following) == 6


def test_the_van_counts_toward_the_statutes_hours():
    rules = replace(STATUTE, total_hours=8)
    assert covered(("BA", at(0, "18:00"), 5 * H), rules=rules) == 1
    assert covered(("BA", at(0, "18:00"), 5 * H + 1), rules=rules) == 0


def test_position_comes_again_if_the_departure_moves_later():
    one = recorded(ran("BA", at(0, "18:00"), H, late=5 * H, known=at(0, "14:00")), van_out=True)
    met = []
    while not one.done:
        met.append((one.decision().kind, one.now))
        one.step(WAIT)
    assert met == [
        ("position", at(0, "12:00")),
        ("position", at(0, "17:00")),
        ("dispatch", at(0, "20:00")),
    ]


def test_fifo_sends_someone_only_if_the_trip_would_have_nobody():
    trip = ("BA", at(0, "18:00"), 5 * H)
    crew = [engineer(), engineer("Bob", "B")]
    assert board(trip, van_out=True).decision().fifo == FIRST_ENGINEER
    assert board(trip, crew=crew, van_out=True).decision().fifo == WAIT
    ahead = ("BA", at(0, "17:00"), 10 * H)  # too long for a van out, so Bob will take it
    assert board(ahead, trip, crew=crew, van_out=True).decision().fifo == FIRST_ENGINEER


def test_nobody_drives_or_is_sent_on_a_link_that_they_are_not_qualified_for():
    crew = [replace(engineer(home="B"), qualified=("C",))]
    rows = ("BA", at(0, "12:00"), H), ("BC", at(1, "12:00"), H)
    assert drive(board(*rows, crew=crew, cities="ABC")) == ["NOT_QUALIFIED", 0]
    assert covered(("AB", at(0, "18:00"), H), crew=crew, cities="ABC") == 0
    assert covered(("CB", at(0, "18:00"), H), crew=crew, cities="ABC") == 1


def test_each_link_of_a_network_has_its_own_van():
    rows = ("AB", at(0, "12:00"), H), ("AC", at(1, "12:00"), H), ("AD", at(2, "12:00"), H)
    one = board(*rows, cities="ABCD", links="A:B,A:C,B:C,A:D", van_hours=[1, 2, 5, 4])
    drive(one)
    assert [end - start for kind, _, start, end in legs(one) if kind == "van"] == [H, 2 * H, 4 * H]
