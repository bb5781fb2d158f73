"""The roster as a workbook to print and post."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

from cwenv.model.calendar import DAY_OFF, DAY_ON, OwnDays, posted_days
from cwenv.model.planning import LONGEST_CYCLE
from cwenv.model.roster import Engineer, Roster
from cwenv.support.atomic import StrPath
from cwenv.support.clock import (
    DAY,
    HOUR,
    NO_ZONE,
    WEEKDAYS,
    Clock,
    Horizon,
    time_of_day,
    to_datetime,
)
from cwenv.tables.rosters import roster_header, roster_rows
from cwenv.tables.workbooks import add_table, formatted_cell, heading_cell, new_workbook, text_cell

_FILLS = {"head": "D9D9D9", "on": "DDEBF7", "break": "E2EFDA"}
_DAYS_A_PAGE = 14
_MOST_DAYS = 6 * _DAYS_A_PAGE
_HEADER_ROW = 3


class DayToPost(NamedTuple):
    """A day of the roster, on the date on which its window opens or would open.

    With no window, `caveat` says why the whole date is not free, as ("on call until", "07:30").
    `kept` is the start and end of the kept break that the day belongs to.
    """

    date: date
    window: tuple[int, int] | None
    caveat: tuple[str, str] | None = None
    kept: tuple[int, int] | None = None


def posted_horizon(roster: Roster, horizon: Horizon) -> Horizon:
    """The days to post: however short the horizon, two weeks and one whole cycle."""
    longest = max((len(engineer.days) for engineer in roster), default=0)
    return Horizon(horizon.start, max(horizon.days, _DAYS_A_PAGE, min(longest, LONGEST_CYCLE)))


def write_roster_sheet(
    path: StrPath,
    roster: Roster,
    horizon: Horizon,
    day_start_hour: int,
    *,
    kept_breaks: bool = False,
    footnote: str = "",
    clock: Clock = NO_ZONE,
) -> None:
    """Write an xlsx with a calendar for people, and the roster's table for `read_roster`."""
    shown = Horizon(horizon.start, min(posted_horizon(roster, horizon).days, _MOST_DAYS))
    homes = list(dict.fromkeys(engineer.home for engineer in roster))
    everyone = days_to_post(roster, shown, day_start_hour, kept_breaks, clock)
    by_home = sorted(everyone, key=lambda pair: homes.index(pair[0].home))
    rows = {engineer: {day.date: day for day in days} for engineer, days in by_home}
    dates = {shown.first_day + timedelta(day) for day in range(shown.days)}.union(*rows.values())
    title = f"Call windows, {min(dates)} to {max(dates)}"
    if shown.days < horizon.days:
        title += f": the first {shown.days} of {horizon.days:,} days"
    people = _people(roster)
    with new_workbook(path) as book:
        sheet = book.create_sheet("Calendar")
        _lay_out(sheet, people, len(dates), pages=-(-shown.days // _DAYS_A_PAGE))
        for row in _calendar(sheet, title, sorted(dates), people, rows, clock):
            sheet.append(row)
        if kept_breaks:
            sheet.append([])
            sheet.append(["A break begins at the time shown, and lasts until the next window."])
        if footnote:
            sheet.append([])
            sheet.append([text_cell(sheet, footnote)])
        add_table(book, "Roster", roster_header(roster), roster_rows(roster))


def _people(roster: Roster) -> dict[str, dict[Engineer, str]]:
    """The columns that say who each engineer is, by their headings."""
    columns = {
        "Engineer": {one: one.name for one in roster},
        "Home": {one: one.home for one in roster},
    }
    if any(one.qualified for one in roster):
        columns["Qualified to"] = {one: ", ".join(one.qualified) or "all" for one in roster}
    return columns


def posted_windows(
    engineer: Engineer, horizon: Horizon, day_start_hour: int
) -> dict[int, tuple[int, int]]:
    """The window that opens on each day on, by the day's place in the horizon."""
    return {
        (opens - horizon.start) // DAY: (opens, closes)
        for opens, closes in engineer.windows(horizon.start, horizon.end, day_start_hour)
        if opens >= horizon.start
    }


def days_to_post(
    roster: Roster, horizon: Horizon, day_start_hour: int, kept_breaks: bool, clock: Clock
) -> Iterator[tuple[Engineer, list[DayToPost]]]:
    """Each day of the horizon. A window before the day's start puts them all a date later."""
    for engineer, own in zip(roster, posted_days(roster, day_start_hour, clock), strict=True):
        first = horizon.start // DAY + (engineer.window_start < day_start_hour * HOUR)
        has_breaks = kept_breaks and "W" in engineer.days
        numbers = range(first, first + horizon.days)
        yield engineer, [_day(own, number, horizon, has_breaks, clock) for number in numbers]


def _day(own: OwnDays, number: int, horizon: Horizon, has_breaks: bool, clock: Clock) -> DayToPost:
    day = own[number]
    if day.rostered == DAY_ON:
        return DayToPost(day.date, (day.begins, day.closes))
    kept = None
    first = last = number
    if has_breaks and day.rostered == DAY_OFF:
        while own[first - 1].rostered == DAY_OFF:
            first -= 1
        while own[last + 1].rostered == DAY_OFF:
            last += 1
        kept = own[first].begins, own[last].ends
    before = own[number - 1]
    caveat = None
    if kept and first == number:
        caveat = "break from", time_of_day(clock.to_wall(day.begins))
    elif before.rostered == DAY_ON and clock.to_wall(before.closes) > number * DAY:
        caveat = "on call until", time_of_day(clock.to_wall(before.closes))
    # The rest of the first and the last date may belong to another roster.
    elif number * DAY < horizon.start:
        caveat = "off from", time_of_day(horizon.start)
    elif (number + 1) * DAY > horizon.end:
        caveat = "off until", time_of_day(horizon.end)
    return DayToPost(day.date, None, caveat, kept)


def _calendar(
    sheet: Any,
    title: str,
    dates: list[date],
    people: dict[str, dict[Engineer, str]],
    rows: dict[Engineer, dict[date, DayToPost]],
    clock: Clock,
) -> Iterator[list[Any]]:
    _add_styles(sheet.parent)

    def cell(text: str, style: str) -> Any:
        made = text_cell(sheet, text)
        prefixed = made.quotePrefix  # a named style would drop it
        made.style = style
        made.quotePrefix = prefixed
        return made

    def date_cell(day: date) -> Any:
        made = formatted_cell(sheet, day, "General")
        made.style = "head"
        made.number_format = "ddd d mmm"
        return made

    def entry(day: DayToPost | None) -> Any:
        if day is None:
            return cell("", "plain")
        if day.window:
            return cell("\n".join(map(weekday_and_time, map(clock.to_wall, day.window))), "on")
        return cell("\n".join(day.caveat or ["off"]), "break" if day.kept else "plain")

    yield [heading_cell(sheet, title, size=14)]
    yield [
        "This sheet is locked, as it is never read back: to change the roster, edit the sheet "
        "named Roster. A window is under the date it opens; a blank cell does not mean off."
    ]
    yield [cell(heading, "head") for heading in people] + [date_cell(day) for day in dates]
    for engineer, days in rows.items():
        name, *facts = (column[engineer] for column in people.values())
        who = [cell(name, "head"), *(cell(fact, "plain") for fact in facts)]
        yield who + [entry(days.get(day)) for day in dates]


def _add_styles(book: Any) -> None:
    from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side

    line = Side(style="thin", color="999999")
    for name in (*_FILLS, "plain"):
        style = NamedStyle(name, font=Font(name="Calibri", size=10, bold=name == "head"))
        style.border = Border(left=line, right=line, top=line, bottom=line)
        style.alignment = Alignment(horizontal="center", vertical="center", wrap_text=True)
        if name in _FILLS:
            style.fill = PatternFill("solid", fgColor=_FILLS[name])
        book.add_named_style(style)


def weekday_and_time(minute: int) -> str:
    return f"{WEEKDAYS[to_datetime(minute).weekday()]} {time_of_day(minute)}"


def _lay_out(sheet: Any, people: dict[str, dict[Engineer, str]], dates: int, pages: int) -> None:
    """Two weeks to each landscape page, with the names and dates on every page."""
    from openpyxl.utils import get_column_letter

    widths = [max(map(len, [heading, *column.values()])) + 2 for heading, column in people.items()]
    for number, width in enumerate([*widths, *[12] * dates], 1):
        sheet.column_dimensions[get_column_letter(number)].width = min(max(width, 10), 30)
    for number in range(len(people["Engineer"]) + 1):
        sheet.row_dimensions[_HEADER_ROW + number].height = 30
    sheet.freeze_panes = f"{get_column_letter(len(people) + 1)}{_HEADER_ROW + 1}"
    sheet.print_title_rows = f"{_HEADER_ROW}:{_HEADER_ROW}"
    sheet.print_title_cols = f"A:{get_column_letter(len(people))}"
    sheet.page_setup.orientation = "landscape"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToWidth = pages
    sheet.page_setup.fitToHeight = 0
    sheet.protection.sheet = True
    # Widths and heights may still be changed.
    sheet.protection.formatColumns = False
    sheet.protection.formatRows = False
