"""A duty log: whole, or as the trains and vans that the Board would record."""

import numpy as np

from cwenv.model.duties import Duty
from cwenv.model.log import DutyLog, LogRow
from cwenv.model.trips import CANCELLED
from cwenv.support.clock import NO_ZONE, Clock
from cwenv.tables.apply import people
from cwenv.tables.apply.binding import flags, meanings
from cwenv.tables.apply.cities import read_lanes
from cwenv.tables.apply.duty_times import DutyTimes, read_duty_times
from cwenv.tables.apply.log_rows import whole_duties
from cwenv.tables.apply.status import read_status
from cwenv.tables.cells.text import is_nothing, optional_name
from cwenv.tables.columns import MISSING, Columns

_KINDS = ("train", "van", "relief", "recrew", "waiting", "service", "rest")
_STANDING = ("waiting", "service")


def log_of(table: Columns, clock: Clock = NO_ZONE, open_ends: bool = False) -> DutyLog:
    table = _worked(table, ("rest",), "of rest")
    if not len(table):
        return DutyLog((), table.source, tuple(table.findings.unread), clock)
    columns, times = _columns(table, clock, open_ends)
    starts, ends, called, relieved = (
        [None if minute == MISSING else minute for minute in minutes.tolist()]
        for minutes in (times.start, times.end, times.called_at, times.relieved_at)
    )
    homes = table.optional("home", optional_name, None)
    rows = zip(*columns, starts, ends, zip(table.rows), called, relieved, homes, strict=True)
    duties = whole_duties(list(map(LogRow._make, rows)), times.clock)
    return DutyLog(duties, table.source, tuple(dict.fromkeys(table.findings.unread)), times.clock)


def duties_of(table: Columns) -> list[Duty]:
    """A `Duty` has no place for waiting or for a call. The gaps between duties stand for them."""
    table = _worked(table, ("rest", "waiting"), "of rest or waiting")
    if not len(table):
        return []
    cause = "is not a kind of `Duty`. Write train, van or relief, or give the file to `audit`."
    table.check_cells([kind == "service" for kind in table.cells["kind"]], "kind", cause)
    columns, times = _columns(table, NO_ZONE, False)
    unused = f"{table.named('relieved_at')} was not used in {{rows}}"
    table.tell(times.relieved_at != MISSING, f"{unused}: each duty runs until its release.")
    return list(map(Duty, *columns, times.start.tolist(), times.end.tolist()))


def _worked(table: Columns, gaps: tuple[str, ...], why: str) -> Columns:
    """The rows of duty, with their kinds. One may have been on duty for a cancelled train."""
    cancelled = read_status(table) == CANCELLED
    if table.format("cancelled_duties") == "count if they have an end":
        ends = table.cells.get("end") or table.cells.get("end_time") or [""] * len(table)
        worked = cancelled & [cell[:1].isdigit() for cell in ends] if cancelled.any() else cancelled
        table.tell(worked, "kept {rows} marked as cancelled, since there is time on duty.")
        cancelled = cancelled & ~worked
    table = people.of_engineers(table.without(cancelled, "marked as cancelled"))
    if "kind" in table.cells:
        table.check_cells([not cell for cell in table.cells["kind"]], "kind", "is empty.")
    kinds = meanings(table, "kind", *_KINDS)
    if table.has("deadhead"):
        marks = zip(kinds, flags(table, "deadhead"), strict=True)
        kinds = ["van" if is_van and kind == "train" else kind for kind, is_van in marks]
    elif "kind" not in table.cells and table.has("trip"):
        kinds = ["van" if trip == "van" else "train" for trip in table.cells["trip"]]
    table.put("kind", kinds, table.headers.get("kind", "kind"))
    return table.without([kind in gaps for kind in kinds], why)


def _columns(table: Columns, clock: Clock, open_ends: bool) -> tuple[list[list[str]], DutyTimes]:
    """The first five fields of each duty, and its times."""
    engineers = people.read_names(table)
    people.mention_namesakes(table, engineers)
    kinds = table.cells["kind"]
    is_train = np.array([kind == "train" for kind in kinds])
    may_be_open = is_train & open_ends
    times = read_duty_times(table, clock, engineers, is_train, may_be_open)
    trips = zip(kinds, table.optional("trip", optional_name, ""), strict=True)
    lanes = read_lanes(table, may_be_blank=True)
    origins, destinations = ([lane[end] for lane in lanes] for end in (0, 1))
    if any(map(is_nothing, {*origins, *destinations})):
        for name, places in (("origin", origins), ("destination", destinations)):
            blank = [not p and k not in _STANDING for p, k in zip(places, kinds, strict=True)]
            table.check_cells(blank, name, "is blank.")
        # One who waits, or is in a class, stays in one place.
        for index in (index for index, kind in enumerate(kinds) if kind in _STANDING):
            given = [place for place in lanes[index] if not is_nothing(place)] or [""]
            origins[index] = given[0]
            destinations[index] = given[-1]
    named = ["" if kind == "van" else trip for kind, trip in trips]
    return [engineers, kinds, named, origins, destinations], times
