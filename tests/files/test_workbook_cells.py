"""What a workbook shows, where that is not what its cells hold."""

from datetime import date, datetime, time, timedelta

import pytest
from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils.datetime import MAC_EPOCH

from cwenv import InputError

HEADER = ["From", "To", "Date", "Dep", "Arr"]
MONDAY = date(2026, 3, 16)
NIGHT_TRIP = "AB 16 22:30 17 00:45"


@pytest.fixture
def book(tmp_path):
    def make(*rows, merged=(), formats=None, change=None):
        workbook = Workbook()
        sheet = workbook.active
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
        for cell, code in (formats or {}).items():
            sheet[cell].number_format = code
        if change:
            change(sheet)
        workbook.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return make


@pytest.mark.parametrize(
    ("departure", "arrival", "code"),
    [
        (2230, 45, "0000"),
        (2230, 45, r"00\:00"),
        (2230, 45, '0":"00'),
        (22.3, 0.45, "0.00"),
        (time(22, 30), timedelta(hours=24, minutes=45), "[h]:mm"),
        (0.9375, 1.03125, "h:mm AM/PM"),
        (0.9375, 1.03125, "General"),
    ],
)
def test_number_formats(check, book, departure, arrival, code):
    path = book(HEADER, ["A", "B", MONDAY, departure, arrival], formats={"D2": code, "E2": code})
    check("trips", path, NIGHT_TRIP, "")


def test_dates_counted_from_1904(check, book):
    row = ["A", "B", datetime(2026, 3, 16, 22, 30), time(0, 45)]
    path = book(
        HEADER[:2] + HEADER[3:], row, change=lambda s: setattr(s.parent, "epoch", MAC_EPOCH)
    )
    check("trips", path, NIGHT_TRIP, "")


def test_merged_headings_and_cities(check, book):
    path = book(
        ["Line-up"],
        ["From", "To", "Date", "Actual", None, "Planned"],
        [None, None, None, "Dep", "Arr", "Dep", "Arr"],
        ["A", "B", MONDAY, "09:00", "19:00", "07:30", "14:00"],
        [None, None, None, "23:00", "03:00", "22:30", "00:45"],
        merged=["A1:G1", "A2:A3", "B2:B3", "C2:C3", "D2:E2", "F2:G2", "A4:A5", "B4:B5", "C4:C5"],
    )
    check("trips", path, f"AB 16 07:30 16 14:00, {NIGHT_TRIP}", "'Planned Dep' and 'Planned Arr'")


def test_a_grid_with_real_dates_and_a_window_merged_over_days(check, book):
    dates = [MONDAY + timedelta(day) for day in range(3)]
    path = book(["Name", "Base", *dates], ["E1", "A", "0800-2000", None, "OFF"], merged=["C2:D2"])
    check("roster", path, "E1 16 08:00 12 WWO", "repeat")


def test_a_row_that_is_struck_out_is_pointed_out(check, book):
    row = ["A", "B", MONDAY, "22:30", "00:45"]
    path = book(HEADER, row, change=lambda s: setattr(s["A2"], "font", Font(strike=True)))
    check("trips", path, NIGHT_TRIP, "1 row (2) is struck out")


@pytest.mark.parametrize("cell", ["#REF!", "=D2+1"])
def test_a_broken_cell_matters_only_in_a_column_that_is_read(read, check, book, cell):
    check(
        "trips", book([*HEADER, "Cars"], ["A", "B", MONDAY, "22:30", "00:45", cell]), NIGHT_TRIP, ""
    )
    with pytest.raises(InputError, match="cell E2"):
        read("trips", book(HEADER, ["A", "B", MONDAY, "22:30", cell]))


def test_a_trip_that_is_merged_over_two_rows_is_one_trip(book, check):
    rows = [*HEADER, "Cars"], ["A", "B", MONDAY, "22:30", "00:45", 5], [*[None] * 5, 6]
    path = book(*rows, merged=[f"{column}2:{column}3" for column in "ABCDE"])
    check("trips", path, NIGHT_TRIP, "1 row (3) merged with the row above")
