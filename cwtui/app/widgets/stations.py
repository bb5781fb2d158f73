"""The stations of a large network, to move through."""

from cwtui.app.drawing import signs
from cwtui.app.drawing.table import Column, Table, chosen
from cwtui.app.drawing.text import Line, Span
from cwtui.app.playback.order import Order
from cwtui.app.playback.stations import at_stations
from cwtui.app.playback.viewpoint import clamped
from cwtui.app.widgets.canvas import Panel


class Stations(Panel, can_focus=True):
    """Each with its trains over the whole replay, or in a live episode so far."""

    heading = "Stations"

    @property
    def order(self) -> Order:
        return self.view.city_order

    def move(self, rows: int) -> None:
        if listed := self.view.cities():
            place = listed.index(self.view.chosen_city()) + rows
            self.view.city = listed[clamped(place, len(listed))]

    def body(self, width: int, height: int) -> list[Line]:
        self.show_filter()
        listed = self.view.cities()
        if not listed:
            return [[Span("None matches.", "muted")]]
        episode = self.episode
        current = self.view.chosen_city()
        traffic = at_stations(episode)
        name_width = episode.cities.width(4, max(width - 13, 4))
        columns = [
            Column("", name_width),
            Column("Trains", 6, right=True),
            Column(signs.UNCOVERED.text, 4, right=True),
            Column("Crew", 4, right=True, spare=1),
            Column("Links", 5, right=True, spare=2),
        ]
        table = Table(columns, width - 1)
        lines = [[Span(" "), *table.heading()]]
        for row in self.around(listed.index(current), len(listed), height - 1):
            city = listed[row]
            trains, uncovered = traffic[city]
            line = table.row(
                Span(episode.cities.within(name_width)[city], "bold" if city == current else ""),
                Span(f"{trains:,}"),
                Span(f"{uncovered:,}", "uncovered" if uncovered else "muted"),
                Span(f"{len(episode.residents[city]):,}", "muted"),
                Span(f"{len(episode.header.network.neighbours[city])}", "muted"),
            )
            lines.append(chosen(line, width, city == current, f"city({city})"))
        return lines
