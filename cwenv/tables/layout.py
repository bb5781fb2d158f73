"""How one table is read: what `infer` chooses, `apply` follows, and a user may save and mend."""

import re
from dataclasses import dataclass, field

from cwenv.tables.cells.clocks import Figures
from cwenv.tables.cells.dates import DATE_ORDERS, STAMPED
from cwenv.tables.cells.lengths import UNITS
from cwenv.tables.cells.weekdays import DAY_FORMATS, WEEKS_FROM

AS_WRITTEN = "as written"
NOBODY = "nobody"  # under `engineer`: an open line
LISTS = ("qualified", "prefers_off", "days_off")  # fields whose columns are joined as a list

# The moments that a row may tell. Each has a field for its time, and may have one for each part.
STARTS = ("departure", "actual_departure", "start", "planned_start", "start_2", "start_3", "near")
ENDS = ("arrival", "actual_arrival", "end", "planned_end", "end_2", "end_3", "relieved_at")
MOMENTS = (*STARTS, *ENDS, "last_departure", "known_at", "called_at")
PARTS = ("time", "date", "offset", "weekday", "zone")

# The formats that each key may have. Most keys are fields.
_FORMATS = {
    "dates": DATE_ORDERS,
    "figures": tuple(figures.value for figures in Figures),
    "lengths": ("only checked", "count if longer", "replace midnights"),
    "cancelled_duties": ("left out", "count if they have an end"),
    "grid": ("dates", "numbered days", *WEEKS_FROM),
    "days": DAY_FORMATS,
    "seniority": ("rank", "date", "year", "years of service"),
    "first_date": ("calendar date", "roster day"),
    "last_date": ("included", "ends at its time"),
    "headways": ("to the last departure", "until before it"),
    r"(\w+_)?date": (AS_WRITTEN, "where it changes", "from the headings"),
    r"\w+_offset": ("from 0", "from 1"),
    r"(actual_)?duration(_\d)?|van_time|headway|\w+_delay": tuple(UNITS),
    f"({'|'.join(MOMENTS)})(_time)?": (AS_WRITTEN, "time only", *STAMPED),
}


@dataclass
class Layout:
    """A header that comes twice is 'Dep #2' the second time, and a blank one is 'column F'."""

    kind: str
    columns: dict[str, tuple[str, ...]] = field(default_factory=dict)  # each field's headers
    formats: dict[str, str] = field(default_factory=dict)
    # By field, what each value means. One that is not understood means "".
    words: dict[str, dict[str, str]] = field(default_factory=dict)
    unread: tuple[str, ...] = ()  # the other headers
    sheet: str = ""
    separator: str = ""
    encoding: str = ""  # of a text file that is not Unicode
    header_row: int = 0  # its last, from 1
    reasons: dict[tuple[str, str], str] = field(default_factory=dict)  # by ("columns", field) etc.
    source: str = ""  # the file that it was loaded from


def formats_for(key: str) -> tuple[str, ...]:
    return next((known for keys, known in _FORMATS.items() if re.fullmatch(keys, key)), ())


def is_grid_day(name: str) -> bool:
    return name.startswith("day_") and name[4:].isdecimal()
