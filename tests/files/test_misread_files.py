"""One file of each kind that is easy to misread."""

from datetime import date
from pathlib import Path

import pytest

from cwenv import InputError, InputWarning, read_duties, read_roster, to_datetime
from cwenv.model.roster import Change
from cwtui.cli.main import main

FILES = Path(__file__).parents[1] / "data" / "misread"
DAY_TRIP = "AB 16 07:30 16 14:00"
TWO_TRIPS = "AB 16 09:00 16 15:00, BA 17 09:00 17 15:00"


@pytest.mark.parametrize(
    ("name", "trips", "told"),
    [
        ("planned-and-actual.csv", DAY_TRIP, "'Planned departure' and 'Planned arrival'"),
        ("midnight.csv", "AB 17 00:00 17 07:00, BA 18 09:15 18 16:15", "'Time' does not agree"),
        ("day-offset.csv", "AB 16 17:00 16 23:30, BA 17 00:40 17 07:10", ""),
        ("dotted-time.csv", "AB 16 18:30 17 00:45", ""),
        ("run-time-hhmm.csv", DAY_TRIP, ""),
        ("zones-in-headers.csv", "AB 16 08:00 16 15:00", "UTC-06:00"),
        ("cancelled.csv", "BA 17 08:00 17 14:30", "left out 1 row (2) marked as cancelled"),
        ("weekly.csv", ", ".join(f"AB {d} 07:30 {d} 14:00" for d in range(16, 21)), "each week"),
        ("hour-25.csv", "AB 16 22:30 17 01:10", ""),
        ("plus-one.csv", "AB 16 22:30 17 05:10, BA 17 08:00 17 14:30", ""),
        ("total.csv", DAY_TRIP, "1 row (3) with only a note, total"),
        ("merged-date.xlsx", f"{DAY_TRIP}, BA 16 22:30 17 05:10", ""),
        ("format-0000.xlsx", f"{DAY_TRIP}, BA 16 18:30 17 00:45", ""),
        ("time-past-one-day.xlsx", f"{DAY_TRIP}, BA 17 22:30 18 05:00", ""),
        ("filtered-row.xlsx", f"{DAY_TRIP}, BA 16 22:30 17 05:10", "1 row (3) is hidden"),
        ("cancelled-zero.csv", TWO_TRIPS, "1 row (4) marked as cancelled"),
        ("cancelled-nej.csv", TWO_TRIPS, "1 row (4) marked as cancelled"),
        ("cancel-denied.csv", TWO_TRIPS, ""),
        (
            "placeholder-arrival.csv",
            "AB 16 14:00 16 20:30, BA 17 15:00 17 21:00",
            "length was used",
        ),
        (
            "headway.csv",
            "AB 16 08:00 16 13:00, AB 16 14:00 16 19:00, AB 16 20:00 17 01:00",
            "3 trips",
        ),
        ("night-flag.csv", "BA 16 01:00 16 05:00, AB 16 21:00 16 23:30", "not use 'Night shift'"),
        ("offset-zone.csv", "AB 16 09:00 16 15:00", "may be days or a zone"),
    ],
)
def test_trips(check, name, trips, told):
    check("trips", FILES / name, trips, told)


def test_a_timetable_with_no_dates_runs_for_the_usual_four_weeks(read):
    days = [5, 7, 9, 12, 14, 16, 19, 21, 23, 26, 28, 30]
    found = read("trips", FILES / "weekly-undated.csv")
    assert found.lines == [f"AB {day:02d} 07:30 {day:02d} 14:00" for day in days]


def test_stops(check):
    trips = "AB 16 21:30 17 04:00, BC 17 04:30 17 10:15, BA 17 16:00 17 22:45"
    check("trips", FILES / "stops.csv", trips, "run through 'Halt'", cities="A,B,C")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("formulas-unsaved.xlsx", "cell A4 has no saved value. Open the file in a spreadsheet"),
        ("formulas-saved-as-0.xlsx", "has no saved value"),
        ("error-cell.xlsx", "cell C4 under 'destination' holds the error #N/A"),
    ],
)
def test_workbooks_that_are_refused(read, name, message):
    with pytest.raises(InputError, match=message):
        read("trips", FILES / name)


@pytest.mark.parametrize(
    ("name", "line", "told"),
    [
        ("roster-id-and-name.csv", "E1 16 08:00 12 WWWWWOO", "by 'Name', not 'Employee ID'"),
        ("roster-grid.csv", "E1 16 06:00 12 WWO", "3 days repeat"),
        ("roster-weekdays.csv", "E1 16 08:00 12 WWWWWOO", ""),
        ("vacant.csv", "E1 16 08:00 12 WWWWWOO, E2 16 08:00 12 WWWWWOO", "holds: 'VACANT'"),
    ],
)
def test_rosters(check, name, line, told):
    check("roster", FILES / name, line, told)


@pytest.mark.parametrize(
    ("name", "rules", "breach"),
    [
        ("log-planned-and-actual.csv", "paper", "takes 14 h"),
        ("log-on-duty.csv", "paper", "takes 14 h"),
        ("log-wait-for-van.csv", "statute", "comes 14 h after getting home; 16 h is owed"),
    ],
)
def test_the_audit_finds_the_breach(capsys, name, rules, breach):
    assert main(["audit", str(FILES / name), "--rules", rules]) == 1
    assert breach in " ".join(capsys.readouterr().out.split())


def test_an_offset_that_was_taken_for_a_zone_can_be_made_days(read, mends):
    (columns,) = mends(read("trips", FILES / "offset-zone.csv").told)
    assert read("trips", FILES / "offset-zone.csv", columns=columns) == (
        ["AB 17 09:00 17 15:00"],
        "",
    )


@pytest.mark.parametrize(
    ("kind", "name", "lines", "told"),
    [
        ("crew", "craft.csv", "E1 None, E3 None", "2 rows (3, 5) of another craft"),
        ("crew", "hired-68.csv", "E1 1, E2 3, E3 2, E4 4", "earliest is the most senior"),
        ("absences", "leave-to-midnight.csv", "E1 16 17 leave, E2 17 18 leave", "ends at 00:00"),
        ("absences", "leave-revoked.csv", "E2 16 17 leave", "1 row (2) marked as not taken"),
        ("absences", "leave-type.csv", "E1 16 17 sick, E2 16 17 leave", ""),
        ("absences", "leave-union.csv", "E1 16 16 leave, E2 17 17 leave", ""),
        ("whole log", "split-at-midnight.csv", "E1 train AB 16 17:00 17 06:30", ""),
    ],
)
def test_tables_of_people(check, kind, name, lines, told):
    check(kind, FILES / name, lines, told)


def test_a_second_window_in_a_row_of_the_grid_is_a_change():
    with pytest.warns(InputWarning, match="most usual window repeats"):
        roster = read_roster(FILES / "two-windows.csv")
    assert [(line.window_start, line.days) for line in roster] == [(480, "WWWO"), (480, "WOWW")]
    assert roster.changes == (Change("E1", date(2026, 3, 18), 720, 720),)


def test_an_early_window_is_lost_on_the_date_of_sickness(tmp_path):
    roster, sick, trains = (FILES / f"early-{name}.csv" for name in ("roster", "sick", "trains"))
    options = f"--trips {trains} --roster {roster} --absences {sick} --disruption recorded"
    assert main(["run", *options.split(), "--duties", str(tmp_path / "duties.csv")]) == 0
    driven = [duty for duty in read_duties(tmp_path / "duties.csv") if duty.kind == "train"]
    assert [to_datetime(duty.start).day for duty in driven] == [18]
