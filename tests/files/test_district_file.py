"""District files, and the options of `load_district`."""

from collections import Counter
from dataclasses import asdict, replace
from datetime import date, datetime

import pytest

from cwenv import PAPER, STATUTE, InputError, InputWarning, Lane, load_district, to_datetime

LANE = 'cities = ["X", "Y"]\n[[lanes]]\norigin = "X"\ndestination = "Y"\nmean_hours = 6\n'


@pytest.fixture
def load(saved):
    return lambda text, **options: load_district(saved(text, "west.toml"), **options)


def test_the_sample_of_version_1(samples):
    district = load_district(samples / "district-v1.toml")
    assert (district.name, district.caps) == ("Platte Valley", (4, 9, 5))
    assert (district.horizon.first_day, district.horizon.days) == (date(2026, 3, 2), 14)
    assert (district.network.van_minutes, district.max_delay) == ((150, 105), 1)
    assert district.planning.window_hours == 10
    assert district.rules == replace(STATUTE, name="statute, changed", rest_hours=11)
    weekdays = {"sd_hours": 1, "by_weekday": (1, 1, 1, 1, 1, 0, 0)}
    assert district.demand.lanes == (
        Lane("Omaha", "Kearney", 14, 7.5),
        Lane("Kearney", "Omaha", 14, 7.5),
        Lane("Kearney", "North Platte", 20, 5, **weekdays),
        Lane("North Platte", "Kearney", 20, 5, **weekdays),
    )


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace(" = ", "\xa0= "),
        lambda text: text.replace("max_delay", "Max-Delay").replace("[[lanes]]", "[[lane]]"),
        lambda text: text.replace("[4, 9, 5]", '"4, 9, 5"').replace("2026-03-02", '"2026-03-02"'),
    ],
)
def test_a_file_saved_another_way_reads_the_same(samples, load, save):
    sample = samples / "district-v1.toml"
    assert load(save(sample.read_text())) == load_district(sample)


@pytest.mark.parametrize(("name", "caps"), [("two-city", (9, 9)), ("three-city", (8, 17, 10))])
def test_the_defaults(name, caps):
    district = load_district(name)
    assert (district.caps, district.rules, district.max_delay) == (caps, PAPER, 2)
    assert to_datetime(district.horizon.start) == datetime(2026, 1, 5, 7)
    assert (district.horizon.days, set(district.network.van_minutes)) == (28, {180})


def test_the_options_of_staffing_and_planning(load):
    planning = {"max_days_in_a_row": 4, "min_days_off": 3, "uncovered_weight": 2.5}
    text = (
        'district = "three-city"\nbeta = 1\nweekly_load = 5\nvan_home = true\nrules = "Statute"\n'
    )
    text += "whole_days_off = false\n" + "".join(f"{k} = {v}\n" for k, v in planning.items())
    district = load(text)
    assert sum(district.caps) == 19  # 95 trips a week at 5 each
    assert (district.name, district.van_home, district.rules) == ("west", True, STATUTE)
    others = {"window_hours": 12, "whole_days_off": False, "cycle": None}
    assert asdict(district.planning) == planning | others


def test_trips_are_found_beside_the_file_and_read_as_it_says(load, saved):
    saved("skąd;to;dep;hours\nŁódź;Kutno;01/02/2026 08:00;6".encode("cp1250"), "own.csv")
    district = load(
        'trips = "own.csv"\nencoding = "cp1250"\ndate_order = "dmy"\n[columns]\norigin = "skąd"'
    )
    assert district.trips[0].origin == "Łódź"
    assert district.horizon.first_day == date(2026, 2, 1)


def test_an_option_outranks_the_file(load):
    district = load("engineers = [2, 3]\nmax_delay = 5\nwindow = 8", max_delay=0, window=None)
    assert (district.caps, district.max_delay, district.planning.window_hours) == ((2, 3), 0, 8)
    assert load("engineers = [2, 3]", beta=1.2).caps == (9, 9)


def test_the_day_may_start_at_another_hour(load):
    assert to_datetime(load("[rules]\nday_start_hour = 4").horizon.start) == datetime(2026, 1, 5, 4)


def test_trips_follow_a_lanes_rhythm(load):
    by_hour = [0] * 6 + [3, 1] + [0] * 16
    rhythm = f"trips_per_week = 70\nsd_hours = 0\nby_hour = {by_hour}\nby_weekday = {[0] * 6 + [1]}"
    trips = load(LANE + rhythm, days=140).draw_trips(0)
    times = Counter(f"{to_datetime(trip.departure):%w %H}" for trip in trips)
    assert times.keys() == {"0 06", "0 07"}
    assert times["0 06"] == pytest.approx(1050, abs=130)  # four standard deviations
    assert times["0 07"] == pytest.approx(350, abs=75)
    assert {(trip.origin, trip.arrival - trip.departure) for trip in trips} == {("X", 360)}


def test_a_mean_outside_the_cut_is_pointed_out(load):
    with pytest.warns(InputWarning, match="mean_hours 2, but its lengths are cut to between 3"):
        load(LANE.replace("6", "2") + "gap_hours = 8")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("window = 10,5", "not valid TOML.*line 1"),
        ("version = 2", "later version"),
        ("windw = 10", "Unknown key 'windw'. Did you mean 'window'"),
        ("max_delay = 1\nmax-delay = 2", "given twice"),
        ("[rules]\nrest_hour = 11", "Unknown rule 'rest_hour'. Did you mean 'rest_hours'"),
        ("[rules]\nwindow = 10", "Move it above the first"),
        ("[rules]\nrest_hours = -1", "rest_hours must be from 0"),
        ('[rules]\nbase = "statue"', "Did you mean 'statute'"),
        ('district = "tree-city"', "Did you mean 'three-city'"),
        ("max_delay = 9", "max_delay must be from 0 to 8"),
        ("max_delay = 1.5", "whole number"),
        ("window = nan", "window must be from"),
        ('van_home = "no"', "van_home must be true or false"),
        ('json = "no"', "json must be true or false"),
        ("van_hours = [1, 2]", "van_hours has 2 values"),
        ("engineers = [1, 2, 3]", "engineers has 3 values"),
        ("engineers = [1500, 501]", "from 1 to 2,000"),
        ("days = 3701", "days must be from 1 to 3,700"),
        ("start = 3026-01-05", "start must be a date from"),
        ("trips = 5", "trips must be text"),
        ('trips = "gone.csv"', "Cannot read .*gone.csv"),
        ('cities = ["X", "Y"]', r"give --trips, or \[\[lanes\]\]"),
        (LANE, "Lane 1: Give either trips_per_week or gap_hours"),
        (LANE + "gap_hour = 8", "Lane 1: Unknown key 'gap_hour'. Did you mean 'gap_hours'"),
        (LANE + "gap_hours = 8\nby_hour = [1, 2]", "Lane 1: by_hour must be a list of 24"),
        (LANE.replace('"Y"]', '"Z"]') + "gap_hours = 8", "unknown city 'Y'"),
        (LANE.replace('"Y"]', '"Z", "Y"]') + "gap_hours = 8", "does not join two neighbours"),
    ],
)
def test_a_fault_is_named_with_its_file(load, text, message):
    with pytest.raises(InputError, match=f"west.toml.*{message}"):
        load(text)


def test_a_misspelt_name_or_keyword():
    with pytest.raises(InputError, match="Did you mean 'two-city'"):
        load_district("twocity")
    with pytest.raises(InputError, match=r"Unknown option 'maxdelay'\. Did you mean 'max_delay'"):
        load_district(maxdelay=1)
