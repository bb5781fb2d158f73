"""Helpers for the environments' tests."""

import gymnasium
import numpy as np

import cwenv

V0 = "cwenv/Dispatch-v0"
V1 = "cwenv/Dispatch-v1"
DECISION = cwenv.V1_FIELDS["decision"]


def v1(**keywords):
    return gymnasium.make(V1, **keywords).unwrapped


def same(ours, theirs):
    if isinstance(theirs, dict):
        assert ours.keys() == theirs.keys()
        for key in theirs:
            same(ours[key], theirs[key])
    elif isinstance(theirs, tuple | list) or getattr(theirs, "dtype", None) == np.dtype(object):
        for one, other in zip(ours, theirs, strict=True):
            same(one, other)
    else:
        assert np.array_equal(ours, theirs), (ours, theirs)


def fifo(seen, mask=None):
    """FIFO's action, from a flat observation of v1 alone."""
    returning = seen[DECISION.index("returning")]
    if seen[DECISION.index("fifo_acts")]:
        return cwenv.HOLD if returning else cwenv.FIRST_ENGINEER
    return cwenv.VAN if returning else cwenv.EXTRA_BOARD


def play_on(env, seen, steps=10**9):
    """Under FIFO, to the end or for some steps. Gives what each step gave."""
    taken = []
    while len(taken) < steps and not (taken and taken[-1][2]):
        taken.append(env.step(fifo(seen)))
        seen = taken[-1][0]
    return taken
