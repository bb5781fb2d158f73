"""`callwindow compare`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from cwenv.config.options import OPTIONS
from cwenv.config.own_roster import check_absences
from cwenv.support.atomic import check_writable
from cwenv.support.errors import InputError
from cwtui.cli.inputs import (
    check_outputs,
    district_from,
    moved_on,
    own_roster,
    settle,
)
from cwtui.cli.options import (
    PLANNER_HELP,
    POLICY_HELP,
    add_district_options,
    add_future_options,
    add_job_options,
)
from cwtui.cli.output import compile_once, note, print_json, progress

if TYPE_CHECKING:
    from cwenv.board.policy import Policy
    from solvers.experiments.comparison.results import Comparison

# A check takes all of these from its file.
_STORED = {
    **{option.name: option.flag for option in OPTIONS if option.group},
    **{
        name: "--" + name.replace("_", "-")
        for name in (
            *("district", "seed", "planner", "roster", "episodes", "plan_days", "effort"),
            *("rank_by", "first_day", "for_days", "side"),
        )
    },
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Every roster runs under every policy. With none named, it compares robust, staggered and "
        "always under fifo and lookahead. The baseline is the first roster, under fifo if that "
        "runs."
    )
    add = parser.add_argument
    add("--planner", action="append", metavar="NAME", help=f"{PLANNER_HELP}; repeatable")
    add("--roster", action="append", metavar="FILE", help="your own roster; repeatable")
    add("--policy", action="append", metavar="NAME", help=f"{POLICY_HELP}; repeatable")
    add(
        "--side",
        action="append",
        metavar="FILE",
        help="a way of working, such as today's: a district file with its own cycle, options, "
        "planner or roster, and policy. The first is the baseline; repeatable",
    )
    add(
        "--run-sb3-model",
        action="append",
        metavar="FILE",
        help="a saved MaskablePPO model as a policy. This runs code in the file, so you must "
        "trust it; repeatable",
    )
    add(
        "--suite",
        metavar="NAME",
        help="compare policies on every district of the suite train, validation or test",
    )
    add(
        "--episodes",
        type=int,
        metavar="N",
        help="from 1 to 100,000 (default: 100, or 20 a district of a suite)",
    )
    add(
        "--plan-days",
        type=int,
        metavar="N",
        help="with --trips: plan on this many days, in whole weeks, and score on the rest "
        "(default: half)",
    )
    add("--effort", type=float, help="how long robust searches, from 0 to 1,000 (default: 1)")
    add(
        "--rank-by",
        choices=("coverage", "unfilled", "cost"),
        help="default: cost with --cost, else unfilled with --extra-board, else coverage",
    )
    add(
        "--out",
        action="append",
        metavar="FILE",
        help=".json, .csv, .tsv, .xlsx, .md or .html; repeatable",
    )
    add("--replays", metavar="FOLDER", help="save each pair's best and worst episode")
    add_future_options(parser)
    add = parser.add_argument_group("checking stored results, as in CI").add_argument
    add(
        "--check",
        metavar="FILE",
        help="rerun the results of --out FILE.json, loading the policies that it names; exit with "
        "1 if one got worse or broke a rule",
    )
    add(
        "--tolerance",
        type=float,
        metavar="POINTS",
        help="how far undercoverage may rise, from 0 to 100 (default: the file's, or 0.1)",
    )
    add("--replan", action="store_true", help="check with rosters planned anew, not those stored")
    add_district_options(parser)
    add_job_options(parser, cluster=True)


def run(args: argparse.Namespace) -> int:
    if args.suite:
        return _on_suite(args)
    return _check(args) if args.check else _compare(args)


def _on_suite(args: argparse.Namespace) -> int:
    from cwtui.cli.compare_suite import compare_on_suite

    settle(args)
    _check_outputs(args, [])
    models = _saved_models(args)
    policies = args.policy or (["fifo"] if models else ["fifo", "lookahead"])
    compare_on_suite(args, [*policies, *models.values()])
    return 0


def _compare(args: argparse.Namespace) -> int:
    from cwtui.cli.printing import deliver
    from cwtui.cli.sides import side_from
    from solvers.experiments.comparison.running import compare
    from solvers.experiments.comparison.stored import (
        DEFAULT_TOLERANCE,
        checked_tolerance,
    )
    from solvers.experiments.policies import listed
    from solvers.planners.registry import DEFAULT_PLANNER
    from solvers.reports.comparison.report import comparison_report

    if args.replan:
        raise InputError("--replan belongs to --check. Add --check FILE, or leave it out.")
    district = moved_on(args, district_from(args))
    tolerance = checked_tolerance(DEFAULT_TOLERANCE if args.tolerance is None else args.tolerance)
    # A district file gives one of each, where the command line gives a list.
    planners = [str(one) for one in listed(args.planner or [])]
    paths = [str(one) for one in listed(args.roster or [])]
    policies = [str(one) for one in listed(args.policy or [])]
    _check_outputs(args, [*paths, *(args.side or [])])
    sides = [side_from(args, path, DEFAULT_PLANNER) for path in args.side or []]
    if (policies or args.run_sb3_model) and not (planners or paths):
        planners = [DEFAULT_PLANNER]
    if not (planners or paths or sides):
        planners = ["robust", "staggered", "always"]
        policies = ["fifo", "lookahead"]
    rosters = {path: own_roster(args, district, path) for path in paths}
    models = _saved_models(args)
    compile_once()
    with progress("Comparing") as report:
        comparison = compare(
            district,
            planners,
            [*(policies or ["fifo"]), *models.values()],
            rosters=rosters,
            episodes=args.episodes,
            seed=args.seed,
            plan_days=args.plan_days,
            effort=args.effort,
            rank_by=args.rank_by,
            sides=sides,
            jobs=args.jobs,
            scheduler=args.scheduler,
            progress=report,
        )
    for crew in comparison.crews:
        if crew.planner:
            check_absences(district, crew.roster)
    try:
        _save_replays(args, comparison, models)
    finally:  # stopping the replays loses no results
        deliver(comparison_report(comparison, tolerance), args, args.out or [])
    return 0


def _check(args: argparse.Namespace) -> int:
    from cwtui.cli.printing import print_report
    from solvers.experiments.comparison.check import check_baselines
    from solvers.reports.comparison.check import check_report
    from solvers.reports.comparison.writing import write_comparison

    for key, flag in _STORED.items():
        if getattr(args, key) is not None:
            raise InputError(f"--check takes its settings from {args.check}. Leave out {flag}.")
    settle(args)
    _check_outputs(args, [args.check])
    models = _saved_models(args)
    compile_once()
    with progress("Checking") as report:
        check = check_baselines(
            args.check,
            [*(args.policy or []), *models.values()],
            tolerance=args.tolerance,
            replan=args.replan,
            jobs=args.jobs,
            scheduler=args.scheduler,
            progress=report,
        )
    for path in args.out or []:
        write_comparison(path, check.comparison, tolerance=check.tolerance)
        note(f"Wrote {path}.")
    _save_replays(args, check.comparison, models)
    if args.json:
        verdicts = [verdict._asdict() for verdict in check.verdicts]
        print_json({"passed": check.passed, "tolerance": check.tolerance, "results": verdicts})
    else:
        print_report(check_report(check))
    return 0 if check.passed else 1


def _check_outputs(args: argparse.Namespace, inputs: list[str]) -> None:
    from solvers.reports.writers import EVERY_SUFFIX, suffix_of

    for path in args.out or []:
        suffix_of(path, EVERY_SUFFIX)
    check_outputs(argparse.Namespace(**vars(args) | {"roster": inputs}), *args.out or [])
    if args.replays:
        check_writable(Path(args.replays, "replay.jsonl.gz"))


def _saved_models(args: argparse.Namespace) -> "dict[str, Policy]":
    if not args.run_sb3_model:
        return {}
    from solvers.dispatchers.saved_model import SavedModel

    return {model.name: model for model in map(SavedModel, args.run_sb3_model)}


def _save_replays(
    args: argparse.Namespace, comparison: "Comparison", models: "dict[str, Policy]"
) -> None:
    from solvers.experiments.comparison.replays import save_replays

    if args.replays:
        with progress("Recording") as report:
            paths = save_replays(
                args.replays,
                comparison,
                models,
                jobs=args.jobs,
                scheduler=args.scheduler,
                progress=report,
            )
        note(f"Wrote replays to {args.replays}. Watch one with: callwindow replay {paths[-1]}")
