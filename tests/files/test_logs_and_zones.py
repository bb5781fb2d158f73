"""All that a railroad's own log may hold, and times across a clock change."""

import openpyxl
import pytest

from cwenv import (
    InputError,
    InputWarning,
    load_district,
    to_datetime,
    write_trips,
)
from cwenv.tables.duties import read_log

CHICAGO = {"time_zone": "America/Chicago"}


def log(header, *rows):
    return " / ".join([f"Name,Kind,Train,From,To,Date,{header}", *(f"E1,{row}" for row in rows)])


def test_service_waiting_calls_and_reliefs(check):
    table = log(
        "Call time,On duty,Relieved,Released",
        "train,Q1,A,B,2026-03-16,23:00,02:00,13:30,17:00",
        "Waiting for van,,B,,2026-03-16,,17:00,,18:00",
        "Rules class,,,,2026-03-17,,08:00,,12:00",
        "recrew,Q2,B,A,2026-03-18,,08:00,,12:00",
    )
    rows = (
        "E1 train AB 16 02:00 16 17:00 15 23:00 16 13:30, E1 waiting BB 16 17:00 16 18:00, "
        "E1 service BB 17 08:00 17 12:00, E1 recrew BA 18 08:00 18 12:00"
    )
    check("whole log", table, rows, "")


def test_a_train_has_no_end_only_where_that_is_asked_for(read, check):
    table = log("Start,End", "train,Q1,A,B,2026-03-16,08:00,")
    check("whole log", table, "E1 train AB 16 08:00 open", "", open_ends=True)
    with pytest.raises(InputError, match="'End' is empty"):
        read("whole log", table)
    with pytest.raises(InputError, match="'End' is empty"):
        read("whole log", table.replace("train", "van"), open_ends=True)


@pytest.mark.parametrize(
    ("end", "second", "rows"),
    [
        ("23:59", "Q1,A,B", [(2, 3)]),
        ("00:00", "Q1,B,B", [(2, 3)]),
        ("24:00", "Q2,B,A", [(2,), (3,)]),
        ("23:50", "Q1,A,B", [(2,), (3,)]),
    ],
)
def test_only_one_duty_is_joined_at_midnight(saved, end, second, rows):
    parts = (f"train,Q1,A,B,2026-03-16,17:00,{end}", f"train,{second},2026-03-17,00:00,03:00")
    path = saved(log("Start,End", *parts).replace(" / ", "\n"))
    assert [row.rows for row in read_log(path).rows] == rows


def test_what_went_unread_is_named(tmp_path):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("April")):
        sheet.append(["Name", "Kind", "From", "To", "Start", "End", "Hours", "Yard"])
        for name, start in (("Ann", "2026-03-16 08:00"), ("ANN", "2026-03-17 08:00"), ("Bo", "?")):
            sheet.append([name, "train", "A", "B", start, "14:00", 9, "05:00"])
    book.save(tmp_path / "log.xlsx")
    with pytest.warns(InputWarning):
        unread = read_log(tmp_path / "log.xlsx", skip_bad_rows=True).unread
    assert set(unread) == {
        "the times under 'Yard'",
        "the sheet 'April'",
        "whether 'ANN' and 'Ann' are one engineer",
        "the longer hours under 'Hours'",
        "1 faulty row",
    }


@pytest.mark.parametrize(
    ("times", "minutes", "told"),
    [
        ("2026-03-07 22:00,06:00", 420, ""),
        ("2026-10-31 22:00,06:00", 540, ""),
        ("2026-03-08 02:30,06:00", 150, "the clocks skip"),
        ("2026-11-01 01:30,06:00", 330, "taken as the first"),
        ("2026-11-01 01:40,2026-11-01 01:10", 30, "taken as the second"),
        ("2026-11-01T01:30-06:00,2026-11-01 06:00", 270, ""),
        ("2026-07-01T13:00Z,2026-07-01 09:00", 60, ""),
    ],
)
def test_lengths_are_elapsed_time(saved, recwarn, times, minutes, told):
    (trip,) = load_district(trips=saved(f"From,To,Dep,Arr\nA,B,{times}"), **CHICAGO).trips
    assert trip.arrival - trip.departure == minutes
    warned = " ".join(str(warning.message) for warning in recwarn)
    assert told in warned if told else not warned


def test_rest_in_a_log_is_elapsed_time(saved):
    rows = ("train,Q1,A,B,2026-03-07,14:00,22:00", "train,Q2,B,A,2026-03-08,08:00,12:00")
    path = saved(log("Start,End", *rows).replace(" / ", "\n"))
    for options, rest in (({}, 600), (CHICAGO, 540)):
        first, second = read_log(path, **options).rows
        assert second.start - first.end == rest


def test_trips_keep_their_local_times_when_written(saved, tmp_path):
    rows = [
        "id,origin,destination,departure,arrival",
        "Q1,A,B,2026-10-31T08:00,2026-10-31T14:00",
        "Q2,B,A,2026-11-01T01:30-06:00,2026-11-01T06:00",
        "Q3,A,B,2026-11-02T06:30,2026-11-02T12:00",
    ]
    district = load_district(trips=saved("\n".join(rows)), **CHICAGO)
    assert to_datetime(district.horizon.start).isoformat() == "2026-10-31T07:00:00"
    write_trips(tmp_path / "out.csv", district.trips, clock=district.clock)
    assert (tmp_path / "out.csv").read_text().splitlines() == rows
