"""`callwindow inspect`, and the layouts that it saves."""

import json
import shutil
from pathlib import Path

import pytest

from cwenv import InputError, load_district
from cwtui.cli.main import main

FILES = Path(__file__).parents[1] / "data" / "misread"
MARCH = "Train,From,To,Date,Dep,Run,Status,Cars\nQ1,A,B,16/03/2026,0730,6.5,Ran,80\n"
MARCH_TRIP = "AB 16 07:30 16 14:00"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def inspect(capsys):
    def run(options, status=0):
        assert main(["inspect", *options.split()]) == status
        out, err = capsys.readouterr()
        return json.loads(out) if "--json" in options else " ".join((out + err).split())

    return run


@pytest.fixture
def layout(inspect, saved):
    saved(MARCH, "march.csv")
    inspect("march.csv --column hours=Run --save trips.toml")
    return Path("trips.toml")


@pytest.mark.parametrize(
    ("kind", "table"),
    [
        ("trips", "id,from,to,start,end / 1,A,B,2026-03-16 08:00,14:00"),
        ("duties", "name,from,to,start,end / Ann,A,B,2026-03-16 08:00,14:00"),
        ("roster", "name,home,Mon,Tue / Ann,A,0800-2000,OFF"),
        ("crew", "name,home,days off / Ann,A,Sat"),
        ("absences", "name,from,to / Ann,2026-03-16,2026-03-17"),
        ("changes", "name,date,start,end / Ann,2026-03-16,08:00,20:00"),
        ("links", "from,to,van / A,B,2:30"),
    ],
)
def test_the_kind_of_table_is_told_by_its_headers(inspect, saved, kind, table):
    saved(table.replace(" / ", "\n"))
    found = inspect("table.csv --json --save layout.toml")
    assert (found["kind"], found["rows"]) == (kind, 1)
    again = inspect("table.csv --json --layout layout.toml")
    assert (again["fields"], again["first"]) == (found["fields"], found["first"])


def test_the_reading_is_shown_whole(inspect, saved):
    saved(
        MARCH.replace("Run", "Hours")
        + "Q2,B,A,17/03/2026,0800,6,CANX,\nQ3,B,B,17/03/2026,0900,6,,\nTotal,,,,,18\n"
    )
    shown = inspect("table.csv")
    for words in (
        "Trips: 1 trip from 1 row",
        "origin From: a usual header",
        "dates dmy: no other order fits",
        "status CANX cancelled",
        "Q1 A B 2026-03-16T07:30 2026-03-16T14:00",
        "1 row marked as cancelled: 3. 1 row ending where it starts: 4. 1 row with only a note",
        "Columns that nothing read Cars",
    ):
        assert words in shown
    assert inspect("table.csv --json")["fields"]["duration"] == ["Hours"]


def test_a_doubtful_reading_points_to_inspect(read):
    assert "callwindow inspect" in read("trips", FILES / "night-flag.csv").told
    with pytest.raises(InputError, match=r"ambiguous.*callwindow inspect"):
        read("trips", "From,To,Dep,Hours / A,B,01/02/2026 08:00,6")


def test_next_months_export_reads_the_same_way(check, layout):
    """Alone, its date would be ambiguous and its bare 45 no time."""
    april = "April / Cars,Run,Status,Dep,DATE,To,From,Train / 60,6.5,Late,45,01/04/2026,B,A,Q1"
    check("trips", april, "AB 01 00:45 01 07:15", "", layout=layout)


def test_a_header_that_changed_is_named(read, layout):
    with pytest.raises(InputError, match=r"trips.toml reads 'Status'.*New here: 'State'"):
        read("trips", MARCH.replace("Status", "State"), layout=layout)


def test_a_new_column_is_not_read_and_is_named(check, layout):
    table = MARCH.replace("Cars", "Next day").replace("80", "1")
    check("trips", table, MARCH_TRIP, "'Next day' is not in the layout", layout=layout)


def test_our_own_tables_are_still_read_beside_a_layout(check, layout):
    table = "id,origin,destination,departure,arrival / Q1,A,B,2026-03-16T07:30,2026-03-16T14:00"
    check("trips", table, MARCH_TRIP, "", layout=layout)


def test_a_district_file_finds_its_layouts_beside_it(layout):
    Path("ours").mkdir()
    for name in (layout, "march.csv"):
        shutil.move(name, "ours")
    Path("ours/district.toml").write_text('trips = "march.csv"\nlayout = "trips.toml"')
    (trip,) = load_district("ours/district.toml").trips
    assert trip.arrival - trip.departure == 390


def test_a_grids_layout_holds_for_other_dates(inspect, saved, check):
    saved("Name,Home,16.03.2026,17.03.2026\nE1,A,F,Frei")
    assert "neither a window nor a day off" in inspect("table.csv --save grid.toml", status=2)
    text = Path("grid.toml").read_text()
    mended = text.replace('"F" = ""', '"F" = "0800-1600"').replace('"Frei" = ""', '"Frei" = "off"')
    Path("grid.toml").write_text(mended)
    table = "Name,Home,01.04.2026,02.04.2026,03.04.2026 / E1,A,Frei,F,F"
    check("roster", table, "E1 01 08:00 8 OWW", "3 days repeat", layout="grid.toml")


def test_a_table_in_another_language_begins_a_layout_to_fill_in(inspect, saved, check):
    table = "Von;Nach;Abfahrt;Ankunft\nA;B;16.03.2026 07:30;14:00"
    saved(table)
    assert "found no column for origin" in inspect("table.csv --as trips --save de.toml", status=2)
    text = Path("de.toml").read_text()
    for field, header in zip(
        ("origin", "destination", "departure", "arrival"), table.split()[0].split(";"), strict=True
    ):
        text = text.replace(f'\n{field} = ""', f'\n{field} = "{header}"')
    Path("de.toml").write_text(text)
    check("trips", table, MARCH_TRIP, "", layout="de.toml")


def test_a_layout_of_version_1_opens_whole(check):
    trips = "AB 02 22:30 03 05:00"
    check("trips", FILES / "german.csv", trips, "1 row (4) marked", layout=FILES / "layout-v1.toml")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 2", "later version"),
        ('kind = "trips"', 'kind = "trip"', "Did you mean 'trips'"),
        ("origin =", "orign =", "Did you mean 'origin'"),
        ('duration = "hours"', 'duration = "hour"', "Did you mean 'hours'"),
        ('"Ran" = "ran"', '"Ran" = "canceled"', "Did you mean 'cancelled'"),
        ('origin = "From"', "origin = 3", "must be text"),
        ('origin = "From"', "", "names no column for origin"),
    ],
)
def test_a_faulty_layout_is_refused(read, layout, old, new, message):
    layout.write_text(layout.read_text().replace(old, new))
    with pytest.raises(InputError, match=f"trips.toml.*{message}"):
        read("trips", MARCH, layout=layout)


@pytest.mark.parametrize("target", ["trips.toml", "march.csv"])
def test_saving_never_overwrites_what_is_read(inspect, layout, target):
    before = Path(target).read_text()
    assert "would be lost" in inspect(f"march.csv --layout trips.toml --save {target}", status=2)
    assert Path(target).read_text() == before
