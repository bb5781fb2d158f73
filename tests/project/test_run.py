import json
from pathlib import Path

import pytest

KPIS = """undercoverage_pct trips covered uncovered working_engineers engineers
engineers_with_48h_rest trips_per_engineer_week driving_hours_per_engineer_week
working_hours_per_engineer_week home_trip_pct delayed_trips_per_week delay_hours_per_delayed_trip
delay_hours_per_trip van_rides held_away_hours on_call_hours_per_engineer_week"""


@pytest.mark.parametrize(
    ("planner", "in_sample"), [("robust", False), ("setcover", True), ("always", False)]
)
def test_json_is_the_kpis_and_whether_the_roster_saw_the_trips(cli, planner, in_sample):
    found = cli(f"run --json --planner {planner}").json
    assert found.pop("in_sample") is in_sample
    assert found.keys() == set(KPIS.split())


def test_a_roster_from_a_file_gives_the_same_episode_and_its_replay_ends_alike(cli):
    cli("plan --planner staggered --out roster.csv --episodes 1")
    planned = cli("run --json --seed 4 --planner staggered").json
    stored = cli("run --json --seed 4 --roster roster.csv --replay run.jsonl").json
    assert stored == planned | {"in_sample": None}
    ending = json.loads(Path("run.jsonl").read_text().splitlines()[-1])
    assert ending["kpis"] | {"in_sample": None} == stored


def test_hindsight_reports_its_bound(cli):
    found = cli("run --json --policy hindsight --days 7 --planner staggered").json
    assert found["uncovered_bound"] == found["uncovered"]


@pytest.mark.parametrize(
    "line",
    ["run", "export --out steps.npz --episodes 1", "compare --episodes 1", "plan --episodes 1"],
)
def test_what_a_users_policy_prints_stays_out_of_the_json(cli, line):
    name = f"chatty_{line.split()[0]}"
    Path(f"{name}.py").write_text(
        "print('loading')\ndef rule(decision):\n    print('hm')\n    return 0\n"
    )
    ran = cli(f"{line} --json --days 2 --planner staggered --policy {name}:rule")
    assert ran.json
    assert "loading" in ran.err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--max-delay 9", "from 0 to 8"),
        ("--window nan", "window must be"),
        ("--days 999999", "3,700"),
        ("--seed -1", "--seed must be"),
        ("--engineers 1,2,3", "a cap for each of A, B"),
        ("--district twocity", "Did you mean 'two-city'"),
        ("--roster missing.csv", "missing.csv"),
        ("--duties same.csv --replay same.csv", "already an input or an output"),
        ("--duties .", "it is a folder"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(cli, line, words):
    ran = cli(f"run {line}")
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.words
