"""Tables of leave and sickness."""

import re
from collections.abc import Collection, Iterable
from datetime import date, timedelta
from functools import partial
from typing import Literal

from cwenv.model.disruption import Absence
from cwenv.support.atomic import StrPath
from cwenv.support.errors import first_few, printable, suggest, warn
from cwenv.support.limits import MAX_DAYS, MAX_TRIPS
from cwenv.tables import people
from cwenv.tables.columns import CellError, Columns, name_key
from cwenv.tables.headers import Layout
from cwenv.tables.reading import read_table
from cwenv.tables.times import dates

_LAYOUT = Layout(
    "absences",
    {
        **people.PERSON_FIELDS,
        "first_day": "first_date first from from_date date_from start start_date start_day begin "
        "begins date day",
        "last_day": "last_date last to to_date date_to end end_date end_day until through thru",
        "days": "number_of_days no_of_days days_absent duration length",
        "kind": "type absence absence_type leave_type category code reason",
        "status": "approval request_status",
    },
    needs=(people.WHO, ["first_day"]),
    max_rows=MAX_TRIPS,
    has_column_option=False,
    ranked=(*people.RANKED, "kind", "first_day"),
    bearing="return|back|cancel|approv|half|hours",
)
_SICK = re.compile(r"\bsick|\bill(ness)?\b|medical|injur|^sl?$")
_LEAVE = re.compile(r"leave|vacation|holiday|personal|training|jury|^(l|v|vac|al|a/l|pl|pld|pto)$")
_NOT_TAKEN = re.compile(
    r"cancel|denied|reject|declin|withdrawn|refused|not approved", re.IGNORECASE
)


class AbsenceTable(tuple[Absence, ...]):
    """Absences that remember their rows, since the roster may be known only later."""

    places: dict[str, str]  # by engineer: the file and the first row


def read_absences(
    path: StrPath,
    *,
    date_order: str | None = None,
    encoding: str | None = None,
    skip_bad_rows: bool = False,
) -> AbsenceTable:
    read = partial(_read, date_order=date_order)
    return read_table(path, _LAYOUT, read, encoding=encoding, skip_bad_rows=skip_bad_rows)


def mention_strangers(absences: Iterable[Absence], names: Collection[str], listed_in: str) -> None:
    """Warn of absences that can have no effect, since nobody has that name."""
    unknown = list(dict.fromkeys(one.engineer for one in absences if one.engineer not in names))
    if not unknown:
        return
    where = f"{absences.places[unknown[0]]}: " if isinstance(absences, AbsenceTable) else ""
    others = f" Nor were those of {first_few(unknown[1:], 5)}." if unknown[1:] else ""
    warn(
        f"{where}{listed_in} has no engineer {unknown[0]!r}, so their absences were not used."
        f"{printable(others)} {printable(suggest(unknown[0], names))}"
    )


def _read(table: Columns, date_order: str | None) -> AbsenceTable:
    not_taken = [bool(_NOT_TAKEN.search(cell)) for cell in table.cells.get("status", ())]
    table = table.without(not_taken, "marked as not taken.")
    if not len(table):
        table.note("it holds no absence, so nobody is absent.")
    names = people.read_engineers(table)
    day = partial(
        dates.date_of, order=dates.settle_order(table, ["first_day", "last_day"], date_order)
    )
    firsts = table.parsed("first_day", day)
    lasts = _last_days(table, firsts, table.optional("last_day", day, None))
    table.check(
        [last < first for first, last in zip(firsts, lasts, strict=True)],
        lambda i: f"the last day, {lasts[i]}, is before the first, {firsts[i]}. Correct one.",
    )
    if "kind" not in table.cells:
        table.note("no column 'kind' tells leave from sickness, so every row was read as leave.")
        table.put("kind", ["leave"] * len(table), "kind")
    absences = AbsenceTable(map(Absence, names, firsts, lasts, table.parsed("kind", _kind)))
    absences.places = {names[index]: table.where(index) for index in reversed(range(len(table)))}
    return absences


def _last_days(table: Columns, firsts: list[date], lasts: list[date | None]) -> list[date]:
    counts: list[int | None] = table.optional("days", _count, None)
    counted = [first + timedelta((n or 1) - 1) for first, n in zip(firsts, counts, strict=True)]
    rows = list(zip(lasts, counts, counted, strict=True))
    if any(differs := [bool(last and count and last != end) for last, count, end in rows]):
        table.note(
            f"{table.named('days')} does not agree with the dates in {table.count(differs)}. "
            "The dates were used, both included."
        )
    if "last_day" in table.cells and any(open_ended := [not (last or n) for last, n, _ in rows]):
        table.note(f"with no last day in {table.count(open_ended)}, the absence lasts one day.")
    return [last or end for last, _, end in rows]


def _count(text: str) -> int:
    found = re.fullmatch(r"(\d{1,4})(?:[.,]0*)?(?: ?d(?:ays?)?)?", text.lower())
    if not found or not 0 < int(found[1]) <= MAX_DAYS:
        raise CellError("is not a whole number of days.")
    return int(found[1])


def _kind(text: str) -> Literal["leave", "sick"]:
    word = name_key(text[:100])
    if _SICK.search(word):
        return "sick"
    if _LEAVE.search(word):
        return "leave"
    raise CellError("is not a kind of absence. Write leave or sick.")
