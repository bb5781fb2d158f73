"""Duty logs."""

import re
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from cwenv.model.duties import Duty
from cwenv.model.log import DutyLog, LogKind, LogRow
from cwenv.model.trips import CANCELLED
from cwenv.support.atomic import StrPath
from cwenv.support.clock import NO_ZONE, Clock
from cwenv.support.limits import MAX_TRIPS
from cwenv.tables import people
from cwenv.tables.cities import PLACE_FIELDS, read_lanes
from cwenv.tables.columns import CellError, Columns, optional_name, yes_or_no
from cwenv.tables.duty_times import WORDS, read_duty_times
from cwenv.tables.headers import Layout, header_key
from cwenv.tables.log_rows import whole_duties
from cwenv.tables.reading import read_table
from cwenv.tables.status import STATUS_FIELDS, read_status
from cwenv.tables.times import fields
from cwenv.tables.times.dates import settle_order
from cwenv.tables.times.moments import MISSING
from cwenv.tables.times.tidying import dated_fields, tidy_times
from cwenv.tables.trip_layout import TRAIN_HEADERS
from cwenv.tables.writing import write_table

Kind = LogKind

_LAYOUT = Layout(
    "duties",
    {
        **people.PERSON_FIELDS,
        "kind": "duty_kind duty_type activity activity_type type service_type trip_type duty mode",
        "deadhead": "is_deadhead deadhead_flag dh van",
        "trip": TRAIN_HEADERS,
        "home": "home_terminal home_base home_city home_station home_depot home_yard crew_base",
        "called_at": "called call call_time time_called called_time",
        **PLACE_FIELDS,
        **fields.ROW_FIELDS,
        **STATUS_FIELDS,
    },
    needs=(
        people.WHO,
        ["origin"],
        ["destination"],
        [fields.START, "time", "date"],
        [fields.END, fields.LENGTH],
    ),
    max_rows=2 * MAX_TRIPS,  # each train may have its van
    recognise=partial(fields.recognise, in_log=True),
    choices=fields.choices(WORDS),
    public_name=partial(fields.public_name, words=WORDS, actual=""),
    ranked=(*people.RANKED, "kind", "trip", "origin", "destination", "status", "date"),
    bearing=fields.BEARING
    + "|wait|van|taxi|rest|call|relie|other service|commingl|prep|dispos|brief",
)
_KINDS: dict[Kind, str] = {
    "train": "train|trip|drive|driving|road|work(ing|ed)?|(thru|through)?freight",
    "van": "(van|deadhead(ing)?|dh|taxi|cab|limo|transport)(home|out|ride)?",
    "relief": "relief(van)?",
    "recrew": "recrew",
    "waiting": "(a?wait(ing)?)(for)?(van|taxi|transport)?",
    "service": "(other)?service|training|class|standby",
}
# The audit finds these for itself, in the gaps between duties.
_NO_DUTY = re.compile(r"rest(day)?|hotel|layover|held(away)?|(day)?off")


def read_duties(
    path: StrPath,
    *,
    columns: Mapping[str, str] | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    skip_bad_rows: bool = False,
) -> list[Duty]:
    """The duties in a CSV, TSV or xlsx file, in the file's order."""
    read = partial(_read, date_order=date_order)
    return read_table(
        path, _LAYOUT, read, columns=columns, encoding=encoding, skip_bad_rows=skip_bad_rows
    )


def read_log(
    path: StrPath,
    *,
    clock: Clock | None = None,
    time_zone: str | None = None,
    open_ends: bool = False,
    date_order: str | None = None,
    **reading: Any,
) -> DutyLog:
    """A duty log. With `open_ends`, a train that has not arrived may have no end.

    With no `clock`, its minutes agree with the wall in `time_zone` at its first start.
    """

    def read(table: Columns) -> DutyLog:
        rows = _rows(table, date_order, open_ends, True)
        own = clock or Clock.at(time_zone, min((row.start for row in rows), default=0))
        if own.zone:
            names = ("start", "end", "called_at", "relieved_at")
            for index, row in enumerate(rows):
                times: Any = {n: (m := getattr(row, n)) and own.from_wall(m) for n in names}
                rows[index] = row._replace(**times)
        return DutyLog(tuple(whole_duties(rows, own)), table.source, tuple(table.unread), own)

    return read_table(path, _LAYOUT, read, **reading)


def write_duties(path: StrPath, duties: Iterable[Duty], *, clock: Clock = NO_ZONE) -> None:
    rows = ((*duty[:5], clock.iso(duty.start), clock.iso(duty.end)) for duty in duties)
    write_table(path, Duty._fields, rows)


def _read(table: Columns, date_order: str | None) -> list[Duty]:
    rows = _rows(table, date_order, False, False)
    if any(row.relieved_at for row in rows):
        table.note("each duty was read until its release, and not until it was relieved.")
    return [Duty._make(row[:7]) for row in rows]


def _rows(table: Columns, date_order: str | None, open_ends: bool, waits: bool) -> list[LogRow]:
    if len(table):
        tidy_times(table)
        table = _duties_worked(table, waits)
    if not len(table):
        return []
    engineers = people.read_engineers(table, is_log=True)
    people.mention_namesakes(table, engineers)
    kinds = _kinds(table)
    trips = table.optional("trip", optional_name, "")
    order = settle_order(table, [*dated_fields(table), "called_at"], date_order)
    is_train = np.array([kind == "train" for kind in kinds])
    times = read_duty_times(table, order, engineers, is_train, open_ends)
    starts, ends, called, relieved = (
        [None if minute == MISSING else minute for minute in column.tolist()] for column in times
    )
    trips = ["" if kind == "van" else trip for kind, trip in zip(kinds, trips, strict=True)]
    origins, destinations = zip(*read_lanes(table), strict=True)
    homes = table.optional("home", optional_name, None)
    numbers = zip(table.rows)
    columns = (engineers, kinds, trips, origins, destinations, starts, ends, numbers)
    return list(map(LogRow._make, zip(*columns, called, relieved, homes, strict=True)))


def _duties_worked(table: Columns, waits: bool) -> Columns:
    """An engineer may have been on duty for a train that was then cancelled."""
    cancelled = read_status(table) == CANCELLED
    if cancelled.any():
        worked = np.zeros(len(table), np.bool_)
        for name, cells in table.cells.items():
            if name.startswith(fields.END) and (":actual:" in name or ":plain:duty:" in name):
                worked |= [
                    name.endswith(("whole", "time")) and cell[:1].isdigit() for cell in cells
                ]
        if "status" in table.cells:  # a C is as likely to stand for completed
            worked |= [cell.lower() == "c" for cell in table.cells["status"]]
        if (cancelled & worked).any():
            table.note(
                f"kept {table.count(cancelled & worked)} marked as cancelled, since there is "
                "time on duty."
            )
        table = table.without(cancelled & ~worked, "marked as cancelled.")
    kinds = table.cells.get("kind", ())
    gaps = {text for text in set(kinds) if _NO_DUTY.fullmatch(header_key(text))}
    if not waits:
        gaps |= {text for text in set(kinds) if re.fullmatch(_KINDS["waiting"], header_key(text))}
    why = "of rest or waiting. The audit reads those from the gaps between duties."
    return table.without([kind in gaps for kind in kinds], why) if gaps else table


def _kinds(table: Columns) -> list[Kind]:
    if "kind" in table.cells:
        kinds = table.parsed("kind", _kind)
    elif "deadhead" in table.cells:
        kinds = ["train"] * len(table)
    elif any(vans := _vans_by_name(table)):
        table.note(
            f"{table.named('trip')} names a van in {table.count(vans)}. "
            "Every other row was read as a train."
        )
        return ["van" if is_van else "train" for is_van in vans]
    else:
        table.note(
            "no column tells trains from vans, so every row was read as a train. "
            "If one does, name it with --column kind=HEADER."
        )
        return ["train"] * len(table)
    marks = table.cells.get("deadhead", [""] * len(table))
    answers = {text: yes_or_no(text) for text in set(marks)}
    if None in answers.values():
        table.note(f"did not use {table.named('deadhead')}. Give each van a row of its own.")
        return kinds
    return [
        "van" if answers[mark] and kind == "train" else kind
        for kind, mark in zip(kinds, marks, strict=True)
    ]


def _vans_by_name(table: Columns) -> list[bool]:
    """A log with no kinds may have DH where the train's number would be."""
    trips = table.cells.get("trip", ())
    vans = {text for text in set(trips) if re.fullmatch(_KINDS["van"], text, re.IGNORECASE)}
    return [text in vans for text in trips]


def _kind(text: str) -> Kind:
    for kind, words in _KINDS.items():
        if re.fullmatch(words, header_key(text)):
            return kind
    raise CellError("is not a kind of duty. Write train, van or relief.")
