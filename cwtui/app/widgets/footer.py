"""The keys that work now, as many as there is room for."""

from textual.binding import Binding

from cwtui.app.drawing.text import Line, Span, inked, spread, width_of
from cwtui.app.keys import key_name, live_keys
from cwtui.app.widgets.canvas import Canvas

# Where room is short, these are left out, the first first.
_DISPENSABLE = (
    *(
        "Theme",
        "Warnings",
        "Save",
        "Compare",
        "Open",
        "Commands",
        "Slower",
        "Faster",
        "Swap",
        "Marker",
    ),
    *("Step", "Go to", "Sort", "Filter", "New", "Why", "Play", "Score", "Finish"),
)
_AT_THE_RIGHT = ("Help", "Quit")


def _caps(bindings: list[Binding]) -> Line:
    line = []
    for binding in bindings:
        line.append(Span(f" {key_name(binding)} ", "accent bold", binding.action))
        line.append(Span(f"{binding.description} ", "", binding.action))
    return line


class Footer(Canvas):
    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _: Canvas.redraw(self))

    def redraw(self) -> None:
        """The clock changes no key."""

    def draw(self, width: int, height: int) -> list[Line]:
        shown = [binding for _, binding in live_keys(self.screen) if binding.show]
        for name in _DISPENSABLE:
            if width_of(_caps(shown)) >= width:
                shown = [binding for binding in shown if binding.description != name]
        left = [binding for binding in shown if binding.description not in _AT_THE_RIGHT]
        return [inked(spread(_caps(left), _caps(shown[len(left) :]), width), "band")]
