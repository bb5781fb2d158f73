"""Words that decide whether a row counts, and rows that stand for several trains or for nobody."""

from datetime import date, datetime

import openpyxl
import pytest

from cwenv import InputError, InputWarning, load_district, read_roster
from cwenv.config.own_roster import load_roster

FIRST = "AB 16 08:00 16 14:00"
BOTH = f"{FIRST}, BA 17 08:00 17 14:00"


def two_trips(header, first, second):
    rows = f'A,B,2026-03-16 08:00,6,"{first}" / B,A,2026-03-17 08:00,6,"{second}"'
    return f"From,To,Dep,Hours,{header} / {rows}"


@pytest.mark.parametrize(
    ("no", "yes"),
    [("0,0", "1,0"), ("0", "-1"), ("Nein", "Ja"), ("FAUX", "VRAI"), ("−", "X"), ("", "2026-03-15")],
)
def test_yes_and_no(check, no, yes):
    check("trips", two_trips("Cancelled", no, yes), FIRST, "1 row (3) marked as cancelled")


@pytest.mark.parametrize("word", ["Kanske", "2", "0.5", "cancel pending"])
def test_a_flag_that_is_not_understood_is_refused_with_the_values(read, word):
    message = rf"row 3: '{word}' under 'Cancelled' is not understood.*'No'.*\[words.cancelled\]"
    with pytest.raises(InputError, match=message):
        read("trips", two_trips("Cancelled", "No", word))


@pytest.mark.parametrize("word", ["Not cancelled", "Cancellation withdrawn", "Late 20 min"])
def test_a_status_that_says_it_ran(check, word):
    check("trips", two_trips("Status", "Ran", word), BOTH, "")


@pytest.mark.parametrize("word", ["Cancelled in error", "May be cancelled", "Extra stop", "Sen"])
def test_no_status_is_matched_by_a_part(check, word):
    check(
        "trips", two_trips("Status", "Ran", word), BOTH, f"has {word!r} in 1 row (3), which is not"
    )


@pytest.mark.parametrize("word", ["Cancelled - no crew", "Train annulled", "Inställd"])
def test_a_status_that_cancels(check, word):
    check("trips", two_trips("Status", "Ran", word), FIRST, "marked as cancelled")


def test_any_reason_cancels_in_a_column_of_reasons(check):
    check("trips", two_trips("Cancellation reason", "", "Flood"), FIRST, "such as 'Flood'")


def test_a_flag_under_an_unknown_header_is_named(check):
    check("trips", two_trips("Gestrichen", "Nein", "Ja"), BOTH, "did not use 'Gestrichen'")


@pytest.mark.parametrize("disruption", ["none", "recorded"])
def test_a_file_with_no_trip_to_run_is_an_error(read, disruption):
    with pytest.raises(InputError, match="every trip is cancelled, by 'Cancelled'"):
        read("trips", two_trips("Cancelled", "Y", "Y"), disruption=disruption)


@pytest.mark.parametrize("disruption", ["none", "recorded"])
def test_a_reading_that_drops_most_of_a_file_says_so(read, disruption):
    table = two_trips("Cancelled", "N", "Y") + " / A,B,2026-03-18 08:00,6,Y"
    assert "most of the" in read("trips", table, disruption=disruption).told


@pytest.mark.parametrize(
    ("header", "cells", "hours"),
    [
        ("First departure,Last departure,Interval", "20:00,02:00,3:00", [20, 23, 2]),
        ("Dep,Trains,Every (h)", "08:00,3,2", [8, 10, 12]),
        ("Dep,Last dep,Frequency", "08:00,13:00,120 min", [8, 10, 12]),
        ("start_time,end_time,headway_secs", "08:00:00,12:00:00,7200", [8, 10]),
        ("Dep,Last dep,Headway min", "08:00,,", [8]),
    ],
)
def test_a_headway(read, header, cells, hours):
    found = read("trips", f"From,To,Date,Duration,{header} / A,B,2026-03-16,1:00,{cells}")
    assert [int(line[6:8]) for line in found.lines] == hours


@pytest.mark.parametrize(
    ("cells", "message"), [(",60", "how many trains run"), ("12:00,", "'Headway min' is empty")]
)
def test_half_a_headway_is_refused(read, cells, message):
    with pytest.raises(InputError, match=message):
        read("trips", f"From,To,Dep,Hours,Last dep,Headway min / A,B,2026-03-16 08:00,1,{cells}")


@pytest.mark.parametrize("filler", ["00:00", "23:59", "09:00"])
def test_one_placeholder_among_true_arrivals(check, filler):
    rows = f"A,B,2026-03-16,08:00,14:00,6:00 / B,A,2026-03-17,09:00,{filler},5:00"
    trips = f"{FIRST}, BA 17 09:00 17 14:00"
    check("trips", f"From,To,Date,Dep,Arr,Duration / {rows}", trips, "The length was used")


@pytest.mark.parametrize("rows", [("08:00,12:00", "09:00,12:00"), ("00:00,14:00", "00:00,15:00")])
def test_any_other_placeholder_is_refused_with_both_columns(read, rows):
    table = " / ".join(
        ["From,To,Date,Dep,Arr,Duration", *(f"A,B,2026-03-16,{r},6:00" for r in rows)]
    )
    with pytest.raises(InputError, match="has one time in every row, and 'Duration' never agrees"):
        read("trips", table)


def test_an_end_of_leave_with_its_time_apart(check):
    table = "Name,Start date,Start time,End date,End time,Type"
    table += " / E1,2026-03-16,12:00,2026-03-18,00:00,PTO"
    check("absences", table, "E1 16 17 leave", "ends at 00:00")


@pytest.mark.parametrize("name", ["*** VACANT ***", "TBD", "Vacant 2", "(open)", "-", "Unassigned"])
def test_an_open_line(check, name):
    table = f"Name,Home / Ann,A / {name},A / {name},B"
    check("crew", table, "Ann None", f"2 rows (3, 4) of an open line that nobody holds: {name!r}")


def test_an_unknown_craft_stays_with_a_warning(check):
    table = "Name,Home,Job title / Ann,A,Locomotive Engineer / Bob,A,Brakeman / Cy,B,Pilot"
    check("crew", table, "Ann None, Cy None", "'Job title' has 'Pilot'")


def test_years_of_hire_in_two_figures_and_in_four(check):
    check(
        "crew",
        "Name,Home,Year hired / Ann,A,04 / Bob,A,68 / Cy,B,1999",
        "Ann 3, Bob 1, Cy 2",
        "years",
    )


def test_the_board_of_a_crew_list(saved):
    district = load_district(
        crew=saved("engineer,home,board\nAnn,A,\nBob,B,Extra board\nCy,B,pool")
    )
    boards = {person.name: person.board for person in (*district.crew, *district.extra_crew)}
    assert boards == {"Ann": "pool", "Bob": "extra", "Cy": "pool"}


@pytest.mark.parametrize(
    ("cells", "line", "told"),
    [
        ("2026-03-16 00:00,2026-03-18 00:00,PTO", "E1 16 17 leave", "was not included"),
        ("2026-03-16 00:00,2026-03-16 00:00,PTO", "E1 16 16 leave", ""),
        ("2026-03-16 00:00,2026-03-18 23:59,FMLA", "E1 16 18 sick", ""),
        (
            "2026-03-16,2026-03-18,Not sick",
            "E1 16 18 leave",
            "'Not sick' in 1 row (2), which is not",
        ),
    ],
)
def test_an_absence(check, cells, line, told):
    check("absences", f"Name,Absence start,Absence end,Reason for leave / E1,{cells}", line, told)


def test_the_dates_of_a_workbook_are_both_included(check, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Name", "From", "To", "Type"])
    book.active.append(["E1", date(2026, 3, 16), date(2026, 3, 18), "Vacation"])
    book.save(tmp_path / "leave.xlsx")
    check("absences", tmp_path / "leave.xlsx", "E1 16 18 leave", "")
    book.active.append(["E2", datetime(2026, 3, 16, 12), datetime(2026, 3, 18), "Vacation"])
    book.save(tmp_path / "leave.xlsx")
    check("absences", tmp_path / "leave.xlsx", "E1 16 18 leave, E2 16 17 leave", "ends at 00:00")


@pytest.mark.parametrize(("header", "warns"), [("first_day", True), ("first_date", False)])
def test_only_the_released_header_means_a_roster_day(saved, recwarn, header, warns):
    absences = saved(f"engineer,{header},kind\nAnn,2026-01-13,sick", "absences.csv")
    roster = saved("engineer,home,first_day,start,hours,days\nAnn,A,2026-01-05,05:00,8,WWWWWOO")
    load_roster(load_district(absences=absences, disruption="recorded"), roster)
    assert any("opens on 2026-01-14" in str(warning.message) for warning in recwarn) == warns


@pytest.mark.parametrize(
    "table",
    [
        "engineer,date,window / E1,2026-03-16,1800-0600 / E1,2026-03-17,off / E1,2026-03-18,OFF",
        "Name,Date,To date,New start,New end / E1,3/16/26,,6 PM,6 AM / E1,3/17/26,3/18/26,RD,",
        "Name,Day,Start,Hours,Status / E1,16 Mar 2026,18:00,12,Approved / E1,17 Mar 2026,Off,, "
        "/ E1,18 Mar 2026,Vacation,,",
    ],
)
def test_changes(check, table):
    check("changes", table, "E1 16 18 12, E1 17 off, E1 18 off", "")


@pytest.mark.parametrize(
    ("row", "message"), [("16,off", "also in row 2"), ("17,", "is empty"), ("17,soon", "'soon'")]
)
def test_a_faulty_change_is_refused(read, row, message):
    with pytest.raises(InputError, match=f"row 3: .*{message}"):
        read("changes", f"engineer,date,window / E1,2026-03-16,0600-1800 / E1,2026-03-{row}")


def test_another_window_on_a_weekday_is_a_change_each_week(saved):
    path = saved("Name,Home,Mon,Tue,Wed\nE1,A,0800-2000,1000-2200,0800-2000")
    with pytest.warns(InputWarning):
        roster = read_roster(path, start=date(2026, 3, 16), days=14)
    changes = [change for change in roster.changes if change.date < date(2026, 3, 30)]
    assert [(change.date.day, change.window_start) for change in changes] == [(17, 600), (24, 600)]
