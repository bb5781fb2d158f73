"""What is worked out from a replay, against what the engine says of the same episode."""

import random
import re

import pytest
from rich.cells import cell_len

from cwenv import Bar, InputError, load_district
from cwenv.board.board import Board
from cwenv.board.decision import view_of
from cwenv.board.state.known import (
    EXTRA_BOARD,
    FIRST_ENGINEER,
    HELD,
    HOME,
    HOMEWARD,
    OUTBOUND,
    SENT_OUT,
)
from cwenv.model.trips import CANCELLED
from cwenv.replay.causes import uncovered_trains
from cwenv.replay.events import Replay
from cwenv.replay.reader import read_replay
from cwenv.replay.recording import Recorder
from cwtui.app.playback import trip_story
from cwtui.app.playback.differences import differences
from cwtui.app.playback.eligibility import eligibility
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.moment import Moment, State
from cwtui.app.playback.names import shortened
from cwtui.app.playback.times import parse_time
from solvers import plan_roster, run_episode
from tests.app.replays import EXAMPLE, FIFO, records

ROUGH = {"cancelled": 0.1, "extra": 0.1, "leave": 0.2, "sickness": 0.1}
OPTIONS = [
    {"district": "three-city", "days": 12},
    {"planner": "always", "rules": "statute", "engineers": 7, "days": 35},
    {"planner": "always", "engineers": 5, "max_delay": 8, "van_hours": 0.5, "days": 14},
    {"district": "hub", "practice": True, "disruption": ROUGH, "days": 9, "engineers": 30},
    {"practice": True, "van_home": True, "days": 14, "costs": {"engineer_week": 2, "van": 1}},
    {"van_out": True, "keep_days_off": True, "van_hours": 1, "rules": "statute", "days": 14},
]
# The states that the app may show for each of the Board's places.
STATES = {
    HOME: set(State) - {State.CALLED, State.HELD, State.VAN_OUT},
    OUTBOUND: {State.CALLED, State.DRIVING},
    HELD: {State.HELD},
    HOMEWARD: {State.CALLED, State.VAN_OUT, State.DRIVING},
    SENT_OUT: {State.CALLED, State.VAN_OUT},
}


def recorded(policy="fifo", planner="staggered", **options):
    """The header and events, and each decision with the number of lines that came before it."""
    district = load_district(**options)
    roster = plan_roster(district, planner).roster
    trips = district.draw_trips(3)
    recorder = Recorder(Board(district, roster, trips))
    events, decisions = [], []

    def follow(decision, action):
        decisions.append((decision, len(events)))
        events.extend(recorder.record(action))

    run_episode(district, roster, trips, policy, on_action=follow)
    return recorder.header, events, decisions


@pytest.mark.parametrize("policy", ["fifo", "random"])
@pytest.mark.parametrize("options", OPTIONS)
def test_each_moment_is_as_the_board_had_it(options, policy):
    header, events, decisions = recorded(policy, **options)
    episode = Episode(Replay.of(header))
    zero = episode.header.horizon.start
    added = 0
    for decision, lines in decisions:
        for event in events[added:lines]:
            episode.replay.add(event)
        added = lines
        now = Moment(episode, decision.now - zero, len(episode.replay))
        coming = [
            (episode.trips.ids[shown.trip], zero + shown.departure)
            for shown in now.lineup
            if shown.status != CANCELLED and not now.is_decided(shown.trip)
        ]
        assert coming == [(trip.id, trip.departure) for trip in decision.lineup]
        for engineer, place in enumerate(view_of(decision).crew["place"].tolist()):
            # With no disruption, one who is called for a train home counts as at home already.
            allowed = STATES[HOMEWARD] if place == HOME and not header["disruption"] else set()
            assert now.status(engineer).state in STATES[place] | allowed
        if decision.kind == "dispatch":
            queue = [one.engineer for one in now.queue(episode.header.cities.index(decision.city))]
            called = [one.action - FIRST_ENGINEER for one in decision.options if not one.delay]
            at_home = [one for one in called if episode.header.roster[one].home == decision.city]
            assert [one for one in queue if one in at_home] == at_home
    for event in events[added:-1]:
        episode.replay.add(event)
    episode.catch_up()
    # The last frame shows the stored KPIs, so the running ones must not jump to them.
    end = events[-1]
    assert episode.kpis(end["t"], len(episode.replay)) == pytest.approx(end["kpis"])


def test_a_version_1_replay_gains_the_newer_kpis_that_the_board_would_give():
    old = Episode(read_replay(FIFO))
    header, *events, end = records(FIFO)
    district = load_district("three-city", days=10)
    board = Board(district, old.header.roster, district.draw_trips(0))
    while not board.done:
        board.step(board.decision().fifo)
    assert header["version"] == 1 and "days_off_kept_pct" not in end["kpis"]
    assert old.kpis(old.end, len(events)) == pytest.approx(board.kpis())


def test_each_new_bar_and_cause_is_told_with_its_fact():
    header, events, _ = recorded("random", **OPTIONS[3] | {"days": 20, "window": 20})
    episode = Episode(Replay.of(header, events))
    wordings = {
        Bar.BREAK: r"(rest days begin|leave begins) .*\d|back .*\w",
        Bar.ABSENT: "on leave|sick",
        Bar.IN_VAN: r"deadhead arrives .*\d",
        Bar.TRIP_LENGTH: r"on duty from .*\d",
    }
    seen = set()
    for trip in episode.replay.dispatched:
        for one in eligibility(episode, trip):
            if one.bar in wordings:
                assert re.fullmatch(wordings[one.bar], one.detail), (trip, one)
                seen.add(one.bar)
    assert seen == set(wordings)
    trains = uncovered_trains(episode.replay)
    assert len(trains) == events[-1]["kpis"]["uncovered"]
    assert {"Leave or sickness", "Van out too late"} <= {one.cause for one in trains}


def test_a_train_that_someone_could_have_driven_was_passed_over():
    header, events, decisions = recorded(lambda _: EXTRA_BOARD, "always", days=2)
    first = uncovered_trains(Replay.of(header, events))[0]
    name = decisions[0][0].options[0].engineer.name
    assert (first.cause, first.why) == ("Passed over", f"the dispatcher passed over {name}")


def test_a_van_may_be_sent_for_a_train_that_is_then_cancelled():
    header, events, _ = recorded("random", **OPTIONS[3] | {"disruption": {"cancelled": 0.5}})
    episode = Episode(Replay.of(header, events))
    trip = next(t for t in episode.replay.vans_out if episode.trips.status[t] == CANCELLED)
    assert trip_story.decision(episode, trip)[0] == "Cancelled"
    assert "deadheaded out for it" in trip_story.aftermath(episode, trip)


@pytest.mark.parametrize("max_delay", [0, 2, 8])
def test_a_missed_window_shows_the_edge_that_the_miss_is_measured_to(max_delay):
    header, events, _ = recorded(engineers=6, days=120, window=6, max_delay=max_delay)
    episode = Episode(Replay.of(header, events))
    seen = set()
    for trip, miss in episode.replay.misses.items():
        number = episode.replay.dispatch_of[trip]
        before = Moment(episode, episode.replay.times[number], number)
        if miss.bar is Bar.WINDOW and before.status(miss.engineer).state is not State.HELD:
            detail = eligibility(episode, trip)[0].detail
            word, shown = re.match(r"(opens|close).*(\d\d:\d\d)", detail).groups()
            call = episode.trips.departure[trip] - episode.notice
            edge = call + miss.minutes if word == "opens" else call - miss.minutes + 1
            assert shown in [episode.hour(edge + 60 * delay) for delay in range(max_delay + 1)]
            seen.add(word)
    assert seen == {"opens", "close"}


@pytest.mark.parametrize(
    ("hours", "words"),
    [(16.9, "23:54"), (17, "Tue 00:00"), (-7.5, "Sun 23:30"), (168, "Mon 12 Jan")],
)
def test_a_time_on_another_date_has_its_day(hours, words):
    assert Episode(read_replay(EXAMPLE)).soon(round(hours * 60), 16 * 60) == words


@pytest.mark.parametrize(
    ("names", "width", "short"),
    [
        (["PL094", "PL032", "PL050"], 4, ["P…94", "P…32", "P…50"]),
        (["Gdynia", "Gliwice", "Ełk"], 4, ["Gdy…", "Gli…", "Ełk"]),
        (["East Yard 1", "East Yard 2", "West Yard 1"], 5, ["Ea… 1", "Ea… 2", "West…"]),
        (["aaXaa", "aaYaa", "b"], 3, ["a#1", "a#2", "b"]),
    ],
)
def test_shortened_names(names, width, short):
    assert shortened(names, width) == short


def test_shortened_names_stay_distinct_and_fit():
    generator = random.Random(0)
    for _ in range(300):
        names = {"".join(generator.choices("ab北 ", k=generator.randint(1, 9))) for _ in range(20)}
        width = generator.randint(3, 10)
        short = shortened(sorted(names), width)
        assert len(set(short)) == len(names) and max(map(cell_len, short)) <= width


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("2026-01-06 14:30", 31.5),
        ("2026-01-06T14:30", 31.5),
        ("day 2", 24),
        ("Day 1 06:00", 23),  # a day runs from 07:00
        ("tuesday 08:00", 25),
        ("08:00", 25),
        ("+90min", 3.5),
        ("-1h", 1),
        ("50%", 36),
        ("end", 72),
        ("T7", 36.85),
    ],
)
def test_times_as_typed_at_nine_on_the_first_day(text, hours):
    assert parse_time(text, Episode(read_replay(EXAMPLE)), 120) == round(hours * 60)


@pytest.mark.parametrize("text", ["", "soon", "25:00", "day 40", "0001-01-01", "9999-12-31"])
def test_what_is_no_time_of_the_replay_is_refused(text):
    with pytest.raises(InputError, match=r"not a time|outside the replay"):
        parse_time(text, Episode(read_replay(EXAMPLE)), 0)


def test_a_van_in_place_of_a_hold_is_a_difference():
    header, *events = records(EXAMPLE)
    van = events[1] | {"t": 2268, "trip": 2, "engineer": 1}
    van["state"] = van["state"] | {"home_at": 2448, "rested_at": 3048}
    held, sent_home = (Episode(Replay.of(header, [*events[:5], e])) for e in (events[5], van))
    assert differences(held, sent_home) == [(5, 5)]
    assert differences(held, held) == []
