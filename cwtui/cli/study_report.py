"""The study in the terminal: the paper's tables first, so that the overview stays on screen."""

from rich import box
from rich.table import Table

from cwtui.cli.output import out, plain
from solvers.experiments.study.summary import Summary
from solvers.reports.study import tables

_HEADING_WIDTH = 9  # a longer heading wraps, unless its figures are wider


def print_study(summary: Summary) -> None:
    for group in summary.groups():
        if group["beta"] == summary.main_beta:
            _print(tables.means(summary, group, tables.HEADLINE))
            if effects := summary.effects_of(**group):
                _print(tables.p_values(effects))
    for factor in ("beta", "planner"):
        for effect in summary.effects_of(factor=factor):
            _print(tables.effect(effect, tables.HEADLINE))
    _print(tables.overview(summary))
    if gaps := tables.gaps_to_paper(summary):
        out.print(plain("Our layered figure less the paper's, row by row, in points", "bold"))
        out.print(plain("".join(f"  {gap}\n" for gap in gaps)))
    for line in (*tables.legend(summary), tables.scope(summary)):
        out.print(plain(line))


def _print(table: tables.Table) -> None:
    shown = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    columns = []
    for heading, cells in zip(table.header, zip(*table.rows, strict=True), strict=True):
        # The paper's figures are padded, so that ours line up whatever stands beside them.
        width = max(len(cell.aside) for cell in cells)
        texts = [
            plain(cell.value, "bold" if cell.tone else "")
            + plain(f" {cell.aside:>{width}}" if width else "", "dim not bold")
            for cell in cells
        ]
        widest = max(_HEADING_WIDTH, *(text.cell_len for text in texts))
        words = str(cells[0].value)[0].isalpha()
        shown.add_column(
            plain(heading), justify="left" if words else "right", max_width=widest, overflow="fold"
        )
        columns.append(texts)
    for row in zip(*columns, strict=True):
        shown.add_row(*row)
    if table.title:
        out.print(plain(table.title, "bold"))
    out.print(shown)
    out.print()
