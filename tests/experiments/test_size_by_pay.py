"""`size` for the manager: the least pay that keeps unfilled jobs under a target."""

import json
from pathlib import Path

import pytest

from cwenv import Lane, load_district
from solvers import size_crew

SAMPLES = Path(__file__).parents[1] / "data" / "formats"
RATES = "--pay trip=400 --pay overhead_week=500"
QUICK = f"size --planner staggered --practice --days 7 --episodes 10 {RATES}"


def test_a_daily_train_is_filled_by_the_fewest_people(cli, timetable):
    """Nobody works seven days in seven, so it takes two. Each costs 500 a week."""
    line = f"size --trips {timetable(range(28))} --cycle 5-2 {RATES} --max-unfilled 5"
    found = cli(f"{line} --episodes 5 --effort 0.01 --max-engineers 4 --json").json
    for way in (found["windows"], found["today"]):
        assert (way["best"]["engineers"], sum(way["best"]["extra_board"])) == (2, 0)
        assert way["best"]["pay"]["mean"] == pytest.approx(400 * way["kpis"]["covered"] + 4000)


def test_the_answer_is_what_compare_finds_and_nothing_cheaper_passes(cli):
    Path("now.toml").write_text('cycle = "11-4"\nvan_out = false')
    ran = cli(f"{QUICK} --max-unfilled 6 --side now.toml --out s.json --out s.html --out r.csv")
    found = json.loads(Path("s.json").read_text())
    best = found["windows"]["best"]
    extra = ",".join(map(str, best["extra_board"]))
    line = f"compare --practice --days 7 --episodes 10 {RATES} --roster r.csv --extra-board {extra}"
    kpis = cli(f"{line} --json").json["results"][0]["kpis"]
    assert kpis["pay"] == pytest.approx(best["pay"])
    assert kpis["unfilled_pct"] == pytest.approx(best["unfilled_pct"])
    for way in (found["windows"], found["today"]):
        passing = [crew for crew in way["curve"] if crew["assured_unfilled_pct"] <= 6]
        assert passing[0] == way["best"] != way["curve"][0]
        assert all(sum(crew["extra_board"]) <= 0.3 * crew["engineers"] for crew in way["curve"])
    assert [found[way]["settings"]["cycle"] for way in ("windows", "today")] == ["5-2", "11-4"]
    for text in (ran.words, Path("s.html").read_text()):
        assert f"With 12 h windows: a pool of {best['engineers']} " in text
        assert "With now: a pool of" in text
    sample = json.loads((SAMPLES / "pay-sizing-v1.json").read_text())
    assert {*found, *found["today"], *best} == {*sample, *sample["today"], *sample["today"]["best"]}


def test_a_target_out_of_reach_is_said_to_be(cli):
    ran = cli(f"{QUICK} --max-unfilled 0 --max-engineers 5 --out s.html")
    assert (ran.status, "no crew that was tried" in ran.words) == (1, True)


def test_round_the_clock_call_may_move_homes_too():
    """Nearly all trains from B are too long to drive, so everyone should live at A."""
    lanes = [Lane("A", "B", 28, 4), Lane("B", "A", 28, 20, max_hours=24)]
    district = load_district(cities=["A", "B"], lanes=lanes, days=14, cycle="5-2")
    how = {"windows": [], "episodes": 10, "effort": 0.05, "max_engineers": 4}
    even, moved = (
        size_crew(district, 99, planner=planner, **how).points(None)[-1]
        for planner in ("staggered", "robust")
    )
    assert ["".join(line.home for line in point.roster) for point in (even, moved)] == [
        "AABB",
        "AAAA",
    ]
    assert moved.held_out.mean > even.held_out.mean


def test_records_with_no_absences_are_not_silently_taken_to_mean_none(cli):
    rows = [
        f"A,B,2026-01-{d:02} 12:00,2026-01-{d:02} 16:00,2026-01-{d:02} 12:10" for d in range(5, 19)
    ]
    Path("t.csv").write_text(
        "\n".join(["origin,destination,departure,arrival,actual_departure", *rows])
    )
    line = "size --trips t.csv --disruption recorded --planner staggered --curve 12 --target 50"
    nobody = cli(f"{line} --episodes 20 --json")
    assert "nobody is ever taken to be sick" in nobody.words
    assert nobody.json["kpis"]["absent_days"] == 0
    typical = cli(f"{line} --episodes 20 --json --typical-absence")
    assert "nobody is ever taken" not in typical.words
    assert typical.json["kpis"]["absent_days"] > 0


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--max-unfilled 2 --pay trip=400", "overhead_week=RATE"),
        (f"--max-unfilled 2 --target 90 {RATES}", "--target does not go with"),
        ("--side now.toml", "--side goes with --max-unfilled"),
        (f"--max-unfilled 101 {RATES}", "from 0 to 100"),
        ("--typical-absence", "is for --disruption recorded"),
    ],
)
def test_bad_input_is_refused(cli, options, words):
    ran = cli(f"size --planner staggered {options}")
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.words
