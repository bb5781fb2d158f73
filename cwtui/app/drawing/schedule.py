"""An engineer's windows, trains, vans and rests, as a row of cells."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from cwenv.replay.events import DISPATCHED, HOLD_BEGAN, NO_TIME
from cwenv.support.clock import DAY, HOUR, WEEK
from cwtui.app.drawing.text import Line, Shelf, Span
from cwtui.app.playback.episode import Episode

BLANK = Span(" ")
_WINDOW = Span("─", "on-call")
_TRAIN = Span("▆", "driving")
_LATE = Span("▄", "delayed")
_HELD = Span("═", "held")
_VAN = Span("▒", "van")
_REST = Span("·", "resting")
_LONG_REST = Span("z", "resting")
_MEANINGS = {
    _WINDOW: "window",
    _TRAIN: "train",
    _LATE: "late",
    _HELD: "held",
    _VAN: "van",
    _REST: "rest",
    _LONG_REST: "long rest",
}
KEY = [
    Span(f"{'  ' * (sign is not _WINDOW)}{sign.text} {meaning}", sign.ink)
    for sign, meaning in _MEANINGS.items()
]


class Scale(NamedTuple):
    """`cells` cells of `zoom` minutes each, from `start`."""

    start: int
    zoom: int
    cells: int

    @property
    def end(self) -> int:
        return self.start + self.cells * self.zoom

    def cell(self, t: int) -> int:
        return (t - self.start) // self.zoom

    def ticks(self, episode: Episode) -> range:
        """Round hours, or midnights, far enough apart to be labelled."""
        step = next((h * HOUR for h in (1, 2, 3, 6, 12) if h * HOUR >= 6 * self.zoom), DAY)
        first = self.start - (episode.header.horizon.start + self.start) % -step
        return range(first, self.end - 3 * self.zoom, step)

    def hours(self, episode: Episode, now: int, label: str) -> Line:
        """A ruler of hours, on which a label points at `now`."""
        ruler, ticks = Shelf(self.cells), self.ticks(episode)
        if label:
            ruler.place(self.cell(now), [Span(f"▼ {label}", "bold")])
        for t in ticks if ticks.step < DAY else ():
            ruler.place(self.cell(t), [Span(f"▏{episode.hour(t)[:2]}", "muted")], margin=1)
        return ruler.line()

    def schedule(self, episode: Episode, engineer: int, now: int) -> Line:
        """Each cell shows what holds at its middle."""
        row, half = [BLANK] * self.cells, (self.zoom - 1) // 2
        for start, end, sign in _stretches(episode, engineer, self.start, self.end):
            first, stop = max(self.cell(start + half), 0), min(self.cell(end + half), self.cells)
            if first < stop:
                row[first:stop] = [sign] * (stop - first)
        return self.with_cursor(row, now)

    def with_cursor(self, row: list[Span], now: int) -> Line:
        """The cells with a cursor at `now`, after which they are faint."""
        cursor = self.cell(now)
        if not 0 <= cursor < self.cells:
            return _runs(row, " faint" * (cursor < 0))
        here = row[cursor] if row[cursor].action else Span("│", "bold")
        return [*_runs(row[:cursor], ""), here, *_runs(row[cursor + 1 :], " faint")]


def _runs(row: list[Span], ink: str) -> Line:
    return [
        Span(sign.text * len(list(run)), sign.ink and sign.ink + ink, sign.action)
        for sign, run in groupby(row)
    ]


def _stretches(
    episode: Episode, engineer: int, start: int, end: int
) -> Iterator[tuple[int, int, Span]]:
    """What the engineer does between two times. Later ones go over earlier ones."""
    for opens, closes in episode.windows(engineer, start, end):
        yield opens, closes, _WINDOW
    replay = episode.replay
    numbers = replay.of_engineer[engineer]
    first = max(bisect_left(numbers, episode.seen_by(start - WEEK)) - 1, 0)
    for place in range(first, bisect_left(numbers, episode.seen_by(end))):
        event = replay[numbers[place]]
        if event.kind == HOLD_BEGAN:
            left = replay[numbers[place + 1]].start if place + 1 < len(numbers) else event.end
            yield event.start, left, _HELD
        elif event.kind == DISPATCHED:
            yield event.start, event.end, _LATE if replay.delays[event.trip] else _TRAIN
        else:
            yield event.start, event.end, _VAN
        if event.rested_at != NO_TIME:
            yield event.end, event.rested_at, _LONG_REST if event.rest else _REST
