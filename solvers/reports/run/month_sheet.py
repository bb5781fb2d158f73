"""Every engineer's month as a sheet: a row each, with a narrow cell for every two hours."""

import math
from functools import partial
from typing import Any

from cwenv.support.clock import DAY, HOUR, Horizon, to_datetime
from cwenv.tables.workbooks import formatted_cell, heading_cell, text_cell
from solvers.reports.blocks import Sheet
from solvers.reports.run.months import KINDS, Month, kinds_in

_SLOT = 2 * HOUR
_SLOTS_A_DAY = DAY // _SLOT
_DAYS_A_PAGE = 15
_KEY_SLOTS = 18  # the room for each entry of the key
_FILLS = {
    "off": "CBE7DE",
    "window": "D2E2F0",
    "changed": "F3E3A1",
    "absent": "E6BFD8",
    "held": "AEB3B9",
    "van": "D9730D",
    "out": "6F5BD0",
    "train": "1F6FB5",
    "relief": "B3361D",
    "other": "2AA5C4",
}


def month_sheet(everyone: list[Month], shown: Horizon) -> Sheet:
    return Sheet("Months", partial(_fill, everyone, shown), math.ceil(shown.days / _DAYS_A_PAGE))


def _fill(everyone: list[Month], shown: Horizon, sheet: Any) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Border, NamedStyle, PatternFill, Side
    from openpyxl.utils import get_column_letter

    sheet.sheet_view.showGridLines = False
    sheet.freeze_panes = "C3"
    sheet.print_title_rows = "1:2"
    sheet.print_title_cols = "A:B"
    gap = Border(bottom=Side(style="thick", color="FFFFFF"))
    for kind, colour in _FILLS.items():
        fill = PatternFill("solid", fgColor=colour)
        sheet.parent.add_named_style(NamedStyle(kind, fill=fill, border=gap))
    homes = (len(month.engineer.home) for month in everyone)
    sheet.column_dimensions["A"].width = 18
    sheet.column_dimensions["B"].width = min(max(homes, default=0), 20) + 6
    for slot in range(max(shown.days * _SLOTS_A_DAY, len(KINDS) * _KEY_SLOTS)):
        sheet.column_dimensions[get_column_letter(3 + slot)].width = 1

    def painted(kind: str | None) -> object:
        if kind is None:
            return None
        cell = WriteOnlyCell(sheet)
        cell.style = kind
        return cell

    key: list[object] = [f"A cell is {_SLOT // HOUR} h", None]
    for kind, name in kinds_in(everyone).items():
        key += [painted(kind), name, *[None] * (_KEY_SLOTS - 2)]
    sheet.append(key)
    heads = [heading_cell(sheet, "Engineer"), heading_cell(sheet, "Home")]
    for day in range(shown.days):
        date = formatted_cell(sheet, to_datetime(shown.start + day * DAY).date(), "ddd d mmm")
        date.alignment = Alignment(horizontal="left", shrink_to_fit=True)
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
