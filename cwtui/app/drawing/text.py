"""Spans and lines, measured in terminal cells."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size


class Span(NamedTuple):
    """Text in one or more inks, such as "held bold". A click on it runs the screen's action."""

    text: str
    ink: str = ""
    action: str = ""


Line = list[Span]

# A length, a weekday with its time, and a lane each stay in one piece.
_WORDS = re.compile(r"\S*\d h \d+ min\S*|\S*\d (?:h|min)\b\S*|\w{3} \d\d:\d\d\S*|\S+ → \S+|\S+")


def cells(text: str) -> int:
    return len(text) if text.isascii() else cell_len(text)


def width_of(line: Iterable[Span]) -> int:
    return sum(cells(span.text) for span in line)


def widest(texts: Iterable[str], least: int, most: int) -> int:
    return min(max(max(map(cells, texts), default=0), least), most)


def crop(line: Line, width: int) -> Line:
    """The line, cut with an ellipsis if it is wider."""
    if width_of(line) <= width:
        return line
    kept = []
    room = width - 1
    for span in line if width > 0 else ():
        if cells(span.text) > room:
            kept.append(span._replace(text=set_cell_size(span.text, room) + "…"))
            break
        kept.append(span)
        room -= cells(span.text)
    return kept


def fit(line: Line, width: int, *, right: bool = False) -> Line:
    """The line at exactly this width."""
    spare = width - width_of(line)
    if spare <= 0:
        return crop(line, width) if spare else line
    return [Span(" " * spare), *line] if right else [*line, Span(" " * spare)]


def spread(left: Line, right: Line, width: int) -> Line:
    """One line at each margin. The left gives way."""
    right = crop(right, width)
    room = width - width_of(right)
    return fit(crop(left, room - bool(right)), room) + right


def inked(line: Line, ink: str = "", action: str = "") -> Line:
    """The line with an ink added, and an action on the spans that have none."""
    return [Span(span.text, f"{span.ink} {ink}", span.action or action) for span in line]


def wrap(text: str, width: int) -> list[str]:
    rows: list[str] = []
    for word in _WORDS.findall(text):
        if rows and cells(rows[-1]) + 1 + cells(word) <= width:
            rows[-1] += f" {word}"
        else:
            rows.append(word)
    return rows


class SparseLine:
    """A line on which things are set at their places, none over another."""

    def __init__(self, width: int) -> None:
        self._width = width
        self._placed: list[tuple[int, int, Line]] = []

    def place(self, x: int, line: Line, margin: int = 0) -> bool:
        """Set the line at `x`, or as near as the ends allow. False if there is no room."""
        size = width_of(line)
        x = max(0, min(x, self._width - size))
        taken = any(x < end + margin and at < x + size + margin for at, end, _ in self._placed)
        if taken or size > self._width:
            return False
        self._placed.append((x, x + size, line))
        return True

    def fill(self, start: int, stop: int, filler: Span) -> None:
        """Repeat a character in each of those cells that is still free."""
        x = start
        for at, end, _ in [*sorted(self._placed), (stop, stop, [])]:
            if (until := min(at, stop)) > x:
                self._placed.append((x, until, [Span(filler.text * (until - x), filler.ink)]))
            x = max(x, end)

    def line(self) -> Line:
        line = []
        x = 0
        for start, end, placed in sorted(self._placed):
            line += [Span(" " * (start - x)), *placed]
            x = end
        return [*line, Span(" " * (self._width - x))]
