"""Tables as other systems export them: facts spread over columns or rows, and marks beside them."""

from datetime import date

import pytest

from cwenv import InputError, InputWarning, load_district

DAY_TRIP = "AB 16 07:30 16 14:00"
MONDAY = date(2026, 3, 16)


@pytest.mark.parametrize("day", ["2026,3,16", "26,Mar,16"])
def test_a_date_in_three_columns(check, day):
    check("trips", f"From,To,Year,Month,Day,Dep,Arr / A,B,{day},07:30,14:00", DAY_TRIP, "")


def test_days_counted_from_the_date_of_origin(check):
    table = "Orig stn,Dest stn,Origin date,Dep day,Dep,Arr day,Arr / A,B,2026-03-15,2,07:30,2,14:00"
    check("trips", table, DAY_TRIP, "day 1 was taken to be the row's own date")


@pytest.mark.parametrize(
    ("header", "days"),
    [("SMTWTFS", "NYNYNNN"), ("Days (Sun-Sat)", "101000"), ("Days (1=Sun)", "24"), ("Days", "MW")],
)
def test_days_of_running_in_one_week(check, header, days):
    table = f"From,To,Week of,{header},Dep,Arr / A,B,2026-03-16,{days},07:30,14:00"
    check("trips", table, f"{DAY_TRIP}, AB 18 07:30 18 14:00", "runs for the 7 days")


@pytest.mark.parametrize("reason", ["No crew", "Late inbound", "Planned works"])
def test_any_reason_to_cancel_is_a_cancellation(check, reason):
    rows = ["A,B,2026-03-16,07:30,14:00,Not cancelled", f"B,A,2026-03-16,08:00,14:00,{reason}"]
    table = " / ".join(["From,To,Date,Dep,Arr,Cancellation reason", *rows])
    check("trips", table, DAY_TRIP, "1 row (3) marked as cancelled")


@pytest.mark.parametrize(
    ("header", "delay"),
    [("Delay (h)", "1.5"), ("dep_delay_seconds", "5400"), ("Dep delay mins", "90")],
)
def test_a_delay_in_the_unit_of_its_header(read, header, delay):
    table = f"From,To,Date,Dep,Arr,{header} / A,B,2026-03-16,07:30,14:00,{delay}"
    assert read("trips", table, disruption="recorded").lines == [f"{DAY_TRIP} 16 09:00 16 15:30"]


def test_a_second_table_with_its_columns_in_another_order_is_refused(read):
    row = "A,B,2026-03-16,07:30,14:00"
    with pytest.raises(InputError, match="row 3: the header comes again"):
        read("trips", f"From,To,Date,Dep,Arr / {row} / To,From,Date,Arr,Dep / {row}")


@pytest.mark.parametrize(
    ("table", "line", "told"),
    [
        ("Window,Rest day 1,Rest day 2 / 0800-2000,Sat,Sun", "08:00 12 WWWWWOO", ""),
        ("Window,Days off / 2-10pm,Sun", "14:00 8 WWWWWWO", ""),
        ("Start,AM/PM,Hours,Days off / 8:00,PM,12,Sun", "20:00 12 WWWWWWO", ""),
        (
            "Window,Status / 0800-2000,Working / E1,A,2026-03-17,0800-2000,Vacation",
            "08:00 12 WO",
            "a day off in 1 row (3)",
        ),
        (
            "Window,Days,Status / 0800-2000,WO,Active / E2,A,2026-03-16,0800-2000,WO,Furloughed",
            "08:00 12 WO",
            "1 row (3) marked as out of service",
        ),
    ],
)
def test_a_roster(check, table, line, told):
    header, rows = table.split(" / ", 1)
    check("roster", f"Name,Home,Date,{header} / E1,A,2026-03-16,{rows}", f"E1 16 {line}", told)


def test_a_window_that_may_be_on_either_clock_is_refused(read):
    with pytest.raises(InputError, match="'8-4' under 'Window' may be on a 12-hour clock"):
        read("roster", "Name,Home,Date,Window,Days / E1,A,2026-03-16,8-4,WO")


@pytest.fixture
def district(saved):
    """A district with one option from a table that has ' / ' between its rows."""

    def load(option, table, **options):
        return load_district("three-city", **{option: saved(table.replace(" / ", "\n"))}, **options)

    return load


@pytest.mark.parametrize("header", ["Seniority (years)", "Years of service"])
def test_the_longest_service_is_the_most_senior(district, header):
    with pytest.warns(InputWarning, match="The longest is the most senior"):
        crew = district("crew", f"Name,Home,{header} / E1,B,3 / E2,B,25.5 / E3,B,0").crew
    assert [one.seniority for one in crew] == [2, 1, 3]


def test_qualifications_in_numbered_columns(district):
    crew = district("crew", "Name,Home,Territory 1,Territory 2 / E1,B,A,C / E2,B,,C").crew
    assert [one.qualified for one in crew] == [("A", "C"), ("C",)]


@pytest.mark.parametrize(
    ("table", "qualified", "told"),
    [
        ("Territory / E1,B,A / E1,B,C", ("A", "C"), "read as one engineer"),
        ("A,C / E1,B,X,", (), "did not use 'A'"),
        ("Status / E1,B,Active / E2,B,Retired", (), "out of service"),
        ("Status / E1,B,Loaned", (), "taken as 'in service'"),
    ],
)
def test_a_crew_of_one(district, table, qualified, told):
    with pytest.warns(InputWarning, match=told):
        crew = district("crew", f"Name,Home,{table}").crew
    assert [(one.name, one.qualified) for one in crew] == [("E1", qualified)]


def test_no_qualification_is_not_read_as_every_one(district):
    with pytest.raises(InputError, match="'None' under 'Qualified' leaves them no link"):
        district("crew", "Name,Home,Qualified / E1,B,None")


@pytest.mark.parametrize(
    ("header", "cells", "last"),
    [
        ("Return date", "2026-03-19", 18),
        ("Mark up", "2026-03-16 18:00", 16),
        ("Leave end,Back on", "2026-03-18,2026-03-19", 18),
        ("Weeks", "2", 29),
        ("To,Days", "2026-03-16,0.5", 16),
    ],
)
def test_the_last_day_of_an_absence(district, header, cells, last):
    table = f"Name,Type,Leave start,{header} / E1,Vacation,2026-03-16,{cells}"
    (absence,) = district("absences", table, disruption="recorded").absences
    assert (absence.first_day, absence.last_day) == (MONDAY, MONDAY.replace(day=last))


@pytest.mark.parametrize(
    ("answer", "count", "told"), [("N", 1, "not taken"), ("Pending", 2, "not yet approved")]
)
def test_leave_that_is_not_approved(district, answer, count, told):
    table = f"Name,Type,Date,Approved / E1,PTO,2026-03-16,Y / E2,PTO,2026-03-16,{answer}"
    with pytest.warns(InputWarning, match=told):
        assert len(district("absences", table, disruption="recorded").absences) == count


@pytest.mark.parametrize(
    "table",
    [
        "From,To,Hours,Minutes / A,B,2,30 / B,C,1,45",
        "Terminal 1,Terminal 2,Van (h.mm) / A,B,2.30 / B,C,1.45",
    ],
)
def test_van_times(district, table):
    assert district("links", table).network.van_minutes == (150, 105)


def test_a_column_that_names_the_van_wins_over_plain_hours(district):
    with pytest.warns(InputWarning, match="from 'Deadhead', not 'Hours'"):
        found = district("links", "From,To,Hours,Deadhead / A,B,6.5,2:30 / B,C,5,1:45")
    assert found.network.van_minutes == (150, 105)
