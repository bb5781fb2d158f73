"""What shows until there is an episode."""

from textual.app import ComposeResult
from textual.content import Content
from textual.screen import Screen
from textual.widgets import Label

from cwtui.app.drawing.signs import STATES
from cwtui.app.playback.moment import State

_RAILS = 28


class Waiting(Screen[None]):
    def compose(self) -> ComposeResult:
        yield Label(id="waiting")

    def say(self, notice: str, seconds: float) -> None:
        passed = int(seconds * 6) % _RAILS
        for label in self.query(Label):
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
