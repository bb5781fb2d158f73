"""The line, with trains and vans moving on it."""

from cwenv.replay.events import NOBODY, SENT_HOME, Event
from cwtui.app.drawing import signs
from cwtui.app.drawing.table import box
from cwtui.app.drawing.text import Line, Shelf, Span, crop, width_of
from cwtui.app.widgets.canvas import Canvas
from cwtui.app.widgets.cities import cities_shown


class Track(Canvas):
    """Names ride above the rails going right, and below them going left."""

    def draw(self, width: int, height: int) -> list[Line]:
        shown = cities_shown(len(self.episode.cities), self.view.first_city, width)
        if height < 5:
            return [[Span(" "), *line] for line in self._scene(shown, width - 2, height)]
        key = [
            Span("▶ train  ", "driving"),
            Span("▷ van  ", "van"),
            Span("✕ extra board", "uncovered"),
        ]
        scene = self._scene(shown, width - 4, height - 2)
        return box([Span("The line", "bold")], scene, width, height, key)

    def _scene(self, shown: range, width: int, height: int) -> list[Line]:
        rails = Shelf(width)
        above = [Shelf(width) for _ in range((height - 1) // 2)]
        below = [Shelf(width) for _ in range(height // 2)]
        platforms = {}
        for place, city in enumerate(shown):
            name = crop([Span(self.episode.cities[city])], max(width // len(shown) // 2, 1))
            station = [Span(f"[ {''.join(span.text for span in name)} ]", "bold band")]
            x = place * (width - width_of(station)) // (len(shown) - 1)
            rails.place(x, station)
            platforms[city] = x, x + width_of(station)
        trips = self.episode.trips
        for event in self.now.moving():
            origin, destination = trips.origin[event.trip], trips.destination[event.trip]
            if origin not in shown or destination not in shown:
                continue
            rightward = (destination > origin) != (event.kind == SENT_HOME)
            first, last = (
                platforms[min(origin, destination)][1],
                platforms[max(origin, destination)][0] - 1,
            )
            done = min((self.now.t - event.start) / max(event.end - event.start, 1), 1)
            x = first + round((done if rightward else 1 - done) * (last - first))
            head, label = self._vehicle(event, rightward, detailed=width > 110)
            rails.place(x, [head])
            line = [label, Span(" "), head] if rightward else [head, Span(" "), label]
            for shelf in above if rightward else below:
                if shelf.place(x + 1 - width_of(line) if rightward else x, line, margin=1):
                    break
        return [
            *(shelf.line() for shelf in reversed(above)),
            rails.line("═", "frame"),
            *(shelf.line() for shelf in below),
        ]

    def _vehicle(self, event: Event, rightward: bool, detailed: bool) -> tuple[Span, Span]:
        episode = self.episode
        train, action = episode.trip_id(event.trip), f"trip({event.trip})"
        if event.engineer == NOBODY:
            heads, ink, label = "◀▶", "uncovered", f"{signs.UNCOVERED.text} {train}"
        elif event.kind == SENT_HOME:
            heads, ink, label = "◁▷", "van", episode.names[event.engineer] + " van" * detailed
        else:
            heads, ink, label = "◀▶", "driving", episode.names[event.engineer]
            label += f" {train}" * detailed
        return Span(heads[rightward], ink, action), Span(label, ink, action)
