"""One episode as a workbook."""

from collections.abc import Iterator
from datetime import datetime, time
from typing import TYPE_CHECKING

from cwenv.board.board import Board, duty_rows
from cwenv.model.duties import RELIEF, TRAIN
from cwenv.model.kpis import LABELS
from cwenv.model.trips import CANCELLED, PLANNED, STATUS_WORDS
from cwenv.support.atomic import StrPath
from cwenv.support.clock import DAY, HOUR, Horizon, time_of_day, to_datetime
from cwenv.tables.workbooks import formatted_cell, heading_cell, new_workbook, text_cell
from solvers.reports.run import suggestions, text
from solvers.reports.run.months import KINDS, Month, months, pictured
from solvers.reports.run.text import Review
from solvers.reports.workbook import FrontSheet, add_list, add_settings

if TYPE_CHECKING:
    from openpyxl import Workbook

_SLOT = 2 * HOUR  # a cell of the picture
_SLOTS_A_DAY = DAY // _SLOT
_FILLS = {
    "off": "CBE7DE",
    "window": "D2E2F0",
    "absent": "E6BFD8",
    "held": "AEB3B9",
    "van": "D9730D",
    "out": "6F5BD0",
    "train": "1F6FB5",
    "relief": "B3361D",
}
_KEY_SLOTS = _SLOTS_A_DAY  # the room for each entry of the picture's key


def write_run_workbook(path: StrPath, review: Review) -> None:
    board = review.episode.board
    everyone = list(months(board))
    with new_workbook(path) as book:
        sheet = FrontSheet(book, "Summary", text.TITLE, text.subtitle(review))
        sheet.lines(text.answer(review))
        if review.misses:
            sheet.table(["Cause", "Uncovered trains"], text.cause_counts(review.misses))
        if review.advice:
            sheet.lines(suggestions.summary(review, review.advice))
        sheet.table(["KPI", "Value"], [(LABELS[key], review.episode.kpis[key]) for key in LABELS])
        _add_misses(book, review)
        _add_changes(book, review)
        _add_engineers(book, everyone)
        _add_months(book, everyone, pictured(board))
        _add_trains(book, board)
        add_settings(book, review.district, text.how(review))


def _add_misses(book: "Workbook", review: Review) -> None:
    header = ["Train", "From", "To", "Planned departure", "Actual departure", "Cause", "Why"]
    rows = (
        [
            miss.id,
            miss.origin,
            miss.destination,
            to_datetime(miss.planned),
            to_datetime(miss.departure),
            miss.cause,
            miss.why,
        ]
        for miss in review.misses
    )
    add_list(book, "Uncovered", header, rows)
    header = ["From", "To", "Earliest", "Latest", "Missed", "Trains that ran", "Causes", "Dates"]
    rows = (
        [
            repeat.misses[0].origin,
            repeat.misses[0].destination,
            _time(repeat.earliest),
            _time(repeat.latest),
            len(repeat.misses),
            repeat.ran,
            text.cause_words(repeat.misses),
            text.dates(repeat, most=100),
        ]
        for repeat in review.repeats
    )
    add_list(book, "Repeats", header, rows)


def _add_changes(book: "Workbook", review: Review) -> None:
    if not (advice := review.advice):
        return
    header = ["Change", "Uncovered with it", "Cost with it", "On held-out trips"]
    header += [f"Held-out, {suggestions.unit(advice)}", "±"]
    rows = (
        [
            suggestions.change_words(review.district, one.change),
            one.kpis["uncovered"],
            one.kpis["cost"],
            suggestions.verdict(one).value,
            *one.held_out,
        ]
        for one in advice.suggestions
    )
    add_list(book, "Changes", header, rows)


def _add_engineers(book: "Workbook", everyone: list[Month]) -> None:
    header = ["Engineer", "Home", "Window opens", "Trains", "Driving, h", "Van, h", "Held away, h"]
    rows = (
        [
            month.engineer.name,
            month.engineer.home,
            _time(month.engineer.window_start),
            month.trains,
            month.driving_minutes / HOUR,
            month.van_minutes / HOUR,
            month.held_minutes / HOUR,
        ]
        for month in everyone
    )
    add_list(book, "Engineers", header, rows)


def _add_months(book: "Workbook", everyone: list[Month], shown: Horizon) -> None:
    """A row for each engineer, with a narrow cell for every two hours."""
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Border, NamedStyle, PatternFill, Side
    from openpyxl.utils import get_column_letter

    sheet = book.create_sheet("Months")
    sheet.sheet_view.showGridLines = False
    sheet.freeze_panes = "C3"
    gap = Border(bottom=Side(style="thick", color="FFFFFF"))
    for kind, colour in _FILLS.items():
        book.add_named_style(
            NamedStyle(kind, fill=PatternFill("solid", fgColor=colour), border=gap)
        )
    sheet.column_dimensions["A"].width = 18
    for slot in range(max(shown.days * _SLOTS_A_DAY, len(KINDS) * _KEY_SLOTS)):
        sheet.column_dimensions[get_column_letter(3 + slot)].width = 1.3

    def painted(kind: str | None) -> object:
        if kind is None:
            return None
        cell = WriteOnlyCell(sheet)
        cell.style = kind
        return cell

    key: list[object] = [f"A cell is {_SLOT // HOUR} h", None]
    for kind, name in KINDS.items():
        key += [painted(kind), name, *[None] * (_KEY_SLOTS - 2)]
    sheet.append(key)
    heads = [heading_cell(sheet, "Engineer"), heading_cell(sheet, "Home")]
    for day in range(shown.days):
        date = formatted_cell(sheet, to_datetime(shown.start + day * DAY).date(), "ddd d mmm")
        date.alignment = Alignment(horizontal="left")
        date.border = Border(left=Side(style="thin"))
        first = get_column_letter(len(heads) + 1)
        heads += [date, *[None] * (_SLOTS_A_DAY - 1)]
        sheet.merged_cells.add(f"{first}2:{get_column_letter(len(heads))}2")
    sheet.append(heads)
    for month in everyone:
        who = [text_cell(sheet, month.engineer.name), text_cell(sheet, month.engineer.home)]
        sheet.append(who + [painted(kind) for kind in _slots(month, shown)])


def _slots(month: Month, shown: Horizon) -> list[str | None]:
    """What fills the middle of each slot."""
    slots: list[str | None] = [None] * (shown.days * _SLOTS_A_DAY)
    for span in month.spans:
        first = max(0, (span.start - shown.start + _SLOT // 2 - 1) // _SLOT)
        end = min(len(slots), (span.end - shown.start + _SLOT // 2 - 1) // _SLOT)
        slots[first:end] = [span.kind] * (end - first)
    return slots


def _add_trains(book: "Workbook", board: Board) -> None:
    header = ["Train", "From", "To", "Planned departure", "Planned arrival"]
    header += ["Ready to leave", "Status", "Engineer", "Delay for the engineer, min"]
    add_list(book, "Trains", header, _trains(board))


def _trains(board: Board) -> Iterator[list[str | datetime | int | None]]:
    trips = board.trips
    duties = duty_rows(board)
    driven = duties[duties["kind"] == TRAIN][["trip", "engineer", "delay"]].tolist()
    drivers = {trip: (board.roster[engineer].name, delay) for trip, engineer, delay in driven}
    relieved = set(duties["trip"][duties["kind"] == RELIEF].tolist())
    for number in range(len(trips)):
        trip = trips[number]
        status = int(trips.actuals.status[number]) if trips.actuals else PLANNED
        ready = int(trips.actuals.departure[number]) if trips.actuals else trip.departure
        words = [STATUS_WORDS[status]]
        if status != CANCELLED:
            words.append("covered" if number in drivers else "uncovered")
            words.append("relieved" if number in relieved else "")
        yield [
            trip.id,
            trip.origin,
            trip.destination,
            to_datetime(trip.departure),
            to_datetime(trip.arrival),
            None if status == CANCELLED else to_datetime(ready),
            ", ".join(filter(None, words)),
            *drivers.get(number, (None, None)),
        ]


def _time(minute: int) -> time:
    return time.fromisoformat(time_of_day(minute))
