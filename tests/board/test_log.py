"""Starting from a log."""

import math
import random
import warnings
from dataclasses import replace

import gymnasium
import pytest

import solvers
from benchmarks.mixed import mixed_board, stopped_at
from cwenv import Board, Duty, InputError, InputWarning, Roster, load_district, write_duties
from cwenv.audit import audit_board
from cwenv.model.log import LogRow
from cwenv.replay.events import Replay
from cwenv.replay.recording import Recorder
from cwenv.replay.totals import RunningTotals
from tests.railroad import at, board, drive, engineer, legs, ran, recorded, take_all

pytestmark = pytest.mark.filterwarnings("ignore:.*due for dispatch before")


def duty(kind, lane, start, end, trip="", name="Ann"):
    return Duty(name, kind, trip, *lane, at(*start), end and at(*end))


def tour(day, departs="12:00", arrives="17:00", home="20:00"):
    return [
        duty("train", "AB", (day, departs), (day, arrives)),
        duty("van", "BA", (day, arrives), (day, home)),
    ]


def finished(episode):
    while not episode.done:
        episode.step(episode.decision().fifo)
    return episode


def moments(duties):
    """What is under way at a minute of each kind, by its name."""
    found = {}
    last = {}
    for row in duties:
        before = last.get(row.engineer)
        last[row.engineer] = row
        found.setdefault(row.kind, []).append((row.start + row.end) // 2)
        found.setdefault("called", []).append(row.start - 90)
        found.setdefault("arriving", []).append(row.end)
        if before and 600 < row.start - before.end <= 900:
            found.setdefault("hold or rest", []).append(row.start - 400)
        if before and row.start - before.end > 2880:
            found.setdefault("long rest", []).append(before.end + 1500)
    return found


def test_stopped_at_any_minute_and_started_from_its_log_fifo_gives_the_same_duties():
    met = set()
    for seed in range(60):
        chance = random.Random(seed)
        start = mixed_board(seed, 12)
        horizon = start.district.horizon
        whole = finished(start.copy()).duties()
        kinds = moments(whole) | {"any": range(horizon.start, horizon.end)}
        for kind in chance.sample(sorted(kinds), min(2, len(kinds))):
            now = min(max(chance.choice(kinds[kind]), horizon.start), horizon.end - 1)
            log = stopped_at(start, now).duties()
            with warnings.catch_warnings():
                warnings.filterwarnings("error", message=".*all the same")
                again = Board(start.district, start.roster, start.trips, log=log, now=now)
            assert finished(again).duties() == whole, f"seed {seed}, {kind}, {now}"
            met.add(kind)
    assert met >= {"van", "relief", "recrew", "train", "hold or rest", "long rest", "called"}


@pytest.mark.parametrize("seed", range(12))
def test_from_a_log_any_action_is_legal_and_the_replay_counts_as_the_board_does(seed):
    chance = random.Random(seed)
    start = mixed_board(seed, 10)
    now = start.district.horizon.start + chance.randrange(7 * 1440)
    log = stopped_at(start, now).duties()
    episode = Board(start.district, start.roster, start.trips, log=log, now=now)
    recorder = Recorder(episode)
    events = recorder.ending()
    while not episode.done:
        action = chance.choice(episode.decision().mask.nonzero()[0])
        assert episode.step(action)
        events += recorder.record(action)
    assert audit_board(episode) == []
    replay = Replay.of(recorder.header, events)
    totals = RunningTotals(replay)
    totals.catch_up()
    assert totals.kpis(replay.ended_at, len(replay)) == pytest.approx(episode.kpis())


@pytest.mark.parametrize(("departs", "outcome"), [("12:59", "REST"), ("13:00", 0)])
def test_one_month_runs_on_from_the_last(departs, outcome):
    """Home at midnight, so rested at 10:00."""
    log = [
        duty("train", "AB", (-1, "14:00"), (-1, "21:00")),
        duty("van", "BA", (-1, "21:00"), (0, "00:00")),
    ]
    assert drive(board(("AB", at(0, departs), 300), log=log)) == [outcome]


@pytest.mark.parametrize(("departs", "outcome"), [("22:59", "LONG_REST"), ("23:00", 0)])
def test_the_log_leaves_a_long_rest_owed(departs, outcome):
    log = [row for day in range(-6, 0) for row in tour(day)]
    assert drive(board(("AB", at(1, departs), 300), log=log, rules="statute")) == [outcome]


def test_a_long_rest_that_the_log_cut_short_stays_owed():
    log = [row for day in (-8, -7, -6, -5, -4, -3, -1) for row in tour(day)]
    with pytest.warns(InputWarning, match="before the end of a long rest"):
        episode = board(("AB", at(1, "22:00"), 300), log=log, rules="statute")
    assert drive(episode) == ["LONG_REST"]


@pytest.mark.parametrize(("length", "outcome"), [(300, 0), (301, "HOURS")])
def test_the_months_hours_come_from_the_log_with_other_service(length, outcome):
    log = [*tour(-2), duty("service", "AA", (-1, "08:00"), (-1, "12:00"))]  # 8 h and 4 h
    rules = {"base": "statute", "total_hours": 20}
    assert drive(board(("AB", at(1, "12:00"), length), log=log, rules=rules)) == [outcome]


def test_one_who_arrived_away_is_held_there_and_kpis_count_from_now():
    log = [duty("train", "AB", (1, "12:00"), (1, "17:00"), "T1")]
    rows = ("AB", at(1, "12:00"), 300), ("BA", at(2, "06:00"), 300)
    episode = finished(board(*rows, log=log, now=at(1, "19:00"), days=5))
    assert legs(episode)[1:] == [("train", "BA", at(2, "06:00"), at(2, "11:00"))]
    kpis = episode.kpis()
    assert (kpis["trips"], kpis["held_away_hours"]) == (1, 11)
    assert kpis["trips_per_engineer_week"] == pytest.approx(7 / 3.5)


def test_a_hold_that_the_log_overstays_ends_now():
    log = [duty("train", "AB", (1, "12:00"), (1, "17:00"))]
    episode = finished(board(("AB", at(4, "12:00"), 60), log=log, now=at(2, "15:00")))
    assert legs(episode)[1] == ("van", "BA", at(2, "15:00"), at(2, "18:00"))


def test_a_call_already_made_is_not_made_again():
    crew = [engineer(), engineer("Bob")]
    log = [duty("train", "AB", (1, "12:00"), (1, "17:00"), "T1", "Bob")]
    episode = finished(board(("AB", at(1, "12:00"), 300), crew=crew, log=log, now=at(1, "06:00")))
    assert [(row.engineer, row.kind) for row in episode.duties()] == [
        ("Bob", "train"),
        ("Bob", "van"),
    ]
    assert episode.kpis()["trips"] == 0


@pytest.mark.parametrize(
    ("overrun", "last"), [(45, ("van", "BA", "17:45")), (500, ("relief", "BA", "00:00"))]
)
def test_a_train_with_no_end_runs_on_as_it_really_does(overrun, last):
    log = [duty("train", "AB", (1, "12:00"), None, "T1")]
    episode = recorded(ran("AB", at(1, "12:00"), 300, overrun=overrun), log=log, now=at(1, "17:20"))
    take_all(episode)
    stops = at(1 + (last[2] == "00:00"), last[2])
    assert legs(episode) == [
        ("train", "AB", at(1, "12:00"), stops),
        (*last[:2], stops, stops + 180),
    ]


def test_trips_whose_dispatch_has_passed_are_counted():
    rows = [("AB", at(1, clock), 60) for clock in ("10:00", "12:59", "13:00")]
    with pytest.warns(InputWarning, match="2 trips were due for dispatch before 2026-01-06T10:00"):
        episode = board(*rows, now="2026-01-06T10:00")
    assert finished(episode).kpis()["trips"] == 1


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (
            "Ann,train,,A,B,2026-01-04T16:00,2026-01-04T21:00",
            r"row 3: 'Ann' is in two places.*row 2",
        ),
        ("Anne,van,,B,A,2026-01-04T17:00,2026-01-04T20:00", r"row 3: 'Anne' is not on.*mean 'Ann'"),
        ("Ann,van,,B,Z,2026-01-04T17:00,2026-01-04T20:00", r"row 3: 'Z' is not a city.*Correct it"),
    ],
)
def test_a_log_that_contradicts_itself_is_refused_with_its_row(tmp_path, rows, words):
    path = tmp_path / "log.csv"
    write_duties(path, tour(-1)[:1])
    path.write_text(path.read_text() + rows + "\n")
    with pytest.raises(InputError, match=words):
        board(("AB", at(1, "12:00"), 300), log=path)


@pytest.mark.parametrize(("departs", "outcome"), [("14:59", "REST"), ("15:00", 0)])
def test_a_log_that_breaks_a_rule_starts_and_the_rest_is_still_given(departs, outcome):
    """Fourteen hours on a train home owe 12 h of rest."""
    log = [duty("train", "BA", (-1, "10:00"), (0, "00:00"))]
    with pytest.warns(InputWarning, match="'Ann' was on duty too long"):
        episode = board(("AB", at(0, departs), 300), log=log, rules="statute")
    assert drive(episode) == [outcome]


@pytest.mark.parametrize(("departs", "outcome"), [("17:59", "REST"), ("18:00", 0)])
def test_waiting_for_the_van_is_limbo_and_adds_to_the_rest(departs, outcome):
    """On duty at 12:00 and home at 02:30: 2 h 30 min past the twelfth hour."""
    log = [
        LogRow(*duty("train", "AB", (-1, "12:00"), (-1, "23:30")), relieved_at=at(-1, "22:00")),
        duty("van", "BA", (-1, "23:30"), (0, "02:30")),
    ]
    assert drive(board(("AB", at(0, departs), 300), log=log, rules="statute")) == [outcome]


def test_a_turn_and_a_local_job_end_at_home():
    log = [
        duty("train", "AB", (-2, "08:00"), (-2, "12:00")),
        duty("train", "BA", (-2, "13:00"), (-2, "17:00")),
        duty("train", "AA", (-1, "15:00"), (-1, "23:00")),
    ]
    rows = ("AB", at(0, "11:59"), 60), ("AB", at(0, "12:00"), 60)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert drive(board(*rows, log=log)) == ["REST", 0]


def test_now_must_lie_among_the_trips():
    with pytest.raises(
        InputError, match="now is 2027-01-01T00:00, but the trips run from 2026-01-05"
    ):
        load_district(now="2027-01-01")


@pytest.mark.parametrize("name", ["cwenv/Dispatch-v0", "cwenv/Dispatch-v1"])
def test_an_environment_runs_on_from_a_log_and_its_rewards_add_up_to_the_cost(name):
    options = {"practice": True, "extra_board": "1,1"} if name.endswith("1") else {}
    district = load_district(days=10, **options)
    roster = solvers.plan_roster(district, "staggered").roster
    start = Board(district, roster, district.episode_trips(3))
    now = at(4, "16:20")
    log = stopped_at(start, now).duties()
    env = gymnasium.make(name, roster=roster, days=10, log=log, now=now, **options).unwrapped
    env.reset(seed=3)
    total = 0
    over = False
    while not over:
        action = env.board().decision().fifo
        action = min(action, 3) if name.endswith("1") else action
        _, reward, over, _, info = env.step(action)
        total += reward
    assert env.board().duties() == finished(start).duties()
    assert math.isclose(-total, info["kpis"]["cost"])


def test_an_environment_with_nothing_left_to_decide_is_refused():
    setting = board(("AB", at(1, "12:00"), 300))
    district = replace(setting.district, now=at(3, "12:00"))
    with pytest.raises(InputError, match="No decision is left"):
        gymnasium.make("cwenv/Dispatch-v1", district=district, roster=Roster([engineer()]))
