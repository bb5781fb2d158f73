"""Two episodes on one clock."""

from bisect import bisect_left
from collections.abc import Callable

from cwenv.replay.events import NOBODY, Event
from cwtui.app.drawing import signs
from cwtui.app.drawing.graphs import figure
from cwtui.app.drawing.table import Column, Table, chosen
from cwtui.app.drawing.text import Line, Span, fit, inked, spread, widest
from cwtui.app.playback.differences import Difference, side_names
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.moment import Moment, State
from cwtui.app.playback.names import shortened
from cwtui.app.playback.order import Order, SortKey
from cwtui.app.playback.stories import outcome
from cwtui.app.playback.viewpoint import clamped
from cwtui.app.widgets.canvas import Canvas, Panel

_KEYS = ("uncovered", "delayed_trips_per_week", "van_rides", "cost")
_KEYS_WHERE_THERE_IS_ROOM = (
    "days_off_kept_pct",
    "held_away_hours",
    "start_shift_hours",
    "on_call_hours_per_engineer_week",
)
_DAYS_OFF_KEPT = "days_off_kept_pct"
_BETTER = Span("★", "on-call")
_COUNTED = (State.ON_CALL, State.HELD, State.RESTING)
_COLUMN = 40


class Side(Panel):
    """One episode's score against the other's, and who is next in each city."""

    def body(self, width: int, height: int) -> list[Line]:
        now = self.now
        player = self.view.player
        other = player.now if now is player.rival_now else player.rival_now
        if other is None or player.rival is None:
            return []
        names = shortened(side_names(player.episode, player.rival), width - 2)
        self.title = [Span(names[now is player.rival_now], "bold")]
        self.note = [Span(self.episode.sample_in_brief, "muted")]
        if (crew := len(self.episode.names)) != len(other.episode.names):
            self.note.insert(0, Span(f"crew of {crew:,} · ", "bold"))
        lines = [_score(key, now, other, min(width, _COLUMN)) for key in _KEYS]
        if width >= 2 * _COLUMN + 4:
            for line, key in zip(lines, _KEYS_WHERE_THERE_IS_ROOM, strict=True):
                line += [Span(" " * 4), *_score(key, now, other, _COLUMN)]
        listed = self.view.cities()
        first = listed.index(city) if (city := self.view.chosen_city()) in listed else 0
        rows = max(height - len(lines), 0)
        first = max(min(first, len(listed) - rows), 0)
        for city in listed[first : first + rows]:
            lines.append(self._city(city, min(width, _COLUMN)))
        return lines

    def _city(self, city: int, width: int) -> Line:
        now = self.now
        episode = self.episode
        name_width = episode.cities.width(1, 8)
        name = fit([Span(episode.cities.within(name_width)[city], "bold")], name_width)
        first = Span("nobody", "muted")
        if queue := now.queue(city):
            first = signs.engineer(episode, queue[0].engineer, width - name_width - 20, "on-call")
        counts = []
        for state in _COUNTED:
            counts += [
                Span(" "),
                *signs.captioned(signs.STATES[state], str(len(now.in_city(city, state)))),
            ]
        return spread([*name, Span(" next ", "muted"), first], counts, width)


def _score(key: str, now: Moment, other: Moment, width: int) -> Line:
    shown = figure(now.kpis[key])
    if key == _DAYS_OFF_KEPT and not now.episode.has_days_off:
        shown = "none given"
    better = _merit(key, now) > _merit(key, other)
    score = [Span(f"{shown} ", "bold"), _BETTER if better else Span(" ")]
    return spread([Span(now.episode.kpi_name(key))], score, width)


def _merit(key: str, now: Moment) -> float:
    value = round(now.kpis[key], 2)
    if key != _DAYS_OFF_KEPT:
        return -value
    return value if now.episode.has_days_off else 0


class CompareLegend(Canvas):
    def draw(self, width: int, height: int) -> list[Line]:
        meanings = [(_BETTER, "better")]
        meanings += [(signs.STATES[state], state.value) for state in _COUNTED]
        meanings += [(signs.COVERED, "covered"), (signs.DELAYED, "delayed")]
        meanings += [(signs.UNCOVERED, "uncovered")]
        if width >= 90:
            meanings.append((signs.STATES[State.VAN_HOME], "deadhead"))
        return [[Span(" "), *signs.legend(meanings, width - 1)[0]]]


class Differences(Panel, can_focus=True):
    heading = "Where they differ"
    _sorted: tuple[object, list[Difference]] = (None, [])

    @property
    def order(self) -> Order:
        return self.view.difference_order

    def _listed(self) -> list[Difference]:
        player = self.view.player
        episode = player.episode
        rival = player.rival or episode

        def both_alike(one: Difference) -> bool:
            ours = episode.replay[one.ours].engineer
            theirs = rival.replay[one.theirs].engineer
            return (ours == NOBODY) == (theirs == NOBODY)

        keys: dict[str, Callable[[Difference], SortKey]] = {
            "by lane": lambda one: episode.lane(episode.replay[one.ours].trip),
            "coverage first": both_alike,
        }
        if self._sorted[0] != (key := (episode, rival, self.order.label)):
            self._sorted = key, self.order.sort(player.differences, keys)
        return self._sorted[1]

    def _row(self) -> int:
        """Of the latest difference that the clock has passed, or -1."""
        found = self.view.player.differences
        latest = bisect_left(found, (self.now.seen,)) - 1
        return latest if latest < 0 or self.order.is_usual else self._listed().index(found[latest])

    def move(self, rows: int) -> None:
        if listed := self._listed():
            self.view.player.stop_at(listed[clamped(self._row() + rows, len(listed))].ours)

    def body(self, width: int, height: int) -> list[Line]:
        episode = self.episode
        rival = self.view.player.rival
        listed = self._listed()
        if rival is None or not listed:
            return [[Span("Every decision is the same in both.", "muted")]]
        current = self._row()
        rows = self.around(current, len(listed), height - 1)
        ids = [episode.trip_id(episode.replay[listed[row].ours].trip) for row in rows]
        ids = shortened(ids, widest(ids, 5, 14))
        columns = [
            Column("Decided", 16),
            Column("Train", widest(ids, 5, 14)),
            Column("Lane", signs.lane_width(episode, 27), spare=1),
            *(Column(name, 19, grows=16) for name in shortened(side_names(episode, rival), 19)),
        ]
        table = Table(columns, width - 1)
        lines = [[Span(" "), *table.heading()]]
        for row, name in zip(rows, ids, strict=True):
            number = listed[row].ours
            ours = episode.replay[number]
            line = table.row(
                Span(episode.when(ours.t), "muted"),
                Span(name),
                signs.lane(episode, episode.ends(ours.trip), table.widths.get(2, 5)),
                _decided(episode, ours),
                _decided(rival, rival.replay[listed[row].theirs]),
            )
            if number >= self.now.seen:
                line = inked(line, "faint")
            lines.append(chosen(line, width, row == current, f"event({number})"))
        return lines


def _decided(episode: Episode, event: Event) -> Line:
    return signs.captioned(signs.of_event(episode, event), outcome(episode, event))
