"""The duties around a breach, drawn for a page or a sheet."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from cwenv.audit import Breach
from cwenv.audit.rows import Row, rows_between
from cwenv.support.clock import DAY, HOUR, WEEKDAYS, Clock, duration, to_datetime
from cwenv.tables.workbooks import text_cell
from solvers.reports.audit.findings import weekday
from solvers.reports.plots import Picture
from solvers.reports.writers.markup import tag

KEY = {"train": "Train", "van": "Van", "held": "Waiting", "out": "Other service"}
_CLASSES = {"recrew": "train", "relief": "van", "waiting": "held", "service": "out"}
_FILLS = {"train": "1F6FB5", "van": "D9730D", "held": "A6ADB4", "out": "6F5BD0"}
_FILLS |= {"off": "BFE5D8", "relief": "B3361D"}
_MAXIMA = ("trip_length", "total_hours", "limbo")  # they add up from the start of their span
_WIDTH = 640
_CELLS = 96


class Bar(NamedTuple):
    lane: int  # 0 for the duties, 1 for the limit, and 2 for what was taken
    start: int
    end: int
    kind: str
    label: str


class Strip:
    """A breach's stretch of time, with a margin."""

    def __init__(self, breach: Breach, rows: Sequence[Row]) -> None:
        since, until = breach.span
        self.breach = breach
        self.rows = rows_between(rows, since, max(until, breach.time + 1))
        figures = list(self._figures())
        until = max(breach.time, *(row.end for row in self.rows), *(bar.end for bar in figures))
        margin = max(HOUR, (until - since) // 20)
        self.start = since - margin
        self.end = until + margin
        self.bars = [*self._duties(rows_between(rows, self.start, self.end)), *figures]

    def share(self, minute: int) -> float:
        return min(1.0, max(0.0, (minute - self.start) / (self.end - self.start)))

    def _duties(self, rows: Sequence[Row]) -> Iterator[Bar]:
        for row in rows:
            relieved = row.relieved_at or row.end
            places = "–".join(dict.fromkeys((row.origin, row.destination)))
            label = f"{row.trip} {places}".strip()
            yield Bar(0, row.start, relieved, _CLASSES.get(row.kind, row.kind), label)
            if relieved < row.end:
                yield Bar(0, relieved, row.end, "held", "relieved")

    def _figures(self) -> Iterator[Bar]:
        breach = self.breach
        if breach.limit is None or breach.taken is None:
            return
        since = breach.span[0]
        if breach.rule not in _MAXIMA:
            ends = [row.end for row in self.rows if row.end <= breach.time] or [breach.time]
            events = {minute for row in self.rows for minute in (row.start, row.called_at)}
            since = next((end for end in ends[::-1] if end + breach.taken in events), ends[-1])
        limit, taken = figures_in_words(breach)
        yield Bar(1, since, since + breach.limit, "off", limit)
        yield Bar(2, since, since + max(0, breach.taken), "relief", taken)


def figures_in_words(breach: Breach) -> tuple[str, str]:
    limit = breach.limit or 0
    taken = breach.taken or 0
    word = "Allowed" if taken > limit else "Owed"
    return f"{word}: {duration(limit)}", f"Taken: {duration(max(0, taken))}"


def picture(strip: Strip, clock: Clock) -> Picture:
    def x(minute: int) -> float:
        return _WIDTH * strip.share(minute)

    height = 48 + 24 * strip.bars[-1].lane
    marks = []
    for minute, label in _ticks(strip, clock):
        marks.append(tag("line", x1=x(minute), x2=x(minute), y1=12, y2=height, class_="grid"))
        marks.append(tag("text", label, x=x(minute), y=9, class_="middle"))
    for lane, start, end, kind, label in strip.bars:
        tip = tag("title", f"{label}: {weekday(start, clock)} to {weekday(end, clock)}")
        top = 28 + 24 * lane + 8 * bool(lane)
        width = max(1.0, x(end) - x(start) - 0.5)
        size = {"x": x(start), "y": top, "width": width, "height": 9 if lane else 16}
        marks.append(tag("rect", tip, class_=kind, **size))
        if lane or width > 5.5 * len(label):
            marks.append(tag("text", label, x=min(x(start), _WIDTH - 5.5 * len(label)), y=top - 3))
    for row in strip.rows:
        if row.called_at is not None and strip.start < row.called_at < strip.end:
            call = x(row.called_at)
            tip = tag("title", f"Called at {weekday(row.called_at, clock)}")
            marks.append(tag("line", tip, x1=call, x2=call, y1=28, y2=44, class_="whisker"))
            if strip.breach.rule == "call_in_rest" and row.start == strip.breach.time:
                marks.append(tag("text", "call", x=call - 3, y=40, class_="end"))
    return Picture("", marks, _WIDTH, height)


def _ticks(strip: Strip, clock: Clock) -> Iterator[tuple[int, str]]:
    """At most a dozen round times on the wall's clock."""
    steps = (2 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 3 * DAY)
    rough = (strip.end - strip.start) // 12
    step = next((step for step in steps if step >= rough), DAY * (rough // DAY + 1))
    first = clock.to_wall(strip.start)
    for wall in range(first + -first % step, clock.to_wall(strip.end), step):
        moment = to_datetime(wall)
        day = f"{WEEKDAYS[moment.weekday()]} {moment.day}"
        yield clock.from_wall(wall), f"{moment:%H:%M}" if wall % DAY else day


def fill_sheet(sheet: Any, strips: Sequence[tuple[str, Strip]], clock: Clock) -> None:
    """Each strip, under its title, as three rows of narrow coloured cells."""
    from openpyxl.styles import PatternFill
    from openpyxl.utils import get_column_letter

    fills = {kind: PatternFill("solid", fgColor=colour) for kind, colour in _FILLS.items()}
    sheet.sheet_view.showGridLines = False
    sheet.column_dimensions["A"].width = 24
    for column in range(2, _CELLS + 2):
        sheet.column_dimensions[get_column_letter(column)].width = 1.3
    sheet.append(["Blue is a train, orange a van, grey waiting, and violet other service."])
    for title, strip in strips:
        sheet.append([])
        sheet.append([text_cell(sheet, title)])
        times: list[str | None] = [None] * (_CELLS + 1)
        for minute, label in _ticks(strip, clock):
            times[1 + round(strip.share(minute) * (_CELLS - 1))] = label
        sheet.append(times)
        lanes: dict[int, list[Any]] = {}
        for lane, start, end, kind, label in strip.bars:
            cells = lanes.setdefault(lane, [label if lane else "Duties", *[None] * _CELLS])
            first, last = (round(strip.share(minute) * (_CELLS - 1)) for minute in (start, end))
            for column in range(first + 1, max(first + 1, last) + 1):
                cells[column] = text_cell(sheet, "")
                cells[column].fill = fills[kind]
        for cells in lanes.values():
            sheet.append(cells)
