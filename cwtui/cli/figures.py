"""The tables of reports, in the terminal."""

from collections.abc import Iterable, Sequence
from itertools import product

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
_FOLDED_NAME = 9
_LONGEST_WORD = 16


def print_table(table: Table) -> None:
    """Figures are never cut short: columns that do not fit go on in a table below."""
    if not table.rows:
        return
    columns = [_column(cells) for cells in zip(*table.rows, strict=True)]
    header = [printable(heading) for heading in table.header]
    widths = [
        max(
            *(text.cell_len for text in texts),
            *(min(cell_len(word), _LONGEST_WORD) for word in heading.split()),
        )
        for heading, texts in zip(header, columns, strict=True)
    ]
    names = list(range(table.names))

    def spare(indices: Iterable[int]) -> int:
        return out.width + _GAP - sum(widths[i] + _GAP for i in indices)

    # Long names fold. Where they are a user's, they do so sooner, to keep the table in one piece.
    while spare(range(len(columns)) if len(names) > 1 else [*names, *names]) < 0:
        longest = max(names, key=widths.__getitem__)
        if widths[longest] <= _FOLDED_NAME:
            break
        widths[longest] -= 1
    pieces = [list(names)]
    for index in range(table.names, len(columns)):
        if pieces[-1] != names and spare([*pieces[-1], index]) < 0:
            pieces.append(list(names))
        pieces[-1].append(index)
    out.print(plain(f"\n{table.title}", "bold"))
    for piece in pieces:
        for lines, index in product((2, 1), piece):
            if 0 < (more := _width_for(header[index], lines) - widths[index]) <= spare(piece):
                widths[index] += more
        grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 0, 0, 1), pad_edge=False)
        for index in piece:
            grid.add_column(
                Text(header[index]),
                justify="left" if index in names else "right",
                width=widths[index],
                overflow="fold",
                header_style="none",
            )
        for row in zip(*(columns[index] for index in piece), strict=True):
            grid.add_row(*row)
        if piece is not pieces[0]:
            out.print()
        out.print(grid)


def print_answer(sentences: Iterable[str]) -> None:
    for number, sentence in enumerate(sentences):
        out.print(plain(sentence, "" if number else "bold"))


def print_notes(notes: Iterable[str]) -> None:
    out.print()
    for note in notes:
        out.print(plain(note))


def _width_for(heading: str, lines: int) -> int:
    """The narrowest column in which the heading takes one line, or at most two."""
    words = heading.split(" ")
    cuts = range(len(words) if lines == 2 else 1)
    return min(max(cell_len(" ".join(words[:n])), cell_len(" ".join(words[n:]))) for n in cuts)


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
