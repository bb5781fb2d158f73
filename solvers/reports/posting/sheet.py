"""The notice-board sheet as a workbook, with the roster's table to read back."""

import textwrap
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import accumulate
from statistics import fmean
from typing import Any

from cwenv.support.atomic import StrPath
from cwenv.tables.workbooks import add_table, formatted_cell, heading_cell, new_workbook, text_cell
from solvers.experiments.posting.days import Line, Posting
from solvers.experiments.posting.record import SHEET, record_text
from solvers.reports.posting.words import LEGEND, Marks, issue_words, limits, shown, title

_FILLS = {"head": "D9D9D9", "name": "", "plain": "", "on": "DDEBF7", "leave": "BFBFBF"}
_HEADER_ROW = 4  # the weekdays are above it
# In digits of the workbook's font. With 15 dates they fill a Letter page, the narrower, unscaled.
_WIDTHS = (18, 12)
_DATE_WIDTH = 6.8
# In points. A4 is the lower page.
_LINE = 11.5
_PAGE_HEIGHT = 460
_LONGEST_CELL = 30_000


def write_sheet(
    path: StrPath,
    posting: Posting,
    marks: Marks,
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
) -> None:
    """`header` and `rows` are the roster's table."""
    with new_workbook(path) as book:
        _add_styles(book)
        sheet = book.create_sheet("Calendar")
        _lay_out(sheet, posting)
        sheet.append([heading_cell(sheet, f"{title(posting)}. {issue_words(posting)}")])
        sheet.append([f"{LEGEND} To change the roster, edit the sheet named Roster."])
        sheet.append([None, None, *(_cell(sheet, f"{day:%a}", "head") for day in posting.dates)])
        names = [_cell(sheet, heading, "head") for heading in ("Engineer", "Home")]
        sheet.append([*names, *(_date_cell(sheet, day) for day in posting.dates)])
        for lines in posting.boards().values():
            for line in lines:
                cells = (_cell(sheet, *shown(line, day, marks)) for day in posting.dates)
                sheet.append([*(_cell(sheet, text, "name") for text in _who(line)), *cells])
        add_table(book, "Roster", header, rows)
        book["Roster"].page_setup.orientation = "landscape"
        stored = book.create_sheet(SHEET)
        stored.sheet_state = "hidden"
        text = record_text(posting)
        for start in range(0, len(text), _LONGEST_CELL):
            stored.append([text_cell(stored, f"|{text[start : start + _LONGEST_CELL]}|")])


def _who(line: Line) -> tuple[str, str]:
    return line.engineer.name, f"{line.board}\n{limits(line)}".strip()


def _cell(sheet: Any, text: str, style: str) -> Any:
    cell = text_cell(sheet, text)
    prefixed = cell.quotePrefix  # a named style would drop it
    cell.style = style
    cell.quotePrefix = prefixed
    return cell


def _date_cell(sheet: Any, day: date) -> Any:
    cell = formatted_cell(sheet, day, "General")
    cell.style = "head"
    cell.number_format = "d mmm"
    return cell


def _add_styles(book: Any) -> None:
    from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
    from openpyxl.utils.indexed_list import IndexedList

    # Widths go by the first font, so it must be one that every machine has, or has the like of.
    book._fonts = IndexedList([Font(name="Arial", size=10)])  # noqa: SLF001
    book._named_styles["Normal"].font = Font(name="Arial", size=10)  # noqa: SLF001
    for kind, fill in _FILLS.items():
        for is_changed in (False, True):
            font = Font(name="Arial", size=9, bold=is_changed or kind == "head")
            style = NamedStyle(kind + " changed" * is_changed, font=font)
            side = Side("medium", color="000000") if is_changed else Side("thin", color="999999")
            style.border = Border(left=side, right=side, top=side, bottom=side)
            style.alignment = Alignment(
                "left" if kind == "name" else "center", "center", wrap_text=True
            )
            if fill:
                style.fill = PatternFill("solid", fgColor=fill)
            book.add_named_style(style)


def _height(line: Line) -> float:
    """Room for a long name. Capitals, and most letters past the Latin ones, are wide."""
    counts = []
    for text, width in zip(_who(line), _WIDTHS, strict=True):
        letters = fmean(2 if c > "\u2e80" else 1.25 if c.isupper() else 0.8 for c in text or " ")
        parts = text.split("\n")
        counts.append(sum(len(textwrap.wrap(part, int(width / letters))) for part in parts))
    return min(max(2, *counts) * _LINE + 3, 409)


def _lay_out(sheet: Any, posting: Posting) -> None:
    """A fortnight across each page, unscaled. A home that would be split begins a new page."""
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.page import PageMargins
    from openpyxl.worksheet.pagebreak import Break

    widths = [*_WIDTHS, *[_DATE_WIDTH] * len(posting.dates)]
    for number, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(number)].width = width
    for dates in accumulate(map(len, posting.fortnights()[:-1])):
        sheet.col_breaks.append(Break(len(_WIDTHS) + dates))
    row = _HEADER_ROW
    used = 0.0
    for lines in posting.boards().values():
        heights = list(map(_height, lines))
        for place, height in enumerate(heights):
            if used and used + (height if place else sum(heights)) > _PAGE_HEIGHT:
                sheet.row_breaks.append(Break(row))
                used = 0
            row += 1
            used += height
            sheet.row_dimensions[row].height = height
    sheet.freeze_panes = f"C{_HEADER_ROW + 1}"
    sheet.print_area = f"A{_HEADER_ROW - 1}:{get_column_letter(len(widths))}{row}"
    sheet.print_title_rows = f"{_HEADER_ROW - 1}:{_HEADER_ROW}"
    sheet.print_title_cols = "A:B"
    sheet.page_setup.orientation = "landscape"
    sheet.page_margins = PageMargins(0.3, 0.3, 0.7, 0.7, header=0.3, footer=0.3)
    for part, text, size in (
        (sheet.oddHeader.left, title(posting), 12),
        (sheet.oddHeader.right, f"{issue_words(posting)} Page &P of &N", 9),
        (sheet.oddFooter.left, LEGEND, 9),
    ):
        part.text = text
        part.size = size
    sheet.protection.sheet = True
    # Widths and heights may still be changed.
    sheet.protection.formatColumns = False
    sheet.protection.formatRows = False
