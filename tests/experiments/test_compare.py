import csv
import gzip
import json
import statistics
from dataclasses import replace
from pathlib import Path

import pytest

from cwenv import load_district
from cwenv.support.seeds import episode_seeds
from solvers import plan_roster, run_episode
from solvers.experiments.comparison import batches
from solvers.experiments.comparison.running import compare
from tests.experiments import chores

SMALL = "compare --planner staggered --days 5 --engineers 5,5 --episodes 5"
CHORES = "tests.experiments.chores"
WEEKDAYS = ("Ann", "A", "07:00", "WWWWWOO")


def test_everyone_runs_the_same_evaluation_episodes_and_differences_are_paired():
    district = load_district(days=7, engineers=(5, 5))
    found = compare(district, ["staggered", "always"], [chores.idle, "fifo"], episodes=5, seed=2)
    staggered, always = (
        [
            run_episode(district, roster, district.draw_trips(seed)).kpis["undercoverage_pct"]
            for seed in episode_seeds("evaluation", 2, 5)
        ]
        for roster in (plan_roster(district, name).roster for name in ("staggered", "always"))
    )
    assert found.baseline.name == "staggered + fifo"
    assert found.baseline.episodes["undercoverage_pct"].tolist() == staggered
    paired = [new - old for new, old in zip(always, staggered, strict=True)]
    expected = (statistics.mean(paired), 2.7764 * statistics.stdev(paired) / 5**0.5)
    assert found.difference(found.entry("always", "fifo")) == pytest.approx(expected, rel=1e-4)
    assert [found.rank(entry) for entry in found.entries] == [3, 2, 3, 1]


def test_a_timetable_worked_by_hand(cli, timetable, roster):
    """Ann takes the ten weekday trips, each with a van home; Bob, at B, can take none."""
    timetable(range(14))
    roster("r.csv", WEEKDAYS, ("Bob", "B", "07:00", "WWWWWOO"))
    (entry,) = cli("compare --trips trips.csv --roster r.csv --json").json["results"]
    means = {key: found["mean"] for key, found in entry["kpis"].items()}
    assert means["undercoverage_pct"] == pytest.approx(100 * 4 / 14)
    assert (means["van_rides"], means["driving_hours_gini"]) == (10, 0.5)
    assert entry["kpis"]["undercoverage_pct"]["low"] is None
    assert entry["in_sample"] is None


def test_planners_see_only_the_earlier_trips(cli, timetable):
    """Trains run on Mondays for a fortnight, and then on Thursdays and Fridays."""
    timetable([0, 7, 17, 18, 24, 25])
    timetable([0, 7, 15], "other.csv")
    line = "compare --planner direct --engineers 1,0 --days 28 --json --trips"
    one, other = cli(line, "trips.csv").json, cli(line, "other.csv").json
    assert one["settings"]["plan_days"] == 14
    assert one["settings"]["rosters"] == other["settings"]["rosters"]
    assert one["settings"]["rosters"][0]["engineers"][0]["first_day"] == "2026-01-19"
    assert [found["results"][0]["by_episode"]["trips"] for found in (one, other)] == [[4], [1]]


def test_a_roster_that_must_outlast_its_history_keeps_the_rules_where_it_repeats(cli, timetable):
    timetable([0, 1, 2, 3, 4, 9, 10, 11, 12, 13, 40])
    found = cli("compare --trips trips.csv --planner direct --engineers 1,0 --plan-days 14 --json")
    (engineer,) = found.json["settings"]["rosters"][0]["engineers"]
    assert "WWWWWW" not in engineer["days"] * 2


def test_a_long_history_is_scored_in_stretches_that_leave_no_trip_out(cli, timetable):
    timetable(range(61))
    ran = cli("compare --trips trips.csv --planner always --plan-days 14 --episodes 9 --json")
    assert ran.json["results"][0]["by_episode"]["trips"] == [14, 14, 19]
    assert "47 days of real trips make 3 episodes, not 9" in ran.err


def test_the_gap_and_the_bound(cli):
    ran = cli(f"{SMALL} --policy fifo --policy random --policy hindsight --out c.json")
    results = json.loads(Path("c.json").read_text())["results"]
    fifo, random, best = (one["kpis"]["undercoverage_pct"]["mean"] for one in results)
    closed = [one["gap_closed_pct"]["mean"] for one in results]
    assert closed == pytest.approx([0, 100 * (fifo - random) / (fifo - best), 100])
    assert [one["bound_pct"] and one["bound_pct"]["mean"] for one in results] == [None, None, best]
    assert "meets that proven bound in every run" in ran.words
    assert max(map(len, ran.out.splitlines())) <= 80


def test_a_plan_above_its_bound_is_pointed_out(cli, monkeypatch):
    def unproven(*given, **options):
        return replace(run_episode(*given, **options), bound=0)

    monkeypatch.setattr(batches, "run_episode", unproven)
    assert "above that proven bound in 5 runs" in cli(f"{SMALL} --policy {CHORES}:idle").words


def test_every_format_holds_the_same_figure_and_keeps_names_as_text(cli, roster):
    name = roster("=a|<i>*b*[x].csv", WEEKDAYS)
    outputs = "--out c.json --out c.csv --out c.md --out c.html"
    ran = cli(f"compare --days 7 --episodes 3 {outputs} --roster", name)
    stored = json.loads(Path("c.json").read_text())["results"][0]
    mean = stored["kpis"]["undercoverage_pct"]["mean"]
    (row,) = csv.DictReader(Path("c.csv").read_text().splitlines())
    markdown, html = Path("c.md").read_text(), Path("c.html").read_text()
    assert float(row["undercoverage_pct"]) == mean
    assert all(f"{mean:.2f}" in text for text in (ran.out, markdown, html))
    assert (stored["roster"], row["roster"]) == (name, f"'{name}")
    assert r"| =a\|\<i\>\*b\*\[x\].csv | fifo |" in markdown
    assert "=a|&lt;i&gt;*b*[x].csv" in html
    assert name not in html
    assert name in ran.out


def test_many_entries_fit_80_columns_with_no_figure_cut(cli):
    policies = f"--policy fifo --policy random --policy {CHORES}:first_option"
    ran = cli(f"{SMALL} --planner always {policies}")
    assert max(map(len, ran.out.splitlines())) <= 80
    trips = [line for line in ran.out.splitlines() if line.startswith("Trips  ")]
    assert sum(line.count("±") for line in trips) == 6
    assert "…" not in ran.out


def test_replays_are_of_the_best_and_the_worst_episode(cli):
    counts = cli(f"{SMALL} --policy random --replays seen --json").json["results"][0]["by_episode"]
    shares = [
        100 * lost / of for lost, of in zip(counts["uncovered"], counts["trips"], strict=True)
    ]
    assert min(shares) < max(shares)
    for end, share in (("best", min(shares)), ("worst", max(shares))):
        lines = gzip.decompress(Path(f"seen/1-staggered-random-{end}.jsonl.gz").read_bytes())
        assert json.loads(lines.splitlines()[-1])["kpis"]["undercoverage_pct"] == share


def test_a_policy_that_prints_does_not_spoil_the_json(cli):
    ran = cli(f"{SMALL} --policy {CHORES}:chatty --json")
    assert ran.json["results"][0]["kpis"]["undercoverage_pct"]["mean"] == 100
    assert "thinking" in ran.err


def test_a_district_file_names_the_planner_and_the_policy(cli):
    Path("d.toml").write_text('days = 3\nplanner = "always"\npolicy = "random"\n')
    found = cli("compare --district d.toml --episodes 2 --json").json
    assert found["baseline"] == {"roster": "always", "policy": "random"}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--out c.pdf", "End it in .json"),
        ("--out trips.csv/c.json", "Cannot write"),
        ("--replays trips.csv", "Cannot write"),
        ("--policy fifo --policy fifo", "fifo is given twice"),
        ("--episodes 0", "from 1 to 100,000"),
        ("--tolerance -1", "from 0 to 100"),
        ("--plan-days 14", "divides the trips of --trips"),
        ("--trips trips.csv --plan-days 10", "whole weeks"),
        ("--trips trips.csv --days 7", "too few to plan on"),
        ("--trips trips.csv --days 60", "nothing to score"),
        ("--trips trips.csv --start 2025-12-01 --plan-days 7", "nothing to plan on"),
        ("--replan", "belongs to --check"),
    ],
)
def test_bad_input_is_refused(cli, timetable, options, words):
    timetable(range(20))
    ran = cli(f"compare --planner staggered {options}")
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.err
