"""Dates, times and lengths as people write them."""

from datetime import datetime

import pytest

from cwenv import InputError, InputWarning, load_district, to_datetime

EVENING = (datetime(2026, 1, 31, 19, 5), datetime(2026, 2, 1, 1, 35))


@pytest.fixture
def times(saved):
    """The departure and arrival of each trip, from the columns that tell them."""

    def read(header, *rows, **options):
        lines = [f"from;to;{header}", *(f"A;B;{row}" for row in rows)]
        trips = load_district(trips=saved("\n".join(lines)), **options).trips
        return [(to_datetime(trip.departure), to_datetime(trip.arrival)) for trip in trips]

    return read


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("dep;arr", "2026-01-31 19:05:00;2026-02-01 01:35:00.000"),
        ("dep;arr", "2026-01-31T19:04:30;2026-02-01T01:35:29"),
        ("dep;arr", "2026/01/31 19:05;2026/2/1 1:35"),
        ("dep;arr", "1/31/2026 7:05 PM;2/1/2026 1:35 am"),
        ("dep;arr", "1/31/26 7:05\u202fPM;2/1/26 1:35\u202fAM"),
        ("dep;arr", "31/01/2026 19:05;01/02/2026 01:35"),
        ("dep;arr", "31.01.2026, 19:05;1.2.2026, 1:35"),
        ("dep;arr", "31.01.26 19:05;01.02.26 01:35"),
        ("dep;arr", "31-Jan-26 19:05;01-Feb-26 01:35"),
        ("dep;arr", "Sat, January 31, 2026 at 7:05 p.m.;Feb 1st 2026 1:35AM"),
        ("dep;arr", "202601311905;20260201T013500"),
        ("dep;arr", "46053.79514;46054.06597"),
        ("dep;arr", "46053,79514;46054,06597"),
        ("Dep Date;Dep Time;Arr Date;Arr Time", "2026-01-31;1905;2026-02-01;0135"),
        ("dep date;dep time;arr date;arr time", "46053;0.79514;46054;0.06597"),
        ("date;departure;arrival", "2026-01-31;19:05;01:35"),
        ("dep;duration", "2026-01-31 19:05;6:30"),
        ("dep;duration", "2026-01-31 19:05;6h 30m"),
        ("dep;duration", "2026-01-31 19:05;PT6H30M"),
        ("dep;duration", "2026-01-31 19:05;0 days 06:30:00"),
        ("dep;Duration (h)", "2026-01-31 19:05;6,5"),
        ("dep;Duration (min)", "2026-01-31 19:05;390"),
        ("dep;hours;minutes", "2026-01-31 19:05;6;30"),
    ],
)
def test_one_trip_written_many_ways(times, header, row):
    assert times(header, row) == [EVENING]


@pytest.mark.parametrize("length", ["1;30", "1.5;90"])
def test_hours_and_minutes_are_two_halves_or_the_same_length_twice(times, length):
    ((departure, arrival),) = times("dep;hours;minutes", f"2026-01-31 19:05;{length}")
    assert (arrival - departure).seconds == 90 * 60


@pytest.mark.parametrize("row", ["1{}x;6", "2026-01-31 19:05{}!;6", "2026-01-31 19:05;1h{}x"])
def test_a_long_run_of_spaces_in_a_cell_does_not_hang(times, row):
    with pytest.raises(InputError, match="row 2"):
        times("dep;hours", row.format(" " * 90_000))


def test_noon_and_midnight(times):
    noon, midnight = datetime(2026, 1, 31, 12), datetime(2026, 2, 1)
    assert times("dep;arr", "1/31/2026 12:00 PM;2/1/2026 12:00 AM") == [(noon, midnight)]
    assert times("dep;arr", "2026-01-31 12:00;2026-01-31 24:00") == [(noon, midnight)]
    assert times("dep;arr", "46053.5;46054") == [(noon, midnight)]


@pytest.mark.parametrize(("length", "unit"), [("6.5", "hours"), ("390", "minutes")])
def test_a_length_with_no_unit_is_read_with_a_warning(times, length, unit):
    with pytest.warns(InputWarning, match=f"read as {unit}"):
        assert times("dep;duration", f"2026-01-31 19:05;{length}") == [EVENING]


def test_day_and_month_are_never_guessed(times):
    row = "01/02/2026 08:00;01/02/2026 14:00"
    with pytest.raises(InputError, match=r"row 2.*--date-order dmy for 01 February 2026"):
        times("dep;arr", row)
    assert times("dep;arr", row, date_order="dmy")[0][0] == datetime(2026, 2, 1, 8)
    assert times("dep;arr", row, date_order="mdy")[0][0] == datetime(2026, 1, 2, 8)


def test_elapsed_time_stays_right_across_a_clock_change(times):
    with pytest.warns(InputWarning, match="UTC-06:00"):
        read = times(
            "dep;arr",
            "2026-03-08T15:00Z;2026-03-08 16:00 CDT",
            "2026-03-07T23:00-06:00;2026-03-08T06:00-05:00",
        )
    assert read == [
        (datetime(2026, 3, 7, 23), datetime(2026, 3, 8, 5)),
        (datetime(2026, 3, 8, 9), datetime(2026, 3, 8, 15)),
    ]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2026-01-31 19:05;2026-01-31 01:35", "not after the departure"),
        ("2026-01-31 19:05;2026-01-31 19:05", "not after the departure"),
        ("2026-01-31 19:05;2027-02-01 01:35", "365 days after the departure"),
        ("2026-02-30 19:05;2026-03-01 01:35", "not a date on the calendar"),
        ("2026-01-31 19:65;2026-02-01 01:35", "no time of day"),
        ("2026-01-31;2026-02-01", "no time of day"),
        ("2026-01-31 19:05;", "'arr' is empty"),
        ("TBD;2026-02-01 01:35", "'TBD' under 'dep' is not a date"),
        ("1/31/2026 19:05;1/31/2026 23:00", "another order than '30/01/2026' in row 2"),
        ("2026-01-31T19:05Z;2026-02-01T01:35Z", None),
        ("0226-01-31 19:05;0226-02-01 01:35", "in the year 226"),
        ("3026-01-31 19:05;3026-02-01 01:35", "in the year 3026"),
        ("2062-01-31 19:05;2062-02-01 01:35", "13,150 days after the last one"),
        ("2025-01-31 19:05;2025-02-01 01:35", "363 days before the next one"),
    ],
)
def test_a_bad_time_is_refused_with_its_row(times, row, message):
    good = "30/01/2026 08:00;30/01/2026 14:00"
    expected = f"row 3: .*{message}" if message else "row 2: .*no UTC offset"
    with pytest.raises(InputError, match=f"table.csv, {expected}"):
        times("dep;arr", good, row, good, good)
