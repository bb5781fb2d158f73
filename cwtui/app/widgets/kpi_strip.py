"""The KPIs that matter most to the railroad and to its engineers, as they stand."""

import math

from textual.geometry import Size

from cwtui.app.drawing.text import Line, Span, fit, inked, widest, width_of
from cwtui.app.playback.differences import side_names
from cwtui.app.playback.moment import Moment
from cwtui.app.playback.names import shortened
from cwtui.app.widgets.canvas import Canvas

# How much is said, from the most to the least.
_ALL, _HEADED, _BARE, _TERSE = range(4)
_WHERE_THERE_IS_ROOM = ("held away", "start shift")
_SIDES = {
    "Railroad": ("covered", "delay", "deadheads", "cost"),
    "Engineers": ("rest days kept", *_WHERE_THERE_IS_ROOM),
}


def _figures(now: Moment) -> dict[str, str]:
    kpis = now.kpis
    cost = kpis["cost"]
    # Both shares show 100% only when nothing at all was missed.
    covered = min(100 - kpis["undercoverage_pct"], 99.9) if kpis["uncovered"] else 100
    kept = f"{math.floor(kpis['days_off_kept_pct'])}%"
    return {
        "covered": f"{covered:.1f}%",
        "delay": f"{kpis['delay_hours_per_trip'] * kpis['trips']:,.0f} h",
        "deadheads": f"{kpis['van_rides']:,}",
        "cost": f"{cost:,.1f}" if cost < 100 else f"{cost:,.0f}",
        "rest days kept": kept if now.episode.has_days_off else "none",
        "held away": f"{kpis['held_away_hours']:,.0f} h",
        "start shift": f"{kpis['start_shift_hours']:.1f} h",
    }


def _line(own: dict[str, str], everyone: list[dict[str, str]], detail: int, cost: str) -> Line:
    """One episode's figures, each as wide as the widest of its kind so that two lines align."""
    gap = " " if detail == _TERSE else "  "
    names = {"cost": cost} | ({"rest days kept": "rest kept"} if detail == _TERSE else {})
    line: Line = []
    for side, labels in _SIDES.items():
        if line and detail != _TERSE:
            line.append(Span(f"│{gap}", "frame"))
        if detail <= _HEADED:
            line.append(Span(side + gap, "accent"))
        for label in labels:
            if detail == _ALL or label not in _WHERE_THERE_IS_ROOM:
                value = own[label].rjust(max(len(figures[label]) for figures in everyone))
                line += [
                    Span(f"{names.get(label, label)} ", "muted"),
                    Span(value + gap, "bold"),
                ]
    return line


class KpiStrip(Canvas):
    """A line for the episode, and one for any that it is compared with."""

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return 2 if self.view.player.rival else 1

    def draw(self, width: int, height: int) -> list[Line]:
        player = self.view.player
        everyone = [_figures(now) for now in (player.now, player.rival_now) if now]
        cost = self.episode.kpi_name("cost").lower()
        labels = [[Span(" ")]]
        if player.rival:
            names = shortened(side_names(player.episode, player.rival), max(width // 8, 1))
            labels = [fit([Span(f" {name}")], widest(names, 1, width) + 3) for name in names]
        for detail in (_ALL, _HEADED, _BARE, _TERSE):
            pairs = zip(labels, everyone, strict=True)
            lines = [label + _line(own, everyone, detail, cost) for label, own in pairs]
            if max(map(width_of, lines)) <= width:
                break
        return [inked(line, action="view('kpis')") for line in lines]
