"""Episodes that a worker runs, and that the user dispatches."""

import json
import re
from dataclasses import replace
from datetime import date
from pathlib import Path

import numba
import pytest

from cwenv import Engineer, Roster, load_district, read_roster
from cwtui.app.feeds import worker
from cwtui.app.feeds.game import Game
from cwtui.app.feeds.live import Live
from cwtui.app.feeds.messages import Job
from cwtui.cli.main import main
from solvers.evaluation.warmup import on_compiling, warm_up
from tests.app.replays import FIFO, records

PAPER = Path(__file__).parents[1] / "data/example"


def example(policy):
    district = load_district(trips=PAPER / "trips.csv", start="2026-01-05", days=3)
    return Job(district, policy=policy, roster=read_roster(PAPER / "roster.csv"))


def test_a_new_episode_is_the_one_that_run_gives_and_can_be_saved(start, tmp_path, capsys):
    user = start(Live(Job(planner="always", options={"days": 4})))
    user.wait_for("two-city · always · fifo · seed 0")
    user.press("e", "right", "down")
    user.click("staggered")
    user.press("down", "right", "down", "x")
    assert "The seed must be a whole number" in user.press("enter")
    user.press("backspace", "7", "down", "right", "down", "6")
    assert "--cycle: days on and days off" in user.text and "Days 4" in user.row("Days ")
    assert "cycle" in user.press("enter") and user.app.coming is None
    user.press("-", "3", "down", "down", "left", "down", "down")
    user.paste("van=1, relief=2")
    user.write("enter", "enter")
    user.wait_for("three-city · staggered · random · seed 7")
    user.wait_until(lambda: "dispatching" not in user.text)
    (tmp_path / "saved.jsonl").touch()
    assert "exists. Press enter again" in user.answer("s", "saved.jsonl")
    user.press("enter")
    user.wait_for("Saved saved.jsonl.")
    flags = "--district three-city --days 4 --planner staggered --policy random --seed 7"
    flags += " --practice --cycle 6-3 --no-van-out --cost van=1 --cost relief=2"
    main(["run", *flags.split(), "--replay", "run.jsonl"])
    assert records(tmp_path / "saved.jsonl") == records(tmp_path / "run.jsonl")


def test_the_last_choices_outlast_an_opened_replay(start):
    user = start(Live(Job(planner="always", options={"days": 2})))
    user.wait_for("two-city · always · fifo")
    user.press("e", "down", "down", "right", "down", "7", "enter")
    user.wait_for("two-city · always · random · seed 7")
    user.answer("o", str(FIFO))
    user.wait_for("three-city · staggered · fifo")
    text = user.press("e")
    assert all(f"[{name}]" in text for name in ("two-city", "always", "random"))
    assert "Seed 7" in user.row("Seed")


@pytest.mark.parametrize(
    ("source", "offered"),
    [(["--roster", str(PAPER / "roster.csv")], "yours"), (["--planner", "always"], "always")],
)
def test_another_policy_can_be_tried_on_a_watched_run(start, monkeypatch, source, offered):
    opened = []
    with monkeypatch.context() as patch:
        patch.setattr("cwtui.cli.run.has_terminal", lambda: True)
        patch.setattr("cwtui.app.application.CallWindow.show", lambda app: opened.append(app))
        assert main(["run", "--trips", str(PAPER / "trips.csv"), *source, "--watch"]) == 0
    watched = opened[0].feed
    user = start(watched, job=opened[0]._first_job)
    text = user.press("e")
    assert "[trips]" in text and f"[{offered}]" in text
    user.press("down", "down", "right", "enter")
    user.wait_for("random · seed 0")
    about = watched.header["about"] | {"policy": "random"}
    assert user.app.feed.header == watched.header | {"about": about}


@pytest.mark.parametrize(
    ("district", "options", "efforts"),
    [("two-city", {}, []), ("three-city", {}, []), ("two-city", {"days": 3}, [0.05])],
)
def test_the_app_plans_briefly_unless_a_roster_is_shipped(monkeypatch, district, options, efforts):
    from solvers.planners import registry

    asked, plan_roster = [], registry.plan_roster

    def plan(district, _planner, effort=1, **_):
        asked.append(effort)
        return plan_roster(district, "staggered")

    monkeypatch.setattr(registry, "plan_roster", plan)
    worker._settle(Job(district, options=options), lambda *_: None)
    assert asked == efforts
    main(["--district", district, *(f"--{key}={value}" for key, value in options.items())])
    assert asked[len(efforts) :] == [1] * len(efforts)  # with no terminal, it is `run`


def test_the_app_answers_while_a_policy_hangs_and_tells_of_its_failure(start, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import os, time\n"
        "def decide(decision):\n"
        "    print('noise', flush=True)\n"
        "    while not os.path.exists('go'):\n"
        "        time.sleep(0.05)\n"
        "    raise ValueError('[/] broke')\n"
    )
    user = start(Live(example("mine:decide")))
    user.wait_for("dispatching with mine:decide")
    assert "Duties of E1" in user.press("2")
    assert "Your roster is for trips" in user.press("e", "right", "enter")
    user.press("escape")
    (tmp_path / "go").touch()
    user.wait_for("the solver stopped")
    assert "ValueError: [/] broke" in str(user.app.failure)


@pytest.mark.parametrize("name", ["E", "Engineer ", "A very long name "])
def test_at_80_columns_a_hint_leaves_the_delay_and_the_footer_has_every_game_key(start, name):
    job = example("lookahead")
    crew = [replace(one, name=f"{name}{n}") for n, one in enumerate(job.roster, 1)]
    game = Game(replace(job, roster=Roster(crew)))
    user = start(game)
    for question in ("Who drives T5", "has arrived in A."):
        user.wait_for(question)
        user.press("enter")
    user.wait_for("Who drives T4")
    user.press("h")
    user.wait_until(lambda: game.hint is not None and "asking" not in user.text)
    row = user.row("▸").split("│")[1].strip()
    assert row.partition(", delay 1 h ")[2] in ("lookahead", "hint", "h")
    assert "…" not in row or len(name) > 14
    assert "h Hint f Forecast b Undo A Finish c Score" in user.row("Choose")


def test_compiling_is_told_only_when_it_happens():
    warm_up(["fifo"])
    told = []
    on_compiling(told.append)
    try:
        warm_up(["fifo"])
        assert told == []
        numba.njit(lambda: 1)()
    finally:
        on_compiling(None)
    assert told == ["compiling, which later runs will skip", ""]


def test_a_position_offers_the_van_out(start, tmp_path):
    """PL050 has a train at 18:00, and only PL032 has an engineer."""
    (tmp_path / "trips.csv").write_text(
        "id,origin,destination,departure,arrival\n1,PL050,PL032,2026-01-05T18:00,2026-01-05T23:00\n"
    )
    district = load_district(trips="trips.csv", van_out=True)
    roster = Roster([Engineer("E1", "PL032", date(2026, 1, 5), 7 * 60, 12 * 60, "W")])
    user = start(Game(Job(district, roster=roster)))
    user.wait_for("Deadhead out for train 1,")
    assert user.clock == "Mon 5 Jan 12:00" and "nobody could drive it" in user.text
    assert "Send nobody" in user.row("▸")
    user.press("down")
    user.write("enter", "enter")
    user.wait_for("Who drives train 1, PL050 → PL032?")
    assert "in PL050 at 18:00" in user.row("▸")
    assert re.search(r"18:00 .*PL050 → PL032 +↗ E1", user.text), user.text
    user.press("enter")
    user.wait_for("You left 0 of 1 trips uncovered")


def test_dispatching_the_papers_example(start, tmp_path):
    """FIFO covers all six trips. Giving T5 to the extra board leaves one uncovered."""
    user = start(Game(example("fifo")))
    user.wait_for("Who drives T5, B → A?")
    assert "▸● E4 on call 3h49" in user.row("▸")
    user.press("enter")
    user.wait_for("E4 has arrived in A.")
    user.press("down")
    assert "Hold" in user.row("▸")
    user.press("h")
    user.wait_until(lambda: "Deadhead home now fifo" in user.row("▸"))
    assert "This is the past." in user.press("home")
    assert "E4 has arrived in A." in user.press("enter")
    user.press("b")
    user.wait_for("Who drives T5")
    user.click("The extra board")
    user.wait_for("Who drives T4")
    assert "You left 1 of 1 trips uncovered" in user.press("c")
    assert "Uncovered 1" in user.row(" Uncovered  ")
    user.write("enter", "enter", "c", "escape")
    user.press("A")
    user.wait_for("You left 1 of 6 trips uncovered, 1 more than FIFO, 1 more")
    user.wait_until(lambda: "Uncovered 1 0 0" in user.row(" Uncovered  "))
    user.press("escape")
    user.wait_for("6 Compare")
    user.press("6")
    assert "T5 B → A ✕ uncovered ✓ E4" in user.row(" T5 ")
    user.answer("s", "game.jsonl")
    header, first, *_, end = map(json.loads, (tmp_path / "game.jsonl").read_text().splitlines())
    assert (header["about"]["policy"], first["engineer"], end["kpis"]["covered"]) == (
        "you",
        None,
        5,
    )
