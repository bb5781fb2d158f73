"""A plot of lines, in letters."""

from collections.abc import Iterator

import numpy as np
from rich.text import Text

from cwtui.cli.output import plain
from solvers.reports.plots import Lines
from solvers.reports.writers.axes import Scale

# Letters as well as colours, so that the curves can be told apart in a log.
_LOOKS = tuple(
    zip("ox+#%&@", ("blue", "yellow", "green", "magenta", "cyan", "red", "white"), strict=True)
)
_DASHED = ("*", "bold")
_MARGIN = 8
_ROWS = 18


def text_plot(plot: Lines, screen: int) -> Iterator[Text]:
    width = min(max(screen, 40), 100) - _MARGIN - 3
    steps = len(Scale(plot.span, 0, 1).ticks) - 1
    rows = steps * round(_ROWS / steps)  # so that each tick has a row of its own
    x = Scale([value for series in plot.series for value in series.x], 0, width - 1)
    y = Scale(plot.span, rows, 0)
    canvas = [[(" ", "")] * width for _ in range(rows + 1)]
    keys = []
    dots = []
    points = []
    for number, series in enumerate(plot.series):
        letter, style = _DASHED if series.dashed else _LOOKS[number % len(_LOOKS)]
        keys.append(plain(f"{letter} {series.name}", style))
        columns = [round(x(value)) for value in series.x]
        heights = np.array(series.y, float)
        for column in range(columns[0], columns[-1]):
            dots.append((column, np.interp(column, columns, heights), (".", style)))
        points += [(*point, (letter, style)) for point in zip(columns, heights, strict=True)]
    if plot.level:
        canvas[round(y(plot.level[0]))] = [("-", "dim")] * width
        keys.append(plain(f"- {plot.level[1]}", "dim"))
    for column, height, mark in dots + points:  # in that order, no dot hides a point
        if 0 <= (row := round(y(height))) <= rows:
            canvas[row][column] = mark
    yield plain(f"{plot.title} ({plot.y_label})", "bold")
    labels = {round(y(tick)): y.label(tick) for tick in y.ticks}
    for row, cells in enumerate(canvas):
        line = Text.assemble(f"{labels.get(row, ''):>{_MARGIN - 2}} |", *cells)
        line.rstrip()
        yield line
    yield Text(f"{'+':>{_MARGIN}}" + "-" * width)
    ticks = ""
    for tick in x.ticks:
        ticks = ticks.ljust(_MARGIN + round(x(tick)) - len(x.label(tick)) // 2) + x.label(tick)
    yield Text(ticks)
    yield Text("  ").join(keys)
