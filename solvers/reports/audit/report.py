"""An audit as a report to act on: each breach with its duties, and each engineer's months."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from cwenv.audit import Breach
from cwenv.audit.law.limits import MONTH_HOURS, MONTH_LIMBO, MOST_STARTS
from cwenv.audit.law.totals import Month
from cwenv.audit.months import month_name, month_of
from cwenv.support.clock import HOUR, Clock, to_datetime
from solvers.reports.audit.findings import Findings, row_ranges, weekday, what_it_breaks
from solvers.reports.audit.pictures import KEY, Strip, fill_sheet, picture
from solvers.reports.blocks import (
    MARKDOWN,
    PAGE,
    WORKBOOK,
    Block,
    Cell,
    Form,
    Heading,
    Headlines,
    Notes,
    Only,
    Report,
    Section,
    Sheet,
    Table,
)
from solvers.reports.plots import Plots

_MOST_PICTURES = 500
_UNFOLDED = 10
_MOST_ROWS = 100  # of the file, beside one picture
_MOST_LINES: dict[Form, int] = {PAGE: 2000, MARKDOWN: 2000}
_NEAR = 0.9  # of a limit
_ORDER = ("law", "doubtful", "agreement", "model")


def audit_report(findings: Findings) -> Report:
    clock = findings.log.clock
    found = [*findings.breaches, *findings.apart, *findings.doubtful]
    found.sort(key=lambda breach: (_ORDER.index(_kind(breach)), breach.time))
    counts = Counter(map(_kind, found))
    labels = ("breaches of the law", "doubtful", "breaches of agreement", "outside the model")
    figures = [(f"{counts[kind]:,}", label) for kind, label in zip(_ORDER, labels, strict=True)]
    strips = [
        (_title(number, breach, clock), Strip(breach, findings.engineers[breach.engineer]))
        for number, breach in enumerate(found[:_MOST_PICTURES], 1)
    ]
    cut = f"The first {len(strips):,} of {len(found):,} are drawn."
    blocks: list[Block] = [
        Headlines(figures if findings.used else figures[:2]),
        # On a page, the words stand beside the pictures.
        Only([PAGE], lambda: [_breaches(found, clock, ["What"] * (len(strips) == len(found)))]),
        Only([WORKBOOK, MARKDOWN], lambda: [_breaches(found, clock)]),
        Notes([cut] if len(strips) < len(found) else []),
        Only([PAGE], partial(_sections, strips, clock)),
        Only(
            [WORKBOOK], lambda: [Sheet("Pictures", partial(fill_sheet, strips=strips, clock=clock))]
        ),
        Only([PAGE, MARKDOWN], lambda: [Heading("Each engineer's months")]),
        _months(findings),
        Heading("What was checked"),
        Notes(list(findings.notes())),
    ]
    files = {"duty log": Path(findings.log.source).name}
    return Report("Audit of a duty log", findings.scope, [findings.verdict()], blocks, files=files)


def _kind(breach: Breach) -> str:
    return "doubtful" if breach.doubtful else breach.basis


def _title(number: int, breach: Breach, clock: Clock) -> str:
    when = weekday(breach.time, clock)
    return f"{number}. {breach.engineer}, {when}: {breach.rule} ({what_it_breaks(breach)})"


def _breaches(found: Sequence[Breach], clock: Clock, hidden: Sequence[str] = ()) -> Table:
    header = ["No.", "Engineer", "When", "Breaks", "Rule", "Limit, h", "Taken, h", "Rows", "What"]
    rows = [
        [
            number,
            breach.engineer,
            _time(breach.time, clock),
            what_it_breaks(breach),
            breach.rule,
            _hours(breach.limit),
            _hours(breach.taken),
            row_ranges(breach.rows),
            breach.detail,
        ]
        for number, breach in enumerate(found, 1)
    ]
    return Table(
        "Breaches", header, rows, 2, "Breaches", hidden, most=_MOST_LINES, folded=len(rows) > 50
    )


def _sections(strips: Sequence[tuple[str, Strip]], clock: Clock) -> Iterator[Block]:
    if strips:
        yield Heading("Each breach")
    header = ["Row", "Kind", "Train", "From", "To", "Called", "Start", "Relieved", "End"]
    header += ["Hours", "Since the last"]
    for number, (title, strip) in enumerate(strips):
        ends = [None, *(row.end for row in strip.rows)]
        rows = [
            [
                Cell(row_ranges(row.rows), tone="bad" if row.start == strip.breach.time else ""),
                *row[1:5],
                *(_brief(at, clock) for at in (row.called_at, row.start, row.relieved_at, row.end)),
                _hours(row.end - row.start),
                _hours(None if end is None else row.start - end),
            ]
            for row, end in zip(strip.rows, ends, strict=False)
        ]
        empty = [name for at, name in enumerate(header) if not any(row[at] for row in rows)]
        cut: dict[Form, int] = {PAGE: _MOST_ROWS} if len(rows) > _MOST_ROWS else {}
        inside: list[Block] = [
            Notes([strip.breach.detail]),
            Plots([picture(strip, clock)], key=KEY),
            Table("Rows" if cut else "", header, rows, sheet_only=empty, most=cut),
        ]
        yield Section(title, inside, folded=number >= _UNFOLDED)


def _months(findings: Findings) -> Table:
    clock = findings.log.clock
    certain = (breach for breach in findings.law.found if not breach.doubtful)
    counts = Counter((breach.engineer, month_of(breach.time, clock)[0]) for breach in certain)
    header = ["Engineer", "Month", "Hours", "Left of 276", "Limbo, h", "Left of 30"]
    header += ["Starts in a row", "Left of 6", "Breaches of the law"]
    rows = []
    for month in sorted(findings.law.months, key=_nearness, reverse=True):
        starts = month.starts_in_a_row
        count = counts[month.engineer, month.start]
        rows.append(
            [
                month.engineer,
                Cell(clock.iso(month.start)[:7], text=month_name(month.start, clock)),
                _hours(month.worked),
                _left(month.worked, MONTH_HOURS),
                _hours(month.limbo),
                _left(month.limbo, MONTH_LIMBO),
                starts,
                Cell(max(0, MOST_STARTS - starts), tone="marked" if starts >= MOST_STARTS else ""),
                Cell(count, tone="bad" if count else "quiet"),
            ]
        )
    return Table("Nearest to a limit first", header, rows, 2, "Months", most=_MOST_LINES)


def _nearness(month: Month) -> tuple[float, int]:
    starts = min(1, month.starts_in_a_row / MOST_STARTS)  # a seventh may be lawful
    return max(month.worked / MONTH_HOURS, month.limbo / MONTH_LIMBO, starts), month.worked


def _left(used: int, limit: int) -> Cell:
    left = Cell((limit - used) / HOUR, text=_clocked(limit - used))
    if used >= _NEAR * limit:
        return left._replace(tone="bad" if used > limit else "marked")
    return left


def _hours(length: int | None) -> Cell | None:
    return None if length is None else Cell(length / HOUR, text=_clocked(length))


def _clocked(length: int) -> str:
    return f"{'−' if length < 0 else ''}{abs(length) // HOUR}:{abs(length) % HOUR:02d}"


def _brief(minute: int | None, clock: Clock) -> str | None:
    return None if minute is None else f"{to_datetime(clock.to_wall(minute)):%d %b %H:%M}"


def _time(minute: int, clock: Clock) -> Cell:
    return Cell(to_datetime(clock.to_wall(minute)), text=weekday(minute, clock))
