"""Keys that arrive in one write, as from a paste or over a slow line."""

import string

import pytest

from cwtui.app.feeds.feed import Feed
from cwtui.app.screens.prompt import Dialog
from cwtui.app.screens.score import Score
from tests.app.replays import EXAMPLE, records


@pytest.fixture
def user(start):
    header, *events = records(EXAMPLE)
    feed = Feed()
    feed.begin(header)
    feed.extend(events)
    user = start(feed)
    user.press("space")
    return user


def back_in_the_episode(user):
    user.wait_until(lambda: user.app.screen is user.app.main)
    user.wait_until(lambda: user.app.second is None)  # its arrival changes the view
    return "[2 Engineers]" in user.press("2")


@pytest.mark.parametrize("twice", ["enter", "escape"])
def test_two_keys_in_one_write_close_each_dialog_once(user, twice):
    answers = {"g": "+1h", "s": "saved.jsonl", "O": str(EXAMPLE), "o": str(EXAMPLE), "e": None}
    opened = set()
    for key, answer in [*answers.items(), ("?", None), ("w", None), ("ctrl+p", "Light or dark")]:
        user.app.warn("Left out a row.")
        user.press(key)
        opened.add(type(user.app.screen))
        if answer:
            user.paste(answer)
        if key == "ctrl+p":
            user.wait_for("t  Light or dark")
            user.wait_until(lambda: "Play or pause" not in user.text)
        user.write(twice, twice)
        if key in "?w" and twice == "enter":
            user.write(key, "escape")
        user.app._await(None)  # no new episode is wanted
        assert back_in_the_episode(user), key
    assert user.app.theme == ("light" if twice == "enter" else "dark")
    assert opened | {Score} >= set(Dialog.__subclasses__())  # the score is tried in a game


def test_two_enters_pick_an_offered_replay_once(user, tmp_path):
    (tmp_path / "one.jsonl").write_bytes(EXAMPLE.read_bytes())
    user.press("o")
    user.write("enter", "enter")
    assert back_in_the_episode(user)


def test_two_enters_in_one_write_replace_no_file_unasked(user, tmp_path):
    (path := tmp_path / "episode.jsonl.gz").write_text("mine")
    user.press("s")
    assert "exists. Press enter again" in user.write("enter", "enter")
    assert path.read_text() == "mine"


def test_the_filter_takes_every_character(user):
    user.press("2", "/")
    typed = string.punctuation + string.ascii_letters + string.digits + " "
    user.write(*typed)
    assert user.app.main.view.filter == typed


def test_a_page_key_held_down_while_the_palette_opens_breaks_nothing(user):
    def listed():
        return any(one.region.height > 5 for one in user.app.screen.query("CommandList"))

    user.hold("pagedown", after="ctrl+p", until=listed)
    user.wait_for("Search for commands")
    user.press("escape")
    assert back_in_the_episode(user)
