"""Every engineer's state and limits, and one engineer's duties."""

from bisect import bisect_left

from cwenv.replay.events import DISPATCHED, HOLD_BEGAN, NO_TIME, Event
from cwenv.support.clock import DAY, HOUR, WEEK, duration, minutes, time_of_day
from cwtui.app.drawing import signs
from cwtui.app.drawing.graphs import hours, meter
from cwtui.app.drawing.schedule import Scale
from cwtui.app.drawing.table import Column, Table, chosen
from cwtui.app.drawing.text import Line, Span, widest
from cwtui.app.playback.reasons import comes_next
from cwtui.app.widgets.canvas import Panel, ScrollingPanel


class EngineerPanel(Panel, can_focus=True):
    """A panel with a row for each engineer who passes the filter, one of them selected."""

    def move(self, rows: int) -> None:
        if (current := self.view.chosen_engineer()) is not None:
            listed = self.view.engineers()
            place = bisect_left(listed, current) + rows
            self.view.engineer = listed[min(max(place, 0), len(listed) - 1)]

    def listed(self, rows: int) -> list[tuple[int, bool]]:
        """The engineers in sight, and whether each is the selected one."""
        self.show_filter()
        listed, current = self.view.engineers(), self.view.chosen_engineer()
        shown = self.around(bisect_left(listed, current or 0), len(listed), rows)
        return [(listed[row], listed[row] == current) for row in shown]

    def nobody(self) -> list[Line]:
        text = "Nobody matches. Escape clears the filter." if self.view.filter else "No engineers."
        return [[Span(text, "muted")]]


class Engineers(EngineerPanel):
    heading = "Engineers"

    def body(self, width: int, height: int) -> list[Line]:
        now, episode, rules = self.now, self.episode, self.episode.rules
        table = Table(
            [
                Column("Name", widest(episode.names, 4, 20 if width > 100 else 10)),
                Column("Home", widest(episode.cities, 4, 14), spare=1),
                Column("Window", 11, spare=2),
                Column("State", 11),
                Column("Next", 16, grows=12),
                Column(f"Hours/{rules.total_hours:g}", 10, grows=14),
                Column(f"Limbo/{rules.limbo_hours:g}", 9, grows=6),
                Column("Streak", 7),
            ],
            width - 1,
        )
        rows = [[Span(" "), *table.heading()]]
        listed = self.listed(height - 1)
        for engineer, is_chosen in listed:
            rows += [[]] * (2 * len(listed) < height)
            status, used, who = (
                now.status(engineer),
                now.meters(engineer),
                episode.header.roster[engineer],
            )
            closes = time_of_day(who.window_start + who.window_minutes)
            row = table.row(
                Span(episode.names[engineer], "bold" * is_chosen),
                Span(episode.cities[episode.header.homes[engineer]]),
                Span(f"{time_of_day(who.window_start)}–{closes}", "muted"),
                signs.captioned(signs.STATES[status.state], status.state.value),
                Span(comes_next(now, status)),
                _gauge(f"{used.hours / 60:3.0f}", used.hours, rules.total_hours, table.widths[5]),
                _gauge(f"{used.limbo / 60:4.1f}", used.limbo, rules.limbo_hours, table.widths[6]),
                _streak(used.streak, rules.streak_limit),
            )
            rows.append(chosen(row, width, is_chosen, f"engineer({engineer})"))
        return rows if len(rows) > 1 else self.nobody()


def _gauge(label: str, used: int, limit_hours: float, width: int) -> Line:
    bar = meter(used, minutes(limit_hours), width - len(label) - 1)
    return [*bar, Span(f" {label}", "" if used else "muted")]


def _streak(streak: int, limit: int) -> Line:
    ink = "uncovered" if streak >= limit else "delayed" if streak == limit - 1 else "accent"
    if max(streak, limit) > 7:
        return [Span(f"{streak}/{limit}", ink)]
    return [Span("■" * streak, ink), Span("·" * (limit - streak), "muted")]


class Duties(ScrollingPanel):
    """The selected engineer's trains, holds and vans so far, newest first."""

    heading = "Duties"

    def body(self, width: int, height: int) -> list[Line]:
        engineer, episode = self.view.chosen_engineer(), self.episode
        if engineer is None:
            return []
        home = episode.cities[episode.header.homes[engineer]]
        self.title.append(Span(f" of {episode.names[engineer]}, who lives in {home}", "muted"))
        lines = self._calendar(engineer, width, 14 if height > 30 else 7) if height > 16 else []
        numbers, count = episode.replay.of_engineer[engineer], self.now.duties(engineer)
        lane = 2 * widest(episode.cities, 1, 12) + 3
        table = Table(
            [
                Column("", 16),
                Column("", 12, grows=6),
                Column("", lane),
                Column("", 5, right=True),
                Column("", 10, grows=40, spare=1),
            ],
            width,
        )
        for row in self.scrolled(engineer, count, height - len(lines)):
            event = episode.replay[numbers[count - 1 - row]]
            if event.kind == HOLD_BEGAN:  # it lasts until the next train or van, or so far
                left = episode.replay[numbers[count - row]].start if row else self.now.t
                event = event._replace(end=left)
            lines.append(table.row(*self._duty(event, lane)))
        return lines if count else [*lines, [Span("No duties yet.", "muted")]]

    def _calendar(self, engineer: int, width: int, days: int) -> list[Line]:
        """A row a day, from the start of last week or of this one."""
        episode, t = self.episode, self.now.t
        zoom = next((zoom for zoom in (15, 20, 30) if DAY // zoom <= width - 12), HOUR)
        first = max(t // WEEK * WEEK - (days - 7) * DAY, 0)
        lines = [[Span(" " * 12), *Scale(first, zoom, DAY // zoom).hours(episode, t, "")]]
        for start in range(first, first + days * DAY, DAY):
            day = Span(f"{episode.day(start):<12}", "bold" if 0 <= t - start < DAY else "muted")
            lines.append([day, *Scale(start, zoom, DAY // zoom).schedule(episode, engineer, t)])
        return [*lines, []]

    def _duty(self, event: Event, lane: int) -> list[Line | Span]:
        episode = self.episode
        what, where = "van", signs.lane(episode, event.trip, lane, back=event.kind != DISPATCHED)
        sign, remarks = signs.of_event(episode, event), []
        if event.kind == DISPATCHED:
            what = episode.trip_id(event.trip)
            if delay := episode.replay.delays[event.trip]:
                remarks.append(f"{duration(delay)} late")
        elif event.kind == HOLD_BEGAN:
            what, where = "held", [Span(episode.cities[episode.trips.destination[event.trip]])]
        if event.rested_at != NO_TIME:
            rest = "long rest" if event.rest else "rest"
            remarks.append(f"then {rest} {duration(max(event.rested_at - event.end, 0))}")
        return [
            Span(episode.when(event.start), "muted"),
            signs.captioned(sign, what, f"trip({event.trip})"),
            where,
            Span(hours(event.end - event.start)),
            Span(", ".join(remarks), "muted"),
        ]
