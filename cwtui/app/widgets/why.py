"""Why a trip went as it did. The trip explained is always the latest one that the clock passed."""

from bisect import bisect_left
from functools import lru_cache

from cwenv.model.bars import Bar
from cwenv.replay.events import NOBODY
from cwenv.support.clock import HOUR, duration
from cwtui.app.drawing import signs
from cwtui.app.drawing.schedule import BLANK, KEY, Scale
from cwtui.app.drawing.table import Column, Table, chosen
from cwtui.app.drawing.text import Line, Span, inked, widest, wrap
from cwtui.app.playback.reasons import RULES, Verdict, outcome, verdicts, why_uncovered
from cwtui.app.playback.viewpoint import Viewpoint
from cwtui.app.widgets.canvas import Panel, ScrollingPanel

_verdicts = lru_cache(maxsize=4)(verdicts)


def _place(view: Viewpoint) -> int:
    """Where the explained trip stands in the list, or -1 before the first."""
    return bisect_left(view.trips(), view.player.now.decided) - 1


class TripList(Panel, can_focus=True):
    heading = "Trips"

    def move(self, rows: int) -> None:
        if listed := self.view.trips():
            trip = listed[min(max(_place(self.view) + rows, 0), len(listed) - 1)]
            self.view.player.stop_at(self.episode.replay.dispatches[trip])

    def body(self, width: int, height: int) -> list[Line]:
        self.show_filter()
        episode, listed, place = self.episode, self.view.trips(), _place(self.view)
        shown = self.around(place, len(listed), height)
        trips = [listed[row] for row in shown]
        table = Table(
            [
                Column("", widest(map(episode.trip_id, trips), 4, 14) + 2),
                Column("", widest(map(episode.lane, trips), 5, 28), spare=1),
                Column("", 10, spare=2),
                Column("", 5),
                Column("", 16, grows=20, spare=3),
            ],
            width - 1,
        )
        rows = []
        for row, trip in zip(shown, trips, strict=True):
            event, faint = episode.replay[episode.replay.dispatches[trip]], " faint" * (row > place)
            sign, leaves = signs.of_event(episode, event), episode.trips.departure[trip]
            ink = sign.ink * (sign is not signs.COVERED) + faint
            line = table.row(
                [Span(f"{sign.text} ", sign.ink + faint), Span(episode.trip_id(trip), ink)],
                inked(signs.lane(episode, trip, table.widths.get(1, 0)), faint),
                Span(episode.day(leaves), "muted" + faint),
                Span(episode.hour(leaves), "muted" + faint),
                Span(outcome(episode, event), ink),
            )
            rows.append(chosen(line, width, row == place, f"trip({trip})"))
        return rows or [[Span("No trip matches." if self.view.filter else "No trips.", "muted")]]


class Explanation(ScrollingPanel):
    heading = "Why"

    def body(self, width: int, height: int) -> list[Line]:
        if (place := _place(self.view)) < 0:
            return [[Span("No trip yet. Press ↓ for the first.", "muted")]]
        episode, trip = self.episode, self.view.trips()[place]
        leaves, arrives = episode.trips.departure[trip], episode.trips.arrival[trip]
        self.title = [Span(f"{episode.trip_id(trip)}  {episode.lane(trip)}", "bold")]
        call, slack = leaves - episode.notice, episode.header.max_delay * HOUR
        plan = f"Leaves {episode.when(leaves)} and takes {duration(arrives - leaves)}."
        latest = f", or by {episode.hour(call + slack)} if it is delayed" * bool(slack)
        found = _verdicts(episode, trip)
        lines = [[Span(plan, "muted")], [Span(f"Call at {episode.hour(call)}{latest}.", "muted")]]
        lines += [*self._ruling(trip, found, width), []]
        table = Table(
            [
                Column("Engineer", widest(episode.names, 6, 18 if width > 60 else 10) + 2),
                Column("Home", widest(episode.cities, 4, 14), spare=1),
                Column("Barred by", 9),
                Column("", 24, grows=4),
                Column("", 24, grows=200, spare=2),
            ],
            width,
        )
        cells = table.widths.get(4, 0)
        zoom = 30 if cells >= 56 else HOUR
        scale = Scale((call // zoom - cells // 2) * zoom, zoom, cells)
        lines.append(table.heading(last=scale.hours(episode, call, "call")))
        self.note = KEY if cells else []
        spaced = cells > 0 and 2 * len(found) + len(lines) <= height
        for row in self.scrolled(trip, len(found), height - len(lines)):
            lines += [table.row([], [], [], [], scale.with_cursor([BLANK] * cells, call))] * spaced
            schedule = scale.schedule(episode, found[row].engineer, call) if cells else []
            lines.append(table.row(*self._verdict(trip, found[row]), schedule))
        return lines

    def _ruling(self, trip: int, found: list[Verdict], width: int) -> list[Line]:
        episode = self.episode
        event = episode.replay[episode.replay.dispatches[trip]]
        able = [verdict.engineer for verdict in found if verdict.bar is Bar.NONE]
        if event.engineer == NOBODY:
            headline = "Uncovered: the extra board drives it"
            cause = why_uncovered(episode, trip)
            missed = trip in episode.replay.misses
            reason = f"Nearest miss: {cause}." if missed else f"{cause[0].upper()}{cause[1:]}."
        else:
            headline = f"Taken by {outcome(episode, event)}"
            if able == [event.engineer]:
                reason = "Nobody else could drive it."
            elif event.engineer in able[1:]:
                reason = f"Chosen over {episode.names[able[0]]}, who was first in calling order."
            else:
                reason = f"First in calling order, of {len(able)} who could drive it."
        sign = signs.of_event(episode, event)
        return [
            signs.captioned(sign._replace(ink=f"{sign.ink} bold"), headline),
            *([Span(f"  {row}", "bold")] for row in wrap(reason, width - 2)),
        ]

    def _verdict(self, trip: int, verdict: Verdict) -> list[Line | Span]:
        episode, engineer = self.episode, verdict.engineer
        miss = episode.replay.misses.get(trip)
        mark, ink, detail = " ", "", verdict.detail
        if engineer == episode.replay.drivers[trip]:
            mark, ink = signs.COVERED.text, "on-call bold"
        elif miss and engineer == miss.engineer:
            mark, ink = "!", "uncovered bold"
        rule_ink = {
            Bar.NONE: "on-call",
            Bar.WINDOW: "muted",
            Bar.BUSY: "driving",
            Bar.REST: "resting",
            Bar.LONG_REST: "resting",
        }.get(verdict.bar, "held")
        return [
            [Span(f"{mark} ", ink), signs.engineer(episode, engineer, ink)],
            Span(episode.cities[episode.header.homes[engineer]], "muted"),
            Span(RULES[verdict.bar], rule_ink),
            Span(detail, ink),
        ]
