"""The desk's screen: a list, and the details of its selected row."""

from textual.app import ComposeResult
from textual.binding import Binding
from textual.screen import Screen

from cwenv.support.errors import printable
from cwtui.app.desk import lists
from cwtui.app.drawing.table import box, chosen
from cwtui.app.drawing.text import Line, Span, inked, spread
from cwtui.app.feeds.desk_source import Source
from cwtui.app.widgets.canvas import WIDE, Surface
from solvers.desk.answer import Desk
from solvers.reports.desk import words
from solvers.support.wording import counted

_LISTS = {"Trains": lists.trains, "Next calls": lists.calls, "Engineers": lists.engineers}
_TABS = (*_LISTS, "Notes")
_POLLS_A_SECOND = 8
_DETAILS = 8  # rows, under the list


class DeskView(Surface):
    def __init__(self, source: Source, in_a_game: bool) -> None:
        super().__init__()
        self.source = source
        self.tab = 0
        self.places = [0] * len(_TABS)
        self._in_a_game = in_a_game

    def move(self, rows: int) -> None:
        self.places[self.tab] = max(self.places[self.tab] + rows, 0)
        self.redraw()

    def draw(self, width: int, height: int) -> list[Line]:
        source = self.source
        desk = source.desk
        title = [
            Span(" The desk ", "accent bold"),
            Span(printable(f" {desk.district}") if desk else ""),
        ]
        moment = f"{source.activity or words.as_of(desk) if desk else source.activity} "
        top = [inked(spread(title, [Span(printable(moment), "bold")], width), "band"), self._tabs()]
        if source.fault:
            notice = f"{'This view is not up to date. ' if desk else ''}{source.fault}"
            top += [
                inked([Span(" "), *line], "delayed bold")
                for line in lists.said(notice, width - 2)[:3]
            ]
        room = height - len(top) - 1
        body = self._body(desk, width, room) if desk else []
        return [*top, *body, *[[]] * (room - len(body)), self._footer(width)]

    def _tabs(self) -> Line:
        line = []
        for number, name in enumerate(_TABS):
            ink = "accent solid bold" if number == self.tab else "muted"
            line.append(Span(f" {number + 1} {name} ", ink, f"tab({number})"))
        if count := len(self.source.warnings):
            line.append(
                Span(f" ! {counted(count, 'warning')}", "delayed bold", f"tab({len(_LISTS)})")
            )
        return line

    def _footer(self, width: int) -> Line:
        own = ("esc", "Back to the game", "back") if self._in_a_game else ("r", "Reload", "reload")
        keys = [
            ("↑↓", "Select", ""),
            ("←→", "Lists", ""),
            own,
            ("t", "Theme", "app.switch_theme"),
            ("q", "Quit", "app.quit"),
        ]
        line = []
        for key, meaning, action in keys:
            line += [Span(f" {key} ", "accent bold", action), Span(f"{meaning} ", "", action)]
        return inked(spread(line, [], width), "band")

    def _body(self, desk: Desk, width: int, height: int) -> list[Line]:
        if self.tab == len(_LISTS):
            return self._notes(desk, width, height)
        beside = width >= WIDE
        across = width * 5 // 8 if beside else width
        down = height if beside else height - min(_DETAILS, height // 2)
        heading, rows = _LISTS[_TABS[self.tab]](desk, across - 5)
        place = self.places[self.tab] = max(min(self.places[self.tab], len(rows) - 1), 0)
        first = max(min(place - (down - 3) // 2, len(rows) - (down - 3)), 0)
        lines = [
            chosen(rows[number].line, across - 4, number == place, f"select({number})")
            for number in range(first, min(first + down - 3, len(rows)))
        ]
        note = [Span(f"{place + 1} of {len(rows)}" if rows else "none", "muted")]
        listing = box(
            [Span(_TABS[self.tab], "bold")],
            [[Span(" "), *heading], *lines],
            across,
            down,
            note,
            "accent",
        )
        size = (width - across, height) if beside else (width, height - down)
        said = list(lists.details(desk, rows[place], size[0] - 4)) if rows else []
        more = (
            [Span(f"{counted(hidden, 'more line')} in a larger window", "muted")]
            if (hidden := len(said) - size[1] + 2) > 0
            else []
        )
        details = box([Span("Details", "bold")], said, *size, more)
        return (
            [left + right for left, right in zip(listing, details, strict=True)]
            if beside
            else listing + details
        )

    def _notes(self, desk: Desk, width: int, height: int) -> list[Line]:
        notes = [(warning, "delayed") for warning in self.source.warnings]
        facts = words.setting(desk), *desk.basis, words.cost_words(desk), words.NO_PROMISE
        notes += [(fact, "") for fact in facts]
        lines = [line for text, ink in notes for line in (*lists.said(text, width - 4, ink), [])]
        top = self.places[self.tab] = max(min(self.places[self.tab], len(lines) - height + 2), 0)
        return box([Span("Notes", "bold")], lines[top:], width, height, [], "accent")


class DeskScreen(Screen[None]):
    BINDINGS = [  # noqa: RUF012
        *(Binding(str(number + 1), f"tab({number})") for number in range(len(_TABS))),
        Binding("right,tab", "turn(1)"),
        Binding("left,shift+tab", "turn(-1)"),
        Binding("down,j", "move(1)"),
        Binding("up,k", "move(-1)"),
        Binding("pagedown", "move(10)"),
        Binding("pageup", "move(-10)"),
        Binding("home", "select(0)"),
        Binding("end", "move(1000000)"),
        Binding("r", "reload"),
        Binding("t", "app.switch_theme"),
        Binding("escape,f", "back"),
    ]

    def __init__(self, source: Source, *, in_a_game: bool = False) -> None:
        super().__init__()
        self.view = DeskView(source, in_a_game)
        self._in_a_game = in_a_game
        self._shown: object = None

    def compose(self) -> ComposeResult:
        self.view.styles.height = "100%"
        yield self.view

    def on_mount(self) -> None:
        self.set_interval(1 / _POLLS_A_SECOND, self._poll)

    def _poll(self) -> None:
        source = self.view.source
        source.poll()
        if (state := (source.desk, source.warnings, source.fault, source.activity)) != self._shown:
            self._shown = state
            self.view.redraw()

    def action_tab(self, number: int) -> None:
        self.view.tab = number
        self.view.redraw()

    def action_turn(self, steps: int) -> None:
        self.action_tab((self.view.tab + steps) % len(_TABS))

    def action_move(self, rows: int) -> None:
        self.view.move(rows)

    def action_select(self, place: int) -> None:
        self.view.move(place - self.view.places[self.view.tab])

    def action_reload(self) -> None:
        self.view.source.reload()

    def action_back(self) -> None:
        if self._in_a_game and self.app.screen is self:  # two keys may come in one write
            self.app.pop_screen()
