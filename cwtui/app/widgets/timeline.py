"""A row an engineer, with time running across."""

from bisect import bisect_left

from textual import events

from cwenv.support.clock import DAY, HOUR, duration
from cwtui.app.drawing import signs
from cwtui.app.drawing.schedule import BLANK, Scale, meanings
from cwtui.app.drawing.text import Line, Span, SparseLine, fit
from cwtui.app.widgets.engineers import EngineerPanel

# Where one cell has several trains, the first of these shows.
_CHANGES = (signs.CANCELLED_TRAIN, signs.EXTRA_TRAIN, signs.LATE, signs.EARLY)


class Timeline(EngineerPanel):
    """The page turns when the cursor nears its edge. What is still to come is faint."""

    heading = "Timeline"
    _margin = 0
    _scale = Scale(0, 1, 0)
    _last_row = 0

    def body(self, width: int, height: int) -> list[Line]:
        episode = self.episode
        t = self.now.t
        self.title += [
            Span(f" {duration(self.view.zoom)} a cell ", "muted"),
            Span("[z in]", "accent", "zoom(-1)"),
            Span("[Z out]", "accent", "zoom(1)"),
        ]
        name_width = episode.names.width(9, 18)
        self._margin = name_width + 2
        self._scale = scale = self._page(max(width - self._margin, 1))
        lines = [
            self._row([], self._dates()),
            self._row([], scale.hours(episode, t, episode.hour(t))),
            self._row([Span(" uncovered", "muted")], scale.with_cursor(self._uncovered(), t)),
        ]
        explained = meanings(episode.header)
        if episode.header.disruption:
            changes = scale.with_cursor(self._changes(), t)
            lines.append(self._row([Span(" changes", "muted")], changes))
            explained += signs.CHANGES.items()
        legend = signs.legend(explained, width)
        rows = height - len(lines) - len(legend)
        listed = self.listed(rows)
        for engineer, is_chosen in listed:
            if 2 * len(listed) <= rows:
                lines.append(self._row([], scale.with_cursor([BLANK] * scale.cells, t)))
            name = signs.engineer(episode, engineer, name_width, "chosen bold" if is_chosen else "")
            pointer = Span("▸" if is_chosen else " ", "accent")
            lines.append(self._row([pointer, name], scale.schedule(episode, engineer, t)))
        if not listed:
            lines += self.nobody()
        self._last_row = height - len(legend)
        return lines + [[] for _ in range(self._last_row - len(lines))] + legend

    def _page(self, cells: int) -> Scale:
        zoom = self.view.zoom
        turn = max(cells * 2 // 3, 1) * zoom
        origin = self.episode.start // zoom * zoom
        turned = max(self.now.t - origin - cells // 6 * zoom, 0) // turn
        return Scale(origin + turned * turn, zoom, cells)

    def _dates(self) -> Line:
        episode = self.episode
        scale = self._scale
        dates = SparseLine(scale.cells)
        for t in scale.ticks(episode):
            label = f"▏{episode.day(t)}"
            if episode.wall(t) % DAY == 0 and scale.cell(t) + 11 <= scale.cells:
                dates.place(scale.cell(t), [Span(label)])
        dates.place(0, [Span(f" {episode.day(scale.start)}", "muted")], margin=1)
        return dates.line()

    def _uncovered(self) -> list[Span]:
        """Each is marked where it leaves, which is one notice after it is decided."""
        episode = self.episode
        scale = self._scale
        numbers = episode.replay.uncovered
        row = []
        for t in range(scale.start - episode.notice, scale.end - episode.notice, scale.zoom):
            place = bisect_left(numbers, episode.seen_by(t - 1))
            if place < len(numbers) and numbers[place] < episode.seen_by(t + scale.zoom - 1):
                event = episode.replay[numbers[place]]
                row.append(signs.of_event(episode, event)._replace(action=f"trip({event.trip})"))
            else:
                row.append(BLANK)
        for number in episode.replay.unfilled:  # with the reliefs, and over any other sign
            job = episode.replay[number]
            if 0 <= (cell := scale.cell(job.t + episode.notice)) < scale.cells:
                row[cell] = signs.UNFILLED._replace(action=f"trip({job.trip})")
        return row

    def _changes(self) -> list[Span]:
        """Trains that are cancelled, extra, or an hour or more from their plan."""
        episode = self.episode
        scale = self._scale
        known_by = episode.known_by(self.now.t)
        end = scale.end
        if known_by is not None:
            end = min(end, known_by + round(episode.rules.lineup_hours * HOUR))
        marks = [
            (signs.of_change(shown), shown)
            for shown in episode.trains.between(scale.start, end, known_by)
            if shown.status or abs(shown.late) >= HOUR
        ]
        row = [BLANK] * scale.cells
        for sign, shown in sorted(marks, key=lambda mark: -_CHANGES.index(mark[0])):
            row[scale.cell(shown.departure)] = sign._replace(action=f"trip({shown.trip})")
        return row

    def _row(self, name: Line, cells: Line) -> Line:
        return [*fit(name, self._margin - 1), Span(" "), *cells]

    async def on_click(self, event: events.Click) -> None:
        # Textual also runs the base class's handler, after this one, for names and markers.
        cell = event.x - 2 - self._margin
        if 0 <= cell < self._scale.cells and 0 < event.y <= self._last_row:
            self.view.player.seek(self._scale.start + cell * self._scale.zoom)
            self.post_message(self.Changed())
