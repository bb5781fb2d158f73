"""The roster as a workbook to print and post."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

from cwenv.model.roster import Engineer, Roster
from cwenv.rostering.patterns import ROSTER_DAYS
from cwenv.support.atomic import StrPath
from cwenv.support.clock import DAY, HOUR, WEEKDAYS, Horizon, time_of_day, to_datetime
from cwenv.tables.rosters import roster_header, roster_rows
from cwenv.tables.workbooks import add_table, new_workbook, text_cell

_FILLS = {"head": "D9D9D9", "on": "DDEBF7"}
_MOST_DAYS = 6 * ROSTER_DAYS


class PostedDay(NamedTuple):
    """A day of the roster, on the date on which its window opens or would open.

    With no window, `caveat` says why the whole date is not free, as ("on call until", "07:30").
    """

    date: date
    window: tuple[int, int] | None
    caveat: tuple[str, str] | None = None


def write_roster_sheet(
    path: StrPath, roster: Roster, horizon: Horizon, day_start_hour: int
) -> None:
    """Write an xlsx with a calendar for people, and the roster's table for `read_roster`."""
    shown = Horizon(horizon.start, min(max(horizon.days, ROSTER_DAYS), _MOST_DAYS))
    rows = [{day.date: day for day in posted_days(one, shown, day_start_hour)} for one in roster]
    dates = sorted({shown.first_day + timedelta(day) for day in range(shown.days)}.union(*rows))
    title = f"Call windows, {dates[0]} to {dates[-1]}"
    if shown.days < horizon.days:
        title += f": the first {shown.days} of {horizon.days:,} days"
    with new_workbook(path) as book:
        sheet = book.create_sheet("Calendar")
        _lay_out(sheet, roster, len(dates), pages=-(-shown.days // ROSTER_DAYS))
        for row in _calendar(sheet, title, dates, zip(roster, rows, strict=True)):
            sheet.append(row)
        add_table(book, "Roster", roster_header(roster), roster_rows(roster))


def posted_windows(
    engineer: Engineer, horizon: Horizon, day_start_hour: int
) -> dict[int, tuple[int, int]]:
    """The window that opens on each day on, by the day's place in the horizon."""
    return {
        (opens - horizon.start) // DAY: (opens, closes)
        for opens, closes in engineer.windows(horizon.start, horizon.end, day_start_hour)
        if opens >= horizon.start
    }


def posted_days(engineer: Engineer, horizon: Horizon, day_start_hour: int) -> Iterator[PostedDay]:
    """Each day of the horizon. A window before the day's start puts them all a date later."""
    windows = posted_windows(engineer, horizon, day_start_hour)
    first_midnight = (horizon.start // DAY + (engineer.window_start < day_start_hour * HOUR)) * DAY
    for day in range(horizon.days):
        midnight, caveat = first_midnight + day * DAY, None
        if day not in windows:
            if running := next(engineer.windows(midnight, midnight + DAY, day_start_hour), None):
                caveat = "on call until", time_of_day(running[1])
            # The rest of the first and the last date may belong to another roster.
            elif midnight < horizon.start:
                caveat = "off from", time_of_day(horizon.start)
            elif midnight + DAY > horizon.end:
                caveat = "off until", time_of_day(horizon.end)
        yield PostedDay(to_datetime(midnight).date(), windows.get(day), caveat)


def _calendar(
    sheet: Any,
    heading: str,
    dates: list[date],
    rows: Iterable[tuple[Engineer, dict[date, PostedDay]]],
) -> Iterator[list[Any]]:
    from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side

    line = Side(style="thin", color="999999")
    for name in ("head", "on", "plain"):
        style = NamedStyle(name, font=Font(name="Calibri", size=10, bold=name == "head"))
        style.border = Border(left=line, right=line, top=line, bottom=line)
        style.alignment = Alignment(horizontal="center", vertical="center", wrap_text=True)
        if name in _FILLS:
            style.fill = PatternFill("solid", fgColor=_FILLS[name])
        sheet.parent.add_named_style(style)

    def cell(text: str, style: str) -> Any:
        made = text_cell(sheet, text)
        prefixed, made.style = made.quotePrefix, style
        made.quotePrefix = prefixed
        return made

    def entry(day: PostedDay | None) -> Any:
        if day is None:
            return cell("", "plain")
        if day.window:
            return cell("\n".join(map(_moment, day.window)), "on")
        return cell("\n".join(day.caveat or ["off"]), "plain")

    title = text_cell(sheet, heading)
    title.font = Font(name="Calibri", size=14, bold=True)
    yield [title]
    yield [
        "This sheet is locked, as it is never read back: to change the roster, edit the sheet "
        "named Roster. A window is under the date it opens; a blank cell does not mean off."
    ]
    heads = (f"{WEEKDAYS[day.weekday()]}\n{day}" for day in dates)
    yield [cell(text, "head") for text in ("Engineer", "Home", *heads)]
    for engineer, days in rows:
        who = [cell(engineer.name, "head"), cell(engineer.home, "plain")]
        yield who + [entry(days.get(day)) for day in dates]


def _moment(minute: int) -> str:
    return f"{WEEKDAYS[to_datetime(minute).weekday()]} {time_of_day(minute)}"


def _lay_out(sheet: Any, roster: Roster, dates: int, pages: int) -> None:
    """A fortnight to each landscape page, with the names and dates on every page."""
    from openpyxl.utils import get_column_letter

    names = max((len(engineer.name) for engineer in roster), default=0)
    homes = max((len(engineer.home) for engineer in roster), default=0)
    for number, width in enumerate([names + 2, homes + 2, *[12] * dates], 1):
        sheet.column_dimensions[get_column_letter(number)].width = min(max(width, 10), 30)
    for number in range(3, len(roster) + 4):
        sheet.row_dimensions[number].height = 30
    sheet.freeze_panes = "C4"
    sheet.print_title_rows, sheet.print_title_cols = "3:3", "A:B"
    sheet.page_setup.orientation = "landscape"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = pages, 0
    sheet.protection.sheet = True
    sheet.protection.formatColumns = sheet.protection.formatRows = False  # these stay allowed
