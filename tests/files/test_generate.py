"""`callwindow generate`."""

import json
from datetime import date

import pytest

from cwenv import load_district
from cwtui.cli.main import main


@pytest.fixture
def generate(capsys):
    def run(*arguments, status=0):
        assert main(["generate", *map(str, arguments)]) == status
        return capsys.readouterr()

    return run


@pytest.mark.parametrize("name", ["trips.csv", "trips.xlsx"])
def test_the_file_holds_the_trips_of_the_seed(generate, tmp_path, name):
    assert generate("--district", "three-city", "--seed", 4, "--out", tmp_path / name).out == ""
    drawn = load_district("three-city").draw_trips(4)
    assert load_district(trips=tmp_path / name).trips == drawn


def test_csv_and_json_print_the_same_trips(generate):
    header, *rows = (line.split(",") for line in generate("--days", 2).out.splitlines())
    assert header == ["id", "origin", "destination", "departure", "arrival"]
    printed = json.loads(generate("--days", 2, "--json").out)
    assert printed == [dict(zip(header, row, strict=True)) for row in rows] != []


def test_a_district_file_may_hold_the_seed(generate, saved):
    from_file = generate("--district", saved("seed = 7", "d.toml")).out
    assert from_file == generate("--seed", 7).out != generate().out


def test_look_alikes_on_other_days(generate, samples, tmp_path):
    future = ["--first-day", "2027-05-03", "--for-days", 21, "--out", tmp_path / "new.csv"]
    assert "Learned from 5 trips" in generate("--trips", samples / "trips.csv", *future).err
    district = load_district(trips=tmp_path / "new.csv")
    assert district.cities == ("Montréal", "Québec", "Rivière-du-Loup")
    assert date(2027, 5, 3) <= district.horizon.first_day < date(2027, 5, 24)


def test_the_history_is_not_overwritten(generate, samples, saved):
    path = saved(before := (samples / "trips.csv").read_bytes())
    assert "already an input" in generate("--trips", path, "--out", path, status=2).err
    assert path.read_bytes() == before
