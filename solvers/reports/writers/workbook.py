"""A report as a workbook: a front sheet to read, and lists to sort. Each prints on few pages."""

import math
import textwrap
from collections.abc import Sequence
from itertools import accumulate
from typing import Any, TypeAlias

from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError
from cwenv.tables.workbooks import heading_cell, new_workbook, text_cell, value_cell
from solvers.evaluation.estimates import Estimate
from solvers.reports.blocks import (
    WARNINGS_TITLE,
    WORKBOOK,
    Heading,
    Notes,
    Report,
    Sheet,
    Table,
    as_cell,
    blocks_for,
)

_MOST_ROWS = 2**20 - 1
# Widths are in letters. The last two are what a page holds at about 8 points.
_FRONT_WIDTHS = (36, 16, *[12] * 10)
_LONGEST_WORD = 32
_WIDEST = 50
_WIDEST_CELL = 254  # in Excel
_UPRIGHT_PAGE = 130
_SIDEWAYS_PAGE = 175
_ROWS_A_PAGE = 70
_ROWS_SEEN = 1000  # to judge a column by
_LINE_POINTS = 15
_TALLEST = 409  # points, in Excel

_Body: TypeAlias = Sequence[Sequence[object]]


def write_workbook(path: StrPath, report: Report) -> None:
    with new_workbook(path) as book:
        front = _start_front(book.create_sheet(report.front_sheet), report)
        for block in blocks_for(WORKBOOK, report.blocks):
            match block:
                case Table(sheet=name) if name:
                    _fill_list(book.create_sheet(name, 0 if block.for_scripts else None), block)
                case Table() if block.rows:
                    front.heading(block.title)
                    front.table(*_values(block))
                    front.append([])
                case Sheet(name, fill, pages_across):
                    sheet = book.create_sheet(name)
                    _set_up_page(sheet, "landscape", pages_across)
                    fill(sheet)
                case Heading(text):
                    front.heading(text, size=12)
                case Notes(items):
                    front.sentences(items)
        book.active = book.sheetnames.index(report.front_sheet)


class _Rows:
    """A sheet, written from the top down. Spreadsheets do not fit a row to text that wraps."""

    def __init__(self, sheet: Any, widths: Sequence[int]) -> None:
        self._sheet = sheet
        self._widths = widths
        self._count = 0
        for number, width in enumerate(widths, 1):
            sheet.column_dimensions[_letter(number)].width = width

    def append(self, cells: Sequence[object], lines: int = 1) -> None:
        self._count += 1
        if lines > 1:
            self._sheet.row_dimensions[self._count].height = min(_LINE_POINTS * lines, _TALLEST)
        self._sheet.append(cells)

    def heading(self, text: str, size: int = 11) -> None:
        if text:
            self.append([heading_cell(self._sheet, text, size)])

    def sentences(self, sentences: Sequence[str], bold_first: bool = False) -> None:
        """Each wraps across the sheet's width."""
        for number, sentence in enumerate(sentences):
            make = heading_cell if bold_first and not number else text_cell
            row = self._count + 1
            self._sheet.merged_cells.add(f"A{row}:{_letter(len(self._widths))}{row}")
            self.append(
                [_wrapped(make(self._sheet, sentence))], _lines(sentence, sum(self._widths))
            )
        if sentences:
            self.append([])

    def table(self, header: Sequence[str], rows: _Body, rounded: bool = True) -> None:
        """With `rounded`, fractions show two decimals, though their cells keep them all."""
        from openpyxl.styles import PatternFill

        sheet = self._sheet
        widths = [*self._widths, *[_FRONT_WIDTHS[-1]] * len(header)][: len(header)]
        headings = []
        for heading, *values in zip(header, *rows[:_ROWS_SEEN], strict=True):
            words = all(isinstance(value, str | None) for value in values)
            headings.append(_wrapped(heading_cell(sheet, heading), "left" if words else "right"))
            headings[-1].fill = PatternFill("solid", fgColor="D9D9D9")
        self.append(headings, max(map(_lines, header, [width - 2 for width in widths])))
        for row in rows:
            lines = list(map(_lines, row, widths))
            cells = [value_cell(sheet, value, rounded) for value in row]
            for place, count in enumerate(lines):
                if count > 1:
                    cells[place] = _wrapped(text_cell(sheet, str(row[place])))
            self.append(cells, max(lines))


def _lines(value: object, width: int) -> int:
    wraps = isinstance(value, str) and len(value) > width
    return len(textwrap.wrap(str(value), width)) if wraps else 1


def _wrapped(cell: Any, side: str = "left") -> Any:
    from openpyxl.styles import Alignment

    cell.alignment = Alignment(side, "top", wrap_text=True)
    return cell


def _start_front(sheet: Any, report: Report) -> _Rows:
    sheet.sheet_view.showGridLines = False
    _set_up_page(sheet, "landscape")
    front = _Rows(sheet, _FRONT_WIDTHS)
    front.heading(report.title, size=14)
    front.sentences(report.made_from)
    front.sentences(report.answer, bold_first=True)
    if report.warnings:
        front.sentences([WARNINGS_TITLE, *report.warnings], bold_first=True)
    return front


def _fill_list(sheet: Any, table: Table) -> None:
    header, rows = _values(table)
    if len(rows) > _MOST_ROWS:
        raise InputError(f"The sheet {table.sheet} would have over {_MOST_ROWS:,} rows.")
    widest = _WIDEST_CELL if table.for_scripts else _WIDEST
    widths = [_width(widest, *column) for column in zip(header, *rows[:_ROWS_SEEN], strict=True)]
    printed = len(widths)
    if table.for_scripts:
        printed = sum(edge <= _SIDEWAYS_PAGE for edge in accumulate(widths))
        sheet.print_area = f"A1:{_letter(printed)}{len(rows) + 1}"
    across = sum(widths[:printed])
    upright = across <= _UPRIGHT_PAGE
    _set_up_page(sheet, "portrait" if upright else "landscape", math.ceil(across / _SIDEWAYS_PAGE))
    if len(rows) <= _ROWS_A_PAGE and upright:
        sheet.page_setup.fitToHeight = 1
    sheet.print_options.gridLines = True
    sheet.print_title_rows = "1:1"
    sheet.print_title_cols = f"A:{_letter(max(table.names, 1))}"
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{_letter(len(header))}{len(rows) + 1}"
    _Rows(sheet, widths).table(header, rows, table.rounded)


def _values(table: Table) -> tuple[list[str], _Body]:
    """The header and the rows. A column of estimates becomes one of means and one of margins."""
    header = []
    columns: list[list[object]] = []
    for place, heading in enumerate(table.header):
        values = [as_cell(row[place]).value for row in table.rows]
        header.append(str(as_cell(heading).value))
        columns.append([value.mean if isinstance(value, Estimate) else value for value in values])
        if any(isinstance(value, Estimate) for value in values):
            header.append("±")
            columns.append([getattr(value, "margin", None) for value in values])
    return header, list(zip(*columns, strict=True))


def _width(widest: int, heading: str, *values: object) -> int:
    """With room for the button of the filter. A heading wraps, but not within a short word."""
    longest = max((len(as_cell(value).words) for value in values), default=0)
    word = min(max(map(len, heading.split()), default=0), _LONGEST_WORD)
    return max(min(longest, widest) + 1, word + 4)


def _set_up_page(sheet: Any, orientation: str, pages_across: int = 1) -> None:
    """Before the first row, since a write-only sheet cannot go back."""
    from openpyxl.worksheet.page import PageMargins

    sheet.page_setup.orientation = orientation
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToWidth = pages_across
    sheet.page_setup.fitToHeight = 0
    sheet.page_margins = PageMargins(left=0.4, right=0.4, top=0.5, bottom=0.7, footer=0.35)
    sheet.oddFooter.center.text = "&A, page &P"


def _letter(column: int) -> str:
    from openpyxl.utils import get_column_letter

    return str(get_column_letter(column))
