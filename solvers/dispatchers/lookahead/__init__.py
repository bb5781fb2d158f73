"""A rule of thumb: call whoever will be missed least."""

from solvers.dispatchers.lookahead.policy import POLICY, Lookahead

__all__ = ["POLICY", "Lookahead"]
