import json
from datetime import date, timedelta
from pathlib import Path

import gymnasium
import pytest

import cwenv
from cwtui.cli.main import main

KPIS = """undercoverage_pct trips covered uncovered working_engineers engineers
engineers_with_48h_rest trips_per_engineer_week driving_hours_per_engineer_week
working_hours_per_engineer_week home_trip_pct delayed_trips_per_week delay_hours_per_delayed_trip
delay_hours_per_trip van_rides held_away_hours on_call_hours_per_engineer_week
days_off_kept_pct start_shift_hours vans_out reliefs cancelled absent_days cost
extra_jobs_pct unfilled unfilled_pct extra_wait_hours extra_engineers extra_reliefs run_arounds
night_starts_pct pay"""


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
        ("--duties log.pdf", "End the name in .csv"),
        ("--max-delay 1.5", "whole number"),
        ("--policy mine.py", "as mine:my_policy"),
        ("--duties .", "it is a folder"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(cli, line, words):
    ran = cli(f"run {line}")
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.words


@pytest.mark.parametrize("line", ["run", "plan --effort 0", "export --out x.npz", "compare"])
def test_a_fault_in_a_users_policy_is_bad_input_everywhere(cli, line):
    Path("faulty.py").write_text("def rule(decision):\n    return 1 / 0\n")
    ran = cli(f"{line} --policy faulty:rule")
    assert ran.status == 2
    assert "line 2): ZeroDivisionError" in ran.words


@pytest.mark.parametrize("line", ["export --policy", "train windows --policy", "export --planner"])
def test_no_output_overwrites_weights_that_are_in_use(cli, line):
    Path("w.npz").write_bytes(b"weights")
    assert "already an input" in cli(f"{line} w.npz --out w.npz").words


def test_a_district_files_date_order_reaches_its_roster(cli):
    header = "engineer,home,first_day,window_start,window_hours,days"
    Path("r.csv").write_text(f"{header}\nAnn,A,05/01/2026,07:00,12,WWWWWOO\n")
    Path("d.toml").write_text('roster = "r.csv"\ndate_order = "dmy"\n')
    assert cli("run --district d.toml --json").json["covered"] > 0
    for env in (
        gymnasium.make("cwenv/Dispatch-v0", district="d.toml"),
        gymnasium.make("cwenv/Dispatch-v0", roster="r.csv", date_order="dmy"),
    ):
        assert env.unwrapped.roster[0].first_day == date(2026, 1, 5)
    gymnasium.make("cwenv/Windows-v0", after="r.csv", date_order="dmy").reset()


def test_weights_are_not_called_held_out_on_real_trips(cli):
    weights = Path(__file__).parents[1] / "data" / "formats" / "windows-weights-v1.npz"
    cwenv.write_trips("t.csv", cwenv.load_district().draw_trips(0))
    line = "compare --json --episodes 1 --planner staggered --planner"
    for trips, known in (("", False), ("--trips t.csv", None)):
        results = cli(line, weights, *trips.split()).json["results"]
        assert [one["in_sample"] for one in results] == [False, known]


def test_a_roster_over_one_total_cap_gets_a_warning(cli):
    cli("plan --planner staggered --out roster.csv --episodes 1")
    assert (
        "a cap of 17 engineers in all): E18" in cli("run --roster roster.csv --engineers 17").words
    )


def test_plan_after_names_who_joins_and_leaves_and_lets_no_windows_meet(cli):
    header = "engineer,home,first_day,window_start,window_hours,days"
    rows = [
        f"{name},A,2025-12-22,{opens},12,{'O' * 13}W"
        for name, opens in (("Ann", "01:00"), ("Bo", "07:00"), ("Cy", "07:00"))
    ]
    Path("old.csv").write_text("\n".join([header, *rows]))
    words = cli(
        "plan --after old.csv --planner always --engineers 2,1 --episodes 1 --out new.csv"
    ).words
    assert "Left off the new roster: Cy." in words
    assert "New on the roster: E1." in words
    # Ann's last window runs from 01:00 to 13:00 on 5 January, into the new roster's first day.
    ann = next(one for one in cwenv.read_roster("new.csv") if one.name == "Ann")
    day = ann.first_day + timedelta(ann.days.index("W") + (ann.window_start < 7 * 60))
    assert (day, ann.window_start) >= (date(2026, 1, 5), 13 * 60)


def test_days_past_the_end_of_the_trips_get_a_warning(cli):
    cwenv.write_trips("t.csv", cwenv.load_district().draw_trips(0))
    assert "last 62 days have no trips" in cli("run --trips t.csv --days 90 --planner always").words
    assert "warning" not in cli("run --trips t.csv --days 30 --planner always").words


def test_an_options_fault_is_not_blamed_on_the_district_file(cli):
    Path("d.toml").write_text("engineers = [3, 3]\n")
    assert cli("run --district d.toml --engineers 1,2,3").words.startswith("error: engineers has 3")


def test_a_study_follows_its_district_file(cli):
    Path("d.toml").write_text(
        "json = true\nseed = 5\nwindow = 10\nmax-delay = 1\nvan-home = true\nbeta = 1\n"
        'planner = "direct"\n'
    )
    found = cli("study --district d.toml --instances 1 --episodes 1").json
    assert found["cases"] == 1
    assert "seed=5" in found["settings"]["d.toml"]


def test_a_month_runs_on_from_the_last_with_a_replay_that_opens(cli, capsys):
    cli("plan --planner staggered --days 7 --out roster.csv --episodes 1")
    cli("run --roster roster.csv --days 7 --duties first.csv")
    later = "--roster roster.csv --start 2026-01-12 --days 7 --seed 1 --log first.csv"
    kpis = cli(f"run {later} --json").json
    cli(f"run {later} --replay second.jsonl --duties both.csv")
    assert main(["replay", "second.jsonl", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["covered"] == kpis["covered"]
    assert set(cwenv.read_duties("first.csv")) < set(cwenv.read_duties("both.csv"))
    assert main(["audit", "both.csv", "--roster", "roster.csv", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["breaches"] == []


def test_run_and_audit_both_say_when_an_absence_falls_on_the_next_date(cli, capsys):
    cli("plan --planner staggered --days 7 --out roster.csv --episodes 1")
    early = next(one for one in cwenv.read_roster("roster.csv") if one.window_start < 7 * 60)
    Path("absent.csv").write_text(
        f"engineer,first_day,last_day,kind\n{early.name},2026-01-07,2026-01-07,sick\n"
    )
    given = "--roster roster.csv --absences absent.csv --disruption recorded"
    assert "opens on 2026-01-08" in cli(f"run {given} --days 7 --duties log.csv").err
    assert main(f"audit log.csv {given}".split()) == 0
    assert "opens on 2026-01-08" in capsys.readouterr().err
