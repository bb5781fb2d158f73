"""Who an engineer is. Rosters, logs, crew lists, absences and changes share these fields."""

import re
from collections.abc import Sequence

from cwenv.support.errors import first_few
from cwenv.tables.apply.binding import meanings
from cwenv.tables.apply.cities import known_cities
from cwenv.tables.cells.text import MAX_NAME, CellError, is_nothing, name, name_key
from cwenv.tables.columns import Columns
from cwenv.tables.layout import NOBODY

_PLAIN_NAMES = re.compile(r"[A-Za-z0-9 .,-]*")


def read_names(table: Columns) -> list[str]:
    cells = table.cells["engineer"]
    # Names of plain letters and figures, the usual kind, need no look one by one.
    fit = all(cells) and max(map(len, cells), default=0) <= MAX_NAME
    return (
        cells if fit and _PLAIN_NAMES.fullmatch("".join(cells)) else table.parsed("engineer", name)
    )


def of_engineers(table: Columns) -> Columns:
    """Without open lines, and without those who never work as an engineer."""
    before = len(table)
    if NOBODY in (names := table.cells["engineer"]):
        mend = " To have a line worked, put a name on it."
        why = f"of an open line that nobody holds: {_said(table, 'engineer', NOBODY)}"
        table = table.without([cell == NOBODY for cell in names], why, mend)
    if table.has("craft"):
        crafts = meanings(table, "craft", "engineer", "other craft", otherwise="engineer")
        names = table.cells["engineer"]
        engineers = {who for who, craft in zip(names, crafts, strict=True) if craft == "engineer"}
        why = f"of another craft than engineer: {_said(table, 'craft', 'other craft')}"
        table = table.without([who not in engineers for who in names], why)
    if len(table) < before:
        table.findings.unread.append("the rows of open lines or of other crafts")
    if before and not len(table):
        raise table.error("every row is an open line, or of another craft than engineer.")
    return table


def _said(table: Columns, field: str, meaning: str) -> str:
    words = table.layout.words.get(field, {})
    return first_few([repr(text) for text in words if words[text] == meaning], 4)


def in_service(table: Columns) -> Columns:
    """Without those whose status says that they cannot be called."""
    status = meanings(table, "status", "in service", "out of service", otherwise="in service")
    table = table.without([word != "in service" for word in status], "marked as out of service")
    if not len(table):
        raise table.error(f"nobody is in service. Check {table.named('status')}.")
    return table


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
            both = f"{engineer!r} and {other!r}"
            table.findings.unread.append(f"whether {both} are one engineer")
            mend = "If they are one, spell the name one way."
            table.note(f"{both} were read as two engineers. {mend}", engineers.index(engineer))
            return


def _likeness(engineer: str) -> str:
    """A name without its stops and the order of its words, or an id without leading zeros."""
    words = re.sub("[.,]", " ", name_key(engineer)).split()
    if all(word.isalpha() for word in words):
        words.sort()
    return " ".join(words).lstrip("0") or engineer
