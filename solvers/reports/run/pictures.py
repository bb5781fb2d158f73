"""An engineer's month as a picture: a column for each date, with the clock running down it."""

from collections.abc import Iterator

from cwenv.support.clock import DAY, HOUR, Horizon, time_of_day
from solvers.reports.common import day_words
from solvers.reports.pages.markup import Markup, tag
from solvers.reports.pages.plots import Plot
from solvers.reports.run.months import KINDS, Month, Span
from solvers.support.wording import counted

_LEFT = 24
_TOP = 16
_WIDTH = 320
_HOUR_HEIGHT = 5
_BACKDROPS = ("off", "window", "absent")  # as wide as their column; work is drawn narrower


def legend(months: list[Month]) -> Markup:
    used = {span.kind for month in months for span in month.spans}
    keys = (tag("li", tag("i"), KINDS[kind], class_=kind) for kind in KINDS if kind in used)
    return tag("ul", *keys, class_="legend month")


def picture(month: Month, shown: Horizon) -> Plot:
    engineer = month.engineer
    column = (_WIDTH - _LEFT) / shown.days
    marks = []
    for span in month.spans:
        outline = "".join(_pieces(span, shown, column))
        marks.append(tag("path", tag("title", _tip(span)), d=outline, class_=span.kind))
    marks += _axes(shown, column)
    height = _TOP + 24 * _HOUR_HEIGHT + 4
    label = f"The month of {engineer.name}"
    drawing = tag("svg", *marks, viewBox=f"0 0 {_WIDTH} {height}", role="img", aria_label=label)
    work = f" {counted(month.trains, 'train')}, {month.driving_minutes / HOUR:,.0f} h driving"
    caption = tag("figcaption", engineer.name, tag("small", work))
    return Plot(tag("figure", caption, drawing, class_="month"))


def _pieces(span: Span, shown: Horizon, column: float) -> Iterator[str]:
    """A rectangle in each date that the span reaches, as path data."""
    start = max(span.start, shown.start) - shown.start
    end = min(span.end, shown.end) - shown.start
    inset = 0 if span.kind in _BACKDROPS else column / 6
    width = column - 2 * inset
    for day in range(start // DAY, (end - 1) // DAY + 1):
        top = _y(max(start - day * DAY, 0))
        bottom = _y(min(end - day * DAY, DAY))
        left = _LEFT + day * column + inset
        yield f"M{left:.1f} {top:.1f}h{width:.1f}V{bottom:.1f}h-{width:.1f}z"


def _y(minute: int) -> float:
    return _TOP + minute / HOUR * _HOUR_HEIGHT


def _axes(shown: Horizon, column: float) -> Iterator[Markup]:
    rules = []
    for hour in range(0, 25, 6):
        y = _y(hour * HOUR)
        rules.append(f"M{_LEFT} {y:g}H{_WIDTH}")
        yield tag("text", f"{hour:02d}", x=_LEFT - 5, y=y + 3, class_="end")
    for day in range(0, shown.days, 7 if shown.days > 8 else 2):
        x = _LEFT + day * column
        rules.append(f"M{x:.1f} {_TOP - 3}V{_y(DAY):g}")
        if x < _WIDTH - 50:  # room for its label
            yield tag("text", day_words(shown.start + day * DAY), x=x, y=_TOP - 6)
    yield tag("path", d="".join(rules), class_="rules")


def _tip(span: Span) -> str:
    name = f"{KINDS[span.kind]} {span.detail}".strip()
    return f"{name}: {day_words(span.start)} {time_of_day(span.start)} to {time_of_day(span.end)}"
