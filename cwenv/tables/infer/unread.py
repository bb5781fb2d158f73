"""Columns that no field claims. The user is told of any that may bear on the result."""

import re
from collections.abc import Sequence

from cwenv.tables.cells.dates import split_date
from cwenv.tables.cells.text import is_nothing, yes_or_no
from cwenv.tables.columns import Columns, column_option
from cwenv.tables.infer.draft import base_of
from cwenv.tables.infer.headers import Header
from cwenv.tables.infer.words import CRAFTS, TRAIN_STATUS, meaning

_CLOCK = re.compile(r"(?<!\d)\d{1,2}(:\d\d|\s?[ap]\.?m\b)", re.IGNORECASE)
# Only a warning hangs on these, so a part of a value is enough.
_CANCELLATION = re.compile(
    rf"(?is).*(?:cancel|annul+ed|\bcanx\b|\bcxl).*|{TRAIN_STATUS['cancelled']}"
)
_SAMPLE = 20


def tell_unread(page: Columns, header: Header, others: dict[int, dict[str, int]]) -> None:
    """`others` has the values of each such column, and the first row of each."""
    kind = header.kind
    bearing = []
    for column, seen in others.items():
        rows = {text.strip(): row for text, row in seen.items() if not is_nothing(text.strip())}
        text = header.cells[column]
        shown = repr(text[:40]) if text else header.labels[column]
        sample = list(rows)[:_SAMPLE]
        # One or two letters could be any code.
        worded = (cell for cell in rows if len(cell) > 2 and not cell[-1].isdigit())
        watched = "status" in kind.usual and (header.given.source or column not in header.set_aside)
        if said := watched and next(filter(_CANCELLATION.fullmatch, worded), ""):
            use = f"give {column_option('status', text)}" if text and kind.choices else ""
            page.note(
                f"{shown} was not used, though in row {rows[said]} it speaks of a cancellation. "
                f"To use it, {use or 'head it status'}."
            )
        if said or rows.keys() <= {"0"} or column in header.set_aside:
            continue
        if _holds_times(sample, dates_too=False):
            page.findings.unread.append(f"the times under {shown}")
        words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", text[:200]).lower()
        if header.given.source:
            page.note(f"{shown} is not in the layout {header.given.source}, and was not read.")
        elif kind.bearing and (re.search(rf"\b(?:{kind.bearing})", words) or _may_bear(sample)):
            bearing.append(shown)
    if bearing:
        mend = "with --column FIELD=HEADER" if kind.choices else "in a layout"
        page.note(
            f"did not use {', '.join(bearing[:12])}. If such a column bears on the {kind.what}, "
            f"name it {mend}."
        )


def _may_bear(sample: list[str]) -> bool:
    """Times, crafts, or yes and no, under a header that may be in any language."""
    answers = {yes_or_no(cell) for cell in sample}
    is_flag = answers == {True, False} or (answers == {True} and len(sample[0].strip("10.,")) > 1)
    crafts = {meaning(CRAFTS, cell) for cell in sample[:5] if len(cell) > 3}
    return is_flag or crafts >= set(CRAFTS) or _holds_times(sample)


def lack_of_times(header: Header, rows: Sequence[Sequence[str]]) -> str:
    """Where a table needs departure times and these rows have none: the cause and the mend."""
    if header.given.source or not any("departure" in group for group in header.kind.needs):
        return ""
    rows = [row for row in rows if sum(map(bool, row)) > 1]

    def cells(column: int) -> list[str]:
        return [text for row in rows if column < len(row) and (text := row[column].strip())]

    read = {column: name for name, columns in header.matches.items() for column in columns}
    own = [c for c in sorted(read) if base_of(read[c]) in ("departure", "date", "time", "day")]
    if not rows or any(_may_be_timed(read[column], cells(column)) for column in own):
        return ""
    unread = [column for column in range(len(header.cells)) if column not in read]
    others = [column for column in unread if _holds_times(cells(column), dates_too=False)]
    if not own and (others or not header.matches or header.fits):
        return ""  # the times are there, under a header that is yet to be named
    field = header.kind.public_name("departure")
    message = f"the table has no {field} time."
    if dated := [header.cells[column] for column in own if cells(column)]:
        message += f" {dated[0]!r} has no time of day."
    if others:
        option = column_option(f"{field}_time", header.cells[others[0]])
        return f"{message} If {header.cells[others[0]]!r} holds it, give {option}."
    return f"{message} Add a column {field + '_time'!r}, with times such as 19:05."


def _may_be_timed(name: str, cells: Sequence[str]) -> bool:
    if name.endswith(("offset", "zone", "delay")):
        return False
    parts = map(split_date, cells)
    if name.endswith(("date", "day")):  # here a midnight only fills the place
        midnights = ("", "Z", "12:00:00 AM", "12:00 AM")
        return any(day and clock.strip("0:., ").upper() not in midnights for day, clock in parts)
    # A spreadsheet's serial number for a midnight has 5 figures.
    return any(clock or len(day) == 5 for day, clock in parts)


def _holds_times(cells: Sequence[str], dates_too: bool = True) -> bool:
    timed = 0
    for day, rest in map(split_date, cells[:_SAMPLE]):
        is_date = dates_too and bool(day) and not day.isdigit() and not rest
        timed += is_date or (len(rest) < 25 and bool(_CLOCK.match(rest)))
    return 2 * timed > len(cells[:_SAMPLE])
