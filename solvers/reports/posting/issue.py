"""Writing a roster and its posting. If one file fails, all stay as they were."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from cwenv.config.planned_under import COLUMN, options_in_force
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.support.atomic import StrPath, write_text, writing
from cwenv.support.errors import warn
from cwenv.support.together import writing_together
from cwenv.tables.rosters import roster_header, roster_rows
from cwenv.tables.writing import write_table
from solvers.experiments.posting.days import Posting, days_to_issue, make_posting
from solvers.experiments.posting.record import record_text
from solvers.reports.posting.pages import board_page, slips_page
from solvers.reports.posting.sheet import write_sheet
from solvers.reports.posting.words import Marks

_MOST_DAYS = 84  # on the sheets of a new roster, whose horizon may be years


def issue(
    district: District,
    roster: Roster,
    out: Sequence[StrPath] = (),
    *,
    slips: StrPath | None = None,
    folder: StrPath | None = None,
    posting: Posting | None = None,
    marks: Marks | None = None,
    planned_under: Sequence[str] | None = None,
) -> None:
    """Each of `out` gets the form that its name asks for, and `folder` the calendars.

    With no `posting`, the roster is a new one, planned under the district's options.
    """
    options = ";".join(options_in_force(district) if planned_under is None else planned_under)
    days = days_to_issue(district, roster)
    marks = marks or {}

    def table(listed: Roster) -> tuple[Sequence[str], list[Sequence[object]]]:
        header = (*roster_header(listed), *[COLUMN] * bool(options))
        return header, [(*row, *[options] * bool(options)) for row in roster_rows(listed)]

    @cache
    def to_print() -> Posting:
        if not posting and days > _MOST_DAYS:
            warn(f"The sheet shows the first {_MOST_DAYS} of {days:,} days. Use post for others.")
        return posting or make_posting(district, roster, min(days, _MOST_DAYS))

    with writing_together() as draft_of:
        for path in out:
            match Path(path).suffix.lower():
                case ".xlsx":
                    write_sheet(draft_of(path), to_print(), marks, *table(district.posted(roster)))
                case ".html":
                    write_text(draft_of(path), board_page(to_print(), marks))
                case ".json":
                    write_text(draft_of(path), record_text(to_print()) + "\n")
                case _:
                    write_table(draft_of(path), *table(roster))
        if slips:
            write_text(draft_of(slips), slips_page(to_print(), marks))
        if folder:
            from solvers.reports.posting.calendars import calendars  # icalendar is slow to load

            whole = posting or make_posting(district, roster, days)
            for path, content in calendars(folder, whole, cancel_others=posting is not None):
                with writing(draft_of(path)) as file:
                    file.write(content)
