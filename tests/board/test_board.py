import copy
import pickle
from pathlib import Path

import numpy as np
import pytest

import cwenv
import solvers
from cwenv import EXTRA_BOARD, HOLD, VAN, Bar, Board
from tests.railroad import any_legal, at, board, drive, engineer, random_district

EXAMPLE = Path(__file__).parents[1] / "data" / "example"


def fifo(episode):
    while not episode.done:
        assert episode.step(episode.decision().fifo)
    return episode


def called(episode):
    return [duty.engineer for duty in fifo(episode).duties() if duty.kind == "train"]


def test_fifo_gives_the_duties_of_the_papers_example(cli):
    ran = cli(
        "run --duties out.csv --trips", EXAMPLE / "trips.csv", "--roster", EXAMPLE / "roster.csv"
    )
    assert ran.status == 0
    assert Path("out.csv").read_text() == (EXAMPLE / "duties.csv").read_text()


def test_fifo_takes_the_least_delay_then_the_longest_on_the_board_then_roster_order():
    crew = [
        engineer("Late", opens="10:00", hours=8),
        engineer("Third", opens="08:30", hours=8),
        engineer("First", opens="08:00", hours=8),
        engineer("Second", opens="08:00", hours=8),
    ]
    options = board(("AB", at(1, "12:00"), 300), crew=crew, max_delay=2).decision().options
    assert [(one.engineer.name, one.delay) for one in options] == [
        ("First", 0),
        ("Second", 0),
        ("Third", 0),
        ("Late", 60),
    ]


def test_fifo_counts_the_wait_from_the_end_of_rest_if_that_is_later():
    # Ann has rested at 09:00 on day 2. Bo's window opened at 08:00, after hers.
    crew = [engineer("Ann", opens="07:00"), engineer("Bo", opens="08:00")]
    rows = ("AB", at(1, "15:00"), 300), ("AB", at(2, "15:00"), 300)
    assert called(board(*rows, crew=crew)) == ["Ann", "Bo"]


def test_fifo_holds_only_as_many_as_there_are_trains_back_and_calls_them_first():
    crew = [engineer("Ann"), engineer("Bo"), engineer("Cy", home="B")]
    rows = ("AB", at(1, "12:00"), 300), ("AB", at(1, "12:30"), 300), ("BA", at(2, "06:00"), 300)
    episode = board(*rows, crew=crew)
    assert called(episode) == ["Ann", "Bo", "Ann"]
    assert [(duty.engineer, duty.start) for duty in episode.duties() if duty.kind == "van"] == [
        ("Bo", at(1, "17:30"))
    ]


def test_at_one_minute_a_train_arrives_before_a_trip_is_dispatched():
    episode = board(("AB", at(1, "12:00"), 300), ("BA", at(1, "20:00"), 300))
    episode.step(3)
    assert (episode.decision().kind, episode.now) == ("return", at(1, "17:00"))
    episode.step(VAN)
    assert (episode.decision().kind, episode.now) == ("dispatch", at(1, "17:00"))


@pytest.mark.parametrize(("departs", "seen"), [("08:59", 2), ("09:00", 1)])
def test_the_lineup_is_the_next_24_hours(departs, seen):
    episode = board(("AB", at(1, "12:00"), 300), ("BA", at(2, departs), 300))
    assert len(episode.decision().lineup) == seen


def test_the_kpis_of_a_week_worked_out_by_hand():
    crew = [engineer(opens="04:00", hours=12), engineer("Idle", days="O")]
    rows = [
        ("AB", at(1, "12:00"), 300),  # then held for 13 h
        ("BA", at(2, "05:00"), 360),  # 1 h late
        ("AB", at(4, "12:00"), 420),  # then the van
        ("BA", at(6, "12:00"), 300),  # uncovered
    ]
    episode = board(*rows, crew=crew, max_delay=2, days=7)
    assert drive(episode, hold=lambda trip: trip == 0) == [0, 60, 0, "ELSEWHERE"]
    assert episode.kpis() == pytest.approx(
        {
            "undercoverage_pct": 25,
            "trips": 4,
            "covered": 3,
            "uncovered": 1,
            "engineers": 2,
            "working_engineers": 1,
            "engineers_with_48h_rest": 1,
            "trips_per_engineer_week": 3,
            "driving_hours_per_engineer_week": 18,
            "working_hours_per_engineer_week": 21,
            "home_trip_pct": 200 / 3,
            "delayed_trips_per_week": 1,
            "delay_hours_per_delayed_trip": 1,
            "delay_hours_per_trip": 0.25,
            "van_rides": 1,
            "held_away_hours": 13,
            "on_call_hours_per_engineer_week": 6 * 12 + 3,
            "days_off_kept_pct": 100,
            "start_shift_hours": 6,  # 12:00, 06:00, 12:00
            "vans_out": 0,
            "reliefs": 0,
            "cancelled": 0,
            "absent_days": 0,
            "cost": 5 + 0.02 + 0.02 + 13 * 0.002,
            "extra_jobs_pct": 25,
            **dict.fromkeys(["unfilled", "unfilled_pct", "extra_wait_hours", "extra_engineers"], 0),
            **dict.fromkeys(["extra_reliefs", "run_arounds", "night_starts_pct", "pay"], 0),
        }
    )


@pytest.mark.parametrize(("second", "rested"), [("19:59", 0), ("20:00", 1)])
def test_a_48_hour_rest_must_lie_inside_the_week(second, rested):
    rows = [("AB", at(*when), 300) for when in ((1, "12:00"), (3, second), (5, "12:00"))]
    episode = board(*rows, days=7)
    drive(episode)
    assert episode.kpis()["engineers_with_48h_rest"] == rested


def test_averages_over_nothing_are_zero():
    kpis = fifo(board(("BA", at(1, "12:00"), 300), days=3)).kpis()
    assert {key for key, value in kpis.items() if value} == {
        "undercoverage_pct",
        "extra_jobs_pct",
        "trips",
        "uncovered",
        "engineers",
        "days_off_kept_pct",
        "cost",
    }


@pytest.mark.parametrize("action", [VAN, HOLD, 4, 99, -1, 2**70])
def test_an_illegal_action_is_the_extra_board(action):
    episode = board(("AB", at(1, "12:00"), 300), crew=[engineer(), engineer("Bo", home="B")])
    assert episode.bar(1, 0) == Bar.ELSEWHERE
    assert not episode.step(action)
    assert (episode.done, episode.kpis()["uncovered"]) == (True, 1)
    with pytest.raises(RuntimeError, match="over"):
        episode.step(EXTRA_BOARD)


@pytest.mark.parametrize(
    "twin_of", [Board.copy, copy.deepcopy, lambda one: pickle.loads(pickle.dumps(one))]
)
@pytest.mark.parametrize("seed", range(4))
def test_a_copy_made_midway_ends_as_the_original_does(seed, twin_of):
    district, roster = random_district(seed)
    original, random = (
        Board(district, roster, district.draw_trips(seed)),
        np.random.default_rng(seed),
    )
    for _ in range(len(original.trips) // 2):
        original.step(any_legal(original.decision().mask, random))
    twin, now = twin_of(original), original.now
    fifo(original)
    assert twin.now == now
    assert fifo(twin).duties() == original.duties()


@pytest.mark.parametrize("seed", range(12))
def test_the_mask_the_options_and_the_bars_agree(seed):
    district, roster = random_district(seed)
    episode, random = (
        Board(district, roster, district.draw_trips(seed)),
        np.random.default_rng(seed),
    )
    trip = 0
    while not episode.done:
        decision = episode.decision()
        if decision.kind == "dispatch":
            free = [3 + i for i in range(len(roster)) if episode.bar(i, trip) == Bar.NONE]
            assert sorted(option.action for option in decision.options) == free
            assert decision.mask.nonzero()[0].tolist() == [EXTRA_BOARD, *free]
            trip += 1
        assert episode.step(any_legal(decision.mask, random))


def test_an_empty_roster_covers_nothing():
    district = cwenv.load_district(days=3)
    for policy in solvers.POLICIES:
        episode = solvers.run_episode(district, cwenv.Roster([]), district.draw_trips(0), policy)
        assert episode.kpis["undercoverage_pct"] == 100
