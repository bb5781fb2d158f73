"""The roster as a sheet to post, and as a calendar for each engineer."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

from cwenv import Engineer, InputError, InputWarning, Roster, load_district, read_roster
from cwenv.tables.calendars import write_calendars
from cwenv.tables.roster_sheet import write_roster_sheet

HORIZON = load_district(start="2026-01-30", days=3).horizon  # Friday to Sunday
ANN = Engineer("Ann", "A", date(2026, 1, 30), 21 * 60, 10 * 60 + 30, "WO")
# A window at 06:00 opens late in its day, on the next date.
EARLY = Engineer("=Bob", "<b>B</b>", date(2026, 1, 29), 6 * 60, 12 * 60, "WWO")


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
    ann, early = write_calendars(tmp_path / "new", Roster([ANN, EARLY]), HORIZON, 7)
    assert times(ann)[:3] == [
        ("20260130T210000", "20260131T073000"),
        "20260131",
        ("20260201T210000", "20260202T073000"),
    ]
    assert summaries(ann)[:3] == ["On call", "On call until 07:30", "On call"]
    assert times(early)[:3] == [
        ("20260131T060000", "20260131T180000"),
        "20260201",
        ("20260202T060000", "20260202T180000"),
    ]
    assert summaries(early)[:3] == ["On call", "Day off", "On call"]


@pytest.mark.parametrize("hours", [1, 12, 24])
def test_the_days_off_are_the_dates_that_no_window_touches(tmp_path, hours):
    crew = [
        Engineer(f"E{hour}", "A", date(2026, 1, 30), hour * 60, hours * 60, "WWOWOOWOOOWWOW")
        for hour in range(24)
    ]
    whole_dates = {date(2026, 1, 30) + timedelta(day) for day in range(1, 14)}
    for path in write_calendars(tmp_path, Roster(crew), HORIZON, 7):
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
    ann, early = map(summaries, write_calendars(tmp_path, idle, HORIZON, 7))
    assert ann == ["Off from 07:00", *["Day off"] * 13]
    assert early == [*["Day off"] * 13, "Off until 07:00"]


def test_a_new_roster_replaces_the_old_events(tmp_path):
    def ids(*engineers):
        paths = write_calendars(tmp_path, Roster(engineers), HORIZON, 7)
        return {event["UID"] for path in paths for event in events(path)}

    assert len(ids(ANN, EARLY)) == 2 * 14  # a fortnight, though the horizon is shorter
    with pytest.warns(InputWarning, match=r"not of this roster: Bob\.ics"):
        assert ids(ANN) == ids(replace(ANN, window_start=60, days="OW"))


def test_a_name_stays_text_and_lines_stay_short(tmp_path):
    name = "Ł" * 60 + ";a,b\\\nEND:VEVENT"
    (path,) = write_calendars(tmp_path, Roster([replace(ANN, name=name)]), HORIZON, 7)
    assert events(path)[0]["SUMMARY"] == "On call: " + "Ł" * 60 + r"\;a\,b\\\\nEND:VEVENT"
    assert max(map(len, path.read_bytes().split(b"\r\n"))) <= 75


def test_file_names_stay_in_the_folder_and_apart(tmp_path):
    names = ["../ann", "Ann", "ann-2", "/", "CON", "Zoë Côté"]
    paths = write_calendars(tmp_path, Roster([replace(ANN, name=n) for n in names]), HORIZON, 7)
    stems = ["ann", "Ann-2", "ann-2-2", "engineer", "engineer-CON", "Zoë-Côté"]
    assert paths == [tmp_path / f"{stem}.ics" for stem in stems]
    assert set(tmp_path.iterdir()) == set(paths)


def test_one_calendar_that_cannot_be_written_stops_them_all(tmp_path):
    (tmp_path / "Bob.ics").mkdir()
    with pytest.raises(InputError, match=r"Bob\.ics"):
        write_calendars(tmp_path, Roster([ANN, EARLY]), HORIZON, 7)
    assert not (tmp_path / "Ann.ics").exists()


def test_the_sheet_shows_a_calendar_and_reads_back_as_the_roster(tmp_path):
    path, roster = tmp_path / "roster.xlsx", Roster([ANN, EARLY])
    write_roster_sheet(path, roster, HORIZON, 7)
    sheet = openpyxl.load_workbook(path)["Calendar"]
    assert [row[:5] for row in sheet.values][2:] == [
        ("Engineer", "Home", datetime(2026, 1, 30), datetime(2026, 1, 31), datetime(2026, 2, 1)),
        ("Ann", "A", "Fri 21:00\nSat 07:30", "on call until\n07:30", "Sun 21:00\nMon 07:30"),
        ("=Bob", "<b>B</b>", None, "Sat 06:00\nSat 18:00", "off"),
    ]
    assert (sheet["A5"].data_type, sheet["A5"].quotePrefix) == ("s", True)
    assert read_roster(path) == roster


@pytest.mark.parametrize(
    ("engineer", "days", "dates", "title"),
    [
        (ANN, 3, 14, "2026-02-12"),
        (EARLY, 3, 15, "2026-02-13"),
        (ANN, 30, 30, "2026-02-28"),
        (ANN, 3700, 84, "2026-04-23: the first 84 of 3,700 days"),
    ],
)
def test_the_sheet_has_from_a_fortnight_to_twelve_weeks(tmp_path, engineer, days, dates, title):
    write_roster_sheet(tmp_path / "r.xlsx", Roster([engineer]), replace(HORIZON, days=days), 7)
    sheet = openpyxl.load_workbook(tmp_path / "r.xlsx")["Calendar"]
    assert sheet.max_column == 2 + dates
    assert sheet["A1"].value == f"Call windows, 2026-01-30 to {title}"


def test_only_the_sheet_that_is_read_back_can_be_edited(tmp_path):
    write_roster_sheet(tmp_path / "r.xlsx", Roster([ANN]), HORIZON, 7)
    calendar, table = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert calendar.protection.sheet and not calendar.protection.password
    assert all(cell.protection.locked for row in calendar for cell in row)
    assert "edit the sheet named Roster" in calendar["A2"].value
    assert not table.protection.sheet


def test_a_kept_break_is_posted_from_when_its_first_window_would_have_opened(tmp_path):
    """Ann's 11-4 cycle began on 30 January, so her break is 10 to 14 February, from 21:00."""
    roster = Roster([replace(ANN, days="W" * 11 + "O" * 4, qualified=("B", "D"))])
    (path,) = write_calendars(tmp_path, roster, HORIZON, 7, kept_breaks=True)
    assert summaries(path) == [*["On call"] * 11, "Break from 21:00", *["Day off"] * 3]
    assert times(path)[11] == "20260210"
    assert events(path)[14]["DESCRIPTION"] == "Kept break: Tue 21:00 to Sat 21:00"
    assert events(path)[0]["DESCRIPTION"] == r"Qualified to B\, D"
    write_roster_sheet(tmp_path / "r.xlsx", roster, HORIZON, 7, kept_breaks=True)
    header, row = list(openpyxl.load_workbook(tmp_path / "r.xlsx")["Calendar"].values)[2:4]
    posted = dict(zip(header, row, strict=True))
    assert (posted["Qualified to"], posted[datetime(2026, 2, 10)]) == ("B, D", "break from\n21:00")
    assert read_roster(tmp_path / "r.xlsx") == roster


def test_the_rosters_table_holds_a_real_date_and_time(tmp_path):
    write_roster_sheet(tmp_path / "r.xlsx", Roster([replace(ANN, name="07:00")]), HORIZON, 7)
    _, row = openpyxl.load_workbook(tmp_path / "r.xlsx")["Roster"].values
    assert row[:4] == ("07:00", "A", datetime(2026, 1, 30), time(21))
