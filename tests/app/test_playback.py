"""What is worked out from a replay, against what the engine says of the same episode."""

import re

import pytest

from cwenv import Bar, InputError, load_district
from cwenv.board.board import Board
from cwenv.replay.events import Replay
from cwenv.replay.reader import read_replay
from cwenv.replay.recording import Recorder
from cwtui.app.playback.differences import differences
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.moment import Moment, State
from cwtui.app.playback.reasons import verdicts
from cwtui.app.playback.times import parse_time
from solvers import plan_roster, run_episode
from tests.app.replays import EXAMPLE, FIFO, records


@pytest.mark.parametrize("policy", ["fifo", "random"])
@pytest.mark.parametrize(
    "options",
    [
        {"district": "three-city", "planner": "staggered"},
        {"planner": "always", "rules": "statute", "engineers": 7, "days": 45},
        {"planner": "always", "engineers": 5, "max_delay": 8, "van_hours": 0.5},
    ],
)
def test_running_kpis_reach_the_engines(options, policy):
    """The last frame shows the stored KPIs, so the running ones must not jump to them."""
    options = dict(options)
    planner = options.pop("planner")
    district = load_district(**options)
    roster, trips = plan_roster(district, planner).roster, district.draw_trips(3)
    recorder, events = Recorder(Board(district, roster, trips)), []
    kpis = run_episode(
        district, roster, trips, policy, on_action=lambda _, a: events.extend(recorder.record(a))
    ).kpis
    unfinished = Episode(Replay.of(recorder.header, events[:-1]))
    assert unfinished.kpis(events[-1]["t"], len(events) - 1) == pytest.approx(kpis)


@pytest.mark.parametrize("max_delay", [0, 2, 8])
def test_a_missed_window_shows_the_edge_that_the_miss_is_measured_to(max_delay):
    district = load_district(engineers=6, days=120, window=6, max_delay=max_delay)
    roster, trips = plan_roster(district, "staggered").roster, district.draw_trips(3)
    recorder, events = Recorder(Board(district, roster, trips)), []
    run_episode(district, roster, trips, on_action=lambda _, a: events.extend(recorder.record(a)))
    episode, seen = Episode(Replay.of(recorder.header, events)), set()
    for trip, miss in episode.replay.misses.items():
        number = episode.replay.dispatches[trip]
        before = Moment(episode, episode.replay.times[number], number)
        if miss.bar is Bar.WINDOW and before.status(miss.engineer).state is not State.HELD:
            detail = verdicts(episode, trip)[0].detail
            word, shown = re.match(r"(opens|close).*(\d\d:\d\d)", detail).groups()
            call = episode.trips.departure[trip] - episode.notice
            edge = call + miss.minutes if word == "opens" else call - miss.minutes + 1
            assert shown in [episode.hour(edge + 60 * delay) for delay in range(max_delay + 1)]
            seen.add(word)
    assert seen == {"opens", "close"}


def test_each_queue_is_in_the_order_in_which_fifo_calls():
    episode, checked = Episode(read_replay(FIFO)), 0
    for number, event in enumerate(records(FIFO)[1:]):
        if event["event"] == "dispatch":
            before = Moment(episode, event["t"], number)
            queue = [s.engineer for s in before.queue(episode.trips.origin[event["trip"]])]
            on_time = [who for who, delay in event["options"] if not delay]
            at_home = [who for who in on_time if before.status(who).state is not State.HELD]
            assert [who for who in queue if who in at_home] == at_home
            checked += len(at_home) > 1
    assert checked > 20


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
    held, sent_home = (Episode(Replay.of(header, [*events[:5], e])) for e in (events[5], van))
    assert differences(held, sent_home) == [(5, 5)]
    assert differences(held, held) == []
