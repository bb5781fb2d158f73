"""The railroad as it runs, on the screen. Trips and times are read from the sample's lines."""

import re
from copy import deepcopy
from pathlib import Path

import pytest

from cwenv.replay.events import Replay
from cwtui.app.feeds.feed import Feed
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.player import Player
from tests.app.replays import FIFO, PRACTICE, RANDOM, records

LARGE = (180, 50)


def test_the_line_up_shows_the_plan_until_the_news_comes(replay):
    """T20 is cancelled at 18:26. At 23:44, T29 moves from 08:04 to 12:54."""
    user = replay(PRACTICE, at="Mon 18:25", size=(180, 70))
    assert re.search(r"Tue 02:07 T20 D → C \S+ call in 4h42", user.row("  T20  "))
    user.answer("g", "+1min")
    assert re.search(r"Tue 02:07ø T20 D → C \S+ cancelled", user.row("  T20  "))
    assert "Mon 18:26 ø T20 D → C at Tue 02:07 is cancelled" in user.text
    user.answer("g", "23:43")
    assert "Tue 08:04 T29" in user.row("  T29  ")
    user.answer("g", "Tue 07:00")
    assert re.search(r"12:54> T29 B → C \S+ 4 h 50 min late ↗ E16 sent out", user.row("  T29  "))
    assert re.search(r"» E16 +deadhead +09:54", user.text)
    assert "X4" not in user.text
    user.answer("g", "Tue 23:00")
    assert re.search(r"Wed 03:13\* X4 B → C \S+ extra", user.row("  X4  "))


def test_absence_breaks_and_relief_are_states(replay):
    """E5 has a week's leave. E9 is sick from Tuesday at 11:00. E3 is relieved on Thursday."""
    user = replay(PRACTICE, at="Tue 12:00", view="engineers", size=LARGE)
    assert "L on leave" in user.row(" E5 ")
    assert "S sick" in user.row(" E9 ")
    assert "~ rest days back Wed 07:00" in user.row("▸E1 ")
    user.answer("g", "Thu 13:30")
    assert "! outlawed home at 16:14" in user.row(" E3 ")
    user.press("4")
    assert re.search("↗{6}▆{18}!│!{4}", user.row(" E3 "))
    assert "LLLL" in user.row(" E5 ")
    user.answer("g", "day 2")
    assert {"ø", "*", ">"} <= set(user.row("changes"))


@pytest.mark.parametrize(
    ("trip", "words"),
    [
        ("T20", "Cancelled It left the line-up on Mon 5 Jan 18:26, and needed nobody."),
        ("X4", "It is an extra, known since Tue 17:38."),
        ("T29", "That is 4 h 50 min late, known since Mon 23:44."),
        ("T78", "E3 deadheaded out for it, at 01:14. It overran, and needed a recrew"),
        ("T17", "E7 B the link not qualified for D"),
    ],
)
def test_why_tells_how_a_trip_ran(replay, trip, words):
    user = replay(PRACTICE, at=trip, view="why", size=(130, 30))
    assert words in " ".join(" ".join(row[47:-1] for row in user.rows).split())


def test_trips_filter_by_what_befell_them(replay):
    user = replay(PRACTICE, at="end", view="why")
    for term, trips in [("cancelled", "T5 T20 T47 T57"), ("outlawed", "T78"), ("extra, D", "")]:
        user.press("escape")
        user.answer("/", term)
        assert re.findall(r"[TX]\d+", "".join(row[:28] for row in user.rows[3:20])) == trips.split()


def test_the_strip_ends_on_the_runs_kpis_and_has_a_line_for_each_episode(replay):
    user = replay(PRACTICE, at="end")
    # 49 of 82 trips were covered, and 17 of them waited for 26 h in all.
    assert user.row("deadheads") == (
        "covered 59.8% delay 26 h deadheads 38 cost 186 │ rest days kept 100%"
    )
    user = replay(FIFO, RANDOM, view="board")
    user.press("end")
    for row, path in zip(user.rows[2:4], (FIFO, RANDOM), strict=True):
        header, *_, end = records(path)
        assert row.split()[0] == header["about"]["policy"]
        assert re.search(rf"deadheads +{end['kpis']['van_rides']} .* rest (days )?kept +\d+%", row)


def another_future(header, t):
    """The same episode up to `t`, in which all that is still unknown turns out otherwise."""
    header = deepcopy(header)
    actuals = header["actuals"]
    for trip, known_at in enumerate(actuals["known_at"]):
        if known_at > t and actuals["status"][trip] == "extra":
            header["trips"]["id"][trip] += "?"
        elif known_at > t:
            actuals["status"][trip] = "" if actuals["status"][trip] else "cancelled"
            actuals["departure"][trip] += 90
        actuals["arrival"][trip] += 200
    header["absences"] = [one for one in header["absences"] if (one["known_at"] or 0) <= t]
    return header


def test_an_unfinished_episode_shows_nothing_that_is_not_yet_known(start):
    header, *events = records(PRACTICE)
    t = 900

    def screens(header):
        feed = Feed()
        feed.replay = Replay.of(header, [event for event in events if event["t"] <= t])
        player = Player(Episode(feed.replay))
        player.wait_at(t)
        user = start(feed, player, size=LARGE)
        return [user.press(key) for key in ("1", "2", "3", "4", "Z", "5")]

    assert screens(another_future(header, t)) == screens(header)


def test_a_roster_with_no_days_off_gets_no_credit_for_keeping_them(replay):
    shipped = Path(__file__).parents[2] / "replays"
    pair = (shipped / f"two-city-{name}.jsonl.gz" for name in ("fifo", "always"))
    user = replay(*pair, at="day 9", size=(200, 40))
    assert re.search(
        r"Rest days kept, % [\d.]+ ★.*kept, % none given │", user.row("Rest days kept")
    )
    assert re.search("crew of 18 .*crew of 10 ", user.row("crew of"))
    user.press("1")
    assert "kept none" in user.row(" always ")
