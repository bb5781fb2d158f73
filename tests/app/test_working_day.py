"""Changed days, the clock, a start from a log, the extra board, warnings and names."""

from datetime import date, datetime

import pytest

import cwenv
from cwenv import Board, Change, Duty, Engineer, Roster, Trips, to_minute
from cwenv.replay.recording import Recorder
from cwtui.app.feeds.feed import Feed
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.names import shortened
from cwtui.app.playback.player import Player

pytestmark = pytest.mark.filterwarnings("ignore::cwenv.InputWarning")


def at(hours):
    """Elapsed from the midnight that begins Saturday 7 March. The clocks go forward on Sunday."""
    return to_minute(datetime(2026, 3, 7)) + hours * 60


@pytest.fixture
def user(start):
    """E1 is on a train of the log, and E2 has the day off. X1 takes T2, so T3 has nobody."""
    departures = [at(hours) for hours in (8, 14, 15, 30)]
    ends = [minute + 360 for minute in departures]
    district = cwenv.load_district(
        trips=Trips("AB", [0] * 4, [1] * 4, departures, ends),
        days=2,
        extra_board=(1, 0),
        extra_cycle="27-1",
        changes=[Change("E2", date(2026, 3, 7))],
        log=[Duty("E1", "train", "T1", "A", "B", at(8), at(14))],
        now=at(10),
        time_zone="America/Chicago",
    )
    roster = Roster([Engineer(name, "A", date(2026, 3, 1), 0, 1440, "W") for name in ("E1", "E2")])
    board = Board(district, roster, district.trips)
    recorder = Recorder(board)
    feed = Feed()
    feed.begin(recorder.header)
    feed.extend(recorder.ending())
    while not board.done:
        action = board.decision().fifo
        board.step(action)
        feed.extend(recorder.record(action))
    player = Player(Episode(feed.replay))
    player.playing = False
    return start(feed, player)


def test_it_opens_where_the_log_left_everyone(user):
    for keys in ((), ("end", "home"), ("right", "left", "left")):
        user.press("2", *keys)
        assert "driving in B at 14:00" in user.row("E1 ")
        assert "taken up at Sat 7 Mar 10:00" in user.text


def test_a_changed_day_is_marked_at_80_columns(user):
    assert "±E2" in user.text and "±E1" not in user.text
    assert "± changed day" in user.press("2") and "±E2" in user.text
    assert "±E2" not in user.answer("g", "2026-03-08 01:00")


def test_an_unfilled_train_looks_worse_than_an_uncovered_one(user):
    user.answer("g", "2026-03-07 12:30")
    assert "✕ X1, extra board" in user.row("T2 ") and "■ NO CREW" in user.row("T3   ")
    assert "■ 1 unfilled" in user.rows[1] and "2 uncovered" in user.rows[1]
    grounds = {
        words: next(s.style.bgcolor for row in user.frame for s in row if words in s.text)
        for words in ("NO CREW", "X1, extra board", "Line-up")
    }
    assert grounds["NO CREW"] != grounds["X1, extra board"] == grounds["Line-up"]


def test_times_are_those_on_the_wall(user):
    user.answer("g", "2026-03-07 23:00")
    assert "Sun 07:00" in user.row("T4 ")
    user.answer("g", "+4h")
    assert user.clock == "Sun 8 Mar 04:00"


def test_a_cost_comes_with_its_prices(user):
    assert "cost score" in user.rows[2]
    assert "Cost is a score, and not money: 5 for an uncovered train" in user.press("3")


def test_warnings_wait_under_the_board_until_they_are_read(user):
    board = user.rows[:8]
    user.app.feed.warnings += ["Left out [B] " + "many " * 30 + "rows.", "A second [/ one."]
    user.wait_for("w reads all 2")
    assert user.rows[:8] == board and user.rows[-4].startswith(" ! Left out [B] many")
    assert "rows." in user.press("w") and "A second [/ one." in user.text
    assert "Left out" not in user.press("escape")


def test_names_keep_their_starts():
    names = ["Crew North 1", "Crew North 2", "Yard engineer"]
    assert shortened(names, 8) == ["Cre…th 1", "Cre…th 2", "Yard en…"]
