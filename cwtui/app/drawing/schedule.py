"""An engineer's windows, duties, rests and absences, as a row of cells."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from cwenv.model.calendar import DAY_OFF, DAY_ON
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
_CHANGED_WINDOW = Span("━", "accent bold")
_CHANGED_TO_OFF = Span("╌", "accent bold")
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
    events.RECREWED: signs.STATES[State.RECREWING],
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
        (_VAN_HOME, "deadhead"),
        (_REST, "rest"),
        (_LONG_REST, "long rest"),
    ]
    if header.roster.changes:
        found += [(_CHANGED_WINDOW, "changed window"), (_CHANGED_TO_OFF, "changed to off")]
    if header.has_extra_board:
        found += [(_DUTIES[events.RECREWED], "recrew"), (signs.UNFILLED, "unfilled")]
    if header.van_out:
        found.append((_VAN_OUT, "deadhead out"))
    if header.keep_days_off or header.has_extra_board:
        found.append((_BREAK, "rest days"))
    if header.disruption:
        found.append((signs.RELIEVED, "outlawed"))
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

    @property
    def tick_step(self) -> int:
        return next((h * HOUR for h in (1, 2, 3, 6, 12) if h * HOUR >= 6 * self.zoom), DAY)

    def ticks(self, episode: Episode) -> list[int]:
        """Round hours, or midnights, far enough apart to be labelled."""
        start = episode.wall(self.start)
        end = episode.wall(self.end - 3 * self.zoom)
        walls = range(start - start % -self.tick_step, end, self.tick_step)
        return [episode.from_wall(wall) for wall in walls]

    def hours(self, episode: Episode, now: int, label: str) -> Line:
        """An axis of hours, on which a label points at `now`."""
        axis = SparseLine(self.cells)
        if label:
            axis.place(self.cell(now), [Span(f"▼ {label}", "bold")])
        for t in self.ticks(episode) if self.tick_step < DAY else ():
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
        for day in header.days(engineer, self.start, self.end):
            if header.absences and (absence := header.absence(engineer, day.begins, known_by)):
                yield day.begins, day.ends, _ABSENCES[absence.kind]
            elif day.rostered == DAY_ON:
                yield day.begins, day.closes, _CHANGED_WINDOW if day.changed else _WINDOW
            elif day.changed:
                yield day.begins, day.ends, _CHANGED_TO_OFF
            elif day.rostered == DAY_OFF and header.keeps_breaks(engineer):
                yield day.begins, day.ends, _BREAK

    def _work(self, episode: Episode, engineer: int) -> Iterator[Stretch]:
        replay = episode.replay
        numbers = replay.of_engineer[engineer]
        # Of the events before the scale, only the last few can reach into it.
        first = max(bisect_left(numbers, episode.seen_by(self.start)) - 3, 0)
        for number in numbers[first : bisect_left(numbers, episode.seen_by(self.end))]:
            event = replay[number]
            if event.kind != events.ARRIVED or number < replay.logged:
                yield event.start, duty_end(episode, number), _sign(event)
            if event.rested_at != NO_TIME:
                yield event.end, event.rested_at, _RESTS[event.rest]


def duty_end(episode: Episode, number: int, seen: int = events.NO_EVENT) -> int:
    """When a train, hold or van really ended, or is to end, as the first `seen` events tell."""
    event = episode.replay[number]
    following = episode.replay.after(event.engineer, number, seen)
    if following and event.kind == events.HOLD_BEGAN:
        return following.start
    if following and following.t > event.t and following.kind in (events.ARRIVED, events.RELIEVED):
        return following.t
    return event.end


def _sign(event: Event) -> Span:
    if event.kind in _DUTIES:
        return _DUTIES[event.kind]
    return _DELAYED if event.delay else _TRAIN


def _runs(row: list[Span], ink: str) -> Line:
    return [
        Span(sign.text * len(list(run)), sign.ink and sign.ink + ink, sign.action)
        for sign, run in groupby(row)
    ]
