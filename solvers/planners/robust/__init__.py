"""The `robust` planner: a roster for the demand, not for one set of trips."""

from solvers.planners.robust.search import plan

__all__ = ["plan"]
