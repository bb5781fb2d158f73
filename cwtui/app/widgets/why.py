"""Why a trip went as it did. The trip explained is always the latest one that the clock passed."""

from functools import lru_cache

from cwenv.model.bars import Bar
from cwenv.model.trips import CANCELLED
from cwenv.replay.events import NOBODY
from cwenv.support.clock import HOUR
from cwtui.app.drawing import signs
from cwtui.app.drawing.schedule import BLANK, Scale, meanings
from cwtui.app.drawing.table import Column, Table, chosen
from cwtui.app.drawing.text import Line, Span, inked, widest, wrap
from cwtui.app.playback import trip_story
from cwtui.app.playback.eligibility import BAR_NAMES, Eligibility, eligibility
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.names import shortened
from cwtui.app.playback.order import Order
from cwtui.app.playback.stories import outcome
from cwtui.app.playback.viewpoint import clamped
from cwtui.app.widgets.canvas import Panel, ScrollingPanel

_eligibility = lru_cache(maxsize=4)(eligibility)
_ROOM_FOR_DATES = 46
_BAR_INKS = {
    Bar.NONE: "on-call",
    Bar.WINDOW: "muted",
    Bar.NOT_QUALIFIED: "muted",
    Bar.BUSY: "driving",
    Bar.REST: "resting",
    Bar.LONG_REST: "resting",
    Bar.BREAK: "called",
    Bar.ABSENT: "absent",
    Bar.IN_VAN: "van",
}


def _outcome(episode: Episode, trip: int) -> tuple[Span, str]:
    if episode.trips.status[trip] == CANCELLED:
        return signs.CANCELLED_TRAIN, "cancelled"
    event = episode.replay[episode.replay.dispatch_of[trip]]
    if trip in episode.relieved:
        return signs.RELIEVED, f"{outcome(episode, event)}, outlawed"
    return signs.of_event(episode, event), outcome(episode, event)


class Trips(Panel, can_focus=True):
    heading = "Trips"

    @property
    def order(self) -> Order:
        return self.view.trip_order

    def move(self, rows: int) -> None:
        if listed := self.view.trips():
            self.view.go_to_trip(listed.places[clamped(self.view.trip_row() + rows, len(listed))])

    def body(self, width: int, height: int) -> list[Line]:
        self.show_filter()
        episode = self.episode
        listed = self.view.trips()
        if not listed:
            return [[Span("No trip matches." if self.view.filter else "No trips.", "muted")]]
        current = self.view.trip_row()
        rows = self.around(current, len(listed), height)
        ids = [episode.trip_id(listed.trip(row)) for row in rows]
        ids = shortened(ids, widest(ids, 4, min(14, width - 13)))
        columns = [
            Column("", widest(ids, 4, 14) + 2),
            Column("", signs.lane_width(episode, 27), spare=1),
            Column("", 17 if width >= _ROOM_FOR_DATES else 10),
            Column("", 12, grows=24, spare=2),
        ]
        table = Table(columns, width - 1)
        passed = episode.settled.count_by(self.now.t, self.now.seen)
        lines = []
        for row, name in zip(rows, ids, strict=True):
            trip = listed.trip(row)
            line = self._row(table, trip, name)
            if listed.places[row] >= passed:
                line = inked(line, "faint")
            lines.append(chosen(line, width, row == current, f"trip({trip})"))
        return lines

    def _row(self, table: Table, trip: int, name: str) -> Line:
        episode = self.episode
        shown = episode.trains.shown(trip, None)
        dated = table.widths[2] > 10
        day = episode.day(shown.departure).ljust(10) if dated else episode.weekday(shown.departure)
        sign, words = _outcome(episode, trip)
        ink = "" if sign is signs.COVERED else sign.ink
        return table.row(
            [Span(f"{sign.text} ", sign.ink), Span(name, ink)],
            signs.lane(episode, episode.ends(trip), table.widths.get(1, 5)),
            [Span(f"{day} {episode.hour(shown.departure)}", "muted"), signs.of_change(shown)],
            Span(words, ink),
        )


class Explanation(ScrollingPanel):
    heading = "Why"

    def body(self, width: int, height: int) -> list[Line]:
        if (row := self.view.trip_row()) < 0:
            return [[Span("No trip yet. Press ↓ for the first.", "muted")]]
        episode = self.episode
        trip = self.view.trips().trip(row)
        self.title = [Span(f"{episode.train(trip)}  {episode.lane(trip)}", "bold")]
        sign = _outcome(episode, trip)[0]
        headline, reason = trip_story.decision(episode, trip)
        lines = [
            *_paragraph(trip_story.plan(episode, trip), width, "muted"),
            signs.captioned(sign._replace(ink=f"{sign.ink} bold"), headline),
            *_paragraph(reason, width, "bold", indent="  "),
            *_paragraph(trip_story.aftermath(episode, trip), width, "", indent="  "),
        ]
        if episode.trips.status[trip] == CANCELLED or not _eligibility(episode, trip):
            return lines
        return [*lines, [], *self._engineers(trip, width, height - len(lines) - 1)]

    def _engineers(self, trip: int, width: int, height: int) -> list[Line]:
        episode = self.episode
        found = _eligibility(episode, trip)
        name_width = episode.names.width(6, 18 if width > 60 else 10) + 2
        columns = [
            Column("Engineer", name_width),
            Column("Home", episode.cities.width(4, 14), spare=1),
            Column("Barred by", 9),
            Column("", min(28, max(width - name_width - 11, 8)), grows=4),
            Column("", 24, grows=200, spare=2),
        ]
        table = Table(columns, width)
        cells = table.widths.get(4, 0)
        zoom = 30 if cells >= 56 else HOUR
        call = episode.replay.times[episode.replay.dispatch_of[trip]]
        scale = Scale((call // zoom - cells // 2) * zoom, zoom, cells)
        lines = [table.heading(last=scale.hours(episode, call, "call"))]
        legend = signs.legend(meanings(episode.header), width) if cells else []
        rows = height - len(lines) - len(legend)
        for row in self.scrolled(trip, len(found), rows):
            if cells and 2 * len(found) <= rows:
                lines.append(table.row([], [], [], [], scale.with_cursor([BLANK] * cells, call)))
            schedule = scale.schedule(episode, found[row].engineer, call) if cells else []
            lines.append(table.row(*self._engineer(table, trip, found[row]), schedule))
        return lines + [[] for _ in range(height - len(legend) - len(lines))] + legend

    def _engineer(self, table: Table, trip: int, one: Eligibility) -> list[Line | Span]:
        episode = self.episode
        miss = episode.replay.misses.get(trip)
        mark = Span("  ")
        if one.engineer == episode.replay.drivers[trip]:
            mark = Span(f"{signs.COVERED.text} ", "on-call bold")
        elif one.engineer == (miss.engineer if miss else NOBODY):
            mark = Span(f"{signs.NEAREST.text} ", "uncovered bold")
        homes = episode.cities.within(table.widths.get(1, 1))
        return [
            [mark, signs.engineer(episode, one.engineer, table.widths[0] - 2, mark.ink)],
            Span(homes[episode.header.homes[one.engineer]], "muted"),
            Span(BAR_NAMES[one.bar], _BAR_INKS.get(one.bar, "held")),
            Span(one.detail, mark.ink),
        ]


def _paragraph(text: str, width: int, ink: str, indent: str = "") -> list[Line]:
    return [[Span(indent + row, ink)] for row in wrap(text, width - len(indent))]
