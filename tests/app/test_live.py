"""Episodes that a worker runs, and that the user dispatches."""

import json
from pathlib import Path

from cwenv import load_district, read_roster
from cwtui.cli.main import main
from cwtui.feeds.game import Game
from cwtui.feeds.live import Live
from cwtui.feeds.messages import Job
from tests.app.replays import records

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
    user.press("backspace", "7", "enter")
    user.wait_for("three-city · staggered · random · seed 7")
    user.wait_until(lambda: "dispatching" not in user.text)
    (tmp_path / "saved.jsonl").touch()
    assert "exists. Press enter again" in user.answer("s", "saved.jsonl")
    user.press("enter")
    user.wait_for("Saved saved.jsonl.")
    flags = "--district three-city --days 4 --planner staggered --policy random --seed 7"
    main(["run", *flags.split(), "--replay", "run.jsonl"])
    assert records(tmp_path / "saved.jsonl") == records(tmp_path / "run.jsonl")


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


def test_dispatching_the_papers_example(start, tmp_path):
    """FIFO covers all six trips. Giving T5 to the extra board leaves one uncovered."""
    user = start(Game(example("fifo")))
    user.wait_for("Who drives T5 B → A?")
    assert "▸● E4 on call 3h49" in user.row("▸")
    user.press("enter")
    user.wait_for("E4 has arrived in A.")
    user.press("down")
    assert "Hold" in user.row("▸")
    user.press("h")
    user.wait_until(lambda: "Van home now fifo" in user.row("▸"))
    assert "This is the past." in user.press("home")
    assert "E4 has arrived in A." in user.press("enter")
    user.press("b")
    user.wait_for("Who drives T5")
    user.click("The extra board")
    user.wait_for("Who drives T4")
    assert "You left 1 of 1 trips uncovered" in user.press("c")
    user.press("escape", "A")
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
