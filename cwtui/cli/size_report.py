"""What `callwindow size` prints: the curves, the best crew on each, and the answer."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from rich.text import Text

from cwtui.cli.figures import print_answer, print_notes, print_table
from cwtui.cli.output import out, plain
from solvers.experiments.sizing.results import Sizing, call_name
from solvers.experiments.sizing.stored import sizing_json
from solvers.reports.pages.axes import Scale
from solvers.reports.sizing import text
from solvers.support.json_forms import json_text

# Letters as well as colours, so that the curves can be told apart in a log.
_PENS = tuple(
    zip("ox+#%&@", ("blue", "yellow", "green", "magenta", "cyan", "red", "white"), strict=True)
)
_ALWAYS_PEN = ("*", "bold")
_MARGIN = 8
_ROWS = 18


def print_sizing(sizing: Sizing, as_json: bool) -> None:
    if as_json:
        print(json_text(sizing_json(sizing)), file=out.file)
        return
    out.print(plain(text.subtitle(sizing)))
    out.print(plain(f"\n{text.curve_title(sizing)}, against engineers", "bold"))
    for line in _chart(sizing, min(max(out.width, 40), 100) - _MARGIN - 3):
        out.print(line)
    print_table(text.summary(sizing))
    print_table(text.sides(sizing))
    print_notes(text.notes(sizing))
    out.print()
    print_answer(text.answer(sizing))


def _span(sizing: Sizing, values: NDArray[np.float64]) -> list[float]:
    """What the upright axis shows. Far from the answer, detail only squeezes what matters."""
    if sizing.cheapest:
        answers = [point.held_out_cost.mean for point in map(sizing.best, sizing.curves) if point]
        return [values.min(), min(values.max(), 1.3 * max(answers, default=values.max()))]
    assert sizing.target
    lowest = max(values.min(), min(sizing.target, values.max()) - 12)
    return [lowest, values.max(), sizing.target]


def _chart(sizing: Sizing, width: int) -> Iterator[Text]:
    curves = {
        window: np.array(
            [(len(one.roster), text.curve_value(sizing, one).mean) for one in sizing.points(window)]
        ).T
        for window in sizing.curves
    }
    pens = {window: _PENS[n] if window else _ALWAYS_PEN for n, window in enumerate(curves)}
    sizes, values = np.hstack(list(curves.values()))
    span = _span(sizing, values)
    steps = len(Scale(span, 0, 1).ticks) - 1
    rows = steps * round(_ROWS / steps)
    x = Scale(sizes, 0, width - 1)
    y = Scale(span, rows, 0)
    canvas = [[(" ", "")] * width for _ in range(rows + 1)]
    target = None if sizing.cheapest else sizing.target
    if target:
        canvas[round(y(target))] = [("-", "dim")] * width
    for exact in (False, True):  # the dots between points first, so that they hide none
        for window, (engineers, heights) in curves.items():
            across = [round(x(size)) for size in engineers]
            letter, style = pens[window]
            for column in across if exact else range(across[0], across[-1]):
                row = round(y(np.interp(column, across, heights)))
                if 0 <= row <= rows:
                    canvas[row][column] = (letter if exact else ".", style)
    labels = {round(y(tick)): y.label(tick) for tick in y.ticks}
    for row, cells in enumerate(canvas):
        line = Text.assemble(f"{labels.get(row, ''):>{_MARGIN - 2}} |", *cells)
        line.rstrip()
        yield line
    yield Text(f"{'+':>{_MARGIN}}" + "-" * width)
    axis = ""
    for tick in x.ticks:
        axis = axis.ljust(_MARGIN + round(x(tick)) - len(x.label(tick)) // 2) + x.label(tick)
    yield Text(axis)
    keys = [
        Text(f"{letter} {call_name(window).removesuffix(' windows')}", style)
        for window, (letter, style) in pens.items()
    ]
    if target:
        keys.append(Text("- target", "dim"))
    yield Text(" " * _MARGIN) + Text("  ").join(keys)
