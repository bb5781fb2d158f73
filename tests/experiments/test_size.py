import json
import math
from pathlib import Path

import pytest

from cwenv import load_district, read_roster
from solvers.experiments.sizing.bracket import next_size
from solvers.experiments.sizing.search import size_crew

QUICK = "size --planner staggered --days 7 --episodes 30"


@pytest.mark.parametrize("start", [1, 17, 400])
@pytest.mark.parametrize(
    ("curve", "fewest"),
    [
        (lambda size: 100 - 100 * math.exp(-size / 6), 22),  # 6 ln(100 / 3) = 21.04
        (lambda size: min(100, size), 97),
        (lambda size: 100 * (size >= 333), 333),
        (lambda size: 100, 1),
        (lambda size: 96 - 50 / size, None),
    ],
)
def test_the_bracket_closes_on_the_fewest_in_few_tries(curve, fewest, start):
    tried, size = {}, start
    while size:
        assert size not in tried
        tried[size] = curve(size)
        size = next_size(tried, 97, 500)
    assert min((size for size in tried if tried[size] >= 97), default=None) == fewest
    assert len(tried) <= 24
    assert fewest or 500 in tried


def test_the_answer_passes_and_one_fewer_does_not(cli):
    ran = cli(f"{QUICK} --target 90% --curve 8 --out r.csv --out s.json --out s.html")
    found = json.loads(Path("s.json").read_text())
    crew, (_, own, _) = found["engineers"], found["curves"]
    assured = {one["engineers"]: one["validation_coverage_pct"]["low"] for one in own["points"]}
    assert assured[crew - 1] < 90 <= assured[crew]
    homes = [one.home for one in read_roster("r.csv")]
    assert found["by_home"] == {"A": homes.count("A"), "B": homes.count("B")}
    assert [curve["window"] for curve in found["curves"]] == [8, 12, None]
    short, usual, always = (curve["fewest"] for curve in found["curves"])
    assert short > usual == len(homes) > always
    for text in (ran.out, Path("s.html").read_text()):
        assert f"For 90% with 12 h windows: {crew} engineers" in text
        assert "round the clock" in text
    assert max(map(len, ran.out.splitlines())) <= 80


def test_the_reported_coverage_is_what_compare_finds_on_held_out_trips(cli):
    found = cli(f"{QUICK} --target 90 --curve 12 --out r.csv --json").json
    compared = cli("compare --roster r.csv --days 7 --episodes 30 --json").json["results"][0]
    uncovered = compared["kpis"]["undercoverage_pct"]
    assert found["coverage_pct"]["low"] == pytest.approx(100 - uncovered["high"])
    assert found["coverage_pct"] != found["validation_coverage_pct"]


def test_the_json_keeps_every_key_of_version_1(cli):
    def keys(found):
        curve = found["curves"][0]
        return {*found, *curve, *curve["points"][0], *found["coverage_pct"], *found["roster"][0]}

    sample = json.loads((Path(__file__).parents[1] / "data/formats/sizing-v1.json").read_text())
    assert keys(cli(f"{QUICK} --target 50 --curve 12 --json").json) >= keys(sample)


def test_a_daily_train_needs_two_engineers_at_its_origin(tmp_path, timetable):
    """One engineer has two days off a week, and covers five trains in seven."""
    district = load_district(trips=tmp_path / timetable(range(28)))
    sizing = size_crew(district, 95, windows=[], max_engineers=2, effort=0.001, episodes=10)
    assert [one.home for one in sizing.chosen.roster] == ["A", "A"]
    assert sizing.points(12)[0].held_out.mean == pytest.approx(100 * 5 / 7, abs=2)


def test_trains_too_long_to_drive_put_any_target_out_of_reach(cli, timetable):
    ran = cli(
        f"{QUICK} --target 50 --out r.csv --out s.html --trips", timetable(range(7), hours=13)
    )
    assert ran.status == 1
    assert "Out of reach" in ran.out
    assert "Not even round-the-clock call does" in ran.words
    assert "Out of reach" in Path("s.html").read_text()
    assert not Path("r.csv").exists()


def test_a_cap_can_put_only_the_windows_out_of_reach(cli):
    ran = cli(f"{QUICK} --target 90 --window 4 --curve 4 --max-engineers 14 --json")
    assert (ran.status, ran.json["reached"], ran.json["roster"]) == (1, False, None)
    windows, always = ran.json["curves"]
    assert (windows["points"][-1]["engineers"], windows["fewest"]) == (14, None)
    assert always["fewest"] <= 14


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--target 0.97", "in percent, must be from 1 to 100"),
        ("--target 101", "from 1 to 100"),
        ("--planner always", "beside any planner"),
        ("--curve 25", "from 1 to 24"),
        ("--max-engineers 5000", "from 1 to 2,000"),
        ("--out s.pdf", "End it in"),
    ],
)
def test_bad_input_is_refused(cli, options, words):
    ran = cli(f"{QUICK} {options}")
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.err
