"""The tables of reports, in the terminal."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from rich import box
from rich.cells import cell_len
from rich.table import Table as RichTable
from rich.text import Text

from cwenv.support.errors import printable
from cwtui.cli.output import out, plain
from solvers.reports.common import Table
from solvers.reports.pages import Cell

_STYLES = {"": "", "good": "green", "bad": "red", "strong": "bold"}
_GAP = 2
_FOLDED_NAME = 10
_LONGEST_WORD = 16


@dataclass
class _Column:
    heading: str
    texts: list[Text]
    is_name: bool  # it says what each row is, where others hold figures
    width: int


def print_table(table: Table) -> None:
    """Figures are never cut short: columns that do not fit go on in a table below."""
    if not table.rows:
        return
    cells_by_column = zip(*table.rows, strict=True)
    columns = [
        _new_column(heading, cells, is_name=place < table.names)
        for place, (heading, cells) in enumerate(zip(table.header, cells_by_column, strict=True))
    ]
    names = columns[: table.names]
    figures = columns[table.names :]
    # The names of rosters and policies fold until the table fits. The labels of KPIs stay whole
    # unless they take over half of the screen.
    _fold(names, beside=figures if len(names) > 1 else names)
    out.print(plain(f"\n{table.title}", "bold"))
    for number, piece in enumerate(_pieces(names, figures)):
        if number:
            out.print()
        _widen_for_headings(piece)
        out.print(_grid(piece))


def print_answer(sentences: Iterable[str]) -> None:
    for number, sentence in enumerate(sentences):
        out.print(plain(sentence, "" if number else "bold"))


def repeat_answer(sentences: Iterable[str]) -> None:
    """In a terminal, the top of a long report has scrolled away by its end."""
    if out.is_terminal:
        out.print(plain(f"\n{next(iter(sentences))}", "bold"))


def print_notes(notes: Iterable[str]) -> None:
    out.print()
    for note in notes:
        out.print(plain(note))


def _new_column(heading: str, cells: Sequence[Cell], is_name: bool) -> _Column:
    """As narrow as its cells and the words of its heading allow."""
    heading = printable(heading)
    texts = _texts(cells)
    widths = [text.cell_len for text in texts]
    widths += [min(cell_len(word), _LONGEST_WORD) for word in heading.split()]
    return _Column(heading, texts, is_name, max(widths))


def _texts(cells: Sequence[Cell]) -> list[Text]:
    """With the remarks beside them padded to one width, so that the figures line up."""
    width = max(len(cell.aside) for cell in cells)
    texts = []
    for value, aside, tone in cells:
        text = Text.assemble((printable(str(value)), _STYLES[tone]))
        if aside.startswith("± "):
            text.append(f" ± {aside[2:]:>{width - 2}}", "dim")
        elif aside:
            text.append(f" {aside:>{width}}", "dim")
        texts.append(text)
    return texts


def _spare(columns: Iterable[_Column]) -> int:
    """The room that these columns leave on the screen."""
    return out.width + _GAP - sum(column.width + _GAP for column in columns)


def _fold(names: list[_Column], beside: list[_Column]) -> None:
    while _spare([*names, *beside]) < 0:
        widest = max(names, key=lambda column: column.width)
        if widest.width <= _FOLDED_NAME:
            return
        widest.width -= 1


def _pieces(names: list[_Column], figures: list[_Column]) -> list[list[_Column]]:
    """Tables that each fit the screen, and each begin with the names."""
    pieces = [list(names)]
    for column in figures:
        has_figures = len(pieces[-1]) > len(names)
        if has_figures and _spare([*pieces[-1], column]) < 0:
            pieces.append(list(names))
        pieces[-1].append(column)
    return pieces


def _widen_for_headings(piece: list[_Column]) -> None:
    """While there is room, fit headings into two lines, and then into one."""
    for lines in (2, 1):
        for column in piece:
            more = _width_for(column.heading, lines) - column.width
            if 0 < more <= _spare(piece):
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
            justify="left" if column.is_name else "right",
            width=column.width,
            overflow="fold",
            header_style="none",
        )
    for row in zip(*(column.texts for column in columns), strict=True):
        grid.add_row(*row)
    return grid
