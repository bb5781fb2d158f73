"""The KPIs so far, their trends, and what the uncovered trips have in common."""

from collections import Counter
from functools import lru_cache

from cwenv.bars import Bar
from cwenv.clock import DAY, HOUR
from cwenv.kpis import LABELS
from cwtui.drawing.graphs import chart, figure, meter, sparkline
from cwtui.drawing.table import Column, Table, chosen
from cwtui.drawing.text import Line, Span, fit, spread, widest
from cwtui.playback.episode import Episode
from cwtui.playback.moment import Moment
from cwtui.playback.reasons import too_long
from cwtui.widgets.canvas import Panel

_KEYS = list(LABELS)
_CAUSES = {
    Bar.WINDOW: "No window open",
    Bar.REST: "Not yet rested",
    Bar.LONG_REST: "On a long rest",
    Bar.HOLD: "Held too long",
    Bar.HOURS: "Out of hours",
    Bar.LIMBO: "Out of limbo hours",
}


def _history(now: Moment, points: int) -> list[dict[str, float]]:
    """The KPIs at even steps over the horizon, as far as now. The last entry is now's."""
    episode = now.episode
    times = (episode.length * step // points for step in range(1, points))
    return [*(episode.kpis_at(t) for t in times if t < now.t), now.kpis]


class Kpis(Panel, can_focus=True):
    heading = "KPIs so far"

    def move(self, rows: int) -> None:
        self.view.kpi = min(max(self.view.kpi + rows, 0), len(_KEYS) - 1)

    def body(self, width: int, height: int) -> list[Line]:
        if self.episode.replay.whole and self.view.player.at_end:
            self.title = [Span("KPIs of the whole episode", "bold")]
        self.note = [Span(self.episode.sample, "muted")]
        columns = [Column("", 33), Column("", 10, right=True), Column("", 8, grows=200, spare=1)]
        table = Table(columns, width - 1)
        history = _history(self.now, table.widths.get(2, 1))
        rows = []
        for place in self.around(self.view.kpi, len(_KEYS), height):
            key, is_chosen = _KEYS[place], place == self.view.kpi
            row = table.row(
                Span(LABELS[key]),
                Span(figure(history[-1][key]), "bold"),
                Span(sparkline([kpis[key] for kpis in history]), _ink(key)),
            )
            rows.append(chosen(row, width, is_chosen, f"kpi({place})"))
        return rows


def _ink(key: str) -> str:
    if key in ("undercoverage_pct", "uncovered"):
        return "uncovered"
    return "delayed" if key.startswith("delay") else "accent"


class Trend(Panel):
    """The selected KPI over the horizon."""

    def body(self, width: int, height: int) -> list[Line]:
        key, episode = _KEYS[self.view.kpi], self.episode
        self.title = [Span(LABELS[key], "bold"), Span(" so far, as time went on", "muted")]
        values = [kpis[key] for kpis in _history(self.now, max(width - 11, 1))]
        top = max(values)
        rows = chart(values, top, height - 1)
        labels = {0: figure(top), len(rows) - 1: "0"}
        lines = [
            [
                *fit([Span(labels.get(y, ""), "muted")], 9, right=True),
                Span(" ┤" if y in labels else " │", "frame"),
                Span(row, _ink(key)),
            ]
            for y, row in enumerate(rows)
        ]
        first, last = (Span(episode.day(t), "muted") for t in (0, episode.length))
        return [*lines, spread([Span(" " * 11), first], [last], width)]


class _Tally:
    """Counts over an episode's first uncovered trips, moved on or back from the last count."""

    def __init__(self, episode: Episode) -> None:
        self._episode, self._counted = episode, 0
        self.causes: Counter[str] = Counter()
        self.lanes: Counter[str] = Counter()
        self.hours: Counter[int] = Counter()

    def up_to(self, count: int) -> "_Tally":
        episode, change = self._episode, 1 if count > self._counted else -1
        for place in range(min(count, self._counted), max(count, self._counted)):
            trip = episode.decided(episode.ledger.uncovered[place])
            call = episode.header.horizon.start + episode.trips.departure[trip] - episode.notice
            self.causes[self._cause(trip)] += change
            self.lanes[episode.lane(trip)] += change
            self.hours[call % DAY // HOUR] += change
        self._counted = count
        return self

    def _cause(self, trip: int) -> str:
        if too_long(self._episode, trip):
            return "Trip too long"
        miss = self._episode.replay.misses.get(trip)
        return _CAUSES.get(miss.bar, "Other") if miss else "No near miss"


_tally = lru_cache(maxsize=2)(_Tally)


class Causes(Panel):
    heading = "Uncovered trips"

    def body(self, width: int, height: int) -> list[Line]:
        if not (total := self.now.uncovered()):
            return [[Span("None so far.", "muted")]]
        tally = _tally(self.episode).up_to(total)
        lines: list[Line] = []
        label = widest([*tally.causes, *tally.lanes], 18, 18)
        for title, counts in (("By the nearest miss", tally.causes), ("By lane", tally.lanes)):
            lines.append([Span(title, "muted")])
            for name, count in sorted((+counts).items(), key=lambda item: (-item[1], item[0]))[:6]:
                bar = meter(count, total, max(width - label - 9, 1), "uncovered")
                lines.append([*fit([Span(name)], label), Span(f"{count:>7,} ", "bold"), *bar])
            lines.append([])
        if (rows := min(height - len(lines) - 2, 8)) > 0 and (each := width // 24) > 1:
            by_hour = [tally.hours[hour] for hour in range(24)]
            lines.append([Span("By the hour of the call", "muted")])
            for row in chart(by_hour, max(by_hour), rows):
                lines.append([Span("".join(cell * (each - 1) + " " for cell in row), "uncovered")])
            marks = "".join(f"{hour:02d}".ljust(3 * each) for hour in range(0, 24, 3))
            lines.append([Span(marks, "muted")])
        return lines
