import re
import shlex
import warnings
from pathlib import Path
from typing import NamedTuple

import pytest

from cwenv import InputWarning, load_district, read_duties, read_roster, to_datetime
from cwenv.model.trips import STATUS_WORDS
from cwenv.tables.duties import read_log


@pytest.fixture(autouse=True)
def no_unexpected_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error", InputWarning)
        yield


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parents[1] / "data" / "formats"


@pytest.fixture
def saved(tmp_path):
    """A function that saves text or bytes, and returns the path."""

    def save(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


class Read(NamedTuple):
    """What a reader gave, as a line for each row, and all that it warned of."""

    lines: list[str]
    told: str


def _clock(minute):
    """The day of the month and the time, as '16 07:30'."""
    return f"{to_datetime(minute):%d %H:%M}"


def _trip_lines(path, **options):
    trips = load_district(trips=path, **options).trips
    for index, trip in enumerate(trips):
        times = [trip.departure, trip.arrival]
        status = ""
        if trips.actuals:
            times += [trips.actuals.departure[index], trips.actuals.arrival[index]]
            status = STATUS_WORDS[trips.actuals.status[index]]
        yield " ".join([trip.origin + trip.destination, *map(_clock, times), status]).strip()


def _duty_lines(path, **options):
    for duty in read_duties(path, **options):
        yield f"{duty.engineer} {duty.kind} {_clock(duty.start)} {_clock(duty.end)}"


def _roster_lines(path, **options):
    for one in read_roster(path, **options):
        opens = _clock(one.first_opening(7))
        yield f"{one.name} {opens} {one.window_minutes / 60:g} {one.days}"


def _whole_log_lines(path, **options):
    for row in read_log(path, **options).rows:
        times = [row.start, row.end, *filter(None, (row.called_at, row.relieved_at))]
        shown = [_clock(minute) if minute else "open" for minute in times]
        yield " ".join([row.engineer, row.kind, row.origin + row.destination, *shown])


def _crew_lines(path, **options):
    for person in load_district(crew=path, **options).crew:
        yield f"{person.name} {person.seniority}"


def _absence_lines(path, **options):
    for name, first, last, kind in load_district(
        absences=path, disruption="recorded", **options
    ).absences:
        yield f"{name} {first.day} {last.day} {kind}"


def _change_lines(path, **options):
    for name, day, start, minutes in load_district(changes=path, **options).changes:
        yield f"{name} {day.day} " + (
            "off" if start is None else f"{start / 60:g} {minutes / 60:g}"
        )


@pytest.fixture
def read(saved):
    """Read a kind of table. It may be text, with ' / ' between its rows."""
    readers = {
        "trips": _trip_lines,
        "log": _duty_lines,
        "whole log": _whole_log_lines,
        "roster": _roster_lines,
        "crew": _crew_lines,
        "absences": _absence_lines,
        "changes": _change_lines,
    }

    def run(kind, table, **options):
        path = saved(table.replace(" / ", "\n")) if isinstance(table, str) else table
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            lines = list(readers[kind](path, **options))
        return Read(lines, "\n".join(str(one.message) for one in caught))

    return run


@pytest.fixture
def check(read):
    """Assert the lines, given with ', ' between, and some words of a warning or that none came."""

    def run(kind, table, lines, told, **options):
        found = read(kind, table, **options)
        assert found.lines == lines.split(", ")
        assert told in found.told if told else not found.told

    return run


@pytest.fixture
def mends():
    """The `columns` of each run of --column options in a message."""

    def find(message):
        runs = re.findall(r"(?:--column \w+=(?:'[^']*'|[\w]*) ?)+", message)
        return [shlex.split(run)[1::2] for run in runs]

    return find
