"""What is written stays text, reads back unchanged, and appears whole or not at all."""

import csv
import errno
import os
import subprocess
import sys
from datetime import date

import openpyxl
import pytest

from cwenv import (
    Duty,
    Engineer,
    InputError,
    Roster,
    Trips,
    load_district,
    read_duties,
    read_roster,
    write_duties,
    write_roster,
    write_trips,
)
from cwenv.support.atomic import check_writable, writing

NAMES = [
    *("=1+1", "+A1", "-2", "@SUM(A1)", "'=kept", "'plain", '="007"', "#1", "007", "1e5", "TRUE"),
    *('<b>a</b> & "b"', "[/]", "a,b;c|d", "a\tb", "_x0041_", "bell\a", "Łódź 🚂", "Total", "# 1"),
]
ROSTER = Roster([Engineer(name, name, date(2026, 1, 5), 61, 500, "WO") for name in NAMES])
NOON = 29_460_240  # 2026-01-05 12:00
suffixes = pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])


@suffixes
def test_odd_names_read_back_unchanged(tmp_path, suffix):
    path, count = tmp_path / f"out{suffix}", len(NAMES)
    write_roster(path, ROSTER)
    assert read_roster(path) == ROSTER
    duties = [Duty(name, "train", name, name, "B", NOON, NOON + 60) for name in NAMES]
    write_duties(path, duties)
    assert read_duties(path) == duties
    trips = Trips(["<i>", "=B"], *([value] * count for value in (0, 1, NOON, NOON + 60)), NAMES)
    write_trips(path, trips)
    assert load_district(trips=path).trips == trips


def test_no_csv_cell_starts_as_a_formula_does(tmp_path):
    write_roster(tmp_path / "out.csv", ROSTER)
    with open(tmp_path / "out.csv", encoding="utf-8", newline="") as file:
        names = [row[0] for row in csv.reader(file)]
    assert names[1:5] == ["'=1+1", "'+A1", "'-2", "'@SUM(A1)"]


def test_every_name_in_a_workbook_is_a_text_cell(tmp_path):
    write_roster(tmp_path / "out.xlsx", ROSTER)
    names = openpyxl.load_workbook(tmp_path / "out.xlsx").active["A"]
    assert {cell.data_type for cell in names} == {"s"}
    assert names[1].value == "=1+1"


def test_an_interrupted_write_leaves_the_old_file(saved, tmp_path):
    path = saved("old")
    with pytest.raises(KeyboardInterrupt), writing(path) as file:
        file.write(b"half")
        file.flush()
        assert path.read_text() == "old"  # which is all that a kill would leave under this name
        raise KeyboardInterrupt
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


FULL_DISK = """
import datetime, resource, sys, cwenv
resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))
for name, size in (("a.csv", 200), ("a.xlsx", 200), ("a.xlsx", 1)):
    day = datetime.date(2026, 1, 5)
    crew = [cwenv.Engineer(f"E{n}", "A", day, 0, 60, "W") for n in range(size)]
    try:
        cwenv.write_roster(f"{sys.argv[1]}/{name}", cwenv.Roster(crew))
    except cwenv.InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
def test_a_full_disk_leaves_the_old_file_and_no_traceback(saved, tmp_path):
    saved("old", "a.csv"), saved("old", "a.xlsx")
    command = [sys.executable, "-B", "-c", FULL_DISK, tmp_path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.stdout.count("Cannot write"), done.stderr) == (3, "")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old", "old"]


@pytest.mark.parametrize("write", [check_writable, lambda path: write_roster(path, ROSTER)])
def test_an_unwritable_place_is_named(saved, tmp_path, monkeypatch, write):
    with pytest.raises(InputError, match="it is a folder"):
        write(tmp_path)
    with pytest.raises(InputError, match=r"Cannot write .*out\.csv"):
        write(saved("a file") / "out.csv")

    def refuse(*_):  # permissions alone would not stop root
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(os, "mkdir", refuse)
    with pytest.raises(InputError, match=r"out\.csv: Permission denied"):
        write(tmp_path / "locked" / "out.csv")


@pytest.mark.skipif(sys.platform == "win32", reason="needs links and modes")
def test_a_rewritten_file_keeps_its_mode_and_its_link(saved, tmp_path):
    path, link = saved("old"), tmp_path / "link.csv"
    path.chmod(0o600)
    link.symlink_to(path)
    write_roster(link, ROSTER)
    assert (link.is_symlink(), path.stat().st_mode & 0o777) == (True, 0o600)
    assert read_roster(path) == ROSTER
