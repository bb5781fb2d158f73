"""Policies that users write."""

import pytest

import cwenv
import solvers
from tests.railroad import at, board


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


def test_a_policy_object_can_be_named():
    start = board(("AB", at(1, "18:00"), 300))
    assert run(start, "solvers.dispatchers.random:POLICY").kpis["covered"] == 1
