"""One choice out of a few names, all in sight."""

from collections.abc import Iterable

from textual.binding import Binding
from textual.content import Content
from textual.events import Click
from textual.reactive import reactive
from textual.style import Style
from textual.widget import Widget

from cwenv.support.errors import printable


class Picker(Widget, can_focus=True):
    ALLOW_SELECT = False
    BINDINGS = [  # noqa: RUF012
        Binding("right", "turn(1)", priority=True),
        Binding("left", "turn(-1)", priority=True),
    ]

    place = reactive(0)

    def __init__(self, names: Iterable[str], value: str) -> None:
        super().__init__()
        self._names = list(dict.fromkeys(names))
        self.set_reactive(Picker.place, self._names.index(value))

    @property
    def value(self) -> str:
        return self._names[self.place]

    def action_turn(self, steps: int) -> None:
        self.place = (self.place + steps) % len(self._names)

    def render(self) -> Content:
        entries = []
        for place, name in enumerate(map(printable, self._names)):
            if place == self.place:
                look = "bold $background on $accent" if self.has_focus else "bold $accent"
                entries.append(Content.styled(f"[{name}]", look))
            else:
                entries.append(Content(f" {name} ").stylize(Style.from_meta({"place": place})))
        return Content().join(entries)

    def on_click(self, event: Click) -> None:
        self.place = event.style.meta.get("place", self.place)
