"""Which of a table's times count, and on which day each falls."""

import pytest

from cwenv import InputError

DAY_TRIP = "AB 16 07:30 16 14:00"
NIGHT_TRIP = "AB 16 22:30 17 05:00"


def trips(header, *rows):
    return " / ".join([f"From,To,Date,{header}", *(f"A,B,2026-03-16,{row}" for row in rows)])


def log(header, *rows):
    rows = (f"E1,train,A,B,2026-03-16,{row}" for row in rows)
    return " / ".join([f"Engineer,Kind,From,To,Date,{header}", *rows])


@pytest.mark.parametrize(
    ("header", "row", "trip", "told"),
    [
        ("STD,STA,ATD,ATA", "07:30,14:00,09:00,19:00", DAY_TRIP, "give --disruption recorded"),
        ("Act Dep,Dep,Act Arr,Arr", "09:00,07:30,19:00,14:00", DAY_TRIP, "are unused"),
        ("Sched Dep,Act Dep,Act Arr", "06:00,07:30,14:00", DAY_TRIP, "not from 'Sched Dep'"),
        ("On duty,Dep,Arr,Tie up", "07:30,08:00,13:00,14:00", DAY_TRIP, "not from 'Dep' and"),
        ("Dep,Arr,Run time", "07:30,14:00,6:30", DAY_TRIP, ""),
        ("Dep,Arr,Run time", "07:30,14:00,7:30", DAY_TRIP, "'7:30' against 6 h 30 min"),
        ("Dep,Arr,Hours", "07:30,14:00,30.5", "AB 16 07:30 17 14:00", ""),
        ("Dep,Arr,Call time", "07:30,14:00,04:30", DAY_TRIP, "did not use 'Call time'"),
        ("Dep,Arr,Count", "07:30,14:00,3", DAY_TRIP, "did not use 'Count'"),
        ("Dep,Arr,Arr offset", "07:30,08:00,1", "AB 16 07:30 17 08:00", ""),
        ("Dep,Arr,Next day", "07:30,08:00,Y", "AB 16 07:30 17 08:00", ""),
        ("Dep,Arr,Arrival date", "22:30,05:00,2026-03-17", NIGHT_TRIP, ""),
        ("Dep,Arr", "24:30,31:00", "AB 17 00:30 17 07:00", ""),
        ("Dep,Arr", "00:30 (+1),07:00 (+1)", "AB 17 00:30 17 07:00", ""),
        ("Dep,Arr", "1899-12-30 22:30:00,1899-12-30 05:00:00", NIGHT_TRIP, ""),
        ("Dep,Arr", "1/0/1900 22:30,1/1/1900 5:00", NIGHT_TRIP, ""),
        ("Dep,Arr", "7.3,14.45", "AB 16 07:30 16 14:45", "'7.3' is 07:30"),
        ("Dep,Run time (hhmm)", "730,630", DAY_TRIP, ""),
        ("Dep (ET),Arr (CT)", "07:30,13:00", DAY_TRIP, "UTC-04:00"),
        ("Dep,Dep TZ,Arr,Arr TZ", "07:30,MDT,15:00,CDT", DAY_TRIP, "UTC-06:00"),
        ("Dep,Arr,Origin TZ,Dest TZ", "07:30,15:00,MDT,CDT", DAY_TRIP, "UTC-06:00"),
        ("Dep,Dep UTC offset,Arr,Arr UTC offset", "07:30,1,15:00,+2", DAY_TRIP, "UTC+01:00"),
        ("Dep (local),Arr (local),Arr (UTC)", "07:30,14:00,20:00", DAY_TRIP, "across zones"),
        ("Dep,Dep AM/PM,Arr,Arr AM/PM", "10:30,PM,5:00,AM", NIGHT_TRIP, ""),
        ("Dep,Arr,AM/PM", "22:30,05:00,PM", NIGHT_TRIP, "did not use 'AM/PM'"),
        ("Dep,Arr", "2230,45", "AB 16 22:30 17 00:45", "'45' is 00:45"),
    ],
)
def test_a_trip(check, header, row, trip, told):
    check("trips", trips(header, row), trip, told)


def test_an_arrival_date_only_where_it_differs(check):
    table = trips("Dep,Arr,Arrival date", "07:30,14:00,", "22:30,05:00,2026-03-17")
    check("trips", table, f"{DAY_TRIP}, {NIGHT_TRIP}", "")


def test_midnights_that_only_fill_the_place(check):
    table = "From,To,Dep,Dep time,Arr,Arr time / A,B,2026-03-16 00:00,22:30,2026-03-17 00:00,05:00"
    check("trips", table, NIGHT_TRIP, "")


@pytest.mark.parametrize(
    ("header", "row", "results"),
    [
        ("Dep,Run time", "730,630", [DAY_TRIP, "AB 16 07:30 16 18:00"]),
        ("Sched Dep,Act Arr", "07:30,14:00", [DAY_TRIP]),
        ("Sched Dep,Act Dep,Arr", "07:30,10:30,14:00", [DAY_TRIP, "AB 16 10:30 16 14:00"]),
    ],
)
def test_each_mend_of_a_refusal_gives_what_it_promises(read, mends, header, row, results):
    with pytest.raises(InputError) as refusal:
        read("trips", trips(header, row))
    offered = mends(str(refusal.value))
    assert [read("trips", trips(header, row), columns=one).lines[0] for one in offered] == results


@pytest.mark.parametrize(
    "table",
    [
        "Train,From,To,Date,Hours / Q1,A,B,2026-03-16,6.5",
        "Train,Start Stn,End Stn,Ship date,Miles / Q1,A,B,2026-03-16,65",
        "From,To,Departure date,Arrival date / A,B,03/04/2026,03/05/2026",
        "From,To,Departure,Arrival / A,B,2026-03-16 00:00,2026-03-17 00:00",
    ],
)
def test_a_table_with_no_departure_time_is_told_so_first(read, table):
    with pytest.raises(InputError, match="the table has no departure time"):
        read("trips", table)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Report,Depart,Arrive,Tie-up", "06:00,08:00,18:00,20:00"),
        ("Booked on,Booked off,Dep,Arr", "06:00,20:00,08:00,18:00"),
        ("Time in,Time out,Dep,Arr", "06:00,20:00,08:00,18:00"),
        ("Start of shift,End of shift,Train start,Train end", "06:00,20:00,08:00,18:00"),
        ("On duty,Relieved,Released", "06:00,18:00,20:00"),
        ("On duty,Dep,Arr", "06:00,09:00,20:00"),
        ("On duty,Off duty,Actual dep,Actual arr", "06:00,16:00,07:00,20:00"),
        ("Start,End,Actual end", "06:00,16:00,20:00"),
        ("Start,End,Hours on duty", "06:00,16:00,14"),
        ("Plan start,Plan end,Actual hours", "06:00,16:00,14"),
        ("Plan start,Plan end,Actual start,Actual end", "06:00,16:00,,20:00"),
        ("Start (ET),End (CT)", "06:00,19:00"),
    ],
)
def test_a_log_never_hides_a_long_tour(read, header, row):
    found = read("log", log(header, row))
    assert found.lines == ["E1 train 16 06:00 16 20:00"]
    assert found.told


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        ("Plan start,Plan end,Actual end", ["06:00,16:00,20:00"], "no actual start"),
        ("Plan start,Plan end,Actual start", ["06:00,16:00,02:00"], "no actual end"),
        ("Start,End,Act start,Act end", ["1:00,2:00,1:00,2:00", "6:00,16:00,7:00,"], "is empty"),
        ("Start,End", ["1:00,2:00 / E1;train;A;B;2026-03-16;06:00;20:00"], "another separator"),
    ],
)
def test_a_log_that_could_hide_one_is_refused(read, header, rows, message):
    with pytest.raises(InputError, match=message):
        read("log", log(header, *rows))


@pytest.mark.parametrize(
    ("train", "van"),
    [("06:00,21:00", "06:00,21:00"), ("06:00,17:00", ",")],
    ids=["each row has the whole tour", "the van has no times on duty"],
)
def test_a_train_and_its_van(read, train, van):
    table = log("On duty,Off duty,Dep,Arr", f"{train},07:00,17:00")
    found = read("log", f"{table} / E1,DH,B,A,2026-03-16,{van},18:00,21:00")
    assert found.lines == ["E1 train 16 06:00 16 17:00", "E1 van 16 18:00 16 21:00"]


def test_rows_of_waiting_and_cancelled_duties_are_left_out_of_a_log(check):
    table = log("Start,End,Status", "06:00,12:00,", "13:00,14:00,Cancelled")
    table += " / E1,Waiting for van,B,B,2026-03-16,12:00,13:00,"
    check("log", table, "E1 train 16 06:00 16 12:00", "1 row (4) of rest or waiting")


def test_two_engineers_of_one_name_are_told_apart_by_their_ids(check):
    rows = [f"{number},Lee,train,A,B,2026-03-16 06:00,6" for number in (7, 8)]
    table = " / ".join(["Emp ID,Name,Kind,From,To,Start,Hours", *rows])
    check("log", table, "7 train 16 06:00 16 12:00, 8 train 16 06:00 16 12:00", "by 'Emp ID'")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Sched on,Sched off,Actual on,Actual off", "06:00,16:00,06:00,20:00"),
        ("Booked start,Booked finish,Worked start,Worked finish", "06:00,16:00,06:00,20:00"),
        ("Duty from,Duty to,Dep,Arr", "06:00,20:00,08:00,18:00"),
        ("OD time,Dep,Arr,TU time", "06:00,08:00,18:00,20:00"),
        ("Report time,On duty,Off duty", "06:00,08:00,20:00"),
        ("On duty,Off duty,Release time", "06:00,17:00,20:00"),
        ("On duty,Off duty,Release time", "06:00,20:00,17:00"),
        ("On duty,Off duty,Actual arr", "06:00,16:00,20:00"),
        ("Start,End,Dep,Arr", "06:00,16:00,07:00,20:00"),
        ("On duty,Est off duty,Off duty", "06:00,16:00,20:00"),
        ("Start,End,ETA", "06:00,20:00,22:00"),
        ("On duty,Relieved,Arr", "06:00,20:00,23:00"),
        ("On duty,Run time,Time on duty", "06:00,10:00,14:00"),
        ("On duty time,Off duty time,Time on duty", "06:00,16:00,14:00"),
        ("Time on duty,Time off duty,Dep,Arr", "06:00,20:00,08:00,18:00"),
        ("Time off duty,On duty,Off duty", "23:00,06:00,20:00"),
        ("On duty,Off duty,Hours worked", "6:00,8:00,14"),
        ("Start,AM/PM,End,AM/PM", "6:00,AM,8:00,PM"),
        ("Start,End,Status", "06:00,20:00,C"),
    ],
)
def test_a_tour_of_14_hours_is_read_as_one(read, header, row):
    assert read("log", log(header, row)).lines == ["E1 train 16 06:00 16 20:00"]


@pytest.mark.parametrize(("header", "cell"), [("Hours worked", "26"), ("Date off", "2026-03-17")])
def test_a_tour_of_over_a_day(check, header, cell):
    table = log(f"On duty,Off duty,{header}", f"06:00,08:00,{cell}")
    check("log", table, "E1 train 16 06:00 17 08:00", "")


@pytest.mark.parametrize(
    ("header", "row", "results"),
    [
        ("Sched on duty,Actual dep,Actual arr", "06:00,08:00,20:00", ["16 06:00 16 20:00"]),
        ("Out,In", "06:00,20:00", ["16 06:00 16 20:00", "16 20:00 17 06:00"]),
    ],
)
def test_each_mend_of_a_refused_log_gives_what_it_promises(read, mends, header, row, results):
    with pytest.raises(InputError) as refusal:
        read("log", log(header, row))
    offered = [dict(one.split("=") for one in mend) for mend in mends(str(refusal.value))]
    found = [read("log", log(header, row), columns=one).lines[0] for one in offered]
    assert found == [f"E1 train {times}" for times in results]


def test_a_van_in_the_place_of_a_train_number(check):
    rows = ["E1,Q1,A,B,2026-03-16 06:00,6", "E1,DH,B,A,2026-03-16 12:00,3"]
    table = " / ".join(["Name,Train,On duty location,Released location,Start,Hours", *rows])
    check("log", table, "E1 train 16 06:00 16 12:00, E1 van 16 12:00 16 15:00", "names a van")


@pytest.mark.parametrize("names", [("00101", "101"), ("Night Pool", '"Pool, Night"')])
def test_one_engineer_in_two_spellings_is_told_of(read, names):
    rows = [f"{name},train,A,B,2026-03-16 06:00,6" for name in names]
    table = " / ".join(["Name,Kind,From,To,Start,Hours", *rows])
    assert "were read as two engineers" in read("log", table).told


@pytest.mark.parametrize(
    ("kind", "owner", "name"), [("log", "Engineer", "E1"), ("trips", "Train", "Q1")]
)
def test_a_row_that_may_belong_to_the_next_day_is_told_of(read, kind, owner, name):
    rows = [f"{name},A,B,2026-03-16,21:30,04:00", f"{name},B,C,2026-03-16,04:30,10:15"]
    found = read(kind, " / ".join([f"{owner},From,To,Date,Dep,Arr", *rows]))
    assert "seems to go on from, in 1 row (3)" in found.told
