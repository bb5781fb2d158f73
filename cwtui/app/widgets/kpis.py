"""The KPIs so far, and their trends."""

from cwenv.model.kpis import Kpis as Figures
from cwenv.model.wording import KPI_NAMES, price_words
from cwtui.app.drawing.graphs import CLIPPED, chart, figure, sparkline
from cwtui.app.drawing.table import Column, Table, chosen
from cwtui.app.drawing.text import Line, Span, fit, spread, wrap
from cwtui.app.playback.moment import Moment
from cwtui.app.playback.viewpoint import clamped
from cwtui.app.widgets.canvas import Panel

_KEYS = list(KPI_NAMES)


def _history(now: Moment, points: int) -> list[Figures]:
    """The KPIs at even steps over the horizon, as far as now. The last entry is now's."""
    episode = now.episode
    times = (episode.length * step // points for step in range(1, points))
    return [*(episode.kpis_at(t) for t in times if t < now.t), now.kpis]


class Kpis(Panel, can_focus=True):
    heading = "KPIs so far"

    def move(self, rows: int) -> None:
        self.view.kpi = clamped(self.view.kpi + rows, len(_KEYS))

    def body(self, width: int, height: int) -> list[Line]:
        if self.episode.replay.whole and self.view.player.at_end:
            self.title = [Span("KPIs of the whole run", "bold")]
        self.title.append(Span(f" · {self.episode.sample}", "muted"))
        columns = [Column("", 33), Column("", 10, right=True), Column("", 8, grows=200, spare=1)]
        table = Table(columns, width - 1)
        history = _history(self.now, table.widths.get(2, 1))
        prices = wrap(price_words(self.episode.header.prices), width)
        rows = []
        for place in self.around(self.view.kpi, len(_KEYS), max(height - len(prices), 1)):
            key = _KEYS[place]
            is_chosen = place == self.view.kpi
            ink = _ink(key) if is_chosen else f"{_ink(key)} faint"
            row = table.row(
                Span(self.episode.kpi_name(key)),
                Span(figure(history[-1][key]), "bold"),
                Span(sparkline([round(kpis[key], 2) for kpis in history]), ink),
            )
            rows.append(chosen(row, width, is_chosen, f"kpi({place})"))
        return rows + [[Span(row, "muted")] for row in prices]


def _ink(key: str) -> str:
    if key in ("undercoverage_pct", "uncovered", "unfilled", "unfilled_pct"):
        return "uncovered"
    return "delayed" if key.startswith("delay") else "accent"


class Trend(Panel):
    """The selected KPI over the horizon."""

    def body(self, width: int, height: int) -> list[Line]:
        key = _KEYS[self.view.kpi]
        episode = self.episode
        self.title = [
            Span(episode.kpi_name(key), "bold"),
            Span(" so far, as time went on", "muted"),
        ]
        values = [kpis[key] for kpis in _history(self.now, max(width - 11, 1))]
        # The first days' rates swing wildly, and would flatten all that follows.
        top = max(values[len(values) // 10 :]) or max(values)
        rows = chart(values, top, height - 1)
        if max(values) > top:
            self.note = [Span(f"{CLIPPED} off the chart, up to {figure(max(values))}", "muted")]
        labels = {0: figure(top), len(rows) - 1: "0"}
        lines = [
            [
                *fit([Span(labels.get(y, ""), "muted")], 9, right=True),
                Span(" ┤" if y in labels else " │", "frame"),
                Span(row[:-1], f"{_ink(key)} faint"),
                Span(row[-1], _ink(key)),
            ]
            for y, row in enumerate(rows)
        ]
        first, last = (Span(episode.day(t), "muted") for t in (0, episode.length))
        return [*lines, spread([Span(" " * 11), first], [last], width)]
