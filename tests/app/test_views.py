"""What the views show. After a change, run with --snapshot-update and read the diff."""

import re
from xml.etree import ElementTree

import pytest
from rich.cells import cell_len
from rich.segment import Segment

from cwenv.model.kpis import LABELS
from cwtui.app.feeds.feed import Feed
from cwtui.app.playback.moment import State
from cwtui.app.screenshot import picture
from tests.app.replays import EXAMPLE, FIFO, PRACTICE, RANDOM, records, saved

VIEWS = dict(
    zip("123456", ("board", "engineers", "kpis", "timeline", "why", "compare"), strict=True)
)
HOSTILE = ["[/]", "[bold", "Łódź", "北京", "\x1b[2J", "<a&b>", "')]\n\u202e", "[@click=app.quit]"]


@pytest.mark.parametrize("size", [(80, 24), (200, 50)], ids=["80x24", "200x50"])
def test_snapshots(replay, snapshot, size):
    user = replay(FIFO, RANDOM, at="day 8 21:30", size=size)
    for key, view in VIEWS.items():
        assert user.press(key) == snapshot(name=view)
    assert user.press("?") == snapshot(name="help")
    user = replay(PRACTICE, at="Tue 10:30", size=size)
    for key in "145":
        assert user.press(key) == snapshot(name=f"{VIEWS[key]} in practice")


def test_board_and_engineers_at_a_moment_of_the_example(replay):
    """On Tuesday at 21:30, E1 has been on call since 21:00, and E2 held since 20:48."""
    user = replay(EXAMPLE, at="Tue 21:30", size=(100, 34))
    assert "1 E1 next 0h30 Wed 07:00" in user.row("1 E1")
    assert "◆ E2 to A Wed 08:18 Wed 11:48" in user.row("◆ E2 ")
    assert "z E4 22:11 22:11" in user.row("z E4")
    assert "▶ E3 T4 Wed 00:36" in user.row("▶ E3")
    assert "22:51 T7 B → A 6h00 ✕ E4 rested 20 min too late" in user.row("22:51  ")
    user.press("2")
    assert re.search(r"▶ driving in A at Wed 00:36 \S+ 11 \S+ 0.0 ■·····", user.row(" E3 "))
    user.answer("g", "Wed 01:00")  # 10 h 55 min of driving and 3 h of van pass 12 h by 1.9 h
    assert re.search(r"▷ deadhead home at 03:36 \S+ 11 \S+ 1.9 ■·····", user.row(" E3 "))


def test_kpis_end_as_the_run_gave_them(replay):
    user = replay(PRACTICE, at="end", view="kpis", size=(130, 33))
    shown = [re.search(r"  ([\d,.]+) ", row[34:])[1].replace(",", "") for row in user.rows[3:27]]
    kpis = records(PRACTICE)[-1]["kpis"]
    assert list(map(float, shown)) == pytest.approx(
        [kpis[key] for key in LABELS if key in kpis], abs=0.005
    )


def test_the_chart_marks_what_it_cuts_off(replay):
    """The first day's weekly rate is far above the rest."""
    user = replay(FIFO, at="end", view="kpis", size=(120, 40))
    assert "▲" not in user.press("down")
    assert re.search(r"┤ *▲.*▲ off the chart, up to \d", user.press(*["down"] * 6), re.DOTALL)


def test_the_score_says_what_it_counts(replay):
    user = replay(EXAMPLE, at="Tue 12:00")
    assert user.rows[1].rstrip().endswith("✓ 3 of 3 trips covered")
    assert "✕ 1 of 7 uncovered" in user.press("end")


def test_seeking_gives_the_screen_that_playing_gives(replay):
    def frames(user, move):
        found = []
        for key in VIEWS:
            user.press(key)
            move(user, user.app.main.player)
            user.app.tick()
            user.press("pause")  # a key that does nothing, so that the frame is drawn
            found.append([list(Segment.simplify(row)) for row in user.frame])
        return found

    def play(user, player):
        for _ in range(12):
            player.playing = True
            player.advance(3.125)
            player.playing = False
            user.app.tick()
        times.append(player.now.t)

    def seek(user, player):
        player.seek(player.end)
        user.app.tick()
        player.seek(times.pop(0))

    times = []
    played = frames(replay(FIFO, RANDOM, size=(150, 40)), play)
    assert len(set(times)) == len(VIEWS)
    assert frames(replay(FIFO, RANDOM, size=(150, 40)), seek) == played


def test_any_size_during_playback_breaks_nothing(replay):
    user = replay(FIFO, RANDOM, at="day 5")
    before = {key: user.press(key) for key in VIEWS}
    user.press("space")
    for size in [(1, 1), (7, 5), (30, 9), (150, 2), (3, 40)]:
        user.resize(*size)
        for key in VIEWS:
            user.press(key)
    user.resize(1, 1)
    user.press("?", "escape", "g", "escape", "e", "escape", "ctrl+p", "escape")
    user.resize(80, 24)
    user.answer("g", "day 5")
    assert {key: user.press(key) for key in VIEWS} == before


def hostile(path):
    header, *events = records(path)
    header["cities"] = HOSTILE[:2] + HOSTILE[3:4]
    header["about"] |= {"district": "[/]", "planner": "[bold", "policy": "\x1b[2J"}
    header["rules"]["name"] = "\x1b]0;x\x07"
    for place, engineer in enumerate(header["engineers"]):
        engineer["name"] = f"{HOSTILE[place % len(HOSTILE)]}{place}"
    ids = header["trips"]["id"]
    ids[:] = [f"{HOSTILE[place % len(HOSTILE)]}{place}" for place in range(len(ids))]
    return [header, *events]


@pytest.mark.parametrize("size", [(80, 24), (200, 50)])
def test_hostile_names_are_only_text(replay, tmp_path, size):
    paths = [saved(tmp_path / f"{path.stem}", hostile(path)) for path in (FIFO, RANDOM)]
    user = replay(*paths, at="day 8 21:30", size=size)
    for key in VIEWS:
        text = user.press(key)
        assert "[/] · [bold · \\x1b[2J" in text
        assert not re.search("[\x00-\x09\x0b-\x1f\u202e]", text)
        assert set(map(cell_len, user.rows)) == {size[0]}
    text = user.press("2")
    assert all(name in text for name in ("[/]0", "[bold1", "Łódź2", "北京3", "\\x1b[2J4"))
    assert "Łódź2" in ElementTree.tostring(ElementTree.fromstring(picture(user.app)), "unicode")


def test_hostile_names_in_toasts_prompts_and_filters(start, tmp_path):
    feed, (header, *events) = Feed(), hostile(FIFO)
    feed.begin(header)
    feed.extend(events)
    user = start(feed)
    user.answer("s", "[bold]北京[/].jsonl")
    user.wait_for("Saved [bold]北京[/].jsonl.")
    (tmp_path / "[bold\x1b[2J.jsonl").touch()
    text = user.answer("o", "[/]")
    assert "Cannot read [/]" in text and "[bold\\x1b[2J.jsonl" in text
    user.press("escape", "2")
    assert "Engineers /[/]" in user.answer("/", "[/]")


def test_without_colour_every_state_has_its_own_sign(replay, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    user = replay(FIFO, at="day 8 21:30", size=(120, 60), view="engineers")
    colours = {c for row in user.frame for s in row for c in (s.style.color, s.style.bgcolor)}
    assert all(len(set(colour.triplet)) == 1 for colour in colours if colour and colour.triplet)
    states = "|".join(state.value for state in State)
    signs = dict(re.findall(rf" {{5}}(\S)  ({states})\b", user.press("?")))
    assert len(signs) == len(states.split("|"))
    shown = re.findall(rf"E\d+ .*? (\S) ({states})  ", user.press("escape"))
    assert len(set(shown)) > 4 and set(shown) <= signs.items()


def test_an_episode_with_no_trips_and_no_engineers(replay, tmp_path):
    header, *_, end = records(EXAMPLE)
    header |= {"engineers": [], "trips": {key: [] for key in header["trips"]}}
    user = replay(saved(tmp_path / "empty.jsonl", [header, end]), size=(150, 40))
    assert "No trains." in user.text
    for key in "2345":
        user.press(key, "down", "right")
    assert "No trips." in user.text
