"""The network, with trains and vans moving on it."""

from textual.geometry import Size

from cwenv.replay import events
from cwenv.replay.events import NOBODY, Event
from cwtui.app.drawing import signs
from cwtui.app.drawing.table import box
from cwtui.app.drawing.text import Line, Span, SparseLine, cells, fit, width_of
from cwtui.app.playback.moment import State
from cwtui.app.playback.stations import Schematic, on_link
from cwtui.app.playback.stories import vehicle
from cwtui.app.widgets.canvas import TALL, Canvas

_RAIL = "═"
_BARE_ROWS = 3  # the rails, and a row of names on each side
_FRAMED_ROWS = 7
_DETAILED_WIDTH = 110


class Map(Canvas):
    """A small network whole, or of a large one the chosen station and its links."""

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        plan = self.view.schematic
        rows = _FRAMED_ROWS if viewport.height >= TALL else _BARE_ROWS
        return rows + (len(plan.bypasses) if plan else 0)

    def draw(self, width: int, height: int) -> list[Line]:
        plan = self.view.schematic
        if plan is None:
            return self._station(self.view.chosen_city(), width, height)
        if height - len(plan.bypasses) <= _BARE_ROWS:
            return [[Span(" "), *line] for line in self._whole(plan, width - 2, height)]
        title = "The line" if self.episode.header.network.is_line else "The network"
        scene = self._whole(plan, width - 4, height - 2)
        return box([Span(title, "bold")], scene, width, height, self._legend(width))

    def _legend(self, width: int) -> Line:
        header = self.episode.header
        meanings = [
            (signs.STATES[State.DRIVING], "train"),
            (signs.STATES[State.VAN_HOME], "deadhead"),
        ]
        if header.van_out:
            meanings.append((signs.STATES[State.VAN_OUT], "deadhead out"))
        if header.disruption:
            meanings.append((signs.RELIEVED, "outlawed"))
        return signs.legend([*meanings, (signs.UNCOVERED, "uncovered")], width - 5)[0]

    def _whole(self, plan: Schematic, width: int, height: int) -> list[Line]:
        """Names ride above the rails going right, and below them going left."""
        name_rows = max(height - len(plan.bypasses) - 1, 0)
        above = [SparseLine(width) for _ in range(name_rows // 2)]
        below = [SparseLine(width) for _ in range(name_rows - len(above))]
        rails = SparseLine(width)
        bypasses = [SparseLine(width) for _ in plan.bypasses]
        stations = self._place_stations(plan, rails, width)
        # For each link, from its left city to its right: its row, and its first and last cell.
        tracks: dict[tuple[int, int], tuple[SparseLine, int, int]] = {}
        for left in range(len(plan.cities) - 1):
            one, other = plan.cities[left : left + 2]
            if other in self.episode.header.network.neighbours[one]:
                tracks[one, other] = rails, stations[left].stop, stations[left + 1].start - 1
        for row, spans in enumerate(plan.bypasses):
            for left, right in spans:
                # A lower bypass begins further out, so that it passes around those above it.
                first = stations[left][len(stations[left]) // 2] + 1 - row
                last = stations[right][len(stations[right]) // 2] - 1 + row
                for x, corner in ((first, "╚"), (last, "╝")):
                    bypasses[row].place(x, [Span(corner, "frame")])
                    for passed in (*below, *bypasses[:row]):
                        passed.place(x, [Span("║", "frame")])
                tracks[plan.cities[left], plan.cities[right]] = bypasses[row], first + 1, last - 1
        for event in self.now.moving:
            rightward = (event.origin, event.destination) in tracks
            ends = event.origin, event.destination
            line, first, last = tracks[ends if rightward else (ends[1], ends[0])]
            if line is rails:
                x = self._position(event, first, last, rightward)
                self._beside(event, x, rightward, rails, above if rightward else below)
            else:
                self._on_track(event, line, first, last, rightward)
        for line, first, last in tracks.values():
            line.fill(first, last + 1, Span(_RAIL, "frame"))
        return [line.line() for line in (*reversed(above), rails, *below, *bypasses)]

    def _place_stations(self, plan: Schematic, rails: SparseLine, width: int) -> list[range]:
        """The cells of each."""
        count = len(plan.cities)
        names = self.episode.cities.within(max(width // count // 2, 1))
        stations = []
        for place, city in enumerate(plan.cities):
            label = f"[ {names[city]} ]"
            x = place * (width - cells(label)) // (count - 1)
            rails.place(x, [Span(label, "bold band", f"city({city})")])
            stations.append(range(x, x + cells(label)))
        return stations

    def _station(self, city: int, width: int, height: int) -> list[Line]:
        """The station in the middle, with a link to each neighbour on its left or its right."""
        episode = self.episode
        worst_first = self.view.city_order.name == "worst"

        def weight(other: int) -> tuple[int, int]:
            traffic = on_link(episode, city, other)
            return traffic.uncovered if worst_first else 0, traffic.trains

        neighbours = sorted(episode.header.network.neighbours[city], key=weight, reverse=True)
        room = max(height - 2, 1)
        shown = neighbours[: 2 * room]
        gap = 2 if len(shown) < room else 1
        rows = max((len(shown) + 1) // 2 - 1, 0) * gap + 1
        name = episode.cities.within(max(width // 6, 1))[city]
        side = max((width - 4 - cells(name) - 4) // 2, 1)
        scene: list[Line] = [[] for _ in range((room - rows) // 2)]
        for row in range(rows):
            pair = [] if row % gap else shown[row // gap * 2 :][:2]
            left = self._link(city, pair[0], side, on_left=True) if pair else [Span(" " * side)]
            right = self._link(city, pair[1], side, on_left=False) if len(pair) > 1 else []
            middle = name if row == (rows - 1) // 2 else " " * cells(name)
            station = f"{'╡' if pair else '│'} {middle} {'╞' if right else '│'}"
            scene.append([*left, Span(station, "bold band"), *right])
        links = f"{len(neighbours)} link{'' if len(neighbours) == 1 else 's'}"
        if len(shown) < len(neighbours):
            links = f"the {len(shown)} {'worst' if worst_first else 'busiest'} of {links}"
        title = [Span(episode.cities[city], "bold"), Span(f" {links}", "muted")]
        return box(title, scene, width, height, self._legend(width))

    def _link(self, city: int, other: int, width: int, *, on_left: bool) -> Line:
        episode = self.episode
        name_width = episode.cities.width(1, max(width // 3, 1))
        name = Span(episode.cities.within(name_width)[other], "", f"city({other})")
        uncovered = on_link(episode, city, other).uncovered
        missed = Span(f"{signs.UNCOVERED.text}{uncovered}" if uncovered else "", "uncovered")
        label = [*fit([name], name_width + 1), *fit([missed], 4)]
        if not on_left:
            label = [*fit([missed], 4, right=True), Span(" "), *fit([name], name_width)]
        length = max(width - width_of(label), 1)
        track = SparseLine(length)
        for event in self.now.moving:
            if {event.origin, event.destination} == {city, other}:
                self._on_track(event, track, 0, length - 1, (event.origin == other) == on_left)
        track.fill(0, length, Span(_RAIL, "frame"))
        return [*label, *track.line()] if on_left else [*track.line(), *label]

    def _position(self, event: Event, first: int, last: int, rightward: bool) -> int:
        done = min((self.now.t - event.start) / max(event.end - event.start, 1), 1)
        return first + round((done if rightward else 1 - done) * (last - first))

    def _beside(
        self, event: Event, x: int, rightward: bool, rails: SparseLine, rows: list[SparseLine]
    ) -> None:
        head, labelled = self._vehicle(event, rightward)
        rails.place(x, [head])
        for row in rows:
            if row.place(x + 1 - width_of(labelled) if rightward else x, labelled, margin=1):
                return

    def _on_track(
        self, event: Event, track: SparseLine, first: int, last: int, rightward: bool
    ) -> None:
        """With its name behind it, if there is room."""
        head, labelled = self._vehicle(event, rightward)
        x = self._position(event, first, last, rightward)
        start = x + 1 - width_of(labelled) if rightward else x
        fits = first <= start and start + width_of(labelled) <= last + 1
        if not (fits and track.place(start, labelled)):
            track.place(x, [head])

    def _vehicle(self, event: Event, rightward: bool) -> tuple[Span, Line]:
        """Its head alone, and with its name."""
        episode = self.episode
        sign = signs.of_event(episode, event)
        train = event.kind in (events.DISPATCHED, events.ARRIVED)
        if event.engineer == NOBODY:
            text = f"{sign.text} {episode.trip_id(event.trip)}"
        else:
            text = episode.names[event.engineer]
            if event.kind in (events.POSITIONED, events.RELIEVED):
                text = f"{sign.text} {text}"
            if self.size.width > _DETAILED_WIDTH:
                text += f" {vehicle(episode, event)}"
        ink = "driving" if train and event.engineer != NOBODY else sign.ink
        action = f"trip({event.trip})"
        head = Span(("◀▶" if train else "◁▷")[rightward], ink, action)
        label = Span(text, ink, action)
        return head, [label, Span(" "), head] if rightward else [head, Span(" "), label]
