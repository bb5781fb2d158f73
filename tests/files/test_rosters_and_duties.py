"""What is particular to rosters and to duty logs."""

from datetime import date

import pytest

from cwenv import Engineer, InputError, InputWarning, load_district, read_duties, read_roster
from cwenv.config.own_roster import load_roster

ROSTER = (
    "engineer,home,first_day,window_start,window_hours,days\nAnn,A,2026-01-05,07:00,8,WWWWWOO\n"
)
LOG = "engineer,kind,from,to,start,end\nAnn,train,A,B,2026-01-05 08:00,2026-01-05 14:00\n"


@pytest.mark.parametrize(
    "table",
    [
        "Name,Base,Start date,Opens,Hours,Pattern\nAnn,A,1/19/2026,9:30 PM,10:30,ww o",
        "driver,depot,effective,start,end,days\nAnn,A,19 Jan 2026,2130,08:00,W/W/O",
        "engineer,home,first day,window start,window,days\nAnn,A,46041,0.89583,10.5 h,WWO",
    ],
)
def test_one_engineer_written_many_ways(saved, table):
    expected = Engineer("Ann", "A", date(2026, 1, 19), 21 * 60 + 30, 630, "WWO")
    assert list(read_roster(saved(table))) == [expected]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Ann,B,2026-01-05,07:00,12,W", "'Ann' is also in row 2"),
        ("Bob,C,2026-01-05,07:00,12,W", "not a city of the district. Choose from A, B"),
        ("Bob,B,02/03/2026,07:00,12,W", "--date-order"),
        ("Bob,B,20226-01-05,07:00,12,W", "not a date"),
        ("Bob,B,2026-01-05,7.5,12,W", "no time of day"),
        ("Bob,B,2026-01-05,07:00,24:01,W", "at most 24"),
        ("Bob,B,2026-01-05,07:00,0,W", "more than 0"),
        ("Bob,B,2026-01-05,07:00,long,W", "not a length"),
        ("Bob,B,2026-01-05,07:00,12,WXO", "W for a day on"),
        ("Bob,B,2026-01-05,07:00,12", "'days' is empty"),
    ],
)
def test_a_bad_engineer_is_refused_with_the_row(saved, row, message):
    with pytest.raises(InputError, match=f"table.csv, row 3: .*{message}"):
        load_roster(load_district(), saved(ROSTER + row))


def test_a_mistyped_first_day_does_not_idle_an_engineer_silently(saved):
    with pytest.warns(InputWarning, match="'Bob' has no window in the horizon.*2062-01-05"):
        load_roster(load_district(), saved(ROSTER + "Bob,B,2062-01-05,07:00,8,WWWWWOO"))


def test_a_roster_outside_the_planning_rules_runs_with_a_warning(saved):
    with pytest.warns(InputWarning, match="Bob"):
        roster = load_roster(load_district(), saved(ROSTER + "Bob,b,2026-01-05,07:00,8,W"))
    assert roster[1].home == "B"


def test_a_deadhead_is_a_van(saved):
    duties = read_duties(saved(LOG + "Ann,Deadhead,B,A,2026-01-05 14:00,17:00"))
    assert [(duty.kind, duty.end - duty.start) for duty in duties] == [("train", 360), ("van", 180)]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Ann,bus,B,A,2026-01-05 14:00,2026-01-05 17:00", "Write train, van, relief"),
        ("Ann,van,B,A,2026-01-05 14:00,2026-01-05 13:00", "not after"),
        (",van,B,A,2026-01-05 14:00,2026-01-05 17:00", "'engineer' is empty"),
    ],
)
def test_a_bad_duty_is_refused_with_the_row(saved, row, message):
    with pytest.raises(InputError, match=f"table.csv, row 3: .*{message}"):
        read_duties(saved(LOG + row))


def test_two_spellings_of_an_engineer_are_pointed_out(saved):
    with pytest.warns(InputWarning, match="row 3: 'ANN' and 'Ann' were read as two engineers"):
        read_duties(saved(LOG + "ANN,van,B,A,2026-01-05 14:00,17:00"))
