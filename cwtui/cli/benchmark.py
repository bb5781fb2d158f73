"""`callwindow benchmark`."""

import argparse
from functools import reduce

from cwenv.config.tasks import TASKS
from cwenv.support.errors import InputError
from cwtui.cli.inputs import check_outputs, settle
from cwtui.cli.options import POLICY_HELP, add_job_options
from cwtui.cli.output import compile_once, out, plain, progress

_SCORING = ("policy", "run_sb3_model", "runs_of", "task", "episodes", "include", "out", "json")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    listing = "; ".join(f"{name}: {task.about}" for name, task in TASKS.items())
    parser.epilog = f"Train for a task on cwenv/Dispatch-v1 with suite=NAME. The tasks: {listing}."
    parser.set_defaults(seed=None)  # the episodes are fixed
    add = parser.add_argument
    add(
        "--policy",
        action="append",
        metavar="NAME",
        help=f"{POLICY_HELP}; repeatable (default: fifo, lookahead and learned)",
    )
    add(
        "--run-sb3-model",
        action="append",
        metavar="FILE",
        help="a saved MaskablePPO model. This runs code in the file, so you must trust it; "
        "repeatable",
    )
    add("--runs-of", metavar="NAME", help="score all of these as training runs of one method")
    add("--task", action="append", metavar="NAME", help="only this task; repeatable")
    add("--episodes", type=int, metavar="N", help="only the first N of each task, for a quick look")
    add("--include", action="append", metavar="FILE", help="show stored results too; repeatable")
    add(
        "--out",
        action="append",
        metavar="FILE",
        help="the results (.json, .csv, .tsv) or the report (.md, .html, .xlsx); repeatable",
    )
    add(
        "--check",
        metavar="FILE",
        help="run the built-in policies of stored results again, and exit with 1 if a cost moved",
    )
    add("--json", action="store_true", default=None, help="print only JSON")
    add_job_options(parser, cluster=True)


def run(args: argparse.Namespace) -> int:
    from cwtui.cli.printing import deliver
    from solvers.dispatchers.saved_model import SavedModel
    from solvers.experiments.benchmark.results import read_benchmark
    from solvers.experiments.benchmark.running import benchmark, joined
    from solvers.experiments.policies import by_name, refuse_repeats
    from solvers.reports.benchmark import benchmark_report
    from solvers.reports.writers import EVERY_SUFFIX, suffix_of

    settle(args)
    if args.check:
        return _check(args)
    for path in args.out or []:
        suffix_of(path, EVERY_SUFFIX)
    check_outputs(args, *args.out or [])
    parts = [read_benchmark(path) for path in args.include or []]
    policies = [*(args.policy or []), *map(SavedModel, args.run_sb3_model or [])]
    if args.runs_of and not policies:
        raise InputError("--runs-of needs the runs: give each with --policy or --run-sb3-model.")
    if parts and (args.task or args.episodes is not None):
        raise InputError("--include sets the tasks and episodes. Leave out --task and --episodes.")
    if policies or not parts:
        given = by_name(policies or ["fifo", "lookahead", "learned"])
        named = {args.runs_of: list(given.values())} if args.runs_of else given
        stored = reduce(joined, parts) if parts else None
        refuse_repeats("policy", [*named, *(stored.policies if stored else ())])
        compile_once()
        with progress("Scoring") as report:
            parts.append(
                benchmark(
                    named,
                    tasks=stored.tasks if stored else args.task,
                    episodes=stored.episodes if stored else args.episodes,
                    jobs=args.jobs,
                    scheduler=args.scheduler,
                    progress=report,
                )
            )
    deliver(benchmark_report(reduce(joined, parts)), args, args.out or [])
    return 0


def _check(args: argparse.Namespace) -> int:
    from solvers.experiments.benchmark.results import read_benchmark
    from solvers.experiments.benchmark.running import changes_since

    for name in _SCORING:
        if getattr(args, name) is not None:
            raise InputError(f"--check goes by its file. Leave out --{name.replace('_', '-')}.")
    stored = read_benchmark(args.check)
    compile_once()
    with progress("Checking") as report:
        changes = changes_since(stored, jobs=args.jobs, scheduler=args.scheduler, progress=report)
    for line in changes or [f"Every built-in policy's costs are as in {args.check}."]:
        out.print(plain(line))
    return 1 if changes else 0
