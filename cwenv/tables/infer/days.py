"""Which columns tell a row's day, before any time is chosen."""

import re
from itertools import pairwise

from cwenv.tables.apply.binding import DITTOS, dates_above, has_stamps
from cwenv.tables.cells.clocks import clock_time
from cwenv.tables.cells.dates import STAMPED, split_date, split_stamp
from cwenv.tables.cells.text import CellError, is_nothing
from cwenv.tables.cells.weekdays import weekday_of
from cwenv.tables.infer.draft import Draft
from cwenv.tables.infer.time_headers import END, START, TimeField, public_name, time_field
from cwenv.tables.layout import AS_WRITTEN


def time_fields(draft: Draft, *parts: str, base: str = "") -> dict[str, TimeField]:
    """The candidates for starts and ends that are these parts, and have anything in them."""
    found = {name: field for name in draft.cells if (field := time_field(name))}
    bases = (base,) if base else (START, END)
    return {n: f for n, f in found.items() if f.base in bases and f.part in parts and draft.has(n)}


def has_dates(draft: Draft, *but: str) -> bool:
    """Whether the rows tell the dates of their starts."""
    names = {*time_fields(draft, "whole", "time", "date", base=START), "date"} - set(but)
    return any(split_date(cell)[0] for name in names for cell in draft.cells.get(name, ())[:200])


def choose_days(draft: Draft, words: tuple[str, str], by_stop: bool = False) -> None:
    for name in (*time_fields(draft, "whole", "time"), *filter(draft.has, ["time"])):
        choose_stamp(draft, name)
    day = draft.cells.get("day", [""])[0]
    if draft.has("month") and day.isdigit() and not has_dates(draft):
        if not draft.has("year"):
            raise draft.error(f"{draft.named('month', 'day')} have no year. Add a column 'year'.")
        labels = [draft.layout.columns[name][0] for name in ("year", "month", "day")]
        draft.take("date", labels, "a year, a month and a day")
        draft.drop("day")
    _offsets_or_zones(draft, words)
    _sort_day_columns(draft, by_stop)
    if not has_dates(draft) and not draft.has("days") and (above := dates_above(draft))[0]:
        draft.drop("date")
        doubt = f"the rows have no dates, so each took the one above it, such as {above[0]!r}."
        draft.choose("date", "from the headings", "no column has dates", doubt)
        draft.put("date", above, "date")
    if not by_stop:
        _place_row_offset(draft)


def choose_stamp(draft: Draft, name: str) -> None:
    """A time that is typed alone may get a program's day zero, or the day on which it was typed."""
    cells = draft.cells[name]
    if has_stamps(cells):
        days = {cell: split_stamp(cell)[0] for cell in set(cells) if cell}
        if not any(split_date(cell)[0] for cell in days if days[cell] is None):
            zero = min(1, *(day or 0 for day in days.values()))
            form = next(form for form in STAMPED if STAMPED[form] == zero)
            draft.choose(name, form, "that date stands for none")
        return
    dated = ("date", "departure_date", "start_date", *time_fields(draft, "date", base=START))
    stamp = split_date(cells[0])[0]
    column = next(filter(draft.has, dated), "")
    if column and stamp and all(cell.startswith(stamp) for cell in cells if cell):
        dates = {split_date(cell)[0] for cell in draft.values(column)} - {""}
        if len(dates - {stamp}) > 1 and any(split_date(cell)[1] for cell in cells):
            doubt = f"every time under {draft.named(name)} is dated {stamp}, which was not used."
            draft.choose(name, "time only", f"every time has the date {stamp}", doubt)


def choose_blank_dates(draft: Draft, name: str) -> None:
    """A date may be written only where it changes, as when merged cells are saved as CSV."""
    cells = draft.cells[name]
    written = (cell for cell in cells if cell and cell not in DITTOS)
    # Where a date is written twice running, a blank is more likely a slip.
    if "" in cells and split_date(cells[0])[0] and all(a != b for a, b in pairwise(written)):
        if draft.is_open(name):
            blank = f"{draft.named(name)} is blank in {{rows}}: took the date above."
            draft.tell([not cell for cell in cells], blank)
        draft.choose(name, "where it changes", "some are blank, and none is written twice running")
    draft.choose(name, AS_WRITTEN, "a blank takes no date from above")


def _as_part(name: str, part: str, of_the_row: str) -> str:
    """The candidate for another part of the same moment, or else the row's own."""
    return field._replace(part=part).name if (field := time_field(name)) else of_the_row


def _offsets_or_zones(draft: Draft, words: tuple[str, str]) -> None:
    """'+1' under 'Offset' may be a day, or an hour from UTC."""
    offsets = (*time_fields(draft, "offset"), *filter(draft.has, ["day_offset"]))
    is_vague = re.compile(r"(?i)(?!.*day).*offset").match
    names = [name for name in offsets if name not in draft.chosen and is_vague(draft.headers[name])]
    values = draft.values(*names)
    starts = [cell for name in names if not name.startswith(END) for cell in draft.cells[name]]
    every_start = bool(starts) and all(cell.strip("+-0:.") for cell in starts)
    if not every_start and not any(re.match(r"[-+−]|.*:", text) for text in values):
        return
    # No train leaves days before its date, and a date is not a day short on every row.
    is_zone = every_start and all(text[0] in "+-−" for text in values)
    is_zone |= any(re.match(r"[-−]0?[2-9]|.*:|(?i:utc|gmt)", text) for text in values)
    is_zone |= bool(re.search(r"(?i)\bh(ours|rs)?\b", draft.named(*names)))
    other = ("offset", f"{words[0]}_offset") if is_zone else ("zone", "zone")
    options = (draft.option(public_name(_as_part(name, *other), words), name) for name in names)
    taken, instead = ("hours from UTC", "days") if is_zone else ("days", "hours from UTC")
    draft.note(
        f"{draft.named(*names)} may be days or a zone, and {values[0]!r} was taken as {taken}. "
        f"For {instead}, give {' '.join(options)}."
    )
    for name in names if is_zone else ():
        draft.move(name, _as_part(name, "zone", "zone"), "it holds hours from UTC")


def _sort_day_columns(draft: Draft, by_stop: bool) -> None:
    """A column headed 'day' may hold dates, weekdays, or a count of days."""
    counts: dict[str, set[int]] = {}
    for name in (*time_fields(draft, "day"), *filter(draft.has, ["day"])):
        texts = draft.values(name)
        if texts and all(re.fullmatch(r"(?i)(?:d|day ?)?[-+]?\d{1,3}", text) for text in texts):
            counts[name] = {int(re.sub("[A-Za-z ]", "", text)) for text in texts}
        elif any(split_date(text)[0] for text in texts[:20]):
            draft.move(name, _as_part(name, "date", "date"), "it holds dates")
        elif name.startswith(END):
            part = "weekday" if any(weekday_of(text) is not None for text in texts) else "offset"
            draft.move(name, _as_part(name, part, part), f"it holds the {part}")
        else:
            draft.move(name, "days", "it holds weekdays")
    if counts:
        _sort_counts(draft, counts, by_stop)


def _sort_counts(draft: Draft, counts: dict[str, set[int]], by_stop: bool) -> None:
    """Numbers under 'day' are the days of a plan with no dates, days after a date, or neither."""
    values = set().union(*counts.values())
    of_start = [name for name in counts if not name.startswith(END)]
    has_signs_or_blanks = any(not c or "+" in c for name in counts for c in draft.cells[name])
    from_zero = min(values) <= 0 or (has_signs_or_blanks and not by_stop)
    undated = of_start and not has_dates(draft) and not draft.has("days") and not by_stop
    latest_start = max((max(counts[name]) for name in of_start), default=1)
    # Counted from 1, they may as well be weekdays or days of the month.
    in_doubt = not from_zero and (values == {1} or "day" in counts)
    if undated and min(values) >= 1:
        field = "days" if latest_start <= 7 else "day_number"
        draft.move(of_start[0], field, "the rows have no dates")
    elif max(values) <= 7 and (by_stop or (latest_start <= 2 and not in_doubt)):
        doubt = f"under {draft.named(*counts)}, day 1 was taken to be the row's own date."
        for name in counts:
            if not from_zero:
                draft.choose(name, "from 1", "no row has a day 0", doubt)
            draft.move(name, _as_part(name, "offset", "day_offset"), "it counts days")
    if unused := [name for name in counts if name in draft.cells]:
        draft.note(
            f"did not use {draft.named(*unused)}. If such a column counts days after the row's "
            "date, head it 'departure_offset' or 'arrival_offset'."
        )


def _place_row_offset(draft: Draft) -> None:
    """A day offset that names no end is the arrival's if it marks just the overnight rows."""
    cells = draft.cells.get("day_offset", ())
    marked = [not is_nothing(cell) and bool(cell.lower().strip("+0-no.")) for cell in cells]
    if any(marked):
        clocks = {f.base: draft.cells[n] for n, f in time_fields(draft, "whole", "time").items()}
        fits = len(clocks) == 2 and marked == list(map(_is_overnight, clocks[START], clocks[END]))
        base = END if fits else START
        draft.note(f"read {draft.named('day_offset')} as the days from the date to the {base}.")
        draft.move("day_offset", f"{base}:plain:either:offset", "it counts days")
    draft.drop("day_offset")


def _is_overnight(start: str, end: str) -> bool:
    try:
        return clock_time(split_date(end)[1]).minute < clock_time(split_date(start)[1]).minute
    except CellError:
        return False
