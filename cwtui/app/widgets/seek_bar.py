"""The transport buttons and the seek bar."""

from bisect import bisect_left
from collections.abc import Sequence

from textual import events

from cwenv.support.clock import DAY, duration
from cwtui.app.drawing import signs
from cwtui.app.drawing.text import Line, Span, width_of
from cwtui.app.widgets.canvas import Canvas


class SeekBar(Canvas):
    """Click or drag to seek. A click on a marker stops at that trip."""

    _left = 0
    _cells = 1
    _dragged_to: int | None = None

    def draw(self, width: int, height: int) -> list[Line]:
        player = self.view.player
        speed = f"{player.speed // DAY} d" if player.speed >= DAY else duration(player.speed)
        button = " ▶ playing " if player.playing else " ‖ paused  "
        buttons = [
            Span(" ‹ ", "accent", "step(-1)"),
            Span(button, "on-call bold" if player.playing else "delayed bold", "toggle_play"),
            Span("› ", "accent", "step(1)"),
            Span(" − ", "accent", "speed(-1)"),
            Span(f"{speed}/s".center(8)),
            Span(" + ", "accent", "speed(1)"),
        ]
        self._left = width_of(buttons) + 1
        self._cells = max(width - self._left - 1, 1)
        return [[*buttons, Span(" "), *map(self._cell, range(self._cells))]]

    def _time(self, cell: int) -> int:
        """The first minute that a cell stands for."""
        episode = self.episode
        span = max(self.view.player.end, episode.length) + 1 - episode.start
        return episode.start + cell * span // self._cells

    def _marker(self, start: int, end: int) -> tuple[Span, int] | None:
        """The sign and the event of the first marked trip between two times."""
        episode = self.episode
        first = episode.seen_by(start - 1)
        stop = episode.seen_by(end - 1)
        marked: tuple[tuple[Span, Sequence[int]], ...] = (
            (signs.UNFILLED, episode.replay.unfilled),
            (signs.UNCOVERED, episode.replay.uncovered),
            (signs.RELIEVED, episode.totals.reliefs),
            (signs.DELAYED, episode.totals.delayed),
        )
        for sign, numbers in marked:
            place = bisect_left(numbers, first)
            if place < len(numbers) and numbers[place] < stop:
                return sign, numbers[place]
        return None

    def _cell(self, cell: int) -> Span:
        start = self._time(cell)
        end = self._time(cell + 1)
        t = self.now.t
        if start <= t < end:
            return Span("█", "accent")
        if marker := self._marker(start, end):
            sign = marker[0]
            return Span(sign.text, f"{sign.ink} faint") if start > t else sign
        if start <= t:
            return Span("━", "accent")
        return Span("─" if start <= self.view.player.end else "┄", "frame")

    def on_mouse_down(self, event: events.MouseDown) -> None:
        if (cell := event.x - self._left) < 0:
            return
        self._dragged_to = event.x
        self.capture_mouse()
        if marker := self._marker(self._time(cell), self._time(cell + 1)):
            self.view.player.stop_at(marker[1])
            self.post_message(self.Changed())
        else:
            self._seek(cell)

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if self._dragged_to not in (None, event.x):
            self._dragged_to = event.x
            self._seek(event.x - self._left)

    def on_mouse_up(self) -> None:
        self._dragged_to = None
        self.release_mouse()

    def _seek(self, cell: int) -> None:
        self.view.player.seek(self._time(cell + (cell >= self._cells - 1)))
        self.post_message(self.Changed())

    def move(self, rows: int) -> None:
        self.view.player.step(rows)
