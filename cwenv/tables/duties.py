"""Duty logs."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from cwenv.model.duties import Duty
from cwenv.model.log import DutyLog
from cwenv.support.atomic import StrPath
from cwenv.support.clock import NO_ZONE, Clock
from cwenv.tables.apply.duties import duties_of, log_of
from cwenv.tables.infer.duties import DUTIES
from cwenv.tables.reading import read_table
from cwenv.tables.writing import write_table


def read_duties(
    path: StrPath,
    *,
    columns: Mapping[str, str] | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    skip_bad_rows: bool = False,
    layout: StrPath | Sequence[StrPath] | None = None,
    time_zone: str | None = None,
) -> list[Duty]:
    """The duties in a CSV, TSV or xlsx file, in the file's order.

    With `time_zone`, minutes are elapsed time, and agree with the wall at the first start.
    """
    how = (columns, date_order, encoding, skip_bad_rows, layout, time_zone)
    return read_table(path, DUTIES, duties_of, *how)


def read_log(
    path: StrPath, *, clock: Clock | None = None, open_ends: bool = False, **how: Any
) -> DutyLog:
    """A whole duty log. With `open_ends`, a train that has not arrived may have no end.

    With no `clock`, its minutes agree with the wall in `time_zone` at its first start.
    """
    read = partial(log_of, clock=clock or NO_ZONE, open_ends=open_ends)
    return read_table(path, DUTIES, read, **how)


def write_duties(path: StrPath, duties: Iterable[Duty], *, clock: Clock = NO_ZONE) -> None:
    rows = ((*duty[:5], clock.iso(duty.start), clock.iso(duty.end)) for duty in duties)
    write_table(path, Duty._fields, rows)
