"""Planners, dispatch policies, and fair ways to compare them.

The names in `__all__` are the public interface. Each loads on first use.
"""

from typing import TYPE_CHECKING

from cwenv.lazy import loader

if TYPE_CHECKING:
    from solvers.dispatchers.registry import POLICIES, load_policy
    from solvers.episodes import Episode, run_episode
    from solvers.experiments.comparison.gate import check_baselines
    from solvers.experiments.comparison.results import Comparison
    from solvers.experiments.comparison.running import compare
    from solvers.experiments.comparison.writing import write_comparison
    from solvers.experiments.sizing.results import Sizing
    from solvers.experiments.sizing.search import size_crew
    from solvers.learning.export import export_episodes
    from solvers.learning.sb3 import SavedModel, make_sb3_env
    from solvers.learning.training import Training, train
    from solvers.planners.registry import PLANNERS, plan_roster, roster_for
    from solvers.planners.request import Plan
    from solvers.warmup import warm_up

_MODULES = {
    "dispatchers.registry": "POLICIES load_policy",
    "episodes": "Episode run_episode",
    "experiments.comparison.gate": "check_baselines",
    "experiments.comparison.results": "Comparison",
    "experiments.comparison.running": "compare",
    "experiments.comparison.writing": "write_comparison",
    "experiments.sizing.results": "Sizing",
    "experiments.sizing.search": "size_crew",
    "learning.export": "export_episodes",
    "learning.sb3": "SavedModel make_sb3_env",
    "learning.training": "Training train",
    "planners.registry": "PLANNERS plan_roster roster_for",
    "planners.request": "Plan",
    "warmup": "warm_up",
}

__all__ = [
    "PLANNERS",
    "POLICIES",
    "Comparison",
    "Episode",
    "Plan",
    "SavedModel",
    "Sizing",
    "Training",
    "check_baselines",
    "compare",
    "export_episodes",
    "load_policy",
    "make_sb3_env",
    "plan_roster",
    "roster_for",
    "run_episode",
    "size_crew",
    "train",
    "warm_up",
    "write_comparison",
]

__getattr__ = loader(globals(), _MODULES)
