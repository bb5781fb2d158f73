"""An engineer's windows, duties, rests and absences, as a row of cells."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from cwenv.replay import events
from cwenv.replay.events import NO_TIME, Event
from cwenv.replay.header import Header
from cwenv.support.clock import DAY, HOUR
from cwtui.app.drawing import signs
from cwtui.app.drawing.text import Line, Span, SparseLine
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.moment import State

BLANK = Span(" ")
_WINDOW = Span("─", "on-call")
_TRAIN = Span("▆", "driving")
_DELAYED = Span("▄", "delayed")
_HELD = Span("═", "held")
_VAN_HOME = Span("▒", "van")
_VAN_OUT = signs.STATES[State.VAN_OUT]
_REST = Span("·", "resting")
_LONG_REST = Span("z", "resting")
_BREAK = signs.STATES[State.BREAK]
_ABSENCES = {"leave": signs.STATES[State.LEAVE], "sick": signs.STATES[State.SICK]}
_RESTS = {events.USUAL_REST: _REST, events.LONG_REST: _LONG_REST, events.LATE_BREAK: _BREAK}
_DUTIES = {
    events.POSITIONED: _VAN_OUT,
    events.RELIEVED: signs.RELIEVED,
    events.HOLD_BEGAN: _HELD,
    events.SENT_HOME: _VAN_HOME,
}

Stretch = tuple[int, int, Span]


def meanings(header: Header) -> list[tuple[Span, str]]:
    """The signs that a schedule can hold under the episode's options."""
    found = [
        (_WINDOW, "window"),
        (_TRAIN, "train"),
        (_DELAYED, "delayed"),
        (_HELD, "held"),
        (_VAN_HOME, "van home"),
        (_REST, "rest"),
        (_LONG_REST, "long rest"),
    ]
    if header.van_out:
        found.append((_VAN_OUT, "van out"))
    if header.keep_days_off:
        found.append((_BREAK, "break"))
    if header.disruption:
        found.append((signs.RELIEVED, "relief"))
        found += [(sign, kind) for kind, sign in _ABSENCES.items()]
    return found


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
        """An axis of hours, on which a label points at `now`."""
        axis = SparseLine(self.cells)
        ticks = self.ticks(episode)
        if label:
            axis.place(self.cell(now), [Span(f"▼ {label}", "bold")])
        for t in ticks if ticks.step < DAY else ():
            axis.place(self.cell(t), [Span(f"▏{episode.hour(t)[:2]}", "muted")], margin=1)
        return axis.line()

    def schedule(self, episode: Episode, engineer: int, now: int) -> Line:
        """Each cell shows what holds at its middle. Later stretches go over earlier ones."""
        row = [BLANK] * self.cells
        half = (self.zoom - 1) // 2
        for start, end, sign in (
            *self._days(episode, engineer, now),
            *self._work(episode, engineer),
        ):
            first = max(self.cell(start + half), 0)
            stop = min(self.cell(end + half), self.cells)
            if first < stop:
                row[first:stop] = [sign] * (stop - first)
        return self.with_cursor(row, now)

    def with_cursor(self, row: list[Span], now: int) -> Line:
        """The cells with a cursor at `now`, after which they are faint."""
        cursor = self.cell(now)
        if not 0 <= cursor < self.cells:
            return _runs(row, " faint" if cursor < 0 else "")
        here = row[cursor] if row[cursor].action else Span("│", "bold")
        return [*_runs(row[:cursor], ""), here, *_runs(row[cursor + 1 :], " faint")]

    def _days(self, episode: Episode, engineer: int, now: int) -> Iterator[Stretch]:
        header = episode.header
        known_by = episode.known_by(now)
        for opens, closes in header.windows(engineer, self.start, self.end, known_by):
            yield opens, closes, _WINDOW
        if not (header.absences or header.keep_days_off):
            return
        for day in range(header.day_start(engineer, self.start), self.end, DAY):
            if absence := header.absence(engineer, day, known_by):
                yield day, day + DAY, _ABSENCES[absence.kind]
            elif header.keep_days_off and header.is_day_off(engineer, day):
                yield day, day + DAY, _BREAK

    def _work(self, episode: Episode, engineer: int) -> Iterator[Stretch]:
        replay = episode.replay
        numbers = replay.of_engineer[engineer]
        # Of the events before the scale, only the last few can reach into it.
        first = max(bisect_left(numbers, episode.seen_by(self.start)) - 3, 0)
        for number in numbers[first : bisect_left(numbers, episode.seen_by(self.end))]:
            event = replay[number]
            if event.kind != events.ARRIVED:
                yield event.start, duty_end(episode, number), _sign(episode, event)
            if event.rested_at != NO_TIME:
                yield event.end, event.rested_at, _RESTS[event.rest]


def duty_end(episode: Episode, number: int, seen: int = events.NO_EVENT) -> int:
    """When a train, hold or van really ended, or is to end, as the first `seen` events tell."""
    event = episode.replay[number]
    following = episode.replay.after(event.engineer, number, seen)
    if following and event.kind == events.HOLD_BEGAN:
        return following.start
    if following and following.kind in (events.ARRIVED, events.RELIEVED):
        return following.t
    return event.end


def _sign(episode: Episode, event: Event) -> Span:
    if event.kind in _DUTIES:
        return _DUTIES[event.kind]
    return _DELAYED if episode.replay.delays[event.trip] else _TRAIN


def _runs(row: list[Span], ink: str) -> Line:
    return [
        Span(sign.text * len(list(run)), sign.ink and sign.ink + ink, sign.action)
        for sign, run in groupby(row)
    ]
