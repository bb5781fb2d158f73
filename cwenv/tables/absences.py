"""Tables of leave and sickness."""

from collections.abc import Collection, Iterable

from cwenv.model.disruption import Absence
from cwenv.model.roster import Change
from cwenv.support.errors import first_few, printable, suggest, warn
from cwenv.tables.apply.absences import AbsenceTable


def mention_strangers(
    rows: Iterable[Absence | Change], names: Collection[str], listed_in: str, what: str = "absences"
) -> None:
    """Warn of absences or changes that can have no effect, since nobody has that name."""
    unknown = list(dict.fromkeys(row.engineer for row in rows if row.engineer not in names))
    if not unknown:
        return
    where = ""
    if isinstance(rows, AbsenceTable):
        where = f"{rows.source}, row {rows.rows[unknown[0]]}: "
    others = f" Nor were those of {first_few(unknown[1:], 5)}." if unknown[1:] else ""
    warn(
        f"{where}{listed_in} has no engineer {unknown[0]!r}, so their {what} were not used."
        f"{printable(others)} {printable(suggest(unknown[0], names))}"
    )
