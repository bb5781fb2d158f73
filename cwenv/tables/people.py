"""The columns that say who an engineer is. Rosters, logs, crew lists and absences share them."""

import re
from collections.abc import Sequence

from cwenv.support.errors import InputError, first_few
from cwenv.tables.cities import known_cities
from cwenv.tables.columns import (
    CellError,
    Columns,
    is_nothing,
    name,
    name_key,
    optional_name,
    yes_or_no,
)

PERSON_FIELDS = {
    "engineer": "engineer_name name full_name employee_name driver_name staff_name employee driver "
    "engr locomotive_engineer crew_member staff person crew",
    "engineer_id": "employee_id employee_no employee_number emp_id emp_no engineer_no driver_id "
    "driver_no staff_id staff_no staff_number personnel_no payroll_no badge badge_no crew_id id",
    "first_name": "given_name forename",
    "last_name": "surname family_name",
}
WHO = ["engineer", "engineer_id", "last_name"]
RANKED = ("engineer", "engineer_id", "home")
HOME_HEADERS = (
    "home_terminal home_base home_city home_station home_depot home_yard base crew_base terminal "
    "depot domicile city location station"
)
QUALIFIED_HEADERS = (
    "qualifications qualification quals qualified_for qualified_to qualified_on territories "
    "territory routes route_knowledge qualified_territories qualified_territory "
    "qualified_routes"
)
STATUS_HEADERS = "employee_status employment_status work_status active"

_ACTIVE = re.compile(r"a|active|available|working|employed|current|regular|(full|part).?time")
_INACTIVE = re.compile(r"inactive|retired|furlough(ed)?|terminated|resigned|dismissed|suspended")


def read_engineers(table: Columns, is_log: bool = False) -> list[str]:
    """Each row's engineer: by name, unless only the ids tell people apart."""
    if not table.has("engineer") and table.has("last_name"):
        parts = [
            table.parsed(one, optional_name)
            for one in ("first_name", "last_name")
            if table.has(one)
        ]
        whole = [" ".join(row).strip() for row in zip(*parts, strict=True)]
        table.put("engineer", whole, table.headers["last_name"])
    present = [one for one in WHO[:2] if table.has(one)] or [o for o in WHO if o in table.cells]
    if len(present) == 1 or "engineer" in table.chosen or not len(table):
        return table.parsed(present[0], name)
    names = table.cells["engineer"]
    ids = table.cells["engineer_id"]
    pairs = set(zip(names, ids, strict=True))
    one_to_one = len(pairs) == len(set(names)) == len(set(ids)) and all(names)
    # In a log, a plain id is more likely the row's own.
    is_of_rows = (
        name_key(table.headers["engineer_id"]) == "id" and len(set(ids)) == len(ids) and is_log
    )
    if is_of_rows:
        return table.parsed("engineer", name)
    used, unused = present if one_to_one or not all(ids) else reversed(present)
    why = "" if used == "engineer" else ", which does not match it one to one"
    mend = f"give {table.option('engineer', unused)}" if is_log else "remove or rename the first"
    table.note(
        f"engineers are named by {table.named(used)}, not {table.named(unused)}{why}. "
        f"To change that, {mend}."
    )
    return table.parsed(used, name)


def in_service(table: Columns) -> Columns:
    """Without those whose status says that they cannot be called."""
    if not table.has("status"):
        return table
    words = [name_key(cell) for cell in table.cells["status"]]
    answers = [_is_active(word) for word in words]
    if any(unknown := [answer is None for answer in answers]):
        shown = dict.fromkeys(repr(w[:30]) for w, odd in zip(words, unknown, strict=True) if odd)
        table.note(
            f"{table.named('status')} has {first_few(list(shown), 4)} in {table.count(unknown)}, "
            "which was taken to mean in service. If not, write inactive."
        )
    table = table.without([answer is False for answer in answers], "marked as out of service.")
    if not len(table):
        raise InputError(f"{table.source}: nobody is in service. Check {table.named('status')}.")
    return table


def _is_active(word: str) -> bool | None:
    if is_nothing(word) or _ACTIVE.fullmatch(word):
        return True
    if _INACTIVE.fullmatch(word):
        return False
    # Other single letters are a railroad's own codes, as F for furloughed or for full time.
    return yes_or_no(word) if len(word) > 1 or word in "yn01" else None


def read_qualified(table: Columns, cities: Sequence[str] | None) -> list[tuple[str, ...]]:
    """The neighbours that each may drive to. An empty list sets no limit."""

    def read(text: str) -> tuple[str, ...]:
        if text.lower() == "none":
            raise CellError("leaves them no link. Remove the row, or write All for every link.")
        return () if is_nothing(text) else known_cities(text, cities)

    return table.parsed("qualified", read) if "qualified" in table.cells else [()] * len(table)


def mention_namesakes(table: Columns, engineers: list[str]) -> None:
    """One engineer under two spellings would hide a short rest from the audit."""
    seen: dict[str, str] = {}
    for engineer in dict.fromkeys(engineers):
        if (other := seen.setdefault(_likeness(engineer), engineer)) != engineer:
            table.unread.append(f"whether {engineer!r} and {other!r} are one engineer")
            table.note(
                f"{engineer!r} and {other!r} were read as two engineers. "
                "If they are one, spell the name one way.",
                engineers.index(engineer),
            )
            return


def _likeness(engineer: str) -> str:
    """A name without its stops and the order of its words, or an id without leading zeros."""
    words = re.sub("[.,]", " ", name_key(engineer)).split()
    if all(word.isalpha() for word in words):
        words.sort()
    return " ".join(words).lstrip("0") or engineer
