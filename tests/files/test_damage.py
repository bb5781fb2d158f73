"""Every reader, fed damaged files: a result or an InputError, and never another exception."""

import io
import re
import warnings
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cwenv import InputError, load_district, read_duties, read_roster, write_trips
from cwenv.audit import audit
from cwenv.config.options import option_names
from cwenv.config.own_roster import load_roster

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=120)

ODD_CELLS = st.sampled_from(
    [
        *("", " ", "0", "-1", "1e999", "nan", "inf", "²", "٣", "９:００", "9" * 30, "0,5", "#REF!"),
        *("00000", "99999", "99999999", "24:00", "23:59:60", "13:00 PM", "12:00+19:59", "1 h"),
        *("0000-00-00", "9999-12-31 23:59", "1970-01-01 00:00", "2199-12-31 24:00", "1/2/3 4:05"),
        *(
            "31 Foo 2026",
            "May 1st",
            "1st 2nd 3",
            "ſep 1 2026",
            "2026-01-13T08:00Z",
            "van",
            "Québec",
        ),
        *('"', "'", "=", "\n", "\0", "hours", "duration", "date", "dep_time", "arr_date", "end"),
    ]
)
ODD_VALUES = st.sampled_from(
    [
        *(
            "0",
            "-1",
            "1.5",
            "nan",
            "inf",
            "1e308",
            "9" * 30,
            "true",
            '""',
            '"x"',
            '"1,2"',
            '"\\u0000"',
        ),
        *("[]", "[[]]", "[0, 0, 0]", '["a", "a"]', "[{}]", "{}", "{a = 1}", "{base = []}"),
        *("07:00:00", "0001-01-01", "2026-01-05T07:00:00Z"),
    ]
)
PLACES = st.integers(0, 9999)
CELL_EDITS = st.lists(st.tuples(PLACES, ODD_CELLS | st.text(max_size=6)), min_size=1, max_size=3)
BYTE_EDITS = st.lists(
    st.tuples(PLACES, st.sampled_from([0, 1, 9, 9999]), st.binary(max_size=3)),
    min_size=1,
    max_size=3,
)


def use_district(path, **options):
    district = load_district(path, **options)
    return district.caps, district.demand


READERS = {
    "trips.csv": lambda path: use_district("two-city", trips=path),
    "roster.csv": lambda path: load_roster(load_district(), read_roster(path)),
    "duties.csv": lambda path: audit(read_duties(path), load_district(rules="statute").rules),
    "district-v1.toml": use_district,
}
TABLES = list(READERS)[:3]


@pytest.fixture(scope="module")
def survive(tmp_path_factory):
    path = tmp_path_factory.mktemp("damage") / "damaged.file"

    def read(reader, content):
        path.write_bytes(content)
        with warnings.catch_warnings(), suppress(InputError):
            warnings.simplefilter("ignore")
            reader(path)

    return read


@pytest.fixture(scope="module")
def workbook(samples, tmp_path_factory):
    path = tmp_path_factory.mktemp("workbook") / "trips.xlsx"
    write_trips(path, load_district(trips=samples / "trips.csv").trips)
    return path.read_bytes()


def spliced(data, edits):
    for place, cut, new in edits:
        at = place % (len(data) + 1)
        data = data[:at] + new + data[at + cut :]
    return data


def with_cells(text, edits, separators):
    pieces = re.split(f"({separators})", text)
    for place, cell in edits:
        pieces[2 * (place % (len(pieces) // 2))] = cell
    return "".join(pieces).encode()


@pytest.mark.parametrize("name", READERS)
@seeded
@given(edits=BYTE_EDITS, encoding=st.sampled_from(["utf-8", "utf-16", "cp1252"]))
def test_damaged_bytes(samples, survive, name, edits, encoding):
    survive(READERS[name], spliced((samples / name).read_text("utf-8").encode(encoding), edits))


@pytest.mark.parametrize("name", TABLES)
@seeded
@given(edits=CELL_EDITS)
def test_odd_cells(samples, survive, name, edits):
    survive(READERS[name], with_cells((samples / name).read_text("utf-8"), edits, "[,\n]"))


@seeded
@given(edits=CELL_EDITS, length=st.sampled_from(["arr_time", "duration", "hours"]))
def test_odd_cells_among_split_dates_and_lengths(survive, edits, length):
    table = f"from;to;date;time;{length}\nA;B;1/13/26;7:05 PM;6:30\nB;A;1/14/26;0800;7:15\n"
    damaged = with_cells(table, edits, "[;\n]")
    survive(lambda path: load_district(trips=path, cities="A,B", days=7), damaged)


@seeded
@given(edits=BYTE_EDITS)
def test_a_damaged_archive(survive, workbook, edits):
    survive(READERS["trips.csv"], spliced(workbook, edits))


@seeded
@given(part=st.sampled_from(["sheet1", "workbook", "styles", "Strings"]), edits=CELL_EDITS)
def test_damage_inside_a_workbook(survive, workbook, part, edits):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(packed, "w") as new:
        for name in old.namelist():
            xml = old.read(name)
            new.writestr(name, with_cells(xml.decode(), edits, '["<>]') if part in name else xml)
    survive(READERS["trips.csv"], packed.getvalue())


@seeded
@given(place=PLACES, value=ODD_VALUES)
def test_odd_values_in_a_district_file(samples, survive, place, value):
    text = (samples / "district-v1.toml").read_text()
    line = (lines := list(re.finditer("= (.*)", text)))[place % len(lines)]
    survive(use_district, (text[: line.start(1)] + value + text[line.end(1) :]).encode())


@seeded
@given(key=st.sampled_from(option_names()), value=ODD_VALUES, own_trips=st.booleans())
def test_any_value_for_any_key(samples, survive, key, value, own_trips):
    trips = samples / "trips.csv" if own_trips else None
    survive(lambda path: use_district(path, trips=trips), f"{key} = {value}".encode())
