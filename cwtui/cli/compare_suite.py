"""`callwindow compare --suite`."""

import argparse
from collections.abc import Sequence
from dataclasses import replace

from cwenv.config.options import OPTIONS
from cwenv.config.suites import load_suite
from cwenv.support.errors import InputError
from cwtui.cli.options import district_flags
from cwtui.cli.output import compile_once, progress
from cwtui.cli.printing import deliver
from solvers.experiments.comparison.results import COST, UNCOVERED
from solvers.experiments.policies import GivenPolicy
from solvers.experiments.suite import score_suite
from solvers.planners.registry import check_planner
from solvers.reports.suite import SuiteReport

# These belong to one district, or to one comparison of rosters.
_REFUSED = {
    **{one.name: one.flag for one in OPTIONS if one.group and not one.any_district},
    **{
        name: "--" + name.replace("_", "-")
        for name in (
            *("district", "roster", "plan_days", "effort", "first_day", "for_days"),
            *("replays", "check", "tolerance", "replan", "side"),
        )
    },
}


def compare_on_suite(args: argparse.Namespace, policies: Sequence[GivenPolicy]) -> None:
    for name, flag in _REFUSED.items():
        value = getattr(args, name)
        if value is not None and value is not False:  # 0 is given, though it equals False
            raise InputError(
                f"--suite compares policies on districts of its own. Leave out {flag}."
            )
    if args.rank_by == "unfilled":
        raise InputError("A suite's extra boards are endless. Rank by coverage or cost.")
    planner, *others = args.planner or ["staggered"]
    if others:
        raise InputError("--suite takes one --planner, which makes every district's roster.")
    check_planner(planner)
    districts = load_suite(args.suite, **district_flags(args))
    compile_once()
    with progress("Comparing") as report:
        scores = score_suite(
            districts,
            policies,
            planner=planner,
            episodes=args.episodes,
            seed=args.seed,
            jobs=args.jobs,
            scheduler=args.scheduler,
            progress=report,
        )
    by_cost = args.rank_by == "cost" if args.rank_by else bool(args.costs)
    found = SuiteReport(replace(scores, suite=args.suite), COST if by_cost else UNCOVERED)
    deliver(found.report(), args, args.out or [])
