"""Tables of leave and sickness."""

import math
import re
from collections.abc import Callable, Collection, Iterable
from datetime import date, timedelta
from functools import partial
from typing import Literal

from cwenv.model.disruption import Absence, DatedAbsence
from cwenv.support.atomic import StrPath
from cwenv.support.errors import first_few, printable, suggest, warn
from cwenv.support.limits import MAX_DAYS, MAX_TRIPS
from cwenv.tables import people
from cwenv.tables.columns import CellError, Columns, name_key
from cwenv.tables.headers import Layout, header_key
from cwenv.tables.reading import read_table
from cwenv.tables.times import dates
from cwenv.tables.times.lengths import plain_number

_LAYOUT = Layout(
    "absences",
    {
        **people.PERSON_FIELDS,
        "first_day": "first_date first from from_date date_from start start_date start_day begin "
        "begins begin_date first_day_off leave_start leave_start_date leave_from absence_start "
        "absent_from mark_off date day",
        "last_day": "last_date last to to_date date_to end end_date end_day until through thru "
        "last_day_off leave_end leave_end_date leave_to absence_end absent_to",
        "return_day": "return return_date returns returned return_to_work return_to_work_date "
        "back back_on mark_up",
        "days": "number_of_days no_of_days days_absent duration length",
        "weeks": "number_of_weeks no_of_weeks",
        "kind": "type absence absence_type leave_type category code reason",
        "status": "approval approved approval_status request_status",
    },
    needs=(people.WHO, ["first_day"]),
    max_rows=MAX_TRIPS,
    has_column_option=False,
    ranked=(*people.RANKED, "kind", "first_day", "status"),
    bearing="return|back|cancel|approv|half|hours|week",
)
_SICK = re.compile(r"\bsick|\bill(ness)?\b|medical|fmla|injur|^sl?$")
_LEAVE = re.compile(
    r"leave|vacation|holiday|personal|training|jury|bereave|^(l|v|vac|al|a/l|pl|pld|pto)$"
)
_NOT_TAKEN = re.compile(
    r"cancel|denied|reject|declin|withdrawn|refused|(not |un)approved|^(n|no|false)$", re.IGNORECASE
)
_UNDECIDED = re.compile(r"pending|request|submitted|wait", re.IGNORECASE)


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
    if any(undecided := [bool(_UNDECIDED.search(cell)) for cell in table.cells.get("status", ())]):
        table.note(
            f"the absence is not yet approved in {table.count(undecided)}, and was read all the "
            "same. Delete a row to leave it out."
        )
    if not len(table):
        table.note("it holds no absence, so nobody is absent.")
    names = people.read_engineers(table)
    order = dates.settle_order(table, ["first_day", "last_day", "return_day"], date_order)
    day = partial(dates.date_of, order=order)
    firsts = table.parsed("first_day", day)
    lasts = _last_days(table, firsts, _dated_ends(table, firsts, day))
    table.check(
        [last < first for first, last in zip(firsts, lasts, strict=True)],
        lambda i: f"the last day, {lasts[i]}, is before the first, {firsts[i]}. Correct one.",
    )
    if "kind" not in table.cells:
        table.note("no column 'kind' tells leave from sickness, so every row was read as leave.")
        table.put("kind", ["leave"] * len(table), "kind")
    form = Absence if header_key(table.headers["first_day"]) == "firstday" else DatedAbsence
    absences = AbsenceTable(map(form, names, firsts, lasts, table.parsed("kind", _kind)))
    absences.places = {names[index]: table.where(index) for index in reversed(range(len(table)))}
    return absences


def _dated_ends(
    table: Columns, firsts: list[date], day: Callable[[str], date]
) -> list[date | None]:
    """The last days that the table dates: as such, or by the day of return."""
    lasts: list[date | None] = table.optional("last_day", day, None)
    returns: list[date | None] = table.optional("return_day", day, None)
    # One who is back on the same day was absent on it.
    eves = [
        back - timedelta(1) if back and back != first else back
        for first, back in zip(firsts, returns, strict=True)
    ]
    pairs = list(zip(lasts, eves, strict=True))
    if any(differs := [bool(last and eve and last != eve) for last, eve in pairs]):
        table.note(
            f"{table.named('return_day')} is not the day after {table.named('last_day')} in "
            f"{table.count(differs)}, and was not used there."
        )
    return [last or eve for last, eve in pairs]


def _last_days(table: Columns, firsts: list[date], lasts: list[date | None]) -> list[date]:
    name = "weeks" if table.has("weeks") and not table.has("days") else "days"
    counts: list[int | None] = table.optional(name, partial(_count, unit=name), None)
    counted = [first + timedelta((n or 1) - 1) for first, n in zip(firsts, counts, strict=True)]
    rows = list(zip(lasts, counts, counted, strict=True))
    if any(differs := [bool(last and count and last != end) for last, count, end in rows]):
        table.note(
            f"{table.named(name)} does not agree with the dates in {table.count(differs)}. "
            "The dates were used, both included."
        )
    has_ends = "last_day" in table.cells or "return_day" in table.cells
    if has_ends and any(open_ended := [not (last or n) for last, n, _ in rows]):
        table.note(f"with no last day in {table.count(open_ended)}, the absence lasts one day.")
    return [last or end for last, _, end in rows]


def _count(text: str, unit: str) -> int:
    """In days. `unit` is that of a plain number."""
    days = 0
    if found := re.fullmatch(r"([\d.,e+]+) ?(d|days?|w|wks?|weeks?)?", text.lower()):
        each = 7 if (found[2] or unit).startswith("w") else 1
        days = math.ceil((plain_number(found[1]) or 0) * each)  # half a day closes its window
    if not 0 < days <= MAX_DAYS:
        raise CellError(f"is not a number of {unit}. Write it as 3.")
    return days


def _kind(text: str) -> Literal["leave", "sick"]:
    word = name_key(text[:100])
    if _SICK.search(word):
        return "sick"
    if _LEAVE.search(word):
        return "leave"
    raise CellError("is not a kind of absence. Write leave or sick.")
