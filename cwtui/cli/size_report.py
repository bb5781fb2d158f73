"""What `callwindow size` prints: the curves, the best crew on each, and the answer."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from rich.text import Text

from cwtui.cli.figures import print_answer, print_notes, print_table
from cwtui.cli.output import out, plain
from solvers.experiments.sizing.results import Sizing, call_name
from solvers.experiments.sizing.stored import sizing_json
from solvers.reports.pages.axes import Scale
from solvers.reports.sizing import text
from solvers.support.json_forms import json_text

# Letters as well as colours, so that the curves can be told apart in a log.
_LETTERS = "ox+#%&@"
_COLOURS = ("blue", "yellow", "green", "magenta", "cyan", "red", "white")
_MARGIN = 8
_ROWS = 18


class _Curve(NamedTuple):
    name: str
    letter: str
    style: str
    sizes: list[int]
    heights: list[float]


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


def _span(sizing: Sizing, values: list[float]) -> list[float]:
    """What the upright axis shows. Far from the answer, detail only squeezes what matters."""
    if sizing.cheapest:
        answers = [point.held_out_cost.mean for point in map(sizing.best, sizing.curves) if point]
        return [min(values), min(max(values), 1.3 * max(answers, default=max(values)))]
    assert sizing.target
    lowest = max(min(values), min(sizing.target, max(values)) - 12)
    return [lowest, max(values), sizing.target]


def _chart(sizing: Sizing, width: int) -> Iterator[Text]:
    curves = [_curve(sizing, window, number) for number, window in enumerate(sizing.curves)]
    span = _span(sizing, [height for curve in curves for height in curve.heights])
    steps = len(Scale(span, 0, 1).ticks) - 1
    rows = steps * round(_ROWS / steps)  # so that each tick has a row of its own
    x = Scale([size for curve in curves for size in curve.sizes], 0, width - 1)
    y = Scale(span, rows, 0)
    canvas = [[(" ", "")] * width for _ in range(rows + 1)]
    keys = [Text(f"{curve.letter} {curve.name}", curve.style) for curve in curves]
    if sizing.target and not sizing.cheapest:
        canvas[round(y(sizing.target))] = [("-", "dim")] * width
        keys.append(Text("- target", "dim"))
    for column, height, mark in _marks(curves, x):
        row = round(y(height))
        if 0 <= row <= rows:
            canvas[row][column] = mark
    labels = {round(y(tick)): y.label(tick) for tick in y.ticks}
    for row, cells in enumerate(canvas):
        line = Text.assemble(f"{labels.get(row, ''):>{_MARGIN - 2}} |", *cells)
        line.rstrip()
        yield line
    yield Text(f"{'+':>{_MARGIN}}" + "-" * width)
    yield Text(_tick_labels(x))
    yield Text(" " * _MARGIN) + Text("  ").join(keys)


def _curve(sizing: Sizing, window: float | None, number: int) -> _Curve:
    points = sizing.points(window)
    return _Curve(
        name=call_name(window).removesuffix(" windows"),
        letter=_LETTERS[number] if window else "*",
        style=_COLOURS[number] if window else "bold",
        sizes=[len(point.roster) for point in points],
        heights=[text.curve_value(sizing, point).mean for point in points],
    )


def _marks(curves: list[_Curve], x: Scale) -> Iterator[tuple[int, float, tuple[str, str]]]:
    """The column, height and look of each mark. The dots come first, so that they hide no point."""
    for curve in curves:
        columns = [round(x(size)) for size in curve.sizes]
        for column in range(columns[0], columns[-1]):
            yield column, float(np.interp(column, columns, curve.heights)), (".", curve.style)
    for curve in curves:
        for size, height in zip(curve.sizes, curve.heights, strict=True):
            yield round(x(size)), height, (curve.letter, curve.style)


def _tick_labels(x: Scale) -> str:
    line = ""
    for tick in x.ticks:
        label = x.label(tick)
        line = line.ljust(_MARGIN + round(x(tick)) - len(label) // 2) + label
    return line
