"""Columns that share a width, and the boxes that hold them."""

from collections.abc import Sequence
from typing import NamedTuple

from cwtui.app.drawing.text import Line, Span, crop, fit, inked, width_of


class Column(NamedTuple):
    """`spare` ranks what to leave out when room is short: the highest first, and 0 never."""

    title: str
    width: int
    right: bool = False
    grows: int = 0  # cells that it may gain when there is room
    spare: int = 0


class Table:
    def __init__(self, columns: Sequence[Column], width: int) -> None:
        self._columns = columns
        self.widths: dict[int, int] = {}

        def room() -> int:
            return width - sum(self.widths.values()) - len(self.widths) + 1

        for place, column in sorted(enumerate(columns), key=lambda pair: pair[1].spare):
            if not column.spare or column.width < room():
                self.widths[place] = column.width
        # Spare room parts the columns first, and then widens those that can use it.
        self._gap = 2 if room() >= 2 * len(self.widths) else 1
        left = room() - (self._gap - 1) * (len(self.widths) - 1)
        wanted = sum(columns[place].grows for place in self.widths)
        for place in self.widths:
            if wanted and left > 0:
                self.widths[place] += columns[place].grows * min(left, wanted) // wanted

    def heading(self, last: Line | None = None) -> Line:
        """The columns' titles. `last` takes the place of the last column's."""
        titles = [[Span(column.title, "muted")] for column in self._columns]
        return self.row(*titles[:-1], last or titles[-1])

    def row(self, *entries: Line | Span) -> Line:
        line: Line = []
        for place, width in sorted(self.widths.items()):
            entry = entries[place]
            cell = [entry] if isinstance(entry, Span) else entry
            line += [*fit(cell, width, right=self._columns[place].right), Span(" " * self._gap)]
        return line[:-1]


def chosen(line: Line, width: int, is_chosen: bool, action: str = "") -> Line:
    """A list's row, with a pointer as well as a tint so that it shows without colour."""
    line = fit([Span("▸" if is_chosen else " ", "accent"), *line], width)
    return inked(line, "chosen" if is_chosen else "", action)


def box(
    title: Line, body: list[Line], width: int, height: int, note: Line, ink: str = "frame"
) -> list[Line]:
    """A rounded frame with a title on top and a note below. The body is 4 cells narrower."""

    def edge(corners: str, label: Line) -> Line:
        label = [Span(" "), *crop(label, width - 5), Span(" ")] if label else []
        rule = "─" * (width - 3 - width_of(label))
        return [Span(f"{corners[0]}─", ink), *label, Span(rule + corners[1], ink)]

    if width < 8 or height < 3:
        return [fit(line, width) for line in (body + [[]] * height)[:height]]
    rows = (body + [[]] * height)[: height - 2]
    sides = [[Span("│ ", ink), *fit(row, width - 4), Span(" │", ink)] for row in rows]
    return [edge("╭╮", title), *sides, edge("╰╯", note)]
