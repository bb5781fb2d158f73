"""The help, built from the keys that work in the present state."""

from itertools import zip_longest

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.screen import Screen
from textual.widgets import Static

from cwtui.app.drawing import signs
from cwtui.app.drawing.inks import style
from cwtui.app.drawing.text import Line, Span, fit
from cwtui.app.keys import key_name, live_keys
from cwtui.app.screens.prompt import Dialog

_COLUMN = 37


def as_text(lines: list[Line], dark: bool) -> Text:
    rows = (Text.assemble(*((s.text, style(s.ink, dark)) for s in line)) for line in lines)
    return Text("\n", no_wrap=True).join(rows)


class Help(Dialog):
    BINDINGS = [Binding("question_mark,f1", "close", "Close")]  # noqa: RUF012

    def __init__(self, screen: Screen[None]) -> None:
        super().__init__()
        self._groups: dict[str, list[Line]] = {}
        for group, binding in live_keys(screen):
            line = [Span(f"{key_name(binding):>6}  ", "accent bold"), Span(binding.tooltip)]
            self._groups.setdefault(group, []).append(line)
        states = {sign: state.value for state, sign in signs.STATES.items()}
        states[signs.CHANGED_DAY] = "their day is changed"
        states[signs.NEAREST] = "nearest miss"
        for group, meanings in (("Engineers", states), ("Trains", signs.OUTCOMES | signs.CHANGES)):
            self._groups[group] = [
                [Span(f"{sign.text:>6}  ", sign.ink), Span(text)] for sign, text in meanings.items()
            ]

    def compose(self) -> ComposeResult:
        columns: list[list[Line]] = [[] for _ in range(min(self.app.size.width // 40, 3) or 1)]
        for group, lines in self._groups.items():
            column = min(columns, key=len)
            if column:
                column.append([])
            column += [[Span(group, "bold")], *lines]
        rows = [
            [span for part in parts for span in fit(part or [], _COLUMN)]
            for parts in zip_longest(*columns)
        ]
        rows += [[], [Span("Click a name, a trip, a tab or the seek bar to go there.", "muted")]]
        with self.frame("Help", "↑↓ scroll · esc closes") as frame, VerticalScroll():
            frame.styles.width = _COLUMN * len(columns) + 6
            yield Static(as_text(rows, self.app.current_theme.dark))
