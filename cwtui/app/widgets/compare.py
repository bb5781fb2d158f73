"""Two episodes on one clock."""

from bisect import bisect_left

from cwenv.model.kpis import LABELS
from cwtui.app.drawing import signs
from cwtui.app.drawing.graphs import figure
from cwtui.app.drawing.table import Column, Table, chosen
from cwtui.app.drawing.text import Line, Span, fit, spread, widest
from cwtui.app.playback.moment import State
from cwtui.app.playback.reasons import outcome
from cwtui.app.widgets.canvas import Panel

_FEWER_IS_BETTER = ("uncovered", "delayed_trips_per_week", "van_rides", "held_away_hours")
_WHERE_THERE_IS_ROOM = (
    "working_engineers",
    "trips_per_engineer_week",
    "working_hours_per_engineer_week",
    "on_call_hours_per_engineer_week",
)


class Side(Panel):
    """One episode's score against the other's, and who is next in each city."""

    def body(self, width: int, height: int) -> list[Line]:
        now, player = self.now, self.view.player
        other = player.now if now is player.rival_now else player.rival_now
        if other is None:
            return []
        # The title's start is the same on both sides, so its end is what must be kept.
        parts = self.episode.title.split(" · ")
        while len(parts) > 2 and len(" · ".join(parts)) > width - 2:
            del parts[0]
        self.title = [Span(" · ".join(parts), "bold")]
        self.note = [Span(self.episode.sample.partition(":")[0], "muted")]
        lines = []
        for key, extra in zip(_FEWER_IS_BETTER, _WHERE_THERE_IS_ROOM, strict=True):
            ours, theirs = now.kpis[key], other.kpis[key]
            score = [Span(figure(ours), "bold"), Span(" ▾" if ours < theirs else "  ", "on-call")]
            lines.append(spread([Span(LABELS[key])], score, min(width, 40)))
            if width >= 86:
                more = spread([Span(LABELS[extra])], [Span(figure(now.kpis[extra]), "bold")], 42)
                lines[-1] += [Span(" " * 4), *more]
        name_width = widest(self.episode.cities, 1, 10)
        for city, name in list(enumerate(self.episode.cities))[self.view.first_city :][
            : height - 4
        ]:
            queue = now.queue(city)
            first = signs.engineer(self.episode, queue[0].engineer, "on-call") if queue else None
            counts = [
                Span(
                    f" {signs.STATES[state].text} {len(now.in_city(city, state))}",
                    signs.STATES[state].ink,
                )
                for state in (State.ON_CALL, State.HELD, State.RESTING)
            ]
            left = [*fit([Span(name, "bold")], name_width), Span(" next ", "muted")]
            lines.append(spread([*left, first or Span("nobody", "muted")], counts, min(width, 40)))
        return lines


class Differences(Panel, can_focus=True):
    heading = "Where they differ"

    def _place(self) -> int:
        return bisect_left(self.view.player.differences, (self.now.seen,)) - 1

    def move(self, rows: int) -> None:
        if found := self.view.player.differences:
            place = min(max(self._place() + rows, 0), len(found) - 1)
            self.view.player.stop_at(found[place].ours)

    def body(self, width: int, height: int) -> list[Line]:
        episode, rival, found = self.episode, self.view.player.rival, self.view.player.differences
        if rival is None or not found:
            return [[Span("Every decision is the same in both.", "muted")]]
        place = self._place()
        shown = self.around(place, len(found), height - 1)
        trips = [episode.replay[found[row].ours].trip for row in shown]
        table = Table(
            [
                Column("Decided", 16),
                Column("Train", widest(map(episode.trip_id, trips), 5, 14)),
                Column("Lane", widest(map(episode.lane, trips), 5, 28), spare=1),
                Column("Left", 19, grows=16),
                Column("Right", 19, grows=16),
            ],
            width - 1,
        )
        lines = [[Span(" "), *table.heading()]]
        for row in shown:
            ours, theirs = episode.replay[found[row].ours], rival.replay[found[row].theirs]
            line = table.row(
                Span(episode.when(ours.t), "muted"),
                Span(episode.trip_id(ours.trip)),
                signs.lane(episode, ours.trip, table.widths.get(2, 0)),
                signs.captioned(signs.of_event(episode, ours), outcome(episode, ours)),
                signs.captioned(signs.of_event(rival, theirs), outcome(rival, theirs)),
            )
            line = [span._replace(ink=span.ink + " faint" * (row > place)) for span in line]
            lines.append(chosen(line, width, row == place, f"event({found[row].ours})"))
        return lines
