from datetime import datetime, timedelta

import pytest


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
