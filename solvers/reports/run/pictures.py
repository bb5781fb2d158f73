"""An engineer's month as a picture: a column for each date, with the clock running down it."""

from collections import defaultdict
from collections.abc import Iterator

from cwenv.board.board import Board
from cwenv.support.clock import DAY, HOUR, Horizon, time_of_day
from solvers.reports.blocks import Block, Heading, Notes, Section
from solvers.reports.common import day_words
from solvers.reports.plots import Picture, Plots
from solvers.reports.run.months import KINDS, MOST_DAYS, Month, Span, kinds_in, months, pictured
from solvers.reports.writers.markup import Markup, tag
from solvers.support.wording import counted

_LEFT = 24
_TOP = 16
_WIDTH = 320
_HOUR_HEIGHT = 5
_DATE_WIDTH = 64  # of the widest label, with a gap
_FEW_ENGINEERS = 40  # more are folded away
_BACKDROPS = (
    "off",
    "window",
    "changed",
    "absent",
)  # as wide as their column; work is drawn narrower


def month_pictures(board: Board) -> Iterator[Block]:
    everyone = list(months(board))
    by_home: dict[str, list[Month]] = defaultdict(list)
    for month in everyone:
        by_home[month.engineer.home].append(month)
    words = "A column is a date, and the clock runs down it from midnight."
    if board.district.horizon.days >= MOST_DAYS:
        words += f" Only {MOST_DAYS} dates are drawn."
    yield Heading("Each engineer's month")
    yield Notes([words])
    yield Plots([], key=kinds_in(everyone))
    for place, home in enumerate(sorted(by_home, key=lambda home: -len(by_home[home]))):
        pictures = [_picture(month, pictured(board)) for month in by_home[home]]
        title = f"At {home}: {counted(len(pictures), 'engineer')}"
        folded = place > 0 and len(everyone) > _FEW_ENGINEERS
        yield Section(title, [Plots(pictures, small=True)], folded)


def _picture(month: Month, shown: Horizon) -> Picture:
    column = (_WIDTH - _LEFT) / shown.days
    marks = []
    for span in month.spans:
        outline = "".join(_pieces(span, shown, column))
        marks.append(tag("path", tag("title", _tip(span)), d=outline, class_=span.kind))
    marks += _axes(shown, column)
    work = f"{counted(month.trains, 'train')}, {month.driving_minutes / HOUR:,.0f} h driving"
    return Picture(month.engineer.name, marks, _WIDTH, _y(DAY) + 4, work)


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
    step = next(days for days in (1, 2, 7, 14) if days * column >= _DATE_WIDTH)
    for day in range(0, shown.days, step):
        x = _LEFT + day * column
        rules.append(f"M{x:.1f} {_TOP - 3}V{_y(DAY):g}")
        if x + _DATE_WIDTH <= _WIDTH:
            yield tag("text", day_words(shown.start + day * DAY), x=x, y=_TOP - 6)
    yield tag("path", d="".join(rules), class_="rules")


def _tip(span: Span) -> str:
    name = f"{KINDS[span.kind]} {span.detail}".strip() + (" (logged)" if span.logged else "")
    return f"{name}: {day_words(span.start)} {time_of_day(span.start)} to {time_of_day(span.end)}"
