"""The `learned` planner, and rosters from any file of planner weights."""

from solvers.planners.learned.reading import plan

__all__ = ["plan"]
