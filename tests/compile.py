"""Compiles the kernels in two processes, so that no two tests compile the same one side by side.

python -m tests.compile
"""

from pathlib import Path

import gymnasium

import cwenv
import solvers
from solvers.evaluation.pool import run_tasks


def _policy(name):
    solvers.load_policy(name).prepare()


def _board(practice):
    district = cwenv.load_district(days=2, practice=practice)
    roster = solvers.roster_for(district, "staggered").roster
    board = cwenv.Board(district, roster, district.draw_trips(0))
    decision = board.decision()
    return board.bar(0, -1), board.kpis(), decision.fifo, decision.mask, decision.observation


def _environment(name):
    env = gymnasium.make(name, days=2).unwrapped
    env.reset(seed=0)
    env.step(0)
    if hasattr(env, "redraw_future"):
        env.redraw_future()
    envs = gymnasium.make_vec(name, 2, days=2)
    envs.reset(seed=0)
    envs.step([0, 0])


# The wheel's check compiles the Board and `learned` meanwhile, so what needs them comes last.
PARTS = [
    (_policy, "mip"),
    (_policy, Path(__file__).parent / "data" / "released" / "dispatch.npz"),
    (_board, True),
    (_environment, "cwenv/Dispatch-v1"),
    (_environment, "cwenv/Dispatch-v0"),
    (_policy, "learned"),
]


def _run(part):
    function, argument = part
    function(argument)


if __name__ == "__main__":
    list(run_tasks(_run, PARTS, jobs=2))
