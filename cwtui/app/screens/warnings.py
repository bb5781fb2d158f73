"""The warnings on the input, in full."""

from collections.abc import Sequence

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.widgets import Static

from cwtui.app.screens.prompt import Dialog


class Warnings(Dialog):
    BINDINGS = [Binding("w", "close", "Close")]  # noqa: RUF012

    def __init__(self, warnings: Sequence[str]) -> None:
        super().__init__()
        self._text = "\n\n".join(warnings)

    def compose(self) -> ComposeResult:
        with self.frame("Left out, or in doubt", "↑↓ scroll · esc closes"), VerticalScroll():
            yield Static(self._text, markup=False)
