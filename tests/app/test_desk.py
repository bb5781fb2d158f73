import re
from contextlib import ExitStack
from pathlib import Path

import pytest

from cwtui.app.desk.application import DeskApp
from cwtui.app.feeds.game import Game
from cwtui.app.feeds.messages import Job
from tests.app.conftest import User

ROSTER = """engineer,home,first_day,window_start,window_hours,days
[/ [B] <b>,A,2026-01-01,18:00,6,W
"""
TRIPS = """id,origin,destination,departure,arrival
T1,A,B,2026-01-06T17:00,2026-01-06T23:00
T2,B,A,2026-01-10T17:00,2026-01-10T23:00
"""
LOG = "engineer,kind,trip,origin,destination,start,end\n"


@pytest.fixture
def user(cli, monkeypatch):
    """The one engineer's window opens four hours after the call for T1."""
    for name, text in (("roster", ROSTER), ("trips", TRIPS), ("log", LOG)):
        Path(f"{name}.csv").write_text(text)
    apps = []
    monkeypatch.setattr("cwtui.cli.desk.has_terminal", lambda: True)
    monkeypatch.setattr("cwtui.app.feeds.watcher._SETTLING_SECONDS", 0)
    monkeypatch.setattr(DeskApp, "show", lambda app: apps.append(app) or 0)
    files = "--roster roster.csv --trips trips.csv --log log.csv --out desk.html"
    cli(f"desk {files} --now 2026-01-06T08:00 --disruption none --max-delay 0 --watch")
    with ExitStack() as stack:
        yield User(apps[0], (80, 24), stack)


def test_moving_through_the_steps_shows_each_effect(user):
    assert ">99%" in user.row("T1 A → B")
    user.press("down")
    assert "Move [/ [B] <b>'s window to Tue 13:00–19:00, by Tue 13:00." in user.text
    assert re.search(r"T1 +>99% ━+ → +<1% ·+", user.text)
    assert "saves 1.00 uncovered trains and 4.90" in user.press("down")
    assert "Call the extra board for T1" in user.press("2")
    assert "at home" in user.press("3")
    assert "no duty in the log" in user.click("warning")


def test_it_reloads_and_keeps_the_last_good_view(user):
    trips = Path("trips.csv")
    for torn, notice in (
        (TRIPS[:-20], "trips.csv looks half-written"),
        (TRIPS.replace("2026-01-06T17:00", "soon"), "trips.csv, row 2"),
    ):
        trips.write_text(torn)
        user.wait_for(notice)
        assert "not up to date" in user.text and ">99%" in user.row("T1 A → B")
    trips.write_text(TRIPS.replace("T1,A,B,2026-01-06T17", "T7,A,B,2026-01-06T22"))
    user.wait_for("T7 A → B")
    assert "not up to date" not in user.text and ">99%" not in user.row("T7 A → B")
    assert "T7" in Path("desk.html").read_text()


def test_it_opens_at_a_moment_of_a_game(start):
    user = start(Game(Job(planner="always", options={"days": 3})))
    asked = re.search(r"Who drives (T\d+)", user.wait_for("Who drives"))[1]
    first_out = re.search(r"▸● (E\d+)", user.text)[1]
    user.press("f", "2")
    user.wait_for(f"Call {first_out} for {asked}")
    assert "Who drives" in user.write("escape", "escape")
