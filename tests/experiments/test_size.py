import json
import math
from pathlib import Path

import pytest

from cwenv import load_district, read_roster
from cwenv.model.crew import Person
from solvers.experiments.sizing.bracket import next_cheaper, next_size
from solvers.experiments.sizing.search import size_crew

QUICK = "size --planner staggered --days 7 --episodes 30"
SAMPLES = Path(__file__).parents[1] / "data" / "formats"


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


@pytest.mark.parametrize("version", [1, 2])
def test_the_json_keeps_every_key_of_each_version(cli, version):
    def keys(found):
        curve = found["curves"][0]
        return {*found, *curve, *curve["points"][0], *found["coverage_pct"], *found["roster"][0]}

    sample = json.loads((SAMPLES / f"sizing-v{version}.json").read_text())
    found = cli(f"{QUICK} --target 50 --curve 12 --json").json
    assert keys(found) >= keys(sample)
    assert found["version"] > version or keys(found) == keys(sample)


@pytest.mark.parametrize("start", [1, 17, 400])
@pytest.mark.parametrize(
    ("cost", "cheapest"),
    [
        (lambda size: size + 400 / size, 20),
        (lambda size: size, 1),
        (lambda size: -size, 500),
        (lambda size: size + 400 / size if size >= 27 else math.inf, 27),
    ],
)
def test_the_search_closes_on_the_cheapest_in_few_tries(cost, cheapest, start):
    tried = {30: cost(30)}
    size = start
    while size:
        assert size not in tried
        tried[size] = cost(size)
        size = next_cheaper(tried, 500)
    assert min(tried, key=tried.get) == cheapest
    assert len(tried) <= 24


@pytest.mark.parametrize(
    ("price", "target", "size"), [(100, None, 2), (300, None, 1), (300, 95, 2)]
)
def test_the_cheapest_crew_for_a_daily_train(tmp_path, timetable, price, target, size):
    """A second engineer covers two more trains a week, which are worth 200."""
    costs = {"engineer_week": price, "uncovered": 100}
    district = load_district(trips=tmp_path / timetable(range(28)), costs=costs, cycle="5-2")
    sizing = size_crew(district, target, windows=[], max_engineers=3, effort=0.001, episodes=10)
    assert len(sizing.chosen.roster) == size
    missed = 8 if size == 1 else 0
    assert sizing.chosen.held_out_cost.mean == pytest.approx(4 * price * size + 100 * missed, 0.05)


def test_the_cheapest_crew_needs_no_target_and_its_reports_agree(cli):
    ran = cli(f"{QUICK} --cost engineer_week=2 --curve 12 --out s.json --out s.html")
    found = json.loads(Path("s.json").read_text())
    costs = {
        one["engineers"]: one["validation_cost"]["mean"] for one in found["curves"][0]["points"]
    }
    crew = found["engineers"]
    assert (found["goal"], found["target_pct"]) == ("cheapest", None)
    assert costs[crew - 1] > costs[crew] == min(costs.values()) < costs[crew + 1]
    for text in (ran.words, Path("s.html").read_text()):
        assert f"Cheapest with 12 h windows: {crew} engineers" in text
        assert "--cost engineer_week=2" in text


def test_under_disruption_a_crew_must_clear_the_target_by_more(cli):
    found = cli(f"{QUICK} --practice --target 90 --curve 12 --json").json
    interval = found["validation_coverage_pct"]
    margin = interval["mean"] - interval["low"]
    # Thirty new episodes are as uncertain as the thirty that were run.
    assert found["assured_coverage_pct"] == pytest.approx(interval["mean"] - margin * 2**0.5)
    assert found["assured_coverage_pct"] >= 90
    assert {len(row["days"]) for row in found["roster"]} == {7}
    assert found["kpis"]["absent_days"] > 0


def test_a_crew_list_is_kept_and_grown_or_cut_by_seniority():
    def names(crew, target):
        district = load_district(days=7, crew=crew)
        sizing = size_crew(district, target, windows=[], planner="staggered", episodes=10)
        return {engineer.name: engineer.home for engineer in sizing.chosen.roster}

    grown = names([Person("Ann", "A"), Person("Bo", "A")], 80)
    assert grown.items() >= {("Ann", "A"), ("Bo", "A"), ("New 1", "B"), ("New 2", "B")}
    cut = names([Person(f"P{n}", "AB"[n % 2], n) for n in range(30, 0, -1)], 50)
    for home in "AB":
        kept = sorted(int(name[1:]) for name in cut if cut[name] == home)
        assert 0 < len(kept) < 15
        assert kept == list(range(2 if home == "A" else 1, 31, 2))[: len(kept)]


def test_a_page_on_real_trips_has_no_markdown_in_it(cli, timetable):
    cli(f"{QUICK} --target 50 --curve 12 --out s.html --trips", timetable(range(7)))
    page = Path("s.html").read_text()
    assert "look-alikes" in page
    assert "`" not in page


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
