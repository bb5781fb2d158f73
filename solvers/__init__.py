"""Planners, dispatch policies, and fair ways to compare them.

The names in `__all__` are the public interface. Each loads on first use.
"""

from typing import TYPE_CHECKING

from cwenv.support.lazy import loader

if TYPE_CHECKING:
    from solvers.desk.answer import Desk
    from solvers.desk.check import DeskCheck, check_desk
    from solvers.desk.forecast import forecast_desk
    from solvers.dispatchers.observing import ObservingPolicy
    from solvers.dispatchers.registry import POLICIES, load_policy
    from solvers.dispatchers.saved_model import SavedModel
    from solvers.evaluation.episodes import Episode, run_episode
    from solvers.evaluation.warmup import warm_up
    from solvers.experiments.benchmark.results import Benchmark, read_benchmark
    from solvers.experiments.benchmark.running import benchmark
    from solvers.experiments.comparison.check import check_baselines
    from solvers.experiments.comparison.results import Comparison
    from solvers.experiments.comparison.running import compare
    from solvers.experiments.sizing.results import Sizing
    from solvers.experiments.sizing.search import size_crew
    from solvers.planners.registry import PLANNERS, plan_roster, roster_for
    from solvers.planners.request import Plan
    from solvers.reports.comparison.writing import write_comparison
    from solvers.training.export import export_episodes
    from solvers.training.running import Training, train
    from solvers.training.sb3 import make_sb3_env

_MODULES = {
    "desk.answer": "Desk",
    "desk.check": "check_desk DeskCheck",
    "desk.forecast": "forecast_desk",
    "dispatchers.observing": "ObservingPolicy",
    "dispatchers.registry": "POLICIES load_policy",
    "evaluation.episodes": "Episode run_episode",
    "experiments.benchmark.results": "Benchmark read_benchmark",
    "experiments.benchmark.running": "benchmark",
    "experiments.comparison.check": "check_baselines",
    "experiments.comparison.results": "Comparison",
    "experiments.comparison.running": "compare",
    "reports.comparison.writing": "write_comparison",
    "experiments.sizing.results": "Sizing",
    "experiments.sizing.search": "size_crew",
    "training.export": "export_episodes",
    "dispatchers.saved_model": "SavedModel",
    "training.sb3": "make_sb3_env",
    "training.running": "Training train",
    "planners.registry": "PLANNERS plan_roster roster_for",
    "planners.request": "Plan",
    "evaluation.warmup": "warm_up",
}

__all__ = [
    "PLANNERS",
    "POLICIES",
    "Benchmark",
    "Comparison",
    "Desk",
    "DeskCheck",
    "Episode",
    "ObservingPolicy",
    "Plan",
    "SavedModel",
    "Sizing",
    "Training",
    "benchmark",
    "check_baselines",
    "check_desk",
    "compare",
    "export_episodes",
    "forecast_desk",
    "load_policy",
    "make_sb3_env",
    "plan_roster",
    "read_benchmark",
    "roster_for",
    "run_episode",
    "size_crew",
    "train",
    "warm_up",
    "write_comparison",
]

__getattr__ = loader(globals(), _MODULES)
