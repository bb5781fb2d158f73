import asyncio
import time
from contextlib import ExitStack

import pytest
from rich.cells import cell_len
from textual import events
from textual.keys import _character_to_key

from cwenv.replay.reader import read_replay
from cwtui.app.application import CallWindow
from cwtui.app.feeds.feed import Feed
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.player import Player
from cwtui.app.playback.times import parse_moment
from cwtui.app.screenshot import frame, settle

PATIENCE_SECONDS = 600  # only a failing test waits this long; a passing one may have to compile


class User:
    """Works the app through Textual's pilot. Between calls the app stands still."""

    def __init__(self, app, size, stack):
        self.app = app
        self._run = stack.enter_context(asyncio.Runner()).run
        session = app.run_test(size=size, notifications=True)
        self._pilot = self._run(session.__aenter__())
        stack.callback(lambda: self._run(session.__aexit__(None, None, None)))
        self._do(self._pilot.pause(0))

    def _do(self, act):
        self._run(act)
        self._run(settle(self._pilot))
        return self.text

    @property
    def frame(self):
        async def read():
            return frame(self.app)

        return self._run(read())

    @property
    def rows(self):
        return ["".join(segment.text for segment in row) for row in self.frame]

    @property
    def text(self):
        return "\n".join(row.rstrip() for row in self.rows)

    @property
    def clock(self):
        return self.rows[0].rstrip().rpartition("  ")[2]

    def row(self, words):
        """The first row that holds the words, with single spaces."""
        return next(" ".join(row.split()) for row in self.rows if words in row)

    def press(self, *keys):
        for key in keys:
            self._do(self._pilot.press(key))
        return self.text

    def write(self, *keys):
        """Keys that come in one write: each is sent before the last has had its effect."""

        async def send():
            for key in keys:
                name = _character_to_key(key) if len(key) == 1 else key
                self.app.post_message(events.Key(name, key if len(key) == 1 else None))

        self._do(send())
        return self._do(asyncio.sleep(0))

    def hold(self, key, after, until):
        """A key that repeats at every turn of the loop, while the app acts on the one before."""

        async def send():
            self.app.post_message(events.Key(after, None))
            while not until():
                await asyncio.sleep(0)
                if self.app.screen.is_mounted:
                    await self.app._check_bindings(key)

        return self._do(send())

    def quit_with(self, key):
        self._run(self._pilot.press(key))
        return self.app.return_code

    def answer(self, key, text):
        """Open a prompt, paste over what it holds, and accept."""
        self.press(key)
        self.paste(text)
        return self.press("enter")

    def paste(self, text):
        async def send():
            self.app.post_message(events.Paste(text))

        return self._do(send())

    def place_of(self, words, row=None):
        rows = list(enumerate(self.rows))
        y, text = rows[row] if row is not None else next(r for r in rows if words in r[1])
        return cell_len(text[: text.index(words)]), y

    def click(self, words, row=None):
        return self.mouse("click", *self.place_of(words, row))

    def mouse(self, act, x, y):
        return self._do(getattr(self._pilot, act)(offset=(x, y)))

    def wheel(self, x, y):
        async def send():
            self.app.post_message(events.MouseScrollDown(None, x, y, 0, 0, 0, False, False, False))

        return self._do(send())

    def resize(self, columns, rows):
        return self._do(self._pilot.resize_terminal(columns, rows))

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            assert time.monotonic() < deadline and self.app.is_running, self.text
            self._do(asyncio.sleep(0.05))
        return self.text

    def wait_for(self, words):
        return self.wait_until(lambda: words in self.text)


@pytest.fixture
def start():
    """Opens the app on a feed. Only the latest app of a test may still be worked."""
    with ExitStack() as stack:

        def start(feed, player=None, size=(80, 24), **options):
            stack.close()
            stack.callback(feed.close)
            return User(CallWindow(feed, player, **options), size, stack)

        yield start


@pytest.fixture
def replay(start):
    """Opens one stored replay or two, paused at a time."""

    def replay(*paths, at="start", **options):
        feed, player = Feed(), Player(*(Episode(read_replay(path)) for path in paths))
        feed.replay, player.playing = player.episode.replay, False
        player.stop(*parse_moment(at, player.episode, 0))
        return start(feed, player, **options)

    return replay


@pytest.fixture(autouse=True)
def plain_surroundings(monkeypatch, tmp_path):
    for name in ("COLUMNS", "LINES"):  # each test sizes its own screen
        monkeypatch.delenv(name, raising=False)
    monkeypatch.chdir(tmp_path)
    # `settle` waits for the app itself, so Textual's guesses by the clock would only cost time.
    monkeypatch.setattr("textual.app.wait_for_idle", asyncio.sleep)
    monkeypatch.setattr("textual.screen.UPDATE_PERIOD", 0.002)
    # Nor may a toast be gone before a slow machine has read it.
    monkeypatch.setattr("textual.notifications.Notification.time_left", PATIENCE_SECONDS)
