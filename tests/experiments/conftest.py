import json
import sys
from datetime import datetime, timedelta
from typing import NamedTuple

import pytest

from cwtui.cli import output
from cwtui.cli.main import main


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def words(self):
        """All that was printed, however it was wrapped."""
        return " ".join((self.out + self.err).split())


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command line in an empty folder, at 80 columns, and by default with one job."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(output.out, "width", 80)

    def run(line, *more):
        argv = [*line.split(), *map(str, more)]
        capsys.readouterr()
        status = main(argv if "--jobs" in argv else [*argv, "--jobs", "1"])
        return Ran(status, *capsys.readouterr())

    return run


@pytest.fixture
def timetable(tmp_path):
    """Writes four-hour trips from A to B at noon, on some days from Monday 2026-01-05."""

    def write(days, name="trips.csv", hours=4):
        rows = ["origin,destination,departure,arrival"]
        for day in days:
            noon = datetime(2026, 1, 5, 12) + timedelta(day)
            rows.append(f"A,B,{noon:%Y-%m-%dT%H:%M},{noon + timedelta(hours=hours):%Y-%m-%dT%H:%M}")
        (tmp_path / name).write_text("\n".join(rows) + "\n")
        return name

    return write


@pytest.fixture
def roster(tmp_path):
    """Writes a roster of (name, home, window start, days), with 12 h windows from 2026-01-05."""

    def write(name, *engineers):
        rows = ["engineer,home,first_day,window_start,window_hours,days"]
        rows += [f"{who},{home},2026-01-05,{at},12,{days}" for who, home, at, days in engineers]
        (tmp_path / name).write_text("\n".join(rows) + "\n")
        return name

    return write
