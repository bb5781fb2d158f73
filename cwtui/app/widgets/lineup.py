"""What is coming, and what has just happened."""

from itertools import islice

from cwenv.replay.events import NOBODY
from cwtui.app.drawing import signs
from cwtui.app.drawing.graphs import hours
from cwtui.app.drawing.table import Column, Table
from cwtui.app.drawing.text import Line, Span, widest
from cwtui.app.playback.reasons import outcome, why_uncovered
from cwtui.app.widgets.canvas import Panel, ScrollingPanel


class Lineup(ScrollingPanel):
    """The coming trains. Its lower edge keeps the latest uncovered one in sight."""

    heading = "Line-up"

    def body(self, width: int, height: int) -> list[Line]:
        now, episode, trips = self.now, self.episode, self.episode.trips
        lineup, delays = now.lineup(), episode.replay.delays
        decided = range(lineup.start, now.decided)
        coming = [trip for trip in decided if trips.departure[trip] + delays[trip] > now.t]
        coming += range(now.decided, lineup.stop)
        ahead = f" {len(coming)} in the next {episode.rules.lineup_hours:g} h"
        self.title.append(Span(ahead, "muted"))
        headed = height > 6
        shown = [coming[row] for row in self.scrolled(None, len(coming), height - headed)]
        if latest := now.latest_uncovered():
            told = f"{episode.trip_id(latest.trip)} ({episode.soon(latest.start, now.t)}) uncovered"
            why = why_uncovered(episode, latest.trip)
            self.note = signs.captioned(signs.UNCOVERED, f"{told}: {why}", f"trip({latest.trip})")
        table = Table(
            [
                Column("Leaves", 6),
                Column("Train", widest(map(episode.trip_id, shown), 5, 14), spare=1),
                Column("Lane", widest(map(episode.lane, shown), 5, width // 3)),
                Column("Length", 6, right=True, spare=2),
                Column("Crew", 14, grows=200),
            ],
            width,
        )
        rows = [
            table.row(
                Span(episode.hour(trips.departure[trip])),
                signs.trip(episode, trip),
                signs.lane(episode, trip, table.widths[2]),
                Span(hours(trips.arrival[trip] - trips.departure[trip]), "muted"),
                self._crew(trip),
            )
            for trip in shown
        ]
        return [table.heading()] * headed + rows if rows else [[Span("No trains.", "muted")]]

    def _crew(self, trip: int) -> Line:
        episode = self.episode
        if trip >= self.now.decided:
            wait = episode.trips.departure[trip] - episode.notice - self.now.t
            return [
                Span(f"call in {hours(wait)}", "muted") if wait > 0 else Span("call now", "bold")
            ]
        event = episode.replay[episode.replay.dispatches[trip]]
        text = why_uncovered(episode, trip) if event.engineer == NOBODY else outcome(episode, event)
        return signs.captioned(signs.of_event(episode, event), text, f"trip({trip})")


class Log(Panel):
    """The latest events, newest first."""

    heading = "Events"

    def body(self, width: int, height: int) -> list[Line]:
        episode = self.episode
        latest = (episode.replay[n] for n in islice(reversed(range(self.now.seen)), height))
        return [
            [Span(f"{episode.weekday(e.t)} {episode.hour(e.t)} ", "muted"), *signs.told(episode, e)]
            for e in latest
        ]
