"""A row an engineer, with time running across."""

from bisect import bisect_left

from textual import events

from cwenv.support.clock import duration
from cwtui.app.drawing import signs
from cwtui.app.drawing.schedule import BLANK, KEY, Scale
from cwtui.app.drawing.text import Line, Shelf, Span, fit, widest
from cwtui.app.widgets.engineers import EngineerPanel


class Timeline(EngineerPanel):
    """The page turns when the cursor nears its edge. What is still to come is faint."""

    heading = "Timeline"
    _margin = 0
    _scale = Scale(0, 1, 0)

    def body(self, width: int, height: int) -> list[Line]:
        episode, zoom, t = self.episode, self.view.zoom, self.now.t
        self.title.append(Span(f" {duration(zoom)} a cell ", "muted"))
        self.title += [Span("[+]", "accent", "zoom(-1)"), Span("[−]", "accent", "zoom(1)")]
        self._margin = widest(episode.names, 9, 18) + 2
        self._scale = scale = self._page(max(width - self._margin, 1))
        listed = self.listed(height - 3)
        lines = [
            self._row([], self._dates()),
            self._row([], scale.hours(episode, t, episode.hour(t))),
            self._row([Span(" uncovered", "muted")], scale.with_cursor(self._uncovered(), t)),
        ]
        spaced = 2 * len(listed) + 3 <= height
        for engineer, is_chosen in listed:
            lines += [self._row([], scale.with_cursor([BLANK] * scale.cells, t))] * spaced
            name = signs.engineer(episode, engineer, "chosen bold" * is_chosen)
            pointer = Span("▸" if is_chosen else " ", "accent")
            lines.append(self._row([pointer, name], scale.schedule(episode, engineer, t)))
        self.title += [Span(" "), *self.note] if self.note else []
        self.note = KEY
        return lines if listed else lines + self.nobody()

    def _page(self, cells: int) -> Scale:
        zoom = self.view.zoom
        turn, origin = max(cells * 2 // 3, 1) * zoom, self.episode.start // zoom * zoom
        turned = max(self.now.t - origin - cells // 6 * zoom, 0) // turn
        return Scale(origin + turned * turn, zoom, cells)

    def _dates(self) -> Line:
        episode, scale = self.episode, self._scale
        dates = Shelf(scale.cells)
        for t in scale.ticks(episode):
            if episode.hour(t) == "00:00" and scale.cell(t) + 11 <= scale.cells:
                dates.place(scale.cell(t), [Span(f"▏{episode.day(t)}")])
        dates.place(0, [Span(f" {episode.day(scale.start)}", "muted")], margin=1)
        return dates.line()

    def _uncovered(self) -> list[Span]:
        episode, scale, numbers = self.episode, self._scale, self.episode.replay.uncovered
        row = []
        for t in range(scale.start, scale.end, scale.zoom):
            # A trip is marked where it leaves, which is one notice after it is decided.
            place = bisect_left(numbers, episode.seen_by(t - episode.notice - 1))
            stop = episode.seen_by(t + scale.zoom - episode.notice - 1)
            if place < len(numbers) and numbers[place] < stop:
                trip = episode.decided(numbers[place])
                row.append(signs.UNCOVERED._replace(action=f"trip({trip})"))
            else:
                row.append(BLANK)
        return row

    def _row(self, name: Line, cells: Line) -> Line:
        return [*fit(name, self._margin - 1), Span(" "), *cells]

    async def on_click(self, event: events.Click) -> None:
        # Textual also runs the base class's handler, after this one, for names and markers.
        cell = event.x - 2 - self._margin
        if 0 <= cell < self._scale.cells and 0 < event.y < self.size.height - 1:
            self.view.player.seek(self._scale.start + cell * self._scale.zoom)
            self.post_message(self.Changed())
