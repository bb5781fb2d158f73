"""The base of every widget: draw lines, and repaint only those that changed."""

from rich.segment import Segment
from textual import events
from textual.geometry import Region, Size
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from cwenv.support.errors import printable
from cwtui.app.drawing.inks import style
from cwtui.app.drawing.table import box
from cwtui.app.drawing.text import Line, Span, cells, fit
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.moment import Moment
from cwtui.app.playback.order import Order
from cwtui.app.playback.viewpoint import Viewpoint

# From these sizes of the terminal, the views gain panels.
WIDE = 140
TALL = 34


class Surface(Widget):
    ALLOW_SELECT = False

    class Changed(Message):
        """The user moved the clock or a selection, so every widget must draw again."""

    def __init__(self, *, classes: str = "") -> None:
        super().__init__(classes=classes)
        self._lines: list[Line] = []
        self._drawn_at: Size | None = None

    def draw(self, width: int, height: int) -> list[Line]:
        raise NotImplementedError

    def move(self, rows: int) -> None:
        """Answer the arrow keys and the wheel."""

    def redraw(self) -> None:
        if self._drawn_at != self.size or not self.size:
            self._drawn_at = None  # hidden or just resized: drawn when it is next painted
            self.refresh()
            return
        before = self._lines
        self._draw()
        rows = [y for y, line in enumerate(self._lines) if line != before[y]]
        if rows:
            self.refresh(*(Region(0, y, self.size.width, 1) for y in rows))

    def _draw(self) -> None:
        self._drawn_at = width, height = self.size
        self._lines = (self.draw(width, height) + [[]] * height)[:height]

    def render_lines(self, crop: Region) -> list[Strip]:
        if self._drawn_at != self.size and self.size:
            self._draw()
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        width = self._drawn_at.width if self._drawn_at else 0
        dark = self.app.current_theme.dark
        line = fit(self._lines[y] if y < len(self._lines) else [], width)
        # Fewer segments cost less at every later stage, and a blank takes any colour.
        runs: list[tuple[str, str]] = []
        for text, ink, _ in line:
            blank = not ink and text.isspace()
            if runs and (ink == runs[-1][1] or (blank and _plain(runs[-1][1]))):
                runs[-1] = (runs[-1][0] + text, runs[-1][1])
            elif text:
                runs.append((text, ink))
        return Strip([Segment(text, style(ink, dark)) for text, ink in runs], width)

    async def on_click(self, event: events.Click) -> None:
        x = event.x
        for span in self._lines[event.y] if 0 <= event.y < len(self._lines) else ():
            x -= cells(span.text)
            if x < 0:
                if span.action:
                    await self.screen.run_action(span.action)
                return

    def on_mouse_scroll_down(self) -> None:
        self.move(1)
        self.post_message(self.Changed())

    def on_mouse_scroll_up(self) -> None:
        self.move(-1)
        self.post_message(self.Changed())


def _plain(ink: str) -> bool:
    return "solid" not in ink and "chosen" not in ink and "band" not in ink


class Canvas(Surface):
    """A surface that shows an episode."""

    def __init__(self, view: Viewpoint, *, rival: bool = False, classes: str = "") -> None:
        super().__init__(classes=classes)
        self.view = view
        self._rival = rival

    @property
    def now(self) -> Moment:
        player = self.view.player
        return player.rival_now if self._rival and player.rival_now else player.now

    @property
    def episode(self) -> Episode:
        return self.now.episode

    @property
    def order(self) -> Order | None:
        """Of its list, if that can be sorted."""
        return None


class Panel(Canvas):
    """A canvas in a frame. `body` may set the `title` and the `note`."""

    heading = ""

    def body(self, width: int, height: int) -> list[Line]:
        raise NotImplementedError

    def draw(self, width: int, height: int) -> list[Line]:
        self.title: Line = [Span(self.heading, "bold")]
        self.note: Line = []
        body = self.body(max(width - 4, 1), max(height - 2, 1))
        if self.order:
            order = Span(f" ↕ {self.order.label}", "muted" if self.order.is_usual else "accent")
            self.title.append(order._replace(action=f"sort('{type(self).__name__}')"))
        ink = "accent" if self.has_focus else "frame"
        return box(self.title, body, width, height, self.note, ink)

    def watch_has_focus(self, _has_focus: bool) -> None:
        self.redraw()

    def around(self, place: int, count: int, rows: int) -> range:
        """The rows of a list to show, with `place` in the middle where it can be."""
        return self._shown(place - rows // 2, count, rows)

    def _shown(self, first: int, count: int, rows: int) -> range:
        first = max(0, min(first, count - rows))
        shown = range(first, min(first + max(rows, 0), count))
        if 0 < len(shown) < count:
            self.note = [Span(f"{shown.start + 1:,}–{shown.stop:,} of {count:,} ↑↓", "muted")]
        return shown

    def show_filter(self) -> None:
        if self.view.filter:
            self.title.append(Span(f" /{printable(self.view.filter)}", "delayed", "filter"))


class ScrollingPanel(Panel, can_focus=True):
    """A panel whose rows scroll, from the top again whenever its subject changes."""

    _top = 0
    _subject: object = None

    def move(self, rows: int) -> None:
        self._top += rows

    def scrolled(self, subject: object, count: int, rows: int) -> range:
        shown = self._shown(self._top if subject == self._subject else 0, count, rows)
        self._top = shown.start
        self._subject = subject
        return shown
