"""The line, the ids and the horizon of a table of trips."""

from datetime import datetime

import pytest

from cwenv import InputError, InputWarning, load_district, to_datetime


@pytest.fixture
def district(saved):
    """A district from lanes such as 'A-B', a day apart from 08:00 on 5 January."""

    def load(lanes, ids=None, **options):
        lines = ["id,from,to,dep,hours"]
        for n, lane in enumerate(lanes.split()):
            trip = ids[n] if ids else f"Q{n}"
            lines.append(f"{trip},{lane.replace('-', ',')},2026-01-{5 + n:02d} 08:00,6")
        return load_district(trips=saved("\n".join(lines)), **options)

    return load


def test_the_line_starts_at_the_end_that_sorts_first(district):
    assert district("Z-A A-M").cities == ("M", "A", "Z")
    assert district("Z-A A-M", cities="Z,A,M").cities == ("Z", "A", "M")


def test_rows_off_the_line_are_left_out_and_counted(district):
    with pytest.warns(InputWarning, match=r"left out 3 rows \(3, 5, 6\)"):
        trips = district("A-B A-C C-B B-X B-B", cities="A,B,C").trips
    assert trips.ids == ("Q0", "Q2")


def test_a_city_in_another_case_is_the_same_city(district):
    with pytest.warns(InputWarning, match="read 'OMAHA' as 'Omaha'"):
        assert district("Omaha-Ord Ord-Omaha OMAHA-Ord").cities == ("Omaha", "Ord")


@pytest.mark.parametrize(
    ("lanes", "options", "message"),
    [
        ("B-B", {}, "row 2: the trip starts and ends at 'B'"),
        ("Omaha-Ord " * 4 + "Omha-Ord", {}, "row 6.*Did you mean 'Omaha'"),
        ("Omaha-Ord", {"cities": "Omha,Ord"}, "at 'Omha'.*Did you mean 'Omaha'"),
        ("A-B C-D", {"cities": "A,C"}, "no trip runs between 'A' and 'C'"),
        ("A-B", {"columns": ["origin=form"]}, "no column is headed 'form'. Did you mean 'from'"),
        ("A-B", {"columns": ["orign=from"]}, "no field 'orign'. Did you mean 'origin'"),
        ("A-B", {"start": "2026-02-01"}, "no trip departs in the horizon"),
    ],
)
def test_a_fault_is_named_with_its_mend(district, lanes, options, message):
    with pytest.raises(InputError, match=message):
        district(lanes, **options)


def test_a_network_comes_from_the_trips_without_a_row_that_ends_where_it_starts(district):
    with pytest.warns(InputWarning, match=r"left out 1 row \(6\) ending where it starts"):
        network = district("H-A H-B B-H H-C C-C A-B").network
    assert network.link_names() == ["A:B", "A:H", "B:H", "C:H"]


def test_a_train_number_may_come_again(district):
    trips = district("A-B A-B B-A A-B B-A", ids="XXYZZ").trips
    assert trips.ids == ("X 2026-01-05", "X 2026-01-06", "Y", "Z A-B", "Z B-A")


def test_the_same_trip_twice_is_refused(saved):
    row = "X,A,B,2026-01-05 08:00,6\n"
    with pytest.raises(InputError, match="row 3: the trip 'X 08:00' is also in row 2"):
        load_district(trips=saved("id,from,to,dep,hours\n" + 2 * row))


def test_trips_are_numbered_when_ids_are_set_aside(district):
    assert district("A-B B-A", ids="XX", columns=["id="]).trips.ids == ("T1", "T2")


def test_trips_outside_the_horizon_are_left_out_and_counted(district):
    with pytest.warns(InputWarning, match=r"left out 2 rows \(2, 5\) departing outside"):
        assert district("A-B " * 4, start="2026-01-06", days=2).trips.ids == ("Q1", "Q2")


@pytest.mark.parametrize(
    ("first", "last", "first_day", "days"), [("07:00", "06:59", 5, 1), ("06:59", "07:00", 4, 3)]
)
def test_the_horizon_is_whole_days_from_seven(saved, first, last, first_day, days):
    table = f"from,to,dep,hours\nA,B,2026-01-06 {last},6\nA,B,2026-01-05 {first},6"
    horizon = load_district(trips=saved(table)).horizon
    assert (to_datetime(horizon.start), horizon.days) == (datetime(2026, 1, first_day, 7), days)


def test_a_start_in_the_wrong_year_is_pointed_out(district):
    with pytest.warns(InputWarning, match="365 days after the horizon starts"):
        district("A-B", start="2025-01-05")


def test_a_row_whose_id_looks_like_a_remark_is_still_a_trip(saved):
    with pytest.raises(InputError, match="row 3: 'hours' is empty"):
        load_district(trips=saved("id,from,to,dep,hours\n#1,A,B,46053.5,6\n#2,A,B,46053.5,"))


def test_trips_at_the_same_minute_keep_the_files_order(saved):
    rows = [f"{id},A,B,2026-01-05 {at},6" for id, at in (("Z", 1200), ("Y", 1200), ("X", 1100))]
    path = saved("\n".join(["id,from,to,dep,hours", *rows]))
    assert load_district(trips=path).trips.ids == ("X", "Z", "Y")


def test_two_columns_for_one_field_need_a_choice(saved):
    path = saved("from,to,etd,departs,hours\nA,B,2026-01-05 08:00,2026-01-05 09:00,6")
    with pytest.raises(InputError, match="'etd' and 'departs' could both be the departure"):
        load_district(trips=path)
    trips = load_district(trips=path, columns={"departure": "departs"}).trips
    assert to_datetime(trips[0].departure).hour == 9


def test_an_export_with_a_header_twice_and_bad_rows_in_other_districts(saved):
    path = saved(
        "\ufeffnr,grp,von,ab,nach,an,grp,travel_time\n"
        "1,,P5,46053.79514,P3,46054.06597,,\n"
        "2,,P7,soon,P8,,,\n"
    )
    columns = ["id=nr", "origin=von", "destination=nach", "departure=ab", "arrival=an"]
    with pytest.warns(InputWarning, match="left out 1 row"):
        (trip,) = load_district(trips=path, cities="P5,P3", columns=columns).trips
    assert (*trip[:3], trip.arrival - trip.departure) == ("1", "P5", "P3", 390)
