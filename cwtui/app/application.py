"""The terminal app: it keeps a feed, a player and the screen in step."""

import os
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from textual.notifications import SeverityLevel
from textual.screen import Screen

from cwenv.replay.writer import save_replay
from cwenv.support.errors import InputError, printable
from cwtui.app.feeds.feed import Feed
from cwtui.app.feeds.file import FileFeed
from cwtui.app.feeds.game import Game
from cwtui.app.feeds.live import Live
from cwtui.app.feeds.messages import Job, Question
from cwtui.app.playback.differences import check_same_trips
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.player import Player
from cwtui.app.screens.main import MainScreen
from cwtui.app.screens.palette import Commands, Palette
from cwtui.app.screens.prompt import Prompt
from cwtui.app.screens.waiting import Waiting
from cwtui.app.shell import Shell

FRAMES_A_SECOND = 25
_LONGEST_FRAME = 0.25  # after a stall, go on from where the clock was


class CallWindow(Shell):
    """Shows `feed`. `player`, if given, is already set on the feed's replay.

    `job` is what made a feed that is not live, for new episodes to start from.
    """

    CSS_PATH = "app.tcss"
    COMMANDS = {Commands}  # noqa: RUF012
    COMMAND_PALETTE_BINDING = "ctrl+p"

    def __init__(
        self,
        feed: Feed,
        player: Player | None = None,
        *,
        view: str | None = None,
        light: bool = False,
        job: Job | None = None,
    ) -> None:
        super().__init__(light=light)
        self.feed = feed
        self.coming: Feed | None = None  # takes the feed's place once it has an episode
        self.second: Feed | None = None  # is compared with the episode once both are all in
        self.main: MainScreen | None = None
        self.warnings: list[str] = []
        self._first = player, view
        self._first_job = feed.job if isinstance(feed, Live) else job or Job()
        self._last_live = feed if isinstance(feed, Live) else None
        self._ticked = time.monotonic()
        self._drawn: object = None
        self._asked: Question | None = None
        self._scored = False

    def get_default_screen(self) -> Screen[None]:
        if self.feed.replay is None:
            return Waiting()
        self.main = self._main_screen()
        return self.main

    def on_mount(self) -> None:
        self._ticked = time.monotonic()
        self.set_interval(1 / FRAMES_A_SECOND, self.tick)

    def on_unmount(self) -> None:
        for feed in (self.feed, self.coming, self.second):
            if feed:
                feed.close()

    @property
    def game(self) -> Game | None:
        return self.feed if isinstance(self.feed, Game) else None

    def _main_screen(self) -> MainScreen:
        player, view = self._first
        screen = MainScreen(player or self._new_player(), self.game, view)
        screen.view.warnings = self.warnings
        screen.view.notice = printable(self.feed.activity)
        return screen

    def _new_player(self) -> Player:
        assert self.feed.replay is not None
        player = Player(Episode(self.feed.replay))
        player.playing = not self.game
        player.tracking = self.feed.following and self.feed.growing
        return player

    def tick(self) -> None:
        """One frame: take in news, move the clock, and draw if anything has changed."""
        if not self.is_running:  # the timer outlives the screens
            return
        if self.signalled:
            self.exit()
        now = time.monotonic()
        seconds = min(now - self._ticked, _LONGEST_FRAME)
        self._ticked = now
        self._poll()
        if self.main is None and self.feed.replay is not None:
            self.main = self._main_screen()
            self.push_screen(self.main)
        if self.main is None:
            if isinstance(self.screen, Waiting):
                self.screen.say(printable(self.feed.activity), now)
        elif self.main.is_mounted:
            self._play(self.main, seconds)

    def _poll(self) -> None:
        try:
            self.feed.poll()
        except InputError as error:
            self.failure = error
            if self.feed.replay is None:
                self.exit()
            else:
                self.tell(str(error), "error")
        if self.coming:
            try:
                self.coming.poll()
            except InputError as error:
                self._await(None)
                self.tell(str(error), "error")
        while self.feed.warnings:
            self.warn(self.feed.warnings.pop(0))
        if self.coming and self.coming.replay is not None and self.main:
            self.feed.close()
            self.feed = self.coming
            self.coming = None
            self.failure = None
            self.warnings.clear()
            self.main.view.warnings_read = 0
            if isinstance(self.feed, Live):
                self._last_live = self.feed
            self._await_second(None)
            self.main.show(self._new_player(), self.game)

    def _poll_second(self, second: Feed, main: MainScreen) -> None:
        player = main.player
        try:
            second.poll()
            if second.growing or self.feed.growing or second.replay is None:
                return
            player.compare_with(Episode(second.replay))
        except InputError as error:
            self.tell(str(error), "error")
        else:
            if not second.replay.whole:
                self.warn("The second replay is cut off. It is shown as far as it goes.")
            if player.now.t > player.end:
                player.seek(player.end)
            main.show(player, None, "compare")
        self._await_second(None)

    def _play(self, main: MainScreen, seconds: float) -> None:
        if main.player.rival is None and main.player.episode.replay is not self.feed.replay:
            main.show(self._new_player(), self.game)  # a choice was taken back
        if self.game:
            self._keep_up_with(self.game, main)
        player = main.player
        player.growing = self.feed.growing and not self.game
        player.catch_up()
        if self.second:
            self._poll_second(self.second, main)
        if self.screen is main:
            player.advance(seconds)
        notice = (self.coming or self.feed).activity
        if self.second and not self.coming:
            notice = f"{notice or self.second.notice}, then comparing"
        main.view.notice = printable(notice)
        turn = self.game and self.game.progress()
        state = player.now, player.playing, main.view.notice, len(player.episode.replay), turn
        if self._drawn != (state, len(self.warnings)):
            self._drawn = state, len(self.warnings)
            main.redraw()

    def _keep_up_with(self, game: Game, main: MainScreen) -> None:
        """Move to each new question, and show the score at the end."""
        if main.player.rival and not game.over:
            main.show(self._new_player(), game)
        player = main.player
        pending_at = None if game.over else player.pending_at
        if game.question:
            pending_at = game.question.t
        gained = player.episode.totals.counted < len(player.episode.replay)
        if gained or pending_at != player.pending_at:
            player.wait_at(pending_at)
        if game.question and game.question is not self._asked:
            self._asked = game.question
            main.view.city = _city_of(game.question, player)
        if game.over and not self._scored:
            main.action_score()
        self._scored = game.over
        fifo = game.rivals["fifo"].replay
        if game.over and not player.rival and fifo is not None and fifo.whole:
            player.compare_with(Episode(fifo))
            main.show(player, game)

    def _await(self, feed: Feed | None) -> None:
        if self.coming:
            self.coming.close()
        self.coming = feed

    def _await_second(self, feed: Feed | None) -> None:
        if self.second:
            self.second.close()
        self.second = feed

    def warn(self, message: str) -> None:
        """It waits in a line of its own, where it hides nothing."""
        if (message := printable(message)) not in self.warnings:
            self.warnings.append(message)

    def tell(self, message: str, severity: SeverityLevel = "information") -> None:
        seconds = 4 if severity == "information" else 10
        self.notify(printable(message), severity=severity, timeout=seconds, markup=False)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "save":
            return self.feed.header is not None
        if action == "compare":
            return self.game is None  # a game is compared with FIFO
        return action != "command_palette" or self.screen is self.main

    def action_command_palette(self) -> None:
        if not isinstance(self.screen, Palette):
            self.push_screen(Palette(id="--command-palette"))

    async def action_new_episode(self) -> None:
        from cwtui.app.screens.setup import Setup  # it lists the solvers, which replays never load

        live = self._last_live
        kind = type(live) if live else Live
        present = (live.settled or live.job) if live else self._first_job
        await self.push_screen(
            Setup(self._first_job, present, lambda job: self._await(kind(job)), game=kind is Game)
        )

    async def action_open(self) -> None:
        await self._ask_for_replay("Open a replay", self._await)

    async def action_compare(self) -> None:
        def take(feed: Feed) -> None:
            if feed.replay is not None and self.feed.replay is not None:
                check_same_trips(self.feed.replay, feed.replay)
            self._await_second(feed)

        await self._ask_for_replay("Compare with a replay of the same trips", take)

    async def _ask_for_replay(self, title: str, take: Callable[[Feed], None]) -> None:
        def open_replay(name: str) -> None:
            feed = FileFeed(os.path.expanduser(name))
            try:
                feed.poll()
                take(feed)
            except InputError:
                feed.close()
                raise

        found = (p for folder in (".", "replays") for p in Path(folder).glob("*.jsonl*"))
        offers = sorted(str(path) for path in found if path.suffix != ".part")[:200]
        advice = "Type a replay's file name" + (", or pick one below." if offers else ".")
        await self.push_screen(Prompt(title, advice, open_replay, offers=offers))

    async def action_save(self) -> None:
        warned: set[str] = set()

        def save(name: str) -> None:
            feed = self.feed
            path = os.path.expanduser(name)
            assert feed.header is not None and feed.replay is not None
            if os.path.isfile(path) and path not in warned:
                warned.add(path)
                raise InputError(f"{path} exists. Press enter again to replace it.")
            save_replay(path, feed.header, feed.events())
            self.tell(f"Saved {path}{'' if feed.replay.whole else ', as far as it has got'}.")

        advice = "A name that ends in .gz is compressed."
        await self.push_screen(Prompt("Save the replay", advice, save, value="episode.jsonl.gz"))


def _city_of(question: Question, player: Player) -> int:
    if question.kind == "return":
        return player.now.status(question.choices[0].engineer or 0).city
    return player.episode.trips.origin[question.trip]


def watch(
    header: dict[str, Any],
    events: list[dict[str, Any]],
    job: Job | None = None,
    warnings: Sequence[str] = (),
) -> None:
    """Open the app on an episode in memory. `job` is what made it."""
    feed = Feed()
    feed.begin(header)
    feed.extend(events)
    feed.warnings += warnings
    CallWindow(feed, job=job).show()
