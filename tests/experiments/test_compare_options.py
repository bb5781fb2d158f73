"""`compare` under cycles, prices, records and suites, and what it leads with."""

import csv
import json
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pytest

from cwenv import Lane, load_district
from cwenv.model.disruption import Absence
from cwenv.model.trips import Actuals, Trips
from solvers import check_baselines, compare, plan_roster, run_episode, write_comparison
from solvers.experiments.comparison import batches
from solvers.reports.settings import setting

SAMPLES = Path(__file__).parents[1] / "data" / "formats"
DAILY = ("Ann", "A", "07:00", "WWWWWOO")
MONDAYS = ("Bob", "A", "07:00", "WOOOOOO")


@pytest.mark.filterwarnings("ignore:.*outside the horizon")
@pytest.mark.parametrize("cycle", ["5-2", "6-3", "11-4"])
def test_a_cycle_is_already_running_when_the_scored_days_begin(tmp_path, timetable, cycle):
    options = {"trips": tmp_path / timetable(range(28)), "cycle": cycle, "engineers": (3, 1)}
    (crew,) = compare(load_district(**options), ["staggered"]).crews
    later = plan_roster(load_district(**options, start="2026-01-19"), "staggered").roster
    assert crew.roster == later
    length = sum(map(int, cycle.split("-")))
    assert {(date(2026, 1, 19) - one.first_day).days for one in crew.roster} == {length}


@pytest.mark.parametrize("plan_days", [7, 14])
def test_the_scored_days_teach_the_planner_nothing(tmp_path, timetable, plan_days):
    """Two records that agree until the scored days, on which one has late trains and sickness."""
    plan = load_district(trips=tmp_path / timetable(range(28))).trips

    def planned(late, absences):
        shift = [10] * plan_days + [late] * (28 - plan_days)
        known = plan.departure - 600
        actuals = Actuals(plan.departure + shift, plan.arrival + shift, [0] * 28, known)
        columns = (plan.origin, plan.destination, plan.departure, plan.arrival)
        district = load_district(
            trips=Trips(plan.cities, *columns, actuals=actuals),
            disruption="recorded",
            absences=[Absence("E1", date(2026, 1, 6), date(2026, 1, 6), "sick"), *absences],
            cycle="5-2",
            engineers=(2, 0),
        )
        return compare(district, ["robust"], plan_days=plan_days, effort=0.001)

    sick = [Absence(name, date(2026, 1, 20), date(2026, 1, 30), "sick") for name in ("E1", "E2")]
    calm = planned(10, [])
    rough = planned(700, sick)
    learned = rough.design.seen.drawn_disruption
    assert learned == calm.design.seen.drawn_disruption
    assert set(learned.departure_minutes) == {10}
    assert learned.sickness == pytest.approx(1 / (2 * plan_days))
    assert rough.crews == calm.crews
    assert rough.baseline.kpi().mean > calm.baseline.kpi().mean


@pytest.mark.parametrize(
    ("options", "best", "headline"),
    [
        ("", "ann.csv", "Best: ann.csv + fifo, at 28.57% of trips uncovered."),
        # Ten vans and four misses cost 120, and two vans and twelve misses 80.
        ("--cost van=10", "bob.csv", "Cheapest: bob.csv + fifo, at a cost of 80.00 a run"),
        ("--cost van=10 --rank-by coverage", "ann.csv", "Best: ann.csv + fifo"),
        ("--rank-by cost", "ann.csv", "Cheapest: ann.csv + fifo, at a cost of 20.20 a run"),
    ],
)
def test_the_answer_comes_first_and_prices_decide_it(
    cli, timetable, roster, options, best, headline
):
    rosters = f"--roster {roster('ann.csv', DAILY)} --roster {roster('bob.csv', MONDAYS)}"
    ran = cli(f"compare --trips {timetable(range(14))} {rosters} {options} --out c.json --out c.md")
    assert ran.words.startswith(headline)
    assert headline in Path("c.md").read_text().splitlines()[2]
    results = json.loads(Path("c.json").read_text())["results"]
    assert [one["roster"] for one in results if one["rank"] == 1] == [best]


def test_a_check_under_every_option_finds_no_breach(tmp_path):
    district = load_district("hub", practice=True, days=7, costs={"van": 1}, rules="statute")
    found = compare(district, ["staggered"], episodes=5)
    assert found.baseline.kpi("vans_out").mean > 0 < found.baseline.kpi("reliefs").mean
    write_comparison(tmp_path / "c.json", found)
    assert check_baselines(tmp_path / "c.json").passed


def test_the_workbook_opens_on_the_answer_and_keeps_the_table_that_scripts_read(
    cli, timetable, roster
):
    cli(
        f"compare --out c.xlsx --out c.csv --trips {timetable(range(14))} --roster",
        roster("=r.csv", DAILY),
    )
    book = openpyxl.load_workbook("c.xlsx")
    header = next(csv.reader(Path("c.csv").read_text().splitlines()))
    assert list(next(book.worksheets[0].values)) == header
    assert (header[5], header[56], header[70]) == (
        "undercoverage_pct",
        "driving_hours_gini",
        "illegal_actions",
    )
    rows = list(book.active.values)
    place = next(number for number, row in enumerate(rows) if row[0] == "Roster")
    shown = dict(zip(rows[place], rows[place + 1], strict=True))
    assert shown["Uncovered, %"] == pytest.approx(100 * 4 / 14)
    assert (shown["Roster"], shown["Van rides"], shown["Days off kept, %"]) == ("=r.csv", 10, 100)
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    settings = dict(book["Settings"].values)
    assert (settings["start"], settings["days"]) == (datetime(2026, 1, 5), 14)
    assert settings["van_hours"] == "3"


def test_a_suite_gives_each_district_and_their_mean(cli):
    outputs = "--out s.json --out s.csv --out s.md --out s.html --out s.xlsx"
    ran = cli(f"compare --suite test --days 3 --episodes 2 --policy random --policy fifo {outputs}")
    found = json.loads(Path("s.json").read_text())
    shares = [one["kpis"]["fifo"]["undercoverage_pct"]["mean"] for one in found["districts"]]
    whole = sum(shares) / len(shares)
    assert found["kpis"]["fifo"]["undercoverage_pct"]["mean"] == pytest.approx(whole)
    for text in (ran.out, Path("s.md").read_text(), Path("s.html").read_text()):
        assert f"{whole:.2f}" in text
    rows = list(csv.DictReader(Path("s.csv").read_text().splitlines()))
    assert len(rows) == 2 * (len(shares) + 1)
    last = rows[-1]
    assert float(last["cost_high"]) == found["kpis"][last["policy"]]["cost"]["high"]
    assert found.keys() == json.loads((SAMPLES / "suite-v1.json").read_text()).keys()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--suite tests", "Did you mean 'test'"),
        ("--suite test --district hub", "Leave out --district"),
        ("--suite test --engineers 9,9", "Leave out --engineers"),
        ("--suite test --planner always --planner robust", "takes one --planner"),
    ],
)
def test_a_suite_refuses_what_it_cannot_honour(cli, options, words):
    ran = cli(f"compare {options}")
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.words


@pytest.mark.parametrize(
    "options",
    [
        "--max-delay 1 --van-hours 1.75,3.25 --van-home --rules statute --no-whole-days-off",
        "--practice --no-keep-days-off --cost van=1.5 --cost relief=1200 --engineers 3,4,5",
        "--cycle 11-4 --window 10.5 --beta 1.4",
    ],
)
def test_the_options_that_a_report_states_give_the_same_run(cli, options):
    line = "run --district three-city --days 5 --planner staggered"
    first = cli(f"{line} {options}").words
    stated = first.partition("Options: ")[2].partition(" --planner")[0]
    assert cli(f"{line} {stated} --json").json == cli(f"{line} {options} --json").json
    assert set(options.split()) - set(stated.split()) <= {"--practice"}


def test_the_statement_of_a_large_network_stays_short():
    links = [(f"S{n}", f"S{n + 1}") for n in range(80)] + [("S0", "S40")]
    lanes = [Lane("S0", "S1", trips_per_week=21, mean_hours=5)]
    vans = [1 + n / 40 for n in range(81)]
    words = setting(load_district(links=links, lanes=lanes, van_hours=vans))
    assert "81 cities and 81 links" in words
    assert "--van-hours (81 values from 1 to 3)" in words
    assert len(words) < 200


def test_with_prices_hindsight_bounds_the_cost_and_a_check_holds_policies_to_it(
    cli, timetable, roster, monkeypatch
):
    """A van home costs 10 and a miss 5, so the cheapest way with three trains is to take none."""
    line = f"compare --trips {timetable(range(3))} --roster {roster('r.csv', DAILY)} --cost van=10"
    ran = cli(f"{line} --policy fifo --policy hindsight --out c.json")
    assert "no dispatch of r.csv can cost under 15.00 a run" in ran.words
    fifo, best = json.loads(Path("c.json").read_text())["results"]
    assert (fifo["by_episode"]["cost"], fifo["cost_bound"]) == ([30], None)
    assert (best["cost_bound"]["mean"], best["episodes_above_bound"]) == (15, 0)
    assert cli("compare --check c.json").status == 0

    def overclaiming(*given, **options):
        return replace(run_episode(*given, **options), cost_bound=20)

    monkeypatch.setattr(batches, "run_episode", overclaiming)
    ran = cli("compare --check c.json")
    assert "Failed: r.csv + hindsight. It beats the proven bound in 1 episode" in ran.words
    assert "Failed: r.csv + fifo" not in ran.words


def test_a_roster_with_no_days_off_is_not_said_to_keep_them(cli, timetable, roster):
    never_off = roster("all.csv", ("Cy", "A", "07:00", "W"))
    rosters = f"--roster {never_off} --roster {roster('ann.csv', DAILY)}"
    words = cli(f"compare --trips {timetable(range(7))} {rosters}").words
    assert "For the engineers: no days off," in words
    assert "The best with days off is ann.csv + fifo, at 28.57% of trips uncovered." in words
    assert words.count("none given") == 1


def test_only_what_the_planners_learned_from_the_records_is_told(cli):
    rows = ["origin,destination,departure,arrival,actual_departure"]
    for day in range(5, 19):
        late = 10 if day < 12 else 50
        rows.append(f"A,B,2026-01-{day:02} 12:00,2026-01-{day:02} 16:00,2026-01-{day:02} 12:{late}")
    Path("t.csv").write_text("\n".join(rows))
    words = cli("compare --trips t.csv --disruption recorded --planner staggered").words
    assert words.count("Learned from the records") == 1
    assert "+10, +10, +10, +10, +10, +10 min" in words
