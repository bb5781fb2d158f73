"""The roster as a sheet to post, and as a calendar for each engineer."""

import shutil
from collections import Counter
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest

from cwenv import Change, Engineer, InputError, InputWarning, Roster, load_district, read_roster
from solvers.reports.posting.issue import issue

DAYS = {"start": "2026-01-30", "days": 3}  # Friday to Sunday
ANN = Engineer("Ann", "A", date(2026, 1, 30), 21 * 60, 10 * 60 + 30, "WO")
# A window at 06:00 opens late in its day, on the next date.
EARLY = Engineer("=Bob", "<b>B</b>", date(2026, 1, 29), 6 * 60, 12 * 60, "WWO")


def write_calendars(folder, roster, **options):
    issue(load_district(**DAYS | options), roster, folder=folder)
    return sorted(folder.iterdir())


def write_sheet(path, roster, **options):
    issue(load_district(**DAYS | options), roster, [path])


def events(path):
    text = path.read_bytes().decode().replace("\r\n ", "")
    assert text.startswith("BEGIN:VCALENDAR\r\n")
    assert text.endswith("END:VEVENT\r\nEND:VCALENDAR\r\n")
    blocks = text.split("BEGIN:VEVENT\r\n")[1:]
    return [dict(line.split(":", 1) for line in block.splitlines()) for block in blocks]


def times(path):
    return [
        event.get("DTSTART;VALUE=DATE") or (event["DTSTART"], event["DTEND"])
        for event in events(path)
    ]


def summaries(path):
    return [event["SUMMARY"].rpartition(": ")[0] for event in events(path)]


def test_each_day_is_a_window_or_a_day_off_on_its_true_date(tmp_path):
    ann, early = write_calendars(tmp_path / "new", Roster([ANN, EARLY]))
    assert times(ann)[:3] == [
        ("20260130T210000", "20260131T073000"),
        "20260131",
        ("20260201T210000", "20260202T073000"),
    ]
    assert summaries(ann)[:3] == ["On call", "On call until 07:30", "On call"]
    assert times(early)[:4] == [
        ("20260130T060000", "20260130T180000"),  # his roster began the day before
        ("20260131T060000", "20260131T180000"),
        "20260201",
        ("20260202T060000", "20260202T180000"),
    ]
    assert summaries(early)[1:4] == ["On call", "Day off", "On call"]


@pytest.mark.parametrize("hours", [1, 12, 24])
def test_the_days_off_are_the_dates_that_no_window_touches(tmp_path, hours):
    crew = [
        Engineer(f"E{hour}", "A", date(2026, 1, 30), hour * 60, hours * 60, "WWOWOOWOOOWWOW")
        for hour in range(24)
    ]
    whole_dates = {date(2026, 1, 30) + timedelta(day) for day in range(1, 14)}
    for path in write_calendars(tmp_path, Roster(crew)):
        touched, off = set(), set()
        for when, summary in zip(times(path), summaries(path), strict=True):
            if summary == "On call":
                opens, closes = map(datetime.fromisoformat, when)
                touched |= {opens.date(), (closes - timedelta(minutes=1)).date()}
            elif summary == "Day off":
                off.add(date.fromisoformat(when))
        assert off == whole_dates - touched


def test_a_date_shared_with_another_roster_is_not_called_a_day_off(tmp_path):
    idle = Roster([replace(ANN, days="O"), replace(EARLY, days="O")])
    ann, early = map(summaries, write_calendars(tmp_path, idle))
    assert ann == ["Off from 07:00", *["Day off"] * 13]
    assert early == ["Off from 07:00", *["Day off"] * 13, "Off until 07:00"]


def test_a_released_calendar_keeps_its_ids_and_only_a_changed_event_moves_on(tmp_path):
    released = Path(__file__).parents[1] / "data" / "formats" / "calendar-v1.ics"
    shutil.copy(released, tmp_path / "Ann.ics")
    shorter = Roster([ANN], [Change("Ann", date(2026, 2, 1), 21 * 60, 60)])
    for roster, sequences in (
        (Roster([ANN]), [0, 0, 0, 0]),
        (shorter, [0, 0, 1, 1]),  # the day off after it is now a whole one
        (shorter, [0, 0, 1, 1]),
        (Roster([ANN]), [0, 0, 2, 2]),
    ):
        (path,) = write_calendars(tmp_path, roster)
        assert [e["UID"] for e in events(path)] == [e["UID"] for e in events(released)]
        assert [int(e.get("SEQUENCE", 0)) for e in events(path)] == sequences + [0] * 10


def test_a_move_to_another_home_cancels_the_old_events_once(tmp_path):
    write_calendars(tmp_path, Roster([ANN]))
    for _ in range(2):
        (path,) = write_calendars(tmp_path, Roster([replace(ANN, home="B")]))
        found = Counter((event.get("STATUS"), event["SEQUENCE"]) for event in events(path))
        assert found == {("CANCELLED", "1"): 14, (None, "0"): 14}


def test_a_damaged_calendar_is_written_anew(tmp_path):
    (tmp_path / "Ann.ics").write_bytes(b"BEGIN:VCALENDAR\r\n\xff")
    with pytest.warns(InputWarning, match="cannot be read as a calendar"):
        (path,) = write_calendars(tmp_path, Roster([ANN]))
    assert len(events(path)) == 14


def test_a_window_keeps_its_local_start_when_the_clocks_change(tmp_path):
    ann = Engineer("Ann", "A", date(2026, 3, 7), 8 * 60, 12 * 60, "W")
    roster = Roster([ann], [Change("Ann", date(2026, 3, 9), 10 * 60, 60)])
    for _ in range(2):
        (path,) = write_calendars(tmp_path, roster, start="2026-03-07", time_zone="America/Chicago")
    starts = [event["DTSTART;TZID=America/Chicago"] for event in events(path)]
    assert starts[:3] == ["20260307T080000", "20260308T080000", "20260309T100000"]
    assert "BEGIN:VTIMEZONE\nTZID:America/Chicago" in path.read_text()
    assert {event["SEQUENCE"] for event in events(path)} == {"0"}


def test_a_name_stays_text_and_lines_stay_short(tmp_path):
    name = "Ł" * 60 + ";a,b\\\nEND:VEVENT"
    (path,) = write_calendars(tmp_path, Roster([replace(ANN, name=name)]))
    assert events(path)[0]["SUMMARY"] == "On call: " + "Ł" * 60 + r"\;a\,b\\\\nEND:VEVENT"
    assert max(map(len, path.read_bytes().split(b"\r\n"))) <= 75


def test_file_names_stay_in_the_folder_and_apart(tmp_path):
    names = ["../ann", "Ann", "ann-2", "/", "CON", "Zoë Côté"]
    paths = write_calendars(tmp_path, Roster([replace(ANN, name=n) for n in names]))
    stems = ["ann", "Ann-2", "ann-2-2", "engineer", "engineer-CON", "Zoë-Côté"]
    assert [
        summary[9:] for summary in (events(tmp_path / f"{s}.ics")[0]["SUMMARY"] for s in stems)
    ] == names
    assert len(paths) == len(names)


def test_one_calendar_that_cannot_be_written_stops_them_all(tmp_path):
    (tmp_path / "Bob.ics").mkdir()
    with pytest.raises(InputError, match=r"Bob\.ics"):
        write_calendars(tmp_path, Roster([ANN, EARLY]))
    assert not (tmp_path / "Ann.ics").exists()


def test_the_sheet_shows_a_calendar_and_reads_back_as_the_roster(tmp_path):
    path, roster = tmp_path / "roster.xlsx", Roster([ANN, EARLY])
    write_sheet(path, roster)
    sheet = openpyxl.load_workbook(path)["Calendar"]
    assert [row[:5] for row in sheet.values][3:] == [
        ("Engineer", "Home", datetime(2026, 1, 30), datetime(2026, 1, 31), datetime(2026, 2, 1)),
        ("Ann", "A", "21:00–\n07:30", "until\n07:30", "21:00–\n07:30"),
        ("=Bob", "<b>B</b>", "06:00–\n18:00", "06:00–\n18:00", "off"),
    ]
    assert (sheet["A6"].data_type, sheet["A6"].quotePrefix) == ("s", True)
    assert read_roster(path) == roster


@pytest.mark.parametrize(
    ("engineer", "days", "dates", "title"),
    [
        (ANN, 3, 14, "Thu 12 Feb"),
        (EARLY, 3, 15, "Thu 12 Feb"),
        (ANN, 30, 30, "Sat 28 Feb"),
        (ANN, 3700, 84, "Thu 23 Apr"),
    ],
)
def test_the_sheet_has_from_a_fortnight_to_twelve_weeks(
    tmp_path, engineer, days, dates, title, recwarn
):
    write_sheet(tmp_path / "r.xlsx", Roster([engineer]), days=days)
    sheet = openpyxl.load_workbook(tmp_path / "r.xlsx")["Calendar"]
    assert sheet.max_column == 2 + dates
    assert sheet["A1"].value.startswith(f"Call windows, Fri 30 Jan to {title} 2026.")
    assert any("first 84 of 3,700" in str(warning.message) for warning in recwarn) == (days > 84)
    # Each page has a fortnight, and is not scaled down.
    assert [at.id for at in sheet.col_breaks.brk] == list(
        range(16, 2 + dates - (engineer is EARLY), 14)
    )
    assert not sheet.sheet_properties.pageSetUpPr.fitToPage
    assert min(cell.font.size for row in sheet for cell in row) >= 9


def test_only_the_sheet_that_is_read_back_can_be_edited(tmp_path):
    write_sheet(tmp_path / "r.xlsx", Roster([ANN]))
    calendar, table, _ = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert calendar.protection.sheet and not calendar.protection.password
    assert all(cell.protection.locked for row in calendar for cell in row)
    assert "edit the sheet named Roster" in calendar["A2"].value
    assert not table.protection.sheet


def test_a_kept_break_is_posted_from_when_its_first_window_would_have_opened(tmp_path):
    """Ann's 11-4 cycle began on 30 January, so her break is 10 to 14 February, from 21:00."""
    roster = Roster([replace(ANN, days="W" * 11 + "O" * 4, qualified=("B", "D"))])
    (path,) = write_calendars(tmp_path, roster, keep_days_off=True)
    assert summaries(path) == [*["On call"] * 11, "Break from 21:00", *["Day off"] * 3]
    assert times(path)[11] == "20260210"
    assert events(path)[14]["DESCRIPTION"] == "Kept break: Tue 21:00 to Sat 21:00"
    assert events(path)[0]["DESCRIPTION"] == r"Qualified to B\, D"
    write_sheet(tmp_path / "r.xlsx", roster, keep_days_off=True)
    header, row = list(openpyxl.load_workbook(tmp_path / "r.xlsx")["Calendar"].values)[3:5]
    posted = dict(zip(header, row, strict=True))
    assert (posted["Home"], posted[datetime(2026, 2, 10)]) == ("A\nto B, D only", "break\n21:00")
    assert read_roster(tmp_path / "r.xlsx") == roster


def test_the_rosters_table_holds_a_real_date_and_time(tmp_path):
    write_sheet(tmp_path / "r.xlsx", Roster([replace(ANN, name="07:00")]))
    _, row = openpyxl.load_workbook(tmp_path / "r.xlsx")["Roster"].values
    assert row[:4] == ("07:00", "A", datetime(2026, 1, 30), time(21))
