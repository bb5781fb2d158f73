"""What shows until there is an episode."""

from textual.app import ComposeResult
from textual.content import Content
from textual.screen import Screen
from textual.widgets import Label

from cwtui.app.drawing.signs import STATES
from cwtui.app.playback.moment import State

_RAILS = 28


class Waiting(Screen[None]):
    _shown: tuple[str, int] | None = None

    def compose(self) -> ComposeResult:
        yield Label(id="waiting")

    def say(self, notice: str, seconds: float) -> None:
        passed = int(seconds * 6) % _RAILS
        if self._shown == (notice, passed):  # drawing would take time from the compiler
            return
        for label in self.query(Label):
            self._shown = notice, passed
            label.update(
                Content.assemble(
                    ("callwindow\n\n", "bold $accent"),
                    ("═" * passed, "dim"),
                    (STATES[State.DRIVING].text, "$accent"),
                    ("═" * (_RAILS - 1 - passed), "dim"),
                    f"\n\n{notice}\n\n",
                    ("q quits", "dim"),
                )
            )
