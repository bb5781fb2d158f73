"""What is coming, and what has just happened."""

from collections.abc import Callable
from heapq import merge
from itertools import islice

from cwenv.model.trips import CANCELLED
from cwenv.replay.events import NOBODY
from cwtui.app.drawing import signs
from cwtui.app.drawing.graphs import hours
from cwtui.app.drawing.table import Column, Table
from cwtui.app.drawing.text import Line, Span, widest
from cwtui.app.playback.moment import Moment, State
from cwtui.app.playback.names import shortened
from cwtui.app.playback.order import Order, SortKey
from cwtui.app.playback.stories import change, outcome
from cwtui.app.playback.trains import Shown
from cwtui.app.widgets.canvas import Panel, ScrollingPanel

_LEAVES_WIDTH = len("Tue 14:30")


class Lineup(ScrollingPanel):
    """The coming trains. Its lower edge keeps the latest uncovered one in sight."""

    heading = "Line-up"

    @property
    def order(self) -> Order:
        return self.view.lineup_order

    def _coming(self) -> list[Shown]:
        """In a large network, only those to and from the chosen station."""
        episode = self.episode
        coming = self.now.lineup
        if self.view.schematic is None:
            city = self.view.chosen_city()
            coming = [shown for shown in coming if city in episode.ends(shown.trip)]
            self.title.append(Span(f" at {episode.cities[city]}", "bold"))
        keys: dict[str, Callable[[Shown], SortKey]] = {
            "by lane": lambda shown: episode.lane(shown.trip),
            "longest": lambda shown: -episode.trips.length(shown.trip),
        }
        return self.order.sort(coming, keys)

    def body(self, width: int, height: int) -> list[Line]:
        now = self.now
        episode = self.episode
        coming = self._coming()
        running = sum(shown.status != CANCELLED for shown in coming)
        self.title.append(Span(f" {running} in the next {episode.rules.lineup_hours:g} h", "muted"))
        headed = height > 6
        listed = [coming[row] for row in self.scrolled(None, len(coming), height - headed)]
        self._note_the_latest_miss()
        if not listed:
            return [[Span("No trains.", "muted")]]
        ids = [episode.trip_id(shown.trip) for shown in listed]
        ids = shortened(ids, widest(ids, 5, 14))
        disrupted = episode.header.disruption is not None
        columns = [
            Column("Leaves", _LEAVES_WIDTH + disrupted),
            Column("Train", widest(ids, 5, 14), spare=1),
            Column("Lane", signs.lane_width(episode, max(width // 3, 13))),
            Column("Length", 6, right=True, spare=3),
            Column("Against plan", 16 if disrupted else width, spare=2),
            Column("Crew", 8 if width < 60 else 16, grows=200),
        ]
        table = Table(columns, width)
        lines = [table.heading()] if headed else []
        for shown, name in zip(listed, ids, strict=True):
            sign = signs.of_change(shown)
            line = table.row(
                [Span(now.soon(shown.departure).rjust(_LEAVES_WIDTH)), sign][: 1 + disrupted],
                Span(name, "", f"trip({shown.trip})"),
                signs.lane(episode, episode.ends(shown.trip), table.widths[2]),
                Span(hours(episode.trips.length(shown.trip)), "muted"),
                Span(change(shown), sign.ink),
                self._crew(shown, brief=table.widths[5] < 13),
            )
            lines.append(line)
        return lines

    def _note_the_latest_miss(self) -> None:
        episode = self.episode
        station = self.view.chosen_city() if self.view.schematic is None else None
        if latest := self.now.latest_uncovered(station):
            sign = signs.of_event(episode, latest)
            fate = "unfilled" if sign is signs.UNFILLED else "uncovered"
            told = f"{episode.train(latest.trip)} ({self.now.soon(latest.start)}) {fate}"
            why = episode.cause(latest.trip).why
            self.note = signs.captioned(sign, f"{told}: {why}", f"trip({latest.trip})")

    def _crew(self, shown: Shown, brief: bool) -> Line:
        now = self.now
        episode = self.episode
        trip = shown.trip
        if shown.status == CANCELLED:
            return [Span("cancelled", signs.CANCELLED_TRAIN.ink, f"trip({trip})")]
        if now.is_decided(trip):
            event = episode.replay[episode.replay.dispatch_of[trip]]
            sign = signs.of_event(episode, event)
            if sign is signs.UNFILLED:
                return [Span(f"{sign.text} NO CREW ", f"{sign.ink} solid", f"trip({trip})")]
            text = outcome(episode, event)
            if event.engineer == NOBODY and not episode.job(trip):
                text = episode.cause(trip).why
            return signs.captioned(sign, text, f"trip({trip})")
        if (driver := episode.replay.logged_drivers.get(trip)) is not None:
            return signs.captioned(signs.COVERED, episode.names[driver])
        if trip in episode.header.earlier_trips:
            return [Span("before the start", "muted")]
        if van := now.van_out_for(trip):
            name = episode.names[van.engineer]
            return signs.captioned(
                signs.STATES[State.VAN_OUT], name if brief else f"{name} sent out"
            )
        wait = shown.departure - episode.notice - now.t
        if wait <= 0:
            return [Span("call now", "bold")]
        return [Span(f"{'' if brief else 'call '}in {hours(wait)}", "muted")]


def latest(now: Moment, count: int) -> list[tuple[int, Line]]:
    """The latest events and news, newest first, each with its time."""
    episode = now.episode
    times = episode.replay.times
    happened = (
        (times[n], signs.told(episode, n)) for n in reversed(range(episode.replay.logged, now.seen))
    )
    news = ((one.t, signs.news_told(episode, one)) for one in episode.trains.news_by(now.t))
    return list(islice(merge(happened, news, key=lambda entry: -entry[0]), count))


class Log(Panel):
    heading = "Events"

    def body(self, width: int, height: int) -> list[Line]:
        episode = self.episode
        return [
            [Span(f"{episode.weekday(t)} {episode.hour(t)} ", "muted"), *line]
            for t, line in latest(self.now, height)
        ]
