"""Weekly timetables, rows of stops, status columns, totals, and rosters as grids."""

from datetime import date

import pytest

from cwenv import InputError, load_district

WEEK = {"start": "2026-03-16", "days": 7}
LEGS = "AB 16 21:30 17 04:00, BC 17 04:30 17 10:15"


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Days", "Mon Wed Thu"),
        ("Runs", "MWTh"),
        ("Frequency", "1.34..."),
        ("Days of operation", "1011000"),
        ("Days", "Mon-Thu except Tue"),
        ("Mon,Tue,Wed,Thu,Fri,Sat,Sun", "1,0,1,1,0,0,0"),
        ("S,M,T,W,T,F,S", ",x,,x,x,,"),
        ("Days,Valid from,Valid to", "MWR,2026-01-01,9999-12-31"),
        ("Days,Start date,End date", "Daily except Tue,16/03/2026,19/03/2026"),
    ],
)
def test_days_of_running(check, header, cells):
    trips = "AB 16 22:00 17 05:00, AB 18 22:00 19 05:00, AB 19 22:00 20 05:00"
    table = f"From,To,Dep,Arr,{header} / A,B,22:00,05:00,{cells}"
    check("trips", table, trips, "repeats each week", **WEEK)


def test_an_early_monday_train_runs_at_the_end_of_the_horizons_week(check):
    check(
        "trips", "From,To,Dep,Arr / A,B,Mon 05:00,Mon 11:00", "AB 23 05:00 23 11:00", "week", **WEEK
    )


@pytest.mark.parametrize(
    ("day", "told"), [("Mon", ""), ("Tue", "does not agree"), ("Mon-Fri", "valid_from=Date")]
)
def test_days_beside_a_date_do_not_repeat_the_trip(check, day, told):
    table = f"From,To,Date,Days,Dep,Arr / A,B,2026-03-16,{day},07:30,14:00"
    check("trips", table, "AB 16 07:30 16 14:00", told)


def test_a_date_can_be_made_the_first_day_of_running(read):
    table = "From,To,Date,Days,Dep,Arr / A,B,2026-03-16,Mon-Fri,07:30,14:00"
    assert len(read("trips", table, columns=["valid_from=Date"]).lines) == 20


def test_a_timetable_is_refused_before_it_grows_past_the_limits(read):
    rows = ["A,B,2026-01-01,2035-12-31,Daily,07:30,14:00"] * 200
    table = " / ".join(["From,To,Valid from,Valid to,Days,Dep,Arr", *rows])
    with pytest.raises(InputError, match=r"about 730,400 trips.*--start and --days"):
        read("trips", table)
    assert len(read("trips", table, **WEEK).lines) == 1400


@pytest.mark.parametrize(
    "table",
    [
        "Train,Stop,Date,Arr,Dep / Q,A,2026-03-16,,21:30 / ,H,,pass,"
        " / ,B,,04:00,04:30 / ,C,,10:15,",
        "trip_id,stop_id,stop_sequence,date,arrival_time,departure_time"
        " / Q,B,2,20260316,28:00:00,28:30:00 / Q,A,1,20260316,21:30:00,21:30:00"
        " / Q,C,3,20260316,34:15:00,34:15:00",
        "Train,Location,Event,Time / Q,C,ARR,2026-03-17 10:15 / Q,A,DEP,2026-03-16 21:30"
        " / Q,B,ARR,2026-03-17 04:00 / Q,B,DEP,2026-03-17 04:30",
        "Train,From,To,Station,Date,Arr,Dep / Q,A,C,A,2026-03-16,,2130"
        " / Q,A,C,B,2026-03-17,0400,0430 / Q,A,C,C,2026-03-17,1015,",
        "Train,Days,Station,Arr,Dep / Q,Mon,A,,21:30 / Q,,B,04:00,04:30 / Q,,C,10:15,",
        "Train,Date,Station,Day,Arr,Dep / Q,2026-03-16,A,1,,21:30"
        " / Q,2026-03-16,B,2,04:00,04:30 / Q,2026-03-16,C,2,10:15,",
    ],
)
def test_a_row_for_each_stop(check, table):
    check("trips", table, LEGS, "a row for each stop", cities="A,B,C", **WEEK)


def test_a_train_that_waits_at_a_stop_over_midnight_on_two_days(saved, check):
    run = "Q,A,2026-03-{0},,21:30 / Q,B,2026-03-{0},23:55,00:10 / Q,C,2026-03-{1},06:00,"
    table = f"Train,Station,Date,Arr,Dep / {run.format(16, 17)} / {run.format(17, 18)}"
    trips = "AB 16 21:30 16 23:55, BC 17 00:10 17 06:00, AB 17 21:30 17 23:55, BC 18 00:10 18 06:00"
    check("trips", table, trips, "Every stop is a city")


def test_a_faulty_stop_takes_its_whole_train_with_it(check):
    table = (
        "Train,Station,Date,Arr,Dep / Q,A,2026-03-16,,21:30 / Q,B,2026-03-17,04:00,04:30"
        " / Q,C,2026-03-17,10:15, / R,A,2026-03-18,,08:00 / R,B,2026-03-18,soon,11:00"
        " / R,C,2026-03-18,14:00,"
    )
    check("trips", table, LEGS, "left out 3 of 6 rows", skip_bad_rows=True)


@pytest.mark.parametrize(
    ("header", "ran", "cancelled"),
    [("Status", "On time", "ANNULLED"), ("Canceled", "0", "1"), ("Operated", "Y", "N")],
)
def test_a_cancelled_train_is_left_out(check, header, ran, cancelled):
    table = f"From,To,Dep,Hours,{header} / A,B,2026-03-16 08:00,6,{ran} / B,A,,,{cancelled}"
    check("trips", table, "AB 16 08:00 16 14:00", "1 row (3) marked as cancelled")


@pytest.mark.parametrize("word", ["train annulled", "CAN"])
def test_a_cancellation_in_another_column_is_pointed_out(read, mends, word):
    table = f"From,To,Dep,Hours,Memo / A,B,2026-03-16 08:00,6, / B,A,2026-03-16 09:00,6,{word}"
    (columns,) = mends(read("trips", table).told)
    assert read("trips", table, columns=columns).lines == ["AB 16 08:00 16 14:00"]


@pytest.mark.parametrize("total", [",A,Subtotal,,6", "1 trains,,,,6", "Grand total,,,,6", ",,,,6"])
def test_a_total_is_left_out(check, total):
    table = f"Train,From,To,Dep,Hours / Q,A,B,2026-03-16 08:00,6 / {total}"
    check("trips", table, "AB 16 08:00 16 14:00", "1 row (3) with only a note, total")


@pytest.mark.parametrize(
    "table",
    [
        "Engineer,Home,3/16/2026,3/17/2026,3/18/2026,Total / E1,A,8am-8pm,X,8am-8pm,24",
        "Engineer,Home,Mon 16 Mar,Tue 17 Mar,Wed 18 Mar / E1,A,08:00 - 20:00,RD,08:00 - 20:00",
        ",,Mon,Tue,Wed / Engineer,Home,16/3,17/3,18/3 / E1,A,0800-2000,,0800-2000",
        "Engineer,Home,46097,46098,46099 / ,,Mon,Tue,Wed / E1,A,0800-2000,OFF,0800-2000",
        "Engineer,Home,Start,Hours,2026-03-16,2026-03-17,2026-03-18 / E1,A,0800,12,W,O,W"
        " / On call,,,,1,0,1",
        "Engineer,Home,Start,2026-03-16,2026-03-17,2026-03-18 / E1,A,0800,12,0,12",
        "Engineer,Home,Date,Start,End / E1,A,2026-03-18,08:00,20:00 / E1,A,2026-03-16,08:00,20:00",
    ],
)
def test_a_roster_of_dates(check, table):
    check("roster", table, "E1 16 08:00 12 WOW", "3 days repeat", start=date(2026, 3, 1))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Sun,Mon,Tue,Wed,Thu,Fri,Sat", ",Y,Y,Y,Y,Y,"),
        ("M,T,W,T,F,S,S", "1,1,1,1,1,0,0"),
        ("Days", "Mon-Fri"),
        ("Rest days", "Sat/Sun"),
        ("Day 1,Day 2,Day 3,Day 4,Day 5,Day 6,Day 7", "W,W,W,O,O,W,W"),
    ],
)
def test_weekdays_begin_on_the_first_day(check, header, cells):
    table = f"Engineer,Home,First day,Window,{header} / E1,A,2026-03-18,08:00-20:00,{cells}"
    check("roster", table, "E1 18 08:00 12 WWWOOWW", "")


def test_weekdays_with_no_date_begin_with_the_horizons_week(check):
    table = "Engineer,Home,Mon,Tue,Wed,Thu,Fri,Sat,Sun / E1,A,0500-1700,0500-1700,,,,,"
    check("roster", table, "E1 16 05:00 12 WWOOOOO", "from Mon 2026-03-16", start=date(2026, 3, 18))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Engineer,Home,2026-03-16,2026-03-17 / E1,A,0800-2000,maybe", "neither a window nor"),
        ("Engineer,Home,Start,Hours,2026-03-16,2026-03-17 / E1,A,8,9,N,OFF", "neither a window"),
        ("Engineer,Home,2026-03-16,2062-03-17 / E1,A,0800-2000,OFF", "lie far apart"),
        ("Engineer,Home,Date,Window,Days / E1,A,2026-03-16,0800-2000,5-2", "W for a day on"),
    ],
)
def test_a_roster_that_does_not_fit_the_model_is_refused(read, table, message):
    with pytest.raises(InputError, match=message):
        read("roster", table)


def test_a_windows_length_is_checked_against_its_end(check):
    table = "Engineer,Home,First day,Start,Hours,End,Days / E1,A,2026-03-16,08:00,12,18:00,WO"
    check("roster", table, "E1 16 08:00 12 WO", "'Hours' and 'End' give different windows")


def test_each_leg_of_each_day_has_its_own_id(saved):
    table = "Train,Days,Station,Arr,Dep\nQ,Mon Tue,A,,08:00\nQ,,B,12:00,12:30\nQ,,C,18:00,"
    with pytest.warns(UserWarning, match="read"):
        ids = load_district(trips=saved(table), **WEEK).trips.ids
    assert ids == tuple(f"Q 2026-03-{day} {lane}" for day in (16, 17) for lane in ("A-B", "B-C"))
