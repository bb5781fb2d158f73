"""Duty logs."""

from collections.abc import Iterable, Mapping
from typing import Literal

import numpy as np

from cwenv.model.duties import Duty
from cwenv.support.atomic import StrPath
from cwenv.support.clock import iso
from cwenv.support.errors import warn
from cwenv.support.limits import MAX_TRIPS
from cwenv.tables.cities import PLACE_FIELDS, read_lanes
from cwenv.tables.columns import CellError, Columns, name, name_key, optional_name
from cwenv.tables.dates import settle_order
from cwenv.tables.headers import Layout, header_key
from cwenv.tables.reading import read_columns
from cwenv.tables.rosters import ENGINEER_HEADERS
from cwenv.tables.spans import LENGTH_FIELDS, check_spans, moment_fields, parts, read_spans
from cwenv.tables.writing import write_table

_FIELDS = {
    "engineer": ENGINEER_HEADERS,
    "kind": "type duty duty_type duty_kind activity mode",
    "trip": "trip_id trip_no trip_number train train_id train_no train_number",
    **PLACE_FIELDS,
    **moment_fields("start", "departure dep depart departs departed begin on_duty"),
    **moment_fields("end", "arrival arr arrive arrives arrived finish off_duty"),
    **LENGTH_FIELDS,
}
_FIELDS["start_date"] += " date"
_LAYOUT = Layout(
    "duties",
    _FIELDS,
    needs=(
        ["engineer"],
        ["origin"],
        ["destination"],
        parts("start"),
        [*parts("end"), *LENGTH_FIELDS],
    ),
    max_rows=2 * MAX_TRIPS,  # each train may have its van
)


def read_duties(
    path: StrPath,
    *,
    columns: Mapping[str, str] | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
) -> list[Duty]:
    """The duties in a CSV, TSV or xlsx file, in the file's order."""
    table = read_columns(path, _LAYOUT, columns, encoding)
    if not len(table):
        return []
    engineers = table.parsed("engineer", name)
    _mention_namesakes(table, engineers)
    if "kind" not in table.cells:
        warn(
            f"{table.source}: no column tells trains from vans, so every row was read as a train. "
            "If one does, name it with --column kind=HEADER."
        )
        table.cells["kind"] = ["train"] * len(table)
    kinds = table.parsed("kind", _kind)
    trips = table.parsed("trip", optional_name) if table.has("trip") else [""] * len(table)
    order = settle_order(table, parts("start") + parts("end"), date_order)
    starts, ends = read_spans(table, "start", "end", order)
    check_spans(table, starts, ends, "end", np.array([int(kind == "train") for kind in kinds]))
    return [
        Duty(engineer, kind, "" if kind == "van" else trip, origin, to, start, end)
        for engineer, kind, trip, (origin, to), start, end in zip(
            engineers, kinds, trips, read_lanes(table), starts.tolist(), ends.tolist(), strict=True
        )
    ]


def write_duties(path: StrPath, duties: Iterable[Duty]) -> None:
    write_table(
        path, Duty._fields, ((*duty[:5], iso(duty.start), iso(duty.end)) for duty in duties)
    )


def _kind(text: str) -> Literal["train", "van", "relief"]:
    word = header_key(text)
    if word in ("train", "trip", "drive", "driving"):
        return "train"
    if word in ("van", "deadhead", "dh", "taxi"):
        return "van"
    if word == "relief":
        return "relief"
    raise CellError("is not a kind of duty. Write train, van or relief.")


def _mention_namesakes(table: Columns, engineers: list[str]) -> None:
    """One engineer under two spellings would hide a short rest from the audit."""
    seen: dict[str, str] = {}
    for engineer in dict.fromkeys(engineers):
        if (other := seen.setdefault(name_key(engineer), engineer)) != engineer:
            warn(
                f"{table.where(engineers.index(engineer))}: {engineer!r} and {other!r} were read "
                "as two engineers. If they are one, spell the name one way."
            )
            return
