"""Policies that users write."""

from pathlib import Path

import pytest

import cwenv
import solvers
from tests.railroad import at, board

OWN = """
import cwenv

class Thrifty(cwenv.Policy):
    def start(self, briefing):
        dear = briefing.board.van_price > briefing.board.uncovered_price
        return lambda decision: cwenv.EXTRA_BOARD if dear else decision.fifo

class Broken(cwenv.Policy):
    def start(self, briefing):
        return briefing.trips

thrifty = Thrifty()
"""


def run(start, policy):
    return solvers.run_episode(start.district, start.roster, start.trips, policy)


@pytest.mark.parametrize(
    ("van_out", "kinds"), [(False, ["dispatch"]), (True, ["position", "dispatch"])]
)
def test_a_position_comes_only_with_the_van_out(van_out, kinds):
    met = []

    def wait(decision):
        met.append(decision.kind)
        return cwenv.WAIT

    assert run(board(("BA", at(1, "18:00"), 300), van_out=van_out), wait).illegal_actions == 0
    assert met == kinds


def test_an_illegal_answer_to_a_position_is_a_wait():
    def hold(decision):
        return cwenv.HOLD if decision.kind == "position" else decision.fifo

    episode = run(board(("BA", at(1, "18:00"), 300), van_out=True), hold)
    assert (episode.illegal_actions, episode.kpis["vans_out"]) == (1, 0)


@pytest.mark.parametrize("name", ["Thrifty", "thrifty"])
def test_a_policy_is_briefed_on_the_prices(cli, name):
    Path("briefed.py").write_text(OWN)
    line = f"run --json --days 3 --planner staggered --policy briefed:{name} --cost van="
    assert cli(line + "9").json["covered"] == 0
    assert cli(line + "1").json["covered"] > 0


def test_a_fault_at_the_briefing_names_its_line(cli):
    Path("briefed.py").write_text(OWN)
    ran = cli("run --days 3 --planner staggered --policy briefed:Broken")
    assert ran.status == 2
    assert "briefed.py, line 11): AttributeError" in ran.words
