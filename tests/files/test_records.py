"""Trips as they really ran, absences, crew lists and tables of links."""

from datetime import date

import pytest

from cwenv import InputError, InputWarning, load_district, write_trips
from cwenv.config.own_roster import load_roster
from cwenv.model.crew import Person
from cwenv.model.disruption import Absence
from cwtui.cli.main import main

HEADER = "From,To,Date,Dep,Arr,Actual dep,Actual arr,Status"
GOOD = "A,B,2026-03-16,07:30,14:00,08:00,15:00,"
GOOD_TRIP = "AB 16 07:30 16 14:00 16 08:00 16 15:00"
RECORDED = {"disruption": "recorded"}


@pytest.mark.parametrize(
    ("row", "trip", "told"),
    [
        ("23:30,06:00,00:20,07:10,", "16 23:30 17 06:00 17 00:20 17 07:10", ""),
        ("09:00,15:00,,,", "16 09:00 16 15:00 16 09:00 16 15:00", ""),
        ("09:00,15:00,CANX,,", "16 09:00 16 15:00 16 09:00 16 15:00 cancelled", ""),
        (",,09:00,15:00,Extra", "16 09:00 16 15:00 16 09:00 16 15:00 extra", "no planned times"),
        ("09:00,15:00,10:00,,", "16 09:00 16 15:00 16 10:00 16 15:00", "planned arrival was kept"),
        ("09:00,15:00,16:00,,", "16 09:00 16 15:00 16 16:00 16 22:00", "planned length was kept"),
    ],
)
def test_what_happened(check, row, trip, told):
    table = f"{HEADER} / {GOOD} / B,A,2026-03-16,{row}"
    check("trips", table, f"{GOOD_TRIP}, BA {trip}", told, **RECORDED)


def test_delays_in_minutes(check):
    table = "From,To,Date,Dep,Arr,Dep delay,Arr delay / A,B,2026-03-16,07:30,14:00,30,60"
    check("trips", table, GOOD_TRIP, "what happened from 'Dep delay'", **RECORDED)


@pytest.mark.parametrize("name", ["trips.csv", "trips.xlsx"])
def test_disrupted_trips_read_back_as_they_were_written(tmp_path, name):
    drawn = load_district(disruption="typical").draw_trips(3)
    assert set(drawn.actuals.status) == {0, 1, 2}
    write_trips(tmp_path / name, drawn)
    assert load_district(trips=tmp_path / name, **RECORDED).trips == drawn


def test_news_that_comes_too_late_is_named_and_moved(saved):
    path = saved(f"{HEADER},Known at\n{GOOD},2026-03-16 06:00")
    with pytest.warns(InputWarning, match="row 2: 'Known at' is too late.*as 2026-03-16T04:30"):
        trips = load_district(trips=path, **RECORDED).trips
    assert trips.departure[0] - trips.actuals.known_at[0] == 180


def test_faulty_rows_are_named_or_else_left_out_and_counted(read):
    faulty = [
        "B,A,2026-03-16,09:00,15:00,2026-03-16 10:00,2026-03-16 09:00,",
        "B,A,2026-03-16,09:00,15:00,2027-03-16 10:00,,",
        "B,A,2026-03-16,soon,15:00,,,",
    ]
    with pytest.raises(InputError, match=r"row 3: the actual arrival.*not after.*--skip-bad-rows"):
        read("trips", f"{HEADER} / {GOOD} / {faulty[0]}", **RECORDED)
    found = read("trips", " / ".join([HEADER, GOOD, *faulty]), skip_bad_rows=True, **RECORDED)
    assert found.lines == [GOOD_TRIP]
    assert "left out 3 of 4 rows as faulty" in found.told
    assert all(f"1 row ({row}), as in row {row}" in found.told for row in (3, 4, 5))


def test_look_alike_trips_are_as_late_as_the_records(saved, capsys):
    rows = [f"A,B,2026-03-{day},07:30,14:00,08:15,15:00," for day in range(10, 30)]
    path = saved("\n".join([HEADER, *rows]))
    out = path.with_name("drawn.csv")
    assert (
        main(["generate", "--trips", str(path), "--disruption", "recorded", "--out", str(out)]) == 0
    )
    assert "+45, +45, +45, +45, +45, +45 min" in " ".join(capsys.readouterr().err.split())
    drawn = load_district(trips=out, **RECORDED).trips
    assert set(drawn.actuals.departure - drawn.departure) == {45}
    assert set(drawn.actuals.arrival - drawn.arrival) == {60}


def test_a_crew_list(saved):
    path = saved(
        "Name,Base,Seniority,Qualified,Preferred start,Preferred days off\n"
        'Ann,A,2,,6 AM,Sat;Sun\nBob,b,1,"A, C",2200,Mon\nCy,B,,C,any,\n'
    )
    assert load_district("three-city", crew=path).crew == (
        Person("Ann", "A", 2, (), 360, (5, 6)),
        Person("Bob", "B", 1, ("A", "C"), 1320, (0,)),
        Person("Cy", "B", None, ("C",)),
    )


def test_seniority_by_date(saved):
    path = saved("Name,Base,Hire date\nAnn,A,2001-05-01\nBob,B,1988-05-01\nCy,B,2010-01-01")
    with pytest.warns(InputWarning, match="earliest is the most senior"):
        assert [one.seniority for one in load_district(crew=path).crew] == [2, 1, 3]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Bob,D,2,", "'D' under 'home' is not a city"),
        ("Bob,A,2,C", "'Bob' is qualified for 'C', but no link joins it to their home"),
        ("Bob,B,2,A;D", "has 'D', which is not a city"),
        ("Bob,B,1,", "the seniority 1 is also in row 2"),
        ("Bob,B,0,", "not a seniority"),
        ("Ann,B,2,", "'Ann' is also in row 2"),
    ],
)
def test_a_faulty_person_is_refused(saved, row, message):
    path = saved(f"engineer,home,seniority,qualified\nAnn,A,1,\n{row}")
    with pytest.raises(InputError, match=f"row 3: .*{message}"):
        load_district("three-city", crew=path)


def test_people_given_in_python_are_checked_too():
    with pytest.raises(InputError, match="'Ann' is qualified for 'C', but no link"):
        load_district("three-city", crew=[Person("Ann", "A", qualified=("C",))])


@pytest.mark.parametrize(
    "table",
    [
        "engineer,first_day,last_day,kind\nAnn,2026-01-13,2026-01-15,sick",
        "Employee;From;To;Reason\nAnn;1/13/2026;1/15/2026;Sick leave",
        "Name,Date,Days,Type\nAnn,13 Jan 2026,3,illness",
    ],
)
def test_an_absence(saved, table):
    absence = Absence("Ann", date(2026, 1, 13), date(2026, 1, 15), "sick")
    assert load_district(absences=saved(table), **RECORDED).absences == (absence,)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2026-01-13,2026-01-12,leave", "before the first"),
        ("2026-01-13,soon,leave", "not a date"),
    ],
)
def test_a_faulty_absence_is_refused(saved, row, message):
    with pytest.raises(InputError, match=f"row 2: .*{message}"):
        load_district(absences=saved(f"engineer,first_day,last_day,kind\nAnn,{row}"), **RECORDED)


def test_the_absence_of_an_unknown_engineer_is_named_by_its_row(saved):
    absences = saved("engineer,date,kind\nAnn,2026-01-13,leave\nAnne,2026-01-14,sick", "a.csv")
    people = saved("engineer,home,first_day,start,hours,days\nAnn,A,2026-01-05,07:00,8,WWWWWOO")
    message = "a.csv, row 3: the {} has no engineer 'Anne'.*Did you mean 'Ann'"
    with pytest.warns(InputWarning, match=message.format("roster")):
        load_roster(load_district(absences=absences, **RECORDED), people)
    with pytest.warns(InputWarning, match=message.format("crew list")):
        load_district(absences=absences, crew=[Person("Ann", "A")], **RECORDED)


@pytest.mark.parametrize("option", ["links", "van_hours"])
@pytest.mark.parametrize(
    "table",
    [
        "origin,destination,van_hours\nA,B,2.5\nB,C,1.75",
        "From;To;Road time (min)\nA;B;150\nB;A;150\nB;C;105",
        "Link,Van\nA:B,2:30\nB-C,1h 45m",
    ],
)
def test_van_times_from_a_table(saved, option, table):
    assert load_district("three-city", **{option: saved(table)}).network.van_minutes == (150, 105)


def test_a_link_that_the_table_misses_takes_the_usual_time(saved):
    with pytest.warns(InputWarning) as caught:
        district = load_district("three-city", van_hours=saved("from,to,hours\nB,A,2\nB,Cc,1"))
    assert district.network.van_minutes == (120, 180)
    assert "no van time for 1 of the 2 links (B:C)" in str(caught[0].message)
    assert "no city 'Cc'" in str(caught[1].message)


@pytest.mark.parametrize(("row", "message"), [("B,B,1", "ends at 'B'"), ("B,C,25", "at most 24")])
def test_a_faulty_link_is_refused(saved, row, message):
    with pytest.raises(InputError, match=f"row 3: .*{message}"):
        load_district("three-city", links=saved(f"from,to,van_hours\nA,B,2\n{row}"))
