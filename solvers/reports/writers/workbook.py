"""A report as a workbook: a front sheet to read, and lists to sort. Each prints on few pages."""

import math
import textwrap
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError
from cwenv.tables.workbooks import heading_cell, new_workbook, text_cell, value_cell
from solvers.evaluation.estimates import Estimate
from solvers.reports.blocks import (
    WARNINGS_TITLE,
    WORKBOOK,
    Block,
    Heading,
    Notes,
    Report,
    Sheet,
    Table,
    Verbatim,
    as_cell,
    blocks_for,
)

_MOST_ROWS = 2**20 - 1
# Widths are in letters. The last two are what a page holds at about 8 points.
_FRONT_WIDTHS = (36, 16, *[11] * 10)
_LONGEST_WORD = 32
_WIDEST = 50
_UPRIGHT_PAGE = 125
_SIDEWAYS_PAGE = 175
_LINE_POINTS = 15


def write_workbook(path: StrPath, report: Report) -> None:
    blocks = list(blocks_for(WORKBOOK, report.blocks))
    with new_workbook(path) as book:
        front = _FrontSheet(book.create_sheet(report.front_sheet), report)
        for block in blocks:
            if isinstance(block, Table) and block.sheet:
                _fill_list(book.create_sheet(block.sheet, 0 if block.for_scripts else None), block)
            elif isinstance(block, Sheet):
                sheet = book.create_sheet(block.name)
                _set_up_page(sheet, "landscape", block.pages_across)
                block.fill(sheet)
            else:
                front.add(block)
        book.active = book.sheetnames.index(report.front_sheet)


class _FrontSheet:
    """Sentences and small tables, from the top down."""

    def __init__(self, sheet: Any, report: Report) -> None:
        self._sheet = sheet
        self._rows = 0
        sheet.sheet_view.showGridLines = False
        _set_up_page(sheet, "landscape")
        _set_widths(sheet, _FRONT_WIDTHS)
        self._append([heading_cell(sheet, report.title, size=14)])
        self._sentences(report.made_from)
        self._sentences(report.answer, bold_first=True)
        if report.warnings:
            self._sentences([WARNINGS_TITLE, *report.warnings], bold_first=True)

    def add(self, block: Block) -> None:
        from openpyxl.styles import Font

        sheet = self._sheet
        match block:
            case Heading(text):
                self._append([heading_cell(sheet, text, size=12)])
            case Notes(items):
                self._sentences(items)
            case Verbatim(lines):
                for line in lines:
                    written = text_cell(sheet, "".join(cell.words for cell in line))
                    written.font = Font(name="Courier New", size=10)
                    self._append([written])
            case Table() if block.rows:
                if block.title:
                    self._append([heading_cell(sheet, block.title)])
                header, rows = _values(block)
                self._append(_header(sheet, header, rows))
                widths = [*_FRONT_WIDTHS, *[_FRONT_WIDTHS[-1]] * len(header)]
                for row in rows:
                    self._append(_row(sheet, row, widths, rounded=True))
                self._append([])

    def _sentences(self, sentences: Sequence[str], bold_first: bool = False) -> None:
        """Each wraps across the sheet's width."""
        from openpyxl.styles import Alignment

        for number, sentence in enumerate(sentences):
            make = heading_cell if bold_first and not number else text_cell
            cell = make(self._sheet, sentence)
            cell.alignment = Alignment(wrap_text=True, vertical="top")
            row = self._rows + 1
            # Excel does not fit the height of a merged cell by itself.
            lines = len(textwrap.wrap(sentence, sum(_FRONT_WIDTHS))) or 1
            self._sheet.row_dimensions[row].height = _LINE_POINTS * lines
            self._sheet.merged_cells.add(f"A{row}:{_letter(len(_FRONT_WIDTHS))}{row}")
            self._append([cell])
        if sentences:
            self._append([])

    def _append(self, cells: Sequence[object]) -> None:
        self._sheet.append(cells)
        self._rows += 1


def _fill_list(sheet: Any, table: Table) -> None:
    header, rows = _values(table)
    if len(rows) > _MOST_ROWS:
        raise InputError(f"The sheet {table.sheet} would have over {_MOST_ROWS:,} rows.")
    widths = [_width(heading, values) for heading, *values in zip(header, *rows[:200], strict=True)]
    printed = len(widths)
    if table.for_scripts:
        printed = sum(edge <= _SIDEWAYS_PAGE for edge in accumulate(widths))
        sheet.print_area = f"A1:{_letter(printed)}{len(rows) + 1}"
    across = sum(widths[:printed])
    upright = across <= _UPRIGHT_PAGE
    _set_up_page(sheet, "portrait" if upright else "landscape", math.ceil(across / _SIDEWAYS_PAGE))
    _set_widths(sheet, widths)
    sheet.print_title_rows = "1:1"
    sheet.print_title_cols = f"A:{_letter(max(table.names, 1))}"
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{_letter(len(header))}{len(rows) + 1}"
    sheet.append(_header(sheet, header, rows))
    for row in rows:
        sheet.append(_row(sheet, row, widths, rounded=not table.for_scripts))


def _values(table: Table) -> tuple[list[str], list[tuple[object, ...]]]:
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


def _width(heading: str, values: Sequence[object]) -> int:
    """With room for the button of the filter. A heading wraps, but not within a short word."""
    longest = max((len(as_cell(value).words) for value in values), default=0)
    word = min(max(map(len, heading.split()), default=0), _LONGEST_WORD)
    return max(min(longest, _WIDEST) + 2, word + 4)


def _header(sheet: Any, header: Sequence[str], rows: Sequence[Sequence[object]]) -> list[Any]:
    """Each heading stands on the same side as what is under it."""
    from openpyxl.styles import Alignment, PatternFill

    cells = [heading_cell(sheet, text) for text in header]
    for place, cell in enumerate(cells):
        words = all(isinstance(row[place], str | None) for row in rows[:200])
        side = "left" if words else "right"
        cell.alignment = Alignment(side, "top", wrap_text=True)
        cell.fill = PatternFill("solid", fgColor="D9D9D9")
    return cells


def _row(sheet: Any, row: Sequence[object], widths: Sequence[int], rounded: bool) -> list[object]:
    from openpyxl.styles import Alignment

    cells = []
    for value, width in zip(row, widths, strict=False):
        if rounded and isinstance(value, str) and len(value) > width:
            cell = text_cell(sheet, value)
            cell.alignment = Alignment(wrap_text=True)
            cells.append(cell)
        else:
            cells.append(value_cell(sheet, value, rounded))
    return cells


def _set_up_page(sheet: Any, orientation: str, pages_across: int = 1) -> None:
    """Before the first row, since a write-only sheet cannot go back."""
    sheet.page_setup.orientation = orientation
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToWidth = pages_across
    sheet.page_setup.fitToHeight = 0
    for side, inches in {
        "left": 0.4,
        "right": 0.4,
        "top": 0.5,
        "bottom": 0.7,
        "footer": 0.35,
    }.items():
        setattr(sheet.page_margins, side, inches)
    sheet.oddFooter.center.text = "&A, page &P"


def _set_widths(sheet: Any, widths: Sequence[int]) -> None:
    for number, width in enumerate(widths, 1):
        sheet.column_dimensions[_letter(number)].width = width


def _letter(column: int) -> str:
    from openpyxl.utils import get_column_letter

    return str(get_column_letter(column))
