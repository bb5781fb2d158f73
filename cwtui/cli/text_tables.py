"""The tables of reports, fitted to the terminal's width."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from rich import box
from rich.cells import cell_len
from rich.console import RenderableType
from rich.table import Table as RichTable
from rich.text import Text

from cwenv.support.errors import printable
from cwtui.cli.output import plain
from solvers.reports.blocks import TEXT, Column, Table

STYLES = {
    "": "",
    "good": "green",
    "bad": "red",
    "strong": "bold",
    "quiet": "dim",
    "marked": "black on cyan",
}
_GAP = 2
_FOLDED_NAME = 10
_LONGEST_WORD = 16


@dataclass
class _Column:
    heading: str
    texts: list[Text]
    holds_figures: bool
    width: int


def text_table(table: Table, width: int) -> Iterator[RenderableType]:
    """Figures are never cut short: columns that do not fit go on in a table below."""
    if caption := table.caption(TEXT):
        yield plain(caption, "bold")
    if table.line:
        yield _lines(table)
        return
    columns = [_new_column(column) for column in table.columns(TEXT)]
    names = columns[: table.names]
    others = columns[table.names :]
    # The names of rosters and policies fold until the table fits. The labels of KPIs stay whole
    # unless they take over half of the screen.
    _fold(names, width, beside=others if len(names) > 1 else names)
    for number, piece in enumerate(_pieces(names, others, width)):
        if number:
            yield Text()
        if len(piece) == len(names) + 1 and not piece[-1].holds_figures:
            _fold(piece[-1:], width, beside=names)
        _widen_for_headings(piece, width)
        yield _grid(piece)


def _lines(table: Table) -> RichTable:
    grid = RichTable.grid(padding=(0, _GAP))
    grid.add_column(no_wrap=True)
    grid.add_column(overflow="fold")
    for label, words in table.lines(TEXT):
        grid.add_row(Text(f" {printable(label)}"), Text(printable(words)))
    return grid


def _new_column(column: Column) -> _Column:
    """As narrow as its cells and the words of its heading allow, with the figures lined up."""
    heading = printable(column.heading)
    beside = max(len(cell.aside) for cell in column.cells)
    texts = []
    for cell in column.cells:
        text = Text.assemble((printable(cell.words), STYLES[cell.tone]))
        if cell.aside.startswith("± "):
            text.append(f" ± {cell.aside[2:]:>{beside - 2}}", "dim")
        elif cell.aside:
            text.append(f" {printable(cell.aside):>{beside}}", "dim")
        texts.append(text)
    widths = [text.cell_len for text in texts]
    widths += [min(cell_len(word), _LONGEST_WORD) for word in heading.split()]
    return _Column(heading, texts, column.holds_figures, max(widths))


def _spare(columns: Iterable[_Column], width: int) -> int:
    """The room that these columns leave on the screen."""
    return width + _GAP - sum(column.width + _GAP for column in columns)


def _fold(names: list[_Column], width: int, beside: list[_Column]) -> None:
    while names and _spare([*names, *beside], width) < 0:
        widest = max(names, key=lambda column: column.width)
        if widest.width <= _FOLDED_NAME:
            return
        widest.width -= 1


def _pieces(names: list[_Column], others: list[_Column], width: int) -> list[list[_Column]]:
    """Tables that each fit the screen, and each begin with the names."""
    pieces = [list(names)]
    for column in others:
        if len(pieces[-1]) > len(names) and _spare([*pieces[-1], column], width) < 0:
            pieces.append(list(names))
        pieces[-1].append(column)
    return pieces


def _widen_for_headings(piece: list[_Column], width: int) -> None:
    """While there is room, fit headings into two lines, and then into one."""
    for lines in (2, 1):
        for column in piece:
            more = _width_for(column.heading, lines) - column.width
            if 0 < more <= _spare(piece, width):
                column.width += more


def _width_for(heading: str, lines: int) -> int:
    """The narrowest column in which the heading takes one line, or at most two."""
    words = heading.split(" ")
    cuts = range(len(words) if lines == 2 else 1)
    return min(max(cell_len(" ".join(words[:n])), cell_len(" ".join(words[n:]))) for n in cuts)


def _grid(columns: list[_Column]) -> RichTable:
    grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 0, 0, 1), pad_edge=False)
    for column in columns:
        grid.add_column(
            Text(column.heading),
            justify="right" if column.holds_figures else "left",
            width=column.width,
            overflow="fold",
            header_style="none",
        )
    for row in zip(*(column.texts for column in columns), strict=True):
        grid.add_row(*row)
    return grid
