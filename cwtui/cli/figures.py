"""The tables of `compare` and `size` in the terminal."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.cells import cell_len
from rich.table import Table as RichTable
from rich.text import Text

from cwenv.errors import printable
from cwtui.cli.output import out, plain
from solvers.experiments.pages import Cell
from solvers.experiments.reporting import Table

_STYLES = {"": "", "good": "green", "bad": "red", "strong": "bold"}
_GAP = 2
_NARROWEST_NAME = 12


def print_table(table: Table) -> None:
    """Figures are never cut short: columns that do not fit go on in a table below."""
    columns = [_column(cells) for cells in zip(*table.rows, strict=True)]
    widths = [
        max(*map(len, texts), *(min(cell_len(word), 16) for word in heading.split()))
        for heading, texts in zip(table.header, columns, strict=True)
    ]
    names = list(range(table.names))
    figures = range(table.names, len(columns))
    # Long names may fold, if that is enough to keep the table in one piece.
    folded = sum(min(widths[i], _NARROWEST_NAME) + _GAP for i in names) if len(names) > 1 else 0
    room = out.width + _GAP - (folded or min(widths[0] + _GAP, out.width // 2))
    pieces: list[list[int]] = [[]]
    for index in figures:
        if pieces[-1] and sum(widths[i] + _GAP for i in [*pieces[-1], index]) > room:
            pieces.append([])
        pieces[-1].append(index)
    out.print(plain(f"\n{table.title}", "bold"))
    for number, piece in enumerate(pieces):
        grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 0, 0, 1), pad_edge=False)
        for index in names:
            grid.add_column(plain(table.header[index]), overflow="fold", header_style="none")
        for index in piece:
            grid.add_column(
                plain(table.header[index]),
                justify="right",
                width=widths[index],
                overflow="fold",
                header_style="none",
            )
        for row in zip(*(columns[index] for index in names + piece), strict=True):
            grid.add_row(*row)
        if number:
            out.print()
        out.print(grid)


def print_notes(notes: Iterable[str]) -> None:
    out.print()
    for note in notes:
        out.print(plain(note))


def _column(cells: Sequence[Cell]) -> list[Text]:
    """With the intervals padded to one width, so that the figures line up."""
    width = max(len(cell.aside) for cell in cells)
    texts = []
    for value, aside, tone in cells:
        text = Text.assemble((printable(str(value)), _STYLES[tone]))
        if aside:
            sign, _, margin = aside.partition(" ")
            text.append(f" {sign} {margin:>{width - 2}}", "dim")
        texts.append(text)
    return texts
