"""The roster as a workbook to print and post."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from cwenv.clock import DAY, WEEKDAYS, Horizon, time_of_day, to_datetime
from cwenv.files.atomic import StrPath
from cwenv.files.rosters import HEADER, roster_rows
from cwenv.files.workbooks import add_table, new_workbook, text_cell
from cwenv.roster import Engineer, Roster

_FILLS = {"head": "D9D9D9", "on": "DDEBF7"}


def write_roster_sheet(
    path: StrPath, roster: Roster, horizon: Horizon, day_start_hour: int
) -> None:
    """Write an xlsx with a calendar for people, and the roster's table for `read_roster`."""
    with new_workbook(path) as book:
        sheet = book.create_sheet("Calendar")
        _lay_out(sheet, roster, horizon)
        for row in _calendar(sheet, roster, horizon, day_start_hour):
            sheet.append(row)
        add_table(book, "Roster", HEADER, roster_rows(roster))


def posted_windows(
    engineer: Engineer, horizon: Horizon, day_start_hour: int
) -> dict[int, tuple[int, int]]:
    """The window that opens on each day on, by the day's place in the horizon."""
    return {
        (opens - horizon.start) // DAY: (opens, closes)
        for opens, closes in engineer.windows(horizon.start, horizon.end, day_start_hour)
        if opens >= horizon.start
    }


def _calendar(
    sheet: Any, roster: Roster, horizon: Horizon, day_start_hour: int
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

    days = [horizon.first_day + timedelta(days=day) for day in range(horizon.days)]
    title = text_cell(sheet, f"Call windows, {days[0]} to {days[-1]}")
    title.font = Font(name="Calibri", size=14, bold=True)
    yield [title]
    yield [
        f"A day runs from {day_start_hour:02d}:00 to {day_start_hour:02d}:00, so an earlier window "
        "opens on the next date. To change the roster, edit the sheet named Roster."
    ]
    dates = (f"{WEEKDAYS[day.weekday()]}\n{day}" for day in days)
    yield [cell(text, "head") for text in ("Engineer", "Home", *dates)]
    for engineer in roster:
        windows = posted_windows(engineer, horizon, day_start_hour)
        yield [cell(engineer.name, "head"), cell(engineer.home, "plain")] + [
            cell("\n".join(map(_moment, windows[day])), "on")
            if day in windows
            else cell("off", "plain")
            for day in range(horizon.days)
        ]


def _moment(minute: int) -> str:
    return f"{WEEKDAYS[to_datetime(minute).weekday()]} {time_of_day(minute)}"


def _lay_out(sheet: Any, roster: Roster, horizon: Horizon) -> None:
    """A fortnight to each landscape page, with the names and dates on every page."""
    from openpyxl.utils import get_column_letter

    names = max((len(engineer.name) for engineer in roster), default=0)
    homes = max((len(engineer.home) for engineer in roster), default=0)
    for number, width in enumerate([names + 2, homes + 2, *[11] * horizon.days], 1):
        sheet.column_dimensions[get_column_letter(number)].width = min(max(width, 10), 30)
    for number in range(3, len(roster) + 4):
        sheet.row_dimensions[number].height = 30
    sheet.freeze_panes = "C4"
    sheet.print_title_rows, sheet.print_title_cols = "3:3", "A:B"
    sheet.page_setup.orientation = "landscape"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = -(-horizon.days // 14), 0
