"""The user's score beside FIFO's and hindsight's."""

from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from cwenv.model.kpis import LABELS
from cwenv.replay.events import Replay
from cwtui.app.drawing.graphs import figure
from cwtui.app.drawing.table import Column, Table
from cwtui.app.drawing.text import Line, Span
from cwtui.app.feeds.game import RIVALS, Game
from cwtui.app.screens.help import as_text
from cwtui.app.screens.prompt import Dialog

_KEYS = ("uncovered", "undercoverage_pct", "delayed_trips_per_week", "van_rides", "held_away_hours")


def verdict(game: Game) -> str:
    """How the user stands on the trips decided so far."""
    assert game.replay is not None
    trips, own = len(game.replay.dispatches), len(game.replay.uncovered)
    parts = [f"You left {own:,} of {trips:,} trips uncovered"]
    for rival, name in RIVALS.items():
        if (theirs := game.uncovered_by(rival, trips)) is not None:
            gap = f"{abs(own - theirs):,} {'more' if own > theirs else 'fewer'} than"
            parts.append(f"{'as many as' if own == theirs else gap} {name}")
    return ", ".join(parts) + "."


class Score(Dialog):
    BINDINGS = [Binding("c", "dismiss", "Close")]  # noqa: RUF012

    def __init__(self, game: Game) -> None:
        super().__init__()
        self._game = game

    def compose(self) -> ComposeResult:
        with self.frame("Score" if self._game.over else "Score so far", "esc closes"):
            yield Static(id="verdict", markup=False)
            yield Static(id="scores")

    def on_mount(self) -> None:
        self._fill()
        self.set_interval(0.5, self._fill)  # hindsight may still be at work

    def _fill(self) -> None:
        if not self.app.is_running:  # on the way out, the timer outlives the widgets
            return
        game = self._game
        replays = [game.replay, *(rival.replay for rival in game.rivals.values())]
        names = ["You", *(RIVALS[name] for name in game.rivals)]
        table = Table([Column("Whole episode", 24), *(Column(n, 10, True) for n in names)], 62)
        lines: list[Line] = [[], table.heading()]
        lines += [table.row(Span(LABELS[k]), *(_score(r, k) for r in replays)) for k in _KEYS]
        lines += [[], [Span("Hindsight sees every train ahead, as no dispatcher can.", "muted")]]
        if game.over:
            lines.append([Span("The Compare view (6) sets your calls beside FIFO's.", "muted")])
        self.query_one("#verdict", Static).update(verdict(game))
        self.query_one("#scores", Static).update(as_text(lines, self.app.current_theme.dark))


def _score(replay: Replay | None, key: str) -> Span:
    if replay is None or not replay.whole:
        return Span("…", "muted")
    return Span(figure(replay.kpis[key]), "bold" * (key == "uncovered"))
