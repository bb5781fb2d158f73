"""A row an engineer, with time running across."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import groupby

from textual import events

from cwenv.clock import DAY, HOUR, WEEK, duration
from cwenv.files.replay_events import DISPATCH, HOLD, NEVER
from cwtui.drawing import signs
from cwtui.drawing.text import Line, Shelf, Span, fit, widest
from cwtui.widgets.engineers import EngineerPanel

_BLANK = Span(" ")
_WINDOW = Span("─", "on-call")
_TRAIN = Span("▆", "driving")
_LATE = Span("▄", "delayed")
_HELD = Span("═", "held")
_VAN = Span("▒", "van")
_REST = Span("·", "resting")
_LONG_REST = Span("z", "resting")
_KEY = {
    "window": _WINDOW,
    "train": _TRAIN,
    "late": _LATE,
    "held": _HELD,
    "van": _VAN,
    "rest": _REST,
    "long rest": _LONG_REST,
}


class Timeline(EngineerPanel):
    """The page turns when the cursor nears its edge. What is still to come is faint."""

    heading = "Timeline"
    _margin = _start = _cells = 0

    def body(self, width: int, height: int) -> list[Line]:
        episode, zoom = self.episode, self.view.zoom
        self.title.append(Span(f" {duration(zoom)} a cell ", "muted"))
        self.title += [Span("[+]", "accent", "zoom(-1)"), Span("[−]", "accent", "zoom(1)")]
        self._margin = widest(episode.names, 9, 18) + 2
        self._cells = max(width - self._margin, 1)
        turn = max(self._cells * 2 // 3, 1) * zoom
        origin = episode.start // zoom * zoom
        turned = max(self.now.t - origin - self._cells // 6 * zoom, 0) // turn
        self._start = origin + turned * turn
        listed = self.listed(height - 3)
        lines = [*self._ruler(), self._row([Span(" uncovered", "muted")], self._uncovered())]
        spaced = 2 * len(listed) + 3 <= height
        for engineer, is_chosen in listed:
            lines += [self._row([], [_BLANK] * self._cells)] * spaced
            ink = "chosen bold" * is_chosen
            name = [Span("▸" if is_chosen else " ", "accent"), signs.engineer(episode, engineer, ink)]
            lines.append(self._row(name, self._paint(engineer)))
        key = [Span(f"{sign.text * 2} {name} ", sign.ink) for name, sign in _KEY.items()]
        self.title += [Span(" "), *self.note] if self.note else []
        self.note = key
        return lines if listed else lines + self.nobody()

    def _cell(self, t: int) -> int:
        return (t - self._start) // self.view.zoom

    def _ruler(self) -> list[Line]:
        """Dates at each midnight, and below them hours and the present."""
        episode, zoom = self.episode, self.view.zoom
        dates, times = Shelf(self._cells), Shelf(self._cells)
        times.place(self._cell(self.now.t), [Span(f"▼ {episode.hour(self.now.t)}", "bold")])
        step = next((h * HOUR for h in (1, 2, 3, 6, 12) if h * HOUR >= 6 * zoom), DAY)
        first = self._start - (episode.header.horizon.start + self._start) % -step
        for t in range(first, self._start + (self._cells - 3) * zoom, step):
            hour, x = episode.hour(t), self._cell(t)
            if hour == "00:00" and x + 11 <= self._cells:
                dates.place(x, [Span(f"▏{episode.day(t)}")])
            if step < DAY:
                times.place(x, [Span(f"▏{hour[:2]}", "muted")], margin=1)
        dates.place(0, [Span(f" {episode.day(self._start)}", "muted")], margin=1)
        return [[Span(" " * self._margin), *shelf.line()] for shelf in (dates, times)]

    def _uncovered(self) -> list[Span]:
        episode, zoom, numbers = self.episode, self.view.zoom, self.episode.ledger.uncovered
        row = []
        for t in range(self._start, self._start + self._cells * zoom, zoom):
            # A trip is marked where it leaves, which is one notice after it is decided.
            place = bisect_left(numbers, episode.seen_by(t - episode.notice - 1))
            stop = episode.seen_by(t + zoom - episode.notice - 1)
            if place < len(numbers) and numbers[place] < stop:
                trip = episode.decided(numbers[place])
                row.append(signs.UNCOVERED._replace(action=f"trip({trip})"))
            else:
                row.append(_BLANK)
        return row

    def _stretches(self, engineer: int, start: int, end: int) -> Iterator[tuple[int, int, Span]]:
        """What the engineer does between two times. Later ones go over earlier ones."""
        episode, replay = self.episode, self.episode.replay
        for opens, closes in episode.windows(engineer, start, end):
            yield opens, closes, _WINDOW
        numbers = replay.of_engineer[engineer]
        first = max(bisect_left(numbers, episode.seen_by(start - WEEK)) - 1, 0)
        stop = bisect_left(numbers, episode.seen_by(end))
        for place in range(first, stop):
            event = replay[numbers[place]]
            if event.kind == HOLD:
                left = replay[numbers[place + 1]].start if place + 1 < len(numbers) else event.end
                yield event.start, left, _HELD
            elif event.kind == DISPATCH:
                yield event.start, event.end, _LATE if replay.delays[event.trip] else _TRAIN
            else:
                yield event.start, event.end, _VAN
            if event.rested_at != NEVER:
                yield event.end, event.rested_at, _LONG_REST if event.long_rest else _REST

    def _paint(self, engineer: int) -> list[Span]:
        """Each cell shows what holds at its middle."""
        zoom, row = self.view.zoom, [_BLANK] * self._cells
        half = (zoom - 1) // 2
        for start, end, sign in self._stretches(engineer, self._start, self._start + len(row) * zoom):
            first, stop = max(self._cell(start + half), 0), min(self._cell(end + half), len(row))
            if first < stop:
                row[first:stop] = [sign] * (stop - first)
        return row

    def _row(self, name: Line, row: list[Span]) -> Line:
        cursor = self._cell(self.now.t)
        here = row[cursor]._replace(ink=f"{row[cursor].ink} chosen")
        return [
            *fit(name, self._margin - 1),
            Span(" "),
            *_runs(row[:cursor], ""),
            here if row[cursor].action else Span("│", "bold"),
            *_runs(row[cursor + 1 :], " faint"),
        ]

    async def on_click(self, event: events.Click) -> None:
        # Textual also runs the base class's handler, after this one, for names and markers.
        cell = event.x - 2 - self._margin
        if 0 <= cell < self._cells and 0 < event.y < self.size.height - 1:
            self.view.player.seek(self._start + cell * self.view.zoom)
            self.post_message(self.Changed())


def _runs(row: list[Span], ink: str) -> Line:
    return [
        Span(sign.text * len(list(run)), sign.ink and sign.ink + ink, sign.action)
        for sign, run in groupby(row)
    ]
