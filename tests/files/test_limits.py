"""Files at the limits are read, and files past them are refused before they fill the memory."""

import io
import tracemalloc
import zipfile
from datetime import date, timedelta

import openpyxl
import pytest

from cwenv import InputError, load_district, read_roster

HEADER = "engineer,home,first_day,window_start,window_hours,days\n"


def roster(size):
    return HEADER + "".join(f"E{n},A,2026-01-05,07:00,12,W\n" for n in range(size))


def workbook_with_sheet(xml):
    openpyxl.Workbook().save(empty := io.BytesIO())
    packed = io.BytesIO()
    with zipfile.ZipFile(empty) as old, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as new:
        for part in old.namelist():
            new.writestr(part, xml if part.endswith("sheet1.xml") else old.read(part))
    return packed.getvalue()


def peak_megabytes_to_refuse(path, message):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            read_roster(path)
        return tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()


def test_2000_engineers(saved):
    assert len(read_roster(saved(roster(2000)))) == 2000
    with pytest.raises(InputError, match="over the limit of 2,000 rows"):
        read_roster(saved(roster(2001)))


def test_too_many_trips(saved):
    with pytest.raises(InputError, match="over the limit of 600,000 rows"):
        load_district(trips=saved("from,to,dep,hours\n" + "A,B,46053.5,6\n" * 600_001))


def test_3700_days(saved):
    def trips(last):
        days = [date(2026, 1, 5) + timedelta(days=n) for n in (*range(0, 3699, 7), last)]
        return saved("from,to,dep,hours\n" + "".join(f"A,B,{day} 08:00,6\n" for day in days))

    assert load_district(trips=trips(3699)).horizon.days == 3700
    with pytest.raises(InputError, match="the limit is 3,700"):
        load_district(trips=trips(3700))


def test_a_huge_file_is_refused_unread(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(200 * 2**20 + 1)
    assert peak_megabytes_to_refuse(tmp_path / "huge.csv", "over the limit of 200 MB") < 10


@pytest.mark.parametrize(
    ("content", "message"),
    [(HEADER + "x" * 100_001, "over 100,000 characters"), ("\n" * 3_000_001, "3,000,000 lines")],
    ids=["one line", "empty lines"],
)
def test_text_without_end(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_roster(saved(content))


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        (lambda: "<worksheet>" + " " * 30_000_000, "unpacks to more than the limit"),
        (lambda: '<!DOCTYPE w [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><w>&b;</w>', "damaged"),
        (lambda: '<w><row r="999999999"><c><v>1</v></c></row></w>', "damaged"),
        (lambda: '<w><row><c r="ZZZZZZZ1"><v>1</v></c></row></w>', "damaged"),
        (lambda: '<w><row r="1048576"><c r="XFD1048576"><v>1</v></c></row></w>', "is empty"),
        (lambda: "<a>" * 1_000_000, "damaged"),
    ],
    ids=["packing", "entities", "far row", "far column", "last cell", "nesting"],
)
def test_a_small_workbook_that_would_grow_huge(saved, sheet, message):
    assert peak_megabytes_to_refuse(saved(workbook_with_sheet(sheet())), message) < 20
