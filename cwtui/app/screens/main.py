"""The screen on which an episode plays."""

import sys
from collections.abc import Callable

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.screen import Screen
from textual.widgets import Input

from cwtui.app.feeds.game import Game
from cwtui.app.keys import KEYS
from cwtui.app.playback.order import Order
from cwtui.app.playback.player import Player
from cwtui.app.playback.times import EXAMPLES, parse_moment
from cwtui.app.playback.viewpoint import Viewpoint
from cwtui.app.screens.help import Help
from cwtui.app.screens.prompt import Prompt
from cwtui.app.screens.score import Score
from cwtui.app.screens.warnings import Warnings
from cwtui.app.widgets.bars import TabBar, Ticker, TitleBar, WarningBar
from cwtui.app.widgets.canvas import TALL, WIDE, Canvas
from cwtui.app.widgets.causes import Causes
from cwtui.app.widgets.choices import Choices
from cwtui.app.widgets.cities import Cities
from cwtui.app.widgets.compare import CompareLegend, Differences, Side
from cwtui.app.widgets.engineers import Duties, Engineers
from cwtui.app.widgets.footer import Footer
from cwtui.app.widgets.kpi_strip import KpiStrip
from cwtui.app.widgets.kpis import Kpis, Trend
from cwtui.app.widgets.lineup import Lineup, Log
from cwtui.app.widgets.map import Map
from cwtui.app.widgets.seek_bar import SeekBar
from cwtui.app.widgets.stations import Stations
from cwtui.app.widgets.timeline import Timeline
from cwtui.app.widgets.why import Explanation, Trips

_FILTERED = ("engineers", "timeline", "why")
_UNKNOWN_TO_TEXTUAL = ("slash", "minus", "plus")
_KEYS_OF_A_TEXT_BOX = ("choose", "step", "edge")  # their keys are enter, ←, →, home and end


class FilterBox(Input):
    def check_consume_key(self, key: str, character: str | None) -> bool:
        """Textual finds no character for some keys' names, and would leave those to the screen."""
        return key in _UNKNOWN_TO_TEXTUAL or super().check_consume_key(key, character)


class MainScreen(Screen[None]):
    BINDINGS = [*KEYS]  # noqa: RUF012
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (WIDE, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-short"), (TALL, "-tall")]  # noqa: RUF012
    AUTO_FOCUS = ""

    def __init__(self, player: Player, game: Game | None, first_view: str | None) -> None:
        super().__init__()
        self.view = Viewpoint(player)
        self.game = game
        self.current = first_view or ("compare" if player.rival else "board")
        self._canvases: list[Canvas] = []
        self._warning_bar = WarningBar(self.view)

    @property
    def player(self) -> Player:
        return self.view.player

    @property
    def _has_stations(self) -> bool:
        return self.view.schematic is None

    def compose(self) -> ComposeResult:
        view = self.view
        yield TitleBar(view)
        yield TabBar(view)
        with Vertical(id="board", classes="view"):
            yield KpiStrip(view)
            yield Horizontal(Stations(view), Map(view), id="above")
            yield Cities(view, classes="row")
            below = Choices(view), Cities(view, classes="one"), Lineup(view), Log(view)
            yield Horizontal(*below, id="below")
        yield Vertical(Engineers(view), Duties(view), id="engineers", classes="view")
        yield Horizontal(Vertical(Kpis(view), Trend(view)), Causes(view), id="kpis", classes="view")
        yield Vertical(Timeline(view), id="timeline", classes="view")
        yield Horizontal(Trips(view), Explanation(view), id="why", classes="view")
        with Vertical(id="compare", classes="view"):
            with Horizontal(id="sides"):
                for rival in (False, True):
                    yield Vertical(*(part(view, rival=rival) for part in (Side, Map, Cities)))
            yield CompareLegend(view)
            yield Differences(view)
        yield self._warning_bar
        yield Ticker(view)
        yield FilterBox(placeholder="name, city, state or outcome; commas join terms", compact=True)
        yield SeekBar(view)
        yield Footer(view)

    def on_mount(self) -> None:
        self.query_one(Input).display = False
        self.show(self.player, self.game, self.current)

    def show(self, player: Player, game: Game | None, name: str = "") -> None:
        """Change the episode, staying in the same view where it has one."""
        self.view.change_player(player)
        self.game = self.query_one(Choices).game = game
        self.set_class(game is not None, "-game")
        self.set_class(self.view.schematic is None, "-stations")
        for sized_by_episode in self.query("Map, KpiStrip"):
            sized_by_episode.refresh(layout=True)
        name = name or ("board" if game else self.current)
        self.action_view(name if player.rival or name != "compare" else "board")

    def redraw(self) -> None:
        unread = len(self.view.warnings) > self.view.warnings_read
        if self._warning_bar.display != unread:
            self._warning_bar.display = unread
            self.refresh_bindings()
        for canvas in self._canvases:
            canvas.redraw()

    def on_surface_changed(self) -> None:
        self.redraw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if isinstance(self.focused, Input) and action in _KEYS_OF_A_TEXT_BOX:
            return False
        if action in ("difference", "swap") or parameters == ("compare",):
            return self.player.rival is not None and not (action == "swap" and self.game)
        if action in ("choose", "hint", "forecast", "undo", "hand_over", "score"):
            return self.game is not None
        if action in ("filter", "clear_filter"):
            return self.current in _FILTERED or (self.current == "board" and self._has_stations)
        if action == "warnings":
            return bool(self.view.warnings)
        if action in ("sort", "reverse"):
            return self.current != "kpis"
        return action != "zoom" or self.current == "timeline"

    def _do(self, change: Callable[..., object], *arguments: object, lack: str = "") -> None:
        if not change(*arguments) and lack:
            self.notify(lack, timeout=2)
        self.redraw()

    def action_view(self, name: str) -> None:
        self.current = self.query_one(TabBar).current = name
        for view in self.query(".view"):
            view.display = view.id == name
        inside = list(self.query_one(f"#{name}").query(Canvas))
        self._canvases = [*self.query_children(Canvas), *inside]
        on_the_board = Choices if self.game else Stations if self._has_stations else Cities
        wanted = {"board": on_the_board, "compare": Differences}.get(name, Canvas)
        self.set_focus(next(c for c in inside if isinstance(c, wanted) and c.can_focus))
        self.query_one(Input).display = False
        self.refresh_bindings()
        self.redraw()

    def action_toggle_play(self) -> None:
        self._do(self.player.toggle)

    def action_step(self, direction: int) -> None:
        self._do(self.player.step, direction)

    def action_speed(self, steps: int) -> None:
        self._do(self.player.change_speed, steps)

    def action_skip(self, minutes: int) -> None:
        self._do(self.player.seek, self.player.now.t + minutes)

    def action_edge(self, direction: int) -> None:
        player = self.player
        player.tracking = direction > 0 and player.growing and player.playing
        self._do(player.seek, player.end if direction > 0 else player.episode.start)

    def action_marker(self, direction: int) -> None:
        self._do(self.player.to_marker, direction, lack=_no("marked trip", direction))

    def action_uncovered(self, direction: int) -> None:
        if self.player.to_uncovered(direction):
            now = self.player.now
            self.action_trip(now.episode.replay[now.seen - 1].trip)
        else:
            self.notify(_no("uncovered trip", direction), timeout=2)

    def action_difference(self, direction: int) -> None:
        self._do(self.player.to_difference, direction, lack=_no("difference", direction))

    def action_swap(self) -> None:
        self.player.swap()
        self.show(self.player, self.game)

    def action_event(self, number: int) -> None:
        self._do(self.player.stop_at, number)

    def action_trip(self, trip: int) -> None:
        settled = self.player.episode.settled.trips
        if trip in settled:
            place = settled.index(trip)
            if not self.view.trips().has(place):
                self.action_clear_filter()
            self.view.go_to_trip(place)
            self.action_view("why")

    def action_engineer(self, engineer: int) -> None:
        if engineer not in self.view.engineers():
            self.action_clear_filter()
        self.view.engineer = engineer
        self.action_view("engineers")

    def action_city(self, city: int) -> None:
        if city not in self.view.cities():
            self.action_clear_filter()
        self.view.city = city
        self.redraw()

    def _sorted_panel(self, name: str) -> Canvas:
        """The one of that name, or the one with the focus, or else the first that can be sorted."""
        panels = [canvas for canvas in self._canvases if canvas.order and canvas.display]
        named = [panel for panel in panels if type(panel).__name__ == name]
        focused = [panel for panel in panels if panel.has_focus]
        return (named or focused or panels)[0]

    def action_sort(self, panel: str = "") -> None:
        self._reorder(self._sorted_panel(panel), Order.take_next)

    def action_reverse(self) -> None:
        self._reorder(self._sorted_panel(""), Order.reverse)

    def _reorder(self, panel: Canvas, change: Callable[[Order], None]) -> None:
        """A list in a new order is read from its top."""
        assert panel.order is not None
        change(panel.order)
        moves_the_clock = isinstance(panel, Trips | Differences)
        if not (moves_the_clock and panel.order.is_usual):
            panel.move(-sys.maxsize)
        self.redraw()

    def action_kpi(self, place: int) -> None:
        self.view.kpi = place
        self.redraw()

    def action_move(self, rows: int) -> None:
        if isinstance(self.focused, Input):
            self.action_view(self.current)
        if isinstance(self.focused, Canvas):
            self._do(self.focused.move, rows)

    def action_zoom(self, steps: int) -> None:
        self._do(self.view.change_zoom, steps)

    async def action_go_to(self) -> None:
        def go(text: str) -> None:
            self.player.stop(*parse_moment(text, self.player.episode, self.player.now.t))
            self.redraw()

        await self.app.push_screen(Prompt("Go to", f"Such as {EXAMPLES}.", go))

    def action_filter(self) -> None:
        box = self.query_one(Input)
        box.display = True
        self.set_focus(box)

    def action_clear_filter(self) -> None:
        self.view.filter = self.query_one(Input).value = ""
        self.action_view(self.current)

    def on_input_changed(self, event: Input.Changed) -> None:
        self.view.filter = event.value
        self.redraw()

    def on_input_submitted(self) -> None:
        self.action_view(self.current)

    def action_warnings(self) -> None:
        self.view.warnings_read = len(self.view.warnings)
        self.redraw()
        self.app.push_screen(Warnings(self.view.warnings))

    def action_help(self) -> None:
        self.app.push_screen(Help(self))

    def action_choose(self, place: int | None = None) -> None:
        # A choice is only ever made with its question in sight.
        if self.current == "board" and self.player.at_end:
            self._do(self.query_one(Choices).choose, place)
        else:
            self._back_to_the_choices()

    def action_hint(self) -> None:
        self._ask(Game.ask_for_hint)

    async def action_forecast(self) -> None:
        from cwtui.app.desk.screen import DeskScreen  # replays never load it

        if self.game:
            self.game.ask_for_desk(self.player.now.t)
            await self.app.push_screen(DeskScreen(self.game.forecast, in_a_game=True))

    def action_undo(self) -> None:
        self._ask(Game.undo)

    def action_hand_over(self) -> None:
        self._ask(Game.hand_over)

    def action_score(self) -> None:
        if self.game:
            self.app.push_screen(Score(self.game))

    def _ask(self, request: Callable[[Game], None]) -> None:
        if self.game:
            request(self.game)
            self._back_to_the_choices()

    def _back_to_the_choices(self) -> None:
        self.player.seek(self.player.end)
        self.action_view("board")


def _no(what: str, direction: int) -> str:
    return f"No {'later' if direction > 0 else 'earlier'} {what}."
