"""The user's score beside FIFO's and hindsight's."""

from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from cwenv.model.kpis import Kpis
from cwenv.model.wording import KPI_NAMES, price_words
from cwenv.replay.events import Replay
from cwtui.app.drawing.graphs import figure
from cwtui.app.drawing.table import Column, Table
from cwtui.app.drawing.text import Line, Span, wrap
from cwtui.app.feeds.game import RIVALS, Game
from cwtui.app.playback.episode import Episode
from cwtui.app.screens.help import as_text
from cwtui.app.screens.prompt import Dialog

_KEYS = (
    "uncovered",
    "undercoverage_pct",
    "delayed_trips_per_week",
    "van_rides",
    "held_away_hours",
    "days_off_kept_pct",
    "cost",
)


def standing(game: Game) -> str:
    """How the user stands on the trips decided so far."""
    assert game.replay is not None
    trips = len(game.replay.dispatches)
    own = len(game.replay.uncovered)
    parts = [f"You left {own:,} of {trips:,} trips uncovered"]
    for rival, name in RIVALS.items():
        if (theirs := game.uncovered_by(rival, trips)) is not None:
            gap = f"{abs(own - theirs):,} {'more' if own > theirs else 'fewer'} than"
            parts.append(f"{'as many as' if own == theirs else gap} {name}")
    return ", ".join(parts) + "."


class Score(Dialog):
    BINDINGS = [Binding("c", "close", "Close")]  # noqa: RUF012

    def __init__(self, game: Game) -> None:
        super().__init__()
        self._game = game
        self._episodes: dict[Replay, Episode] = {}

    def compose(self) -> ComposeResult:
        with self.frame("Score" if self._game.over else "Score so far", "esc closes"):
            yield Static(id="standing", markup=False)
            yield Static(id="scores")

    def on_mount(self) -> None:
        self._fill()
        self.set_interval(0.5, self._fill)  # hindsight may still be at work

    def _fill(self) -> None:
        if not self.is_attached or not self.app.is_running:  # the timer outlives the widgets
            return
        game = self._game
        replays = [game.replay, *(rival.replay for rival in game.rivals.values())]
        scores = [self._kpis(replay) for replay in replays]
        names = ["You", *(RIVALS[name] for name in game.rivals)]
        heading = Column("Whole run" if game.over else "Up to your last call", 24)
        table = Table([heading, *(Column(name, 10, right=True) for name in names)], 62)
        lines: list[Line] = [[], table.heading()]
        for key in _KEYS:
            lines.append(table.row(Span(KPI_NAMES[key]), *(_score(kpis, key) for kpis in scores)))
        prices = price_words(game.replay.header.prices) if game.replay is not None else ""
        lines += [[], *([Span(row, "muted")] for row in wrap(prices, 62))]
        lines.append([Span("Hindsight sees every train ahead, as no dispatcher can.", "muted")])
        if game.over:
            lines.append([Span("The Compare view (6) sets your calls beside FIFO's.", "muted")])
        self.query_one("#standing", Static).update(standing(game))
        self.query_one("#scores", Static).update(as_text(lines, self.app.current_theme.dark))

    def _kpis(self, replay: Replay | None) -> Kpis | None:
        """No further than the user has got, since the rest would tell of trains to come."""
        own = self._game.replay
        if replay is None or own is None:
            return None
        if own.whole:
            return replay.kpis or None
        trips = len(own.dispatches)
        if len(replay.dispatches) < trips:
            return None
        if replay not in self._episodes:
            self._episodes[replay] = Episode(replay)
        episode = self._episodes[replay]
        episode.catch_up()
        seen = replay.dispatches[trips - 1] + 1 if trips else 0
        return episode.kpis(replay.times[seen - 1] if seen else 0, seen)


def _score(kpis: Kpis | None, key: str) -> Span:
    if kpis is None:
        return Span("…", "muted")
    return Span(figure(kpis[key]), "bold" if key == "uncovered" else "")
