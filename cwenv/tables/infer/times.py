"""The fields of the times that were chosen, and how their cells are written."""

import re
from collections.abc import Sequence

from cwenv.support.clock import time_of_day
from cwenv.tables.apply.moments import split_cells
from cwenv.tables.cells.clocks import Figures, clock_time, figures_of, is_midnight, same_time
from cwenv.tables.cells.dates import split_date
from cwenv.tables.cells.text import CellError
from cwenv.tables.cells.zones import LOCAL, fixed_offset, zone_in_header
from cwenv.tables.infer.choosing import Pair, TimeColumns, Timing
from cwenv.tables.infer.days import choose_blank_dates, choose_stamp, time_fields
from cwenv.tables.infer.draft import Draft
from cwenv.tables.infer.lengths import choose_units, take_lengths
from cwenv.tables.infer.time_headers import ACTUAL, DUTY, PLANNED, RELIEVED, START, TRAIN
from cwenv.tables.infer.words import TRAIN_STATUS, meaning
from cwenv.tables.layout import AS_WRITTEN, ENDS, MOMENTS, PARTS

_NEEDS = {"day_offset": "station", "last_departure": "headway", "trains": "headway"}
_OTHER_END = {"departure": "arrival", "arrival": "departure", "start": "end", "end": "start"}
_WHOSE = {DUTY: "the engineer's ", TRAIN: "the train's ", RELIEVED: "the engineer's "}


def fields_of(*moments: str) -> list[str]:
    return [name for moment in moments for name in (moment, *(f"{moment}_{p}" for p in PARTS))]


def take_timing(draft: Draft, timing: Timing | None, name: str) -> None:
    if not timing:
        return
    role = f"{timing.family} " if timing.family in (PLANNED, ACTUAL) else ""
    moment = "start" if timing.base == START else "relief" if timing.whose == RELIEVED else "end"
    about = f"{_WHOSE.get(timing.whose, 'the ')}{role}{moment}"
    draft.copy(timing.main, name, f"its header names {about}")
    for part, field in timing.parts.items():
        # The row's own date and zone serve every time as they are.
        if field in (timing.main, "date", "zone") or part not in PARTS:
            continue
        if part != "time" or _gives_the_time(draft, timing.main, field):
            draft.copy(field, f"{name}_{part}", f"it tells the {part} of {about}")


def take_pair(draft: Draft, columns: TimeColumns, pair: Pair) -> None:
    """The times that count, and a dated time near a start that has no date of its own."""
    start = pair.start
    take_timing(draft, start, columns.words[0])
    take_timing(draft, pair.end, columns.words[1])
    take_lengths(draft, {name: columns.unit(name) for name in pair.lengths}, "duration")
    has_own = "date" in start.parts and "date" not in start.lent
    if has_own or all(split_date(cell)[0] for cell in draft.cells[start.main][:200] if cell):
        return
    for other in columns.timings:
        is_plan = (other.role, start.role) == (PLANNED, ACTUAL) and "date" in other.parts
        cells = draft.cells[other.main][:200]
        is_dated = "date" in other.parts or any(split_date(cell)[0] for cell in cells)
        helps = is_plan or (is_dated and "date" not in start.parts)
        if helps and other.base == START and other is not start:
            take_timing(draft, other, "near")
            return


def _gives_the_time(draft: Draft, whole: str, beside: str) -> bool:
    """Whether the midnights under `whole` only fill the place of the times in the column beside."""
    days, clocks = split_cells(draft.cells[whole])
    rows = zip(days, clocks, split_cells(draft.cells[beside])[1], strict=True)
    timed = {(a, b) for day, a, b in rows if a and b and not (day and is_midnight(a))}
    if not all(same_time(*pair) for pair in timed):
        differs = f"{draft.named(beside)} does not agree with it, and was not used."
        draft.note(f"the time of day was read from {draft.named(whole)}. {differs}")
        return False
    if beside == "time" and not timed and any(clocks):
        draft.note(
            f"{draft.named(whole)} has only midnights, so the time of day was read from "
            f"{draft.named(beside)}. If that is wrong, give --column time= (with no header)."
        )
    return True


def choose_time_formats(
    draft: Draft, words: tuple[str, str], other_dates: Sequence[str] = ()
) -> None:
    for name, needed in _NEEDS.items():
        if name in draft.cells and needed not in draft.cells:
            raise draft.error(
                f"the field {name} is read only beside {needed}. Name both, or neither."
            )
    clocks = [name for name in draft.cells if name.removesuffix("_time") in MOMENTS]
    taken = {draft.places[name] for name in clocks}
    unused = [n for n in time_fields(draft, "whole", "time") if draft.places[n] not in taken]
    for name in (*clocks, *unused, *filter(draft.has, ["cancelled_in"])):
        # A dispatcher's sheet has the word where the time would be.
        worded = {cell for cell in draft.cells[name] if cell >= "A" and not cell[-1].isdigit()}
        said = sorted(cell for cell in worded if meaning(TRAIN_STATUS, cell) == "cancelled")
        if said and name in unused:
            why = "it has a word of cancellation for a time"
            draft.take("cancelled_in", draft.layout.columns[name], why)
            name = "cancelled_in"
        draft.explain(name, said, lambda text: "cancelled")
    for name in clocks:
        if draft.is_open(name):
            choose_stamp(draft, name)
            draft.choose(name, AS_WRITTEN, "no date in it stands for none")
    dates = ["date", *(f"{moment}_date" for moment in MOMENTS)]
    for name in filter(draft.has, ("date", f"{words[0]}_date", "planned_start_date")):
        if "station" not in draft.cells:
            choose_blank_dates(draft, name)
    draft.choose_date_order(*clocks, *unused, *dates, *time_fields(draft, "date"), *other_dates)
    choose_figures(draft, [*clocks, *unused])
    _choose_zones(draft, [name for name in MOMENTS if name in clocks or f"{name}_time" in clocks])
    choose_units(draft, words)


def choose_figures(draft: Draft, names: Sequence[str], on_the_hour: bool = False) -> None:
    """What bare numbers mean in these columns of times."""
    if not draft.is_open("figures"):
        return
    texts = {c for name in names for c in draft.cells[name] if ":" not in c and len(c) < 22}
    bare = {text.partition("+")[0].strip(" (") for text in texts}
    figures, doubtful = figures_of({split_date(t)[1] for t in bare if not re.match(r"\d{5}", t)})
    if figures is Figures.COMPACT and on_the_hour:  # 6 beside 1400 is no six minutes past midnight
        figures = Figures.UNKNOWN
        doubtful = ""
    try:
        taken = doubtful and f"{doubtful!r} is {time_of_day(clock_time(doubtful, figures).minute)}"
    except CellError:
        taken = ""  # its row will be refused
    mend = "If that is wrong, write them as 19:05."
    doubt = taken and f"times in figures were read as {figures.value}, so {taken}. {mend}"
    why = "no time is a bare number in doubt" if figures is Figures.UNKNOWN else "it fits the times"
    draft.choose("figures", figures.value, why, doubt)


def _choose_zones(draft: Draft, moments: list[str]) -> None:
    """A header with no zone is taken to have that of its neighbours."""
    stated = {}
    for name in moments:
        headers = (draft.headers.get(name + part, "") for part in ("", "_time", "_date"))
        if zone := next(filter(None, map(zone_in_header, headers)), ""):
            stated[name] = zone
    for name in moments if stated else ():
        if name not in stated and (draft.has(f"{name}_zone") or draft.has("zone")):
            continue
        source = min(stated, key=lambda other: (other != name, (other in ENDS) != (name in ENDS)))
        zone = stated[source]
        other_end = re.sub("|".join(_OTHER_END), lambda found: _OTHER_END[found[0]], name)
        try:
            if zone == LOCAL and (stated.get(other_end, LOCAL) == LOCAL or draft.time_zone):
                continue
            fixed_offset(zone)
        except CellError:
            if len(set(stated.values())) == 1 or not draft.is_open(f"{name}_zone"):
                continue
            raise draft.error(
                f"the zone of {draft.named(source)} is not known, and other columns have another. "
                "Write its offset in the header, as in 'Arr (UTC-6)', or give --time-zone."
            ) from None
        lent = f"{draft.named(name)} names no zone, and was read in that of {draft.named(source)}."
        why = f"the header {draft.named(source)} names it"
        draft.choose(f"{name}_zone", zone, why, lent * (source != name and draft.has(name)))
