"""Today's practice as a side of its own, the whole bill, and how evenly it falls."""

import json
from pathlib import Path

import openpyxl
import pytest

from solvers import check_baselines

SAMPLES = Path(__file__).parents[1] / "data" / "formats"
SHARED = "--practice --days 14 --extra-board 1,1 --pay trip=400 --episodes 5"
TODAY = 'cycle = "11-4"\nvan_out = false\nplanner = "always"\npolicy = "random"\n'
ANN = ("Ann", "A", "07:00", "WWWWWOO")


def test_a_side_gives_what_its_options_give_alone_and_can_be_checked(cli):
    Path("today.toml").write_text(TODAY)
    ran = cli(f"compare {SHARED} --side today.toml --planner staggered --out c.json --replays seen")
    found = json.loads(Path("c.json").read_text())
    today, windows = found["results"]
    alone = "--cycle 11-4 --no-van-out --planner always --policy random"
    assert today["kpis"] == cli(f"compare {SHARED} {alone} --json").json["results"][0]["kpis"]
    alone = cli(f"compare {SHARED} --planner staggered --json").json
    assert windows["kpis"] == alone["results"][0]["kpis"]
    assert today["by_episode"]["trips"] == windows["by_episode"]["trips"]
    assert found["baseline"] == {"roster": "today", "policy": "random"}
    assert (found["version"], found["settings"]["rank_by"]) == (3, "unfilled_pct")
    means = {key: found["mean"] for key, found in today["kpis"].items()}
    assert f"today random {means['unfilled_pct']:.2f} {means['pay']:,.0f}" in ran.words
    assert "--pay trip=400 --episodes" in ran.words
    Path("today.toml").unlink()
    verdicts = cli("compare --check c.json --replan --tolerance 0 --json").json["results"]
    assert [row["now"] for row in verdicts] == [
        row["kpis"]["unfilled_pct"]["mean"] for row in (today, windows)
    ]
    assert not any(row["faults"] for row in verdicts)
    assert len(cli("compare --check c.json --policy fifo --json").json["results"]) == 1


@pytest.mark.parametrize("options", ["", "--for-days 7 --episodes 2"])
def test_a_side_may_have_a_roster_and_run_on_real_trips(cli, timetable, roster, options):
    Path("now.toml").write_text(f'roster = "{roster("r.csv", ANN)}"\nmax_delay = 0')
    line = f"compare --trips {timetable(range(28))} --side now.toml --planner always --json"
    now, always = cli(f"{line} {options}").json["results"]
    assert now["by_episode"]["trips"] == always["by_episode"]["trips"]
    assert now["kpis"]["engineers"]["mean"] == 1


def test_a_stored_comparison_of_version_3_opens_whole():
    check = check_baselines(SAMPLES / "comparison-v3.json", tolerance=0)
    assert check.passed
    assert [verdict.now for verdict in check.verdicts] == [
        verdict.stored for verdict in check.verdicts
    ]
    assert check.comparison.crews[0].district.planning.cycle == (11, 4)


@pytest.mark.parametrize(
    ("side", "options", "words"),
    [
        ("days = 3", "", "differs from the rest in its days"),
        ('disruption = "typical"', "", "in its disruption"),
        ("extra_board = 2", "--planner always", "Give every side an extra_board"),
        ("van_out = true", "--rank-by unfilled", "Give --extra-board"),
        ('cycle = "x"', "", "s.toml"),
        ("van_out = true", "--side missing.toml", "no file missing.toml"),
    ],
)
def test_a_side_that_cannot_be_compared_is_refused(cli, side, options, words):
    Path("s.toml").write_text(side)
    ran = cli(f"compare --side s.toml {options}")
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.words


def test_a_run_gives_each_engineers_share_with_the_least_and_the_most(cli, timetable, roster):
    """Ann drives the five weekday trains. Bob, with his guarantee, has only the weekend's two."""
    people = roster("r.csv", ANN, ("Bob", "A", "07:00", "OOOOOWW"))
    pay = "--pay trip=400 --pay deadhead=10 --pay guarantee_week=1000"
    ran = cli(f"run --trips {timetable(range(7))} --roster {people} {pay} --out r.xlsx")
    assert list(openpyxl.load_workbook("r.xlsx")["Fairness"].values)[1:] == [
        ("Ann", "A", "pool", 2050, 5, 0, 2, 0, 0),
        ("Bob", "A", "pool", 1000, 2, 0, 0, 0, 0),
    ]
    assert "Pool least 1,000.00 2 0 0 0.00 0 Pool most 2,050.00 5 0 2 0.00 0" in ran.words
    assert "Pay comes to 3,050" in ran.words
    assert "0 engineers started mostly at night, and 2 never did" in ran.words
