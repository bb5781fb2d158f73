"""Reports say what their figures rest on, where a planner would otherwise misread them."""

import json
import re
from itertools import pairwise
from pathlib import Path

import openpyxl
import pytest

ANN = ("Ann", "A", "07:00", "WWWWWOO")
BOB = ("Bob", "A", "07:00", "OOOOOWW")


@pytest.mark.parametrize("command", ["plan", "compare"])
def test_a_roster_with_no_days_off_is_not_said_to_keep_them(cli, command):
    words = cli(f"{command} --planner always --days 3 --episodes 2").words
    assert "For the engineers: no days off" in words


def test_nor_does_a_workbook_or_a_chart_say_so(cli):
    cli("compare --planner always --days 3 --episodes 2 --out c.xlsx --out c.html")
    assert any("none given" in row for row in openpyxl.load_workbook("c.xlsx")["Answer"].values)
    assert "<figcaption>Days off kept" not in Path("c.html").read_text()
    assert "<figcaption>Start shift" in Path("c.html").read_text()


def test_a_lead_in_one_episode_is_in_trips_and_beside_the_sizes_of_the_crews(
    cli, timetable, roster
):
    rosters = f"--roster {roster('one.csv', ANN)} --roster {roster('two.csv', ANN, BOB)}"
    words = cli(f"compare --trips {timetable(range(14))} {rosters}").words
    assert "It covers 4 more trips than the next best, one.csv + fifo. In only 1 run" in words
    assert "The numbers of engineers differ: 2 in two.csv, 1 in one.csv." in words


def test_drawn_disruption_on_real_trains_is_not_passed_off_as_what_happened(cli, timetable):
    own = f"--planner staggered --trips {timetable(range(28))}"
    Path("d.toml").write_text("[disruption]\ncancelled = 0.5\nextra = 0")
    drawn = "The trains are yours, but lateness, cancellations, extras and absence are drawn"
    assert drawn in cli(f"run {own} --district d.toml").words
    assert drawn not in cli(f"run {own}").words
    assert drawn not in cli("run --planner staggered --district d.toml --days 3").words
    words = cli(f"compare {own} --district d.toml").words
    assert drawn in words
    assert "28 days from 2026-01-05" in words
    assert "14 real trips that follow, from 2026-01-19" in words
    ran = re.search(r"with the extras, (\d+) ran", words)[1]
    assert f"Trips {ran}.00" in words


def test_a_workbook_has_every_setting_of_its_run(cli, timetable, roster):
    cli(f"run --trips {timetable(range(3))} --roster {roster('r.csv', ANN)} --out r.xlsx")
    settings = dict(openpyxl.load_workbook("r.xlsx")["Settings"].values)
    wanted = {"trips": "3 trains", "roster": "r.csv", "policy": "fifo", "seed": 0}
    assert wanted.items() <= settings.items()


def test_a_train_whose_id_is_a_number_is_called_a_train(cli, roster):
    Path("t.csv").write_text(
        "id,origin,destination,departure,arrival\n6,B,A,2026-01-05T12:00,2026-01-05T16:00\n"
    )
    assert "12:00 train 6 B → A" in cli(f"run --trips t.csv --roster {roster('r.csv', ANN)}").words


def test_a_suggested_engineer_can_be_typed_into_the_roster(cli, timetable, roster):
    line = f"run --trips {timetable(range(14))} --cycle 6-3 --roster {roster('r.csv', ANN)}"
    hire = r"Add an engineer at A, starting at (\S+), with days (\w+) counted from (\S+)\."
    found = re.search(rf"{hire} On these trips: 4 → (\d+)", cli(f"{line} --suggest").words)
    start, days, first_day, left = found.groups()
    with Path("r.csv").open("a") as file:
        file.write(f"New,A,{first_day},{start},12,{days}\n")
    assert cli(f"{line} --json").json["uncovered"] == int(left)


@pytest.mark.parametrize("command", ["plan", "compare", "size --curve 12", "compare --suite test"])
def test_too_few_episodes_give_no_interval(cli, command):
    line = f"{command} --planner staggered --days 2 --episodes"
    few = cli(f"{line} 4").words
    assert "±" not in few
    assert "4 runs are too few for an interval" in few
    assert re.search(r"\d% ± \d", cli(f"{line} 5").words)


def test_a_month_is_called_one_and_scripts_still_get_every_interval(cli):
    ran = cli("compare --planner staggered --episodes 2 --out c.json --out c.html")
    assert "2 months are too few" in ran.words
    assert 'class="whisker"' not in Path("c.html").read_text()
    found = json.loads(Path("c.json").read_text())["results"][0]["kpis"]["undercoverage_pct"]
    assert found["low"] < found["mean"] < found["high"]


@pytest.mark.parametrize("command", ["run", "plan", "compare", "size --curve 12"])
def test_a_cost_comes_with_its_prices(cli, command):
    line = f"{command} --planner staggered --days 2"
    line += "" if command == "run" else " --episodes 1"
    assert "Cost is a score, and not money: 5 for an uncovered train, 1 for" in cli(line).words
    priced = cli(f"{line} --cost uncovered=6000 --cost van=300").words
    assert "your prices: 6,000 for an uncovered train, 300 for a deadhead, 1 for" in priced


@pytest.mark.parametrize(
    ("command", "outputs"),
    [
        ("run", ["o.html", "o.xlsx"]),
        ("compare", ["o.html", "o.xlsx", "o.md"]),
        ("size --curve 12 --episodes 1", ["o.html"]),
    ],
)
def test_a_page_says_what_it_was_made_from_and_left_out(cli, timetable, command, outputs):
    Path("private").mkdir()
    trips = Path(timetable(range(14), "private/t.csv")).resolve()
    with trips.open("a") as file:
        file.write("A,A,2026-01-06T08:00,2026-01-06T11:00\n")
    ran = cli(f"{command} --planner staggered --trips", trips, *(f"--out={o}" for o in outputs))
    assert "Made from t.csv (trips). The input gave 1 warning." in ran.words
    for name in outputs:
        if name.endswith("xlsx"):
            text = str(list(openpyxl.load_workbook(name).active.values))
        else:
            text = Path(name).read_text()
        assert "Made from t.csv (trips)." in text
        assert "t.csv: left out 1 row" in text
        assert "private" not in text


@pytest.mark.parametrize("days", [1, 3, 7, 8, 14, 28, 35, 60])
def test_the_dates_over_a_month_have_room(cli, roster, days):
    cli(f"run --days {days} --roster {roster('r.csv', ANN)} --engineers 1,0 --out r.html")
    dates = re.findall(r'<text x="([\d.]+)" y="10">\w+ \d+ \w+<', Path("r.html").read_text())
    edges = [*map(float, dates), 320]
    assert dates
    assert min(right - left for left, right in pairwise(edges)) >= 60  # 'Wed 28 Jan' at 9.5 px
