"""Line, bar and scatter plots, as inline SVG that takes its colours from the page."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from solvers.reports.plots import Bars, Lines, Picture, Plot, Series
from solvers.reports.writers.axes import Scale, segment, x_axis, y_axis
from solvers.reports.writers.markup import Markup, tag

# In pixels: the picture, and the edges of the area inside its axes.
_WIDTH = 520
_HEIGHT = 330
_LEFT = 62
_RIGHT = _WIDTH - 18
_TOP = 12
_BELOW = 46  # room for the lower axis
_COLOURS = 8
_MOST_DOTS = 40
_LONGEST_LABEL = 32
_LETTER_WIDTH = 7.2


class _Point(NamedTuple):
    x: Any
    y: float
    low: float
    high: float


def figure(plot: Plot) -> Markup:
    if isinstance(plot, Picture):
        caption = tag("figcaption", plot.title, plot.aside and tag("small", f" {plot.aside}"))
        drawing = _svg(plot.title, plot.marks, plot.width, plot.height)
        return tag("figure", caption, drawing, class_="picture")
    marks, height = _bars(plot) if isinstance(plot, Bars) else (_lines(plot), _HEIGHT)
    named = [(kind, series.name) for kind, series in _styled(plot.series) if series.name]
    keys = [tag("li", tag("i"), name, class_=kind) for kind, name in named]
    legend = tag("ul", *keys, class_="legend") if len(keys) > 1 else ""
    drawing = _svg(plot.title, marks, _WIDTH, height)
    return tag("figure", tag("figcaption", plot.title), legend, drawing)


def _svg(title: str, marks: Sequence[str], width: float, height: float) -> Markup:
    return tag("svg", *marks, viewBox=f"0 0 {width:g} {height:g}", role="img", aria_label=title)


def _lines(plot: Lines) -> list[Markup]:
    every = _all_points(plot.series)
    across = [point.x for point in every]
    up = [value for point in every for value in point[1:]] + list((plot.level or ())[:1])
    if plot.scatter:
        across = up = across + up
    bottom = _HEIGHT - _BELOW
    x = Scale(across, _LEFT, _RIGHT)
    y = Scale(up, bottom, _TOP)
    marks = x_axis(x, _TOP, bottom, plot.x_label) + y_axis(y, _LEFT, _RIGHT, plot.y_label)
    for kind, series in _styled(plot.series):
        points = _points(series)
        edge = [(p.x, p.low) for p in points] + [(p.x, p.high) for p in reversed(points)]
        band = " ".join(f"{x(a)},{y(b)}" for a, b in edge)
        drawn = [tag("polygon", points=band)] if series.low is not None else []
        if not plot.scatter:
            drawn.append(tag("polyline", points=" ".join(f"{x(p.x)},{y(p.y)}" for p in points)))
        if plot.scatter or len(points) <= _MOST_DOTS:
            drawn += [tag("circle", _tip(series, p), cx=x(p.x), cy=y(p.y), r=3.5) for p in points]
        marks.append(tag("g", *drawn, class_=f"{kind} dots" if plot.scatter else kind))
    if plot.scatter:
        marks.append(segment(x.start, y.start, x.end, y.end, "level"))
    if plot.level:
        height = y(plot.level[0])
        marks.append(segment(_LEFT, height, _RIGHT, height, "level"))
        marks.append(tag("text", plot.level[1], x=_LEFT + 5, y=height + 14, class_="title"))
    return marks


def _bars(plot: Bars) -> tuple[list[Markup], int]:
    """The marks, and the height that they need."""
    points = _all_points(plot.series)
    sizes = Counter(point.x for point in points)  # the bars in each category
    names = {category: _shortened(str(category)) for category in sizes}
    left = 14 + _LETTER_WIDTH * max(map(len, names.values()), default=0)
    x = Scale([0, *(value for point in points for value in point[1:])], left, _RIGHT - 30)
    pitch = 20 if len(points) == len(sizes) else 15
    tops = {}  # where the next bar of each category goes
    bottom = _TOP + 6
    labels = []
    for category, size in sizes.items():
        tops[category] = bottom
        middle = bottom + size * pitch / 2 + 4
        name = (names[category], tag("title", category))
        labels.append(tag("text", *name, x=left - 8, y=middle, class_="end title"))
        bottom += size * pitch + 10
    marks = x_axis(x, _TOP, bottom, plot.label) + labels
    for kind, series in _styled(plot.series):
        for p in _points(series):
            bar = _bar(x, p, tops[p.x], pitch, plot.dots)
            marks.append(tag("g", _tip(series, p), *bar, class_=kind))
            tops[p.x] += pitch
    return marks, bottom + _BELOW


def _bar(x: Scale, point: _Point, top: float, pitch: float, dots: bool) -> Iterator[Markup]:
    middle = top + pitch / 2
    start, end = sorted((x(0), x(point.y)))
    if dots:
        yield tag("circle", cx=x(point.y), cy=middle, r=4.5)
    else:
        yield tag("rect", x=start, y=top + 1, width=end - start, height=pitch - 2, rx=2)
    if point.low < point.high:
        yield segment(x(point.low), middle, x(point.high), middle, "spread" if dots else "whisker")
    after = x(point.high) if dots else max(x(point.high), end)
    yield tag("text", _short(point.y), x=after + 8, y=middle + 4)


def _points(series: Series) -> list[_Point]:
    lows = series.y if series.low is None else series.low
    highs = series.y if series.high is None else series.high
    return [
        _Point(x, y, _finite_or(low, y), _finite_or(high, y))
        for x, y, low, high in zip(series.x, series.y, lows, highs, strict=True)
        if y is not None and math.isfinite(y)
    ]


def _all_points(every: Sequence[Series]) -> list[_Point]:
    return [point for series in every for point in _points(series)]


def _finite_or(value: float | None, otherwise: float) -> float:
    return value if value is not None and math.isfinite(value) else otherwise


def _styled(every: Sequence[Series]) -> Iterator[tuple[str, Series]]:
    for number, series in enumerate(every):
        colour = number if series.colour is None else series.colour
        kind = f"c{colour % _COLOURS}"
        yield f"{kind} dashed" if series.dashed else kind, series


def _short(value: float) -> str:
    return (f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}").replace("-", "−")


def _shortened(name: str) -> str:
    half = _LONGEST_LABEL // 2
    return name if len(name) <= _LONGEST_LABEL else f"{name[: half - 1]}…{name[-half:]}"


def _tip(series: Series, point: _Point) -> Markup:
    where = point.x if isinstance(point.x, str) else _short(point.x)
    spread = f" ({_short(point.low)} to {_short(point.high)})" if point.low < point.high else ""
    return tag("title", f"{series.name} at {where}: {_short(point.y)}{spread}".strip())
