"""Duty logs."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np

from cwenv.model.duties import Duty
from cwenv.model.log import DutyLog
from cwenv.model.trips import CANCELLED
from cwenv.support.atomic import StrPath
from cwenv.support.clock import NO_ZONE, Clock, iso
from cwenv.support.limits import MAX_TRIPS
from cwenv.tables import people
from cwenv.tables.cities import PLACE_FIELDS, read_lanes
from cwenv.tables.columns import CellError, Columns, optional_name, yes_or_no
from cwenv.tables.duty_times import WORDS, read_duty_times
from cwenv.tables.headers import Layout, header_key
from cwenv.tables.reading import read_table
from cwenv.tables.status import STATUS_FIELDS, read_status
from cwenv.tables.times import fields
from cwenv.tables.times.dates import settle_order
from cwenv.tables.times.tidying import dated_fields, tidy_times
from cwenv.tables.trip_layout import TRAIN_HEADERS
from cwenv.tables.writing import write_table

Kind = Literal["train", "van", "relief"]

_LAYOUT = Layout(
    "duties",
    {
        **people.PERSON_FIELDS,
        "kind": "duty_kind duty_type activity activity_type type service_type trip_type duty mode",
        "deadhead": "is_deadhead deadhead_flag dh van",
        "trip": TRAIN_HEADERS,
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
    "train": "train|trip|drive|driving|road|work(ing|ed)?|(thru|through)?freight|service",
    "van": "(van|deadhead(ing)?|dh|taxi|cab|limo|transport)(home|out|ride)?",
    "relief": "relief(van)?",
}
# The audit finds these for itself, in the gaps between duties.
_NO_DUTY = re.compile(
    r"rest(day)?|hotel|layover|held(away)?|(day)?off|(a?wait(ing)?)(for)?(van|taxi|transport)?"
)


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
    path: StrPath, *, clock: Clock = NO_ZONE, open_ends: bool = False, **reading: Any
) -> DutyLog:
    """A duty log. With `open_ends`, a train that has not arrived may have no end."""
    return replace(DutyLog.of(read_duties(path, **reading), clock), source=str(path))


def write_duties(path: StrPath, duties: Iterable[Duty]) -> None:
    write_table(
        path, Duty._fields, ((*duty[:5], iso(duty.start), iso(duty.end)) for duty in duties)
    )


def _read(table: Columns, date_order: str | None) -> list[Duty]:
    if len(table):
        tidy_times(table)
        table = _duties_worked(table)
    if not len(table):
        return []
    engineers = people.read_engineers(table, is_log=True)
    people.mention_namesakes(table, engineers)
    kinds = _kinds(table)
    trips = table.optional("trip", optional_name, "")
    order = settle_order(table, dated_fields(table), date_order)
    is_train = np.array([kind == "train" for kind in kinds])
    starts, ends = read_duty_times(table, order, engineers, is_train)
    return [
        Duty(engineer, kind, "" if kind == "van" else trip, origin, to, start, end)
        for engineer, kind, trip, (origin, to), start, end in zip(
            engineers, kinds, trips, read_lanes(table), starts.tolist(), ends.tolist(), strict=True
        )
    ]


def _duties_worked(table: Columns) -> Columns:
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
