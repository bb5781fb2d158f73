"""The sheets that every report's workbook has."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from cwenv.district import District
from cwenv.tables.workbooks import add_table, heading_cell, text_cell, value_cell
from solvers.reports.settings import setting_rows

if TYPE_CHECKING:
    from openpyxl import Workbook

_COLUMNS = "ABCDEFGHIJKL"
_NAME_WIDTH = 30
_FIGURE_WIDTH = 12
_LETTERS_A_LINE = 150


class FrontSheet:
    """The sheet on which a workbook opens: sentences and small tables, from the top down."""

    def __init__(self, book: "Workbook", name: str, title: str, subtitle: str) -> None:
        sheet = book.create_sheet(name)
        self._sheet = sheet
        self._rows = 0
        book.active = len(book.worksheets) - 1
        sheet.sheet_view.showGridLines = False
        sheet.page_setup.orientation = "landscape"
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToHeight = 0
        for letter in _COLUMNS:
            sheet.column_dimensions[letter].width = _NAME_WIDTH if letter == "A" else _FIGURE_WIDTH
        self._append([heading_cell(sheet, title, size=14)])
        self.lines([subtitle])

    def lines(self, sentences: Iterable[str]) -> None:
        """Each wraps across the sheet's width."""
        from openpyxl.styles import Alignment

        for sentence in sentences:
            row = self._rows + 1
            cell = text_cell(self._sheet, sentence)
            cell.alignment = Alignment(wrap_text=True, vertical="top")
            # Excel does not fit the height of a merged cell by itself.
            self._sheet.row_dimensions[row].height = 15 * (1 + len(sentence) // _LETTERS_A_LINE)
            self._sheet.merged_cells.add(f"A{row}:{_COLUMNS[-1]}{row}")
            self._append([cell])
        self._append([])

    def table(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        from openpyxl.styles import Alignment, PatternFill

        headings = [heading_cell(self._sheet, text) for text in header]
        for cell in headings:
            cell.alignment = Alignment(wrap_text=True, vertical="bottom")
            cell.fill = PatternFill("solid", fgColor="D9D9D9")
        self._append(headings)
        for row in rows:
            self._append([value_cell(self._sheet, value, rounded=True) for value in row])
        self._append([])

    def _append(self, cells: Sequence[object]) -> None:
        self._sheet.append(cells)
        self._rows += 1


def add_list(
    book: "Workbook", title: str, header: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """A sheet whose rows can be sorted and filtered from its header."""
    from openpyxl.utils import get_column_letter

    body = list(rows)
    add_table(book, title, header, body, rounded=True)
    book[title].auto_filter.ref = f"A1:{get_column_letter(len(header))}{len(body) + 1}"


def add_settings(book: "Workbook", district: District, how: Mapping[str, object]) -> None:
    """`how` holds the options that are not the district's. One that is None was not used."""
    rows = [*setting_rows(district), *(row for row in how.items() if row[1] is not None)]
    add_table(book, "Settings", ("Setting", "Value"), rows)
