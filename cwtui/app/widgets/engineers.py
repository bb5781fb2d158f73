"""Every engineer's state and limits, and one engineer's duties."""

from cwenv.model.calendar import DAY_ON
from cwenv.replay import events
from cwenv.replay.events import NO_TIME
from cwenv.support.clock import DAY, HOUR, WEEK, duration, minutes, time_of_day
from cwtui.app.drawing import signs
from cwtui.app.drawing.graphs import hours, meter
from cwtui.app.drawing.schedule import Scale, duty_end
from cwtui.app.drawing.table import Column, Table, chosen
from cwtui.app.drawing.text import Line, Span
from cwtui.app.playback.moment import Moment
from cwtui.app.playback.order import Order
from cwtui.app.playback.stories import comes_next, vehicle
from cwtui.app.playback.viewpoint import clamped
from cwtui.app.widgets.canvas import Panel, ScrollingPanel

_RESTS = {events.USUAL_REST: "rest", events.LONG_REST: "long rest", events.LATE_BREAK: "rest days"}


class EngineerPanel(Panel, can_focus=True):
    """A panel with a row for each engineer who passes the filter, one of them selected."""

    @property
    def order(self) -> Order:
        return self.view.engineer_order

    def move(self, rows: int) -> None:
        if (current := self.view.chosen_engineer()) is not None:
            listed = self.view.engineers()
            self.view.engineer = listed[clamped(listed.index(current) + rows, len(listed))]

    def listed(self, rows: int) -> list[tuple[int, bool]]:
        """The engineers in sight, and whether each is the selected one."""
        self.show_filter()
        listed = self.view.engineers()
        current = self.view.chosen_engineer()
        if current is None:
            return []
        shown = self.around(listed.index(current), len(listed), rows)
        return [(listed[row], listed[row] == current) for row in shown]

    def nobody(self) -> list[Line]:
        text = "Nobody matches. Escape clears the filter." if self.view.filter else "No engineers."
        return [[Span(text, "muted")]]


class Engineers(EngineerPanel):
    heading = "Engineers"

    def body(self, width: int, height: int) -> list[Line]:
        episode = self.episode
        hours_title = f"Hours/{episode.rules.total_hours:g}"
        limbo_title = f"Limbo/{episode.rules.limbo_hours:g}"
        changes = bool(episode.header.roster.changes)
        if changes:
            self.title += [Span("  "), *signs.captioned(signs.CHANGED_DAY, "changed day")]
        name_width = episode.names.width(4, 11)
        columns = [
            Column(
                "Name", name_width + changes, grows=2 * (episode.names.width(4, 30) - name_width)
            ),
            Column("Home", episode.cities.width(4, 14), spare=1),
            Column("Window", 11, spare=2),
            Column("State", 14 if episode.header.van_out else 11),
            Column("Next", 21 if width > 70 else 16, grows=12),
            Column(hours_title, len(hours_title), grows=14),
            Column(limbo_title, len(limbo_title), grows=6),
            Column("Streak", 6),
        ]
        table = Table(columns, width - 1)
        lines = [[Span(" "), *table.heading()]]
        listed = self.listed(height - 1)
        for engineer, is_chosen in listed:
            if 2 * len(listed) < height:
                lines.append([])
            row = self._row(table, engineer, "bold" if is_chosen else "")
            lines.append(chosen(row, width, is_chosen, f"engineer({engineer})"))
        return lines if listed else self.nobody()

    def _row(self, table: Table, engineer: int, ink: str) -> Line:
        episode = self.episode
        rules = episode.rules
        status = self.now.status(engineer)
        used = self.now.meters(engineer)
        day = [signs.of_day(self.now, engineer)] if episode.header.roster.changes else []
        return table.row(
            [*day, signs.engineer(episode, engineer, table.widths[0] - len(day), ink)],
            Span(episode.cities.within(table.widths.get(1, 1))[episode.header.homes[engineer]]),
            _window(self.now, engineer),
            signs.captioned(signs.STATES[status.state], status.state.value),
            Span(comes_next(self.now, status)),
            _gauge(f"{used.hours / HOUR:3.0f}", used.hours, rules.total_hours, table.widths[5]),
            _gauge(f"{used.limbo / HOUR:4.1f}", used.limbo, rules.limbo_hours, table.widths[6]),
            _streak(used.streak, rules.streak_limit),
        )


def _window(now: Moment, engineer: int) -> Span:
    """That of their pattern, or what today has been changed to."""
    episode = now.episode
    today = episode.header.day(engineer, now.t)
    if today.changed and today.rostered != DAY_ON:
        return Span("off today", "accent bold")
    if today.changed:
        return Span(f"{episode.hour(today.begins)}–{episode.hour(today.closes)}", "accent bold")
    if engineer >= episode.header.pool:
        return Span("extra board", "muted")
    who = episode.header.roster[engineer]
    closes = time_of_day(who.window_start + who.window_minutes)
    return Span(f"{time_of_day(who.window_start)}–{closes}", "muted")


def _gauge(label: str, used: int, limit_hours: float, width: int) -> Line:
    bar = meter(used, minutes(limit_hours), width - len(label) - 1)
    return [*bar, Span(f" {label}", "" if used else "muted")]


def _streak(streak: int, limit: int) -> Line:
    ink = "uncovered" if streak >= limit else "delayed" if streak == limit - 1 else "accent"
    if max(streak, limit) > 6:
        return [Span(f"{streak}/{limit}", ink)]
    return [Span("■" * streak, ink), Span("·" * (limit - streak), "muted")]


class Duties(ScrollingPanel):
    """The selected engineer's trains, holds and vans so far, newest first."""

    heading = "Duties"

    def body(self, width: int, height: int) -> list[Line]:
        engineer = self.view.chosen_engineer()
        if engineer is None:
            return []
        episode = self.episode
        about = f" of {episode.names[engineer]}, who lives in "
        about += episode.cities[episode.header.homes[engineer]]
        if qualified := episode.header.roster[engineer].qualified:
            cities = (episode.cities[episode.header.cities.index(city)] for city in qualified)
            about += f" and is qualified for {', '.join(cities)}"
        self.title.append(Span(about, "muted"))
        lines = self._calendar(engineer, width, 14 if height > 30 else 7) if height > 16 else []
        so_far = episode.replay.of_engineer[engineer][: self.now.duties(engineer)]
        numbers = [
            n
            for n in reversed(so_far)
            if n < episode.replay.logged or episode.replay.kind(n) != events.ARRIVED
        ]
        columns = [
            Column("", 16),
            Column("", 12, grows=6),
            Column("", signs.lane_width(episode, 27)),
            Column("", 5, right=True),
            Column("", 10, grows=40, spare=1),
        ]
        table = Table(columns, width)
        for row in self.scrolled(engineer, len(numbers), height - len(lines)):
            lines.append(self._duty(table, numbers[row]))
        return lines if numbers else [*lines, [Span("No duties yet.", "muted")]]

    def _calendar(self, engineer: int, width: int, days: int) -> list[Line]:
        """A row a day, from the start of last week or of this one."""
        episode = self.episode
        t = self.now.t
        zoom = next((zoom for zoom in (15, 20, 30) if DAY // zoom <= width - 12), HOUR)
        first = max(t // WEEK * WEEK - (days - 7) * DAY, 0)
        lines = [[Span(" " * 12), *Scale(first, zoom, DAY // zoom).hours(episode, t, "")]]
        for start in range(first, first + days * DAY, DAY):
            day = Span(f"{episode.day(start):<12}", "bold" if 0 <= t - start < DAY else "muted")
            lines.append([day, *Scale(start, zoom, DAY // zoom).schedule(episode, engineer, t)])
        return [*lines, []]

    def _duty(self, table: Table, number: int) -> Line:
        now = self.now
        episode = self.episode
        event = episode.replay[number]
        following = episode.replay.after(event.engineer, number, now.seen)
        end = duty_end(episode, number, now.seen)
        what = vehicle(episode, event)
        where = signs.lane(episode, (event.origin, event.destination), table.widths[2])
        if event.kind == events.HOLD_BEGAN:
            what = "held"
            where = Span(episode.cities.within(table.widths[2])[event.origin])
            end = end if following else now.t
        remarks = []
        if number < episode.replay.logged:
            remarks.append("from the log")
        if event.delay:
            remarks.append(f"delayed {duration(event.delay)}")
        last = following if following and following.kind == events.ARRIVED else event
        if last.rested_at != NO_TIME:
            remarks.append(f"then {_RESTS[last.rest]} {duration(max(last.rested_at - end, 0))}")
        return table.row(
            Span(episode.when(event.start), "muted"),
            signs.captioned(signs.of_event(episode, event), what, f"trip({event.trip})"),
            where,
            Span(hours(end - event.start)),
            Span(", ".join(remarks), "muted"),
        )
