"""Planners, dispatch policies, and fair ways to compare them.

The names in `__all__` are the public interface. Each loads on first use.
"""

from typing import TYPE_CHECKING

from cwenv.lazy import loader

if TYPE_CHECKING:
    from solvers.dispatchers.registry import POLICIES, load_policy
    from solvers.episodes import Episode, run_episode
    from solvers.planners.registry import PLANNERS, plan_roster, roster_for
    from solvers.planners.request import Plan
    from solvers.warmup import warm_up

_MODULES = {
    "dispatchers.registry": "POLICIES load_policy",
    "episodes": "Episode run_episode",
    "planners.registry": "PLANNERS plan_roster roster_for",
    "planners.request": "Plan",
    "warmup": "warm_up",
}

__all__ = [
    "PLANNERS",
    "POLICIES",
    "Episode",
    "Plan",
    "load_policy",
    "plan_roster",
    "roster_for",
    "run_episode",
    "warm_up",
]

__getattr__ = loader(globals(), _MODULES)
