"""`callwindow study`."""

import argparse
from pathlib import Path
from typing import Any

from cwenv.config.options import OPTIONS, PRACTICE
from cwtui.cli.options import add_job_options, add_options, add_run_options

# The options past the paper. `--absences` is among them only to be refused with a reason.
_PRACTICE = [option.name for option in OPTIONS if option.group == PRACTICE]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        default="study.csv",
        metavar="FILE",
        help="a row a case, saved as it goes; run again to resume (default: study.csv)",
    )
    parser.add_argument("--html", metavar="FILE", help="the page (default: as --out, with .html)")
    grid = parser.add_argument_group("the grid (default: the paper's)")
    for flag, kind, metavar, usual in (
        ("--district", str, "NAME", "two-city and three-city; or hub, or a TOML file"),
        ("--planner", str, "NAME", "setcover and direct"),
        ("--beta", float, "BETA", "1.0 and 1.2"),
        ("--window", float, "HOURS", "6, 10, 12 and 24"),
        ("--max-delay", int, "HOURS", "0, 1 and 2"),
    ):
        words = f"repeatable (default: {usual})"
        grid.add_argument(flag, action="append", type=kind, metavar=metavar, help=words)
    grid.add_argument(
        "--van-home",
        action=argparse.BooleanOptionalAction,
        help="only the cases with, or without, the van as the one way home",
    )
    grid.add_argument(
        "--instances",
        type=int,
        metavar="N",
        help="sets of trips for each district (default: 25)",
    )
    shared = parser.add_argument_group("settings that every case shares")
    shared.add_argument(
        "--episodes",
        type=int,
        metavar="N",
        help="held-out episodes for each case (default: 20)",
    )
    shared.add_argument("--days", type=int, metavar="N", help="the horizon's length (default: 28)")
    shared.add_argument("--van-hours", metavar="HOURS", help="default: 3")
    shared.add_argument("--rules", metavar="NAME", help="paper (default) or statute")
    shared.add_argument(
        "--whole-days-off",
        action=argparse.BooleanOptionalAction,
        help="for both planners, or neither (default: for setcover, as in the paper)",
    )
    add_options(parser.add_argument_group(f"{PRACTICE}, which every case shares too"), *_PRACTICE)
    for flag in ("--links", "--crew"):
        parser.add_argument(flag, help=argparse.SUPPRESS)
    add_run_options(parser)
    add_job_options(parser, cluster=True)


def _stated(args: argparse.Namespace) -> dict[str, Any]:
    """A lone district file narrows the grid as the options would, and says how to run."""
    from cwenv.config.loading import stored_options
    from cwenv.support.errors import warn

    stated = stored_options(args.district[0]) if len(args.district or ()) == 1 else {}
    for key in ("planner", "beta", "window", "max_delay", "van_home", "whole_days_off"):
        value = stated.pop(key, None)
        if value is not None and getattr(args, key) is None:
            setattr(args, key, value if key in ("van_home", "whole_days_off") else [value])
    if unused := [key for key in ("engineers", "crew", "roster", "policy") if key in stated]:
        warn(f"The study plans its own crews from β, under FIFO. It ignores {', '.join(unused)}.")
    return stated


def _refuse_what_cannot_be_studied(args: argparse.Namespace) -> None:
    from cwenv.support.errors import InputError

    if args.links:
        raise InputError(
            "The study needs demand on each link. Put the links in a district file with its "
            "lanes or trips, and give that as --district."
        )
    if args.crew or args.absences or args.disruption == "recorded":
        raise InputError(
            "The study draws its own trips and sizes its own crews from β, so it takes no --crew, "
            "--absences or --disruption recorded. For your own people and records, use "
            "callwindow compare --planner setcover --planner direct."
        )


def run(args: argparse.Namespace) -> int:
    from cwtui.cli.inputs import check_outputs, settle
    from cwtui.cli.output import compile_once, note, print_json, progress
    from solvers.experiments.study.grid import LEVELS, make_grid
    from solvers.experiments.study.store import read_results

    _refuse_what_cannot_be_studied(args)
    settle(args, _stated(args))
    chosen = {factor: getattr(args, factor) for factor in LEVELS}
    grid = make_grid(
        chosen | {"van_home": None if args.van_home is None else [args.van_home]},
        instances=args.instances,
        seed=args.seed,
        held_out_episodes=args.episodes,
        whole_days_off=args.whole_days_off,
        days=args.days,
        van_hours=args.van_hours,
        rules=args.rules,
        **{name: getattr(args, name) for name in _PRACTICE},
    )
    path = str(Path(args.out))
    results = read_results(path, grid)
    html = args.html or str(Path(path).with_suffix(".html"))
    for district in args.district or [None]:
        check_outputs(argparse.Namespace(district=district), path, html)
    if results:
        note(f"{path} already holds {len(results):,} of the {len(grid):,} cases.")
    if len(results) < len(grid):
        from solvers.experiments.study.running import finish_study

        compile_once()
        try:
            with progress("Studying") as report:
                finish_study(
                    grid, results, path, jobs=args.jobs, scheduler=args.scheduler, progress=report
                )
        except KeyboardInterrupt:
            note(f"Saved {len(results):,} of {len(grid):,} cases. Run the same command to resume.")
            raise

    from cwenv.support.atomic import write_text
    from cwtui.cli.printing import print_report, with_sources
    from solvers.experiments.study.summary import summarise
    from solvers.reports.study.report import study_report
    from solvers.reports.writers.page import page

    summary = summarise(grid, results)
    sourced = with_sources(study_report(summary), args)
    write_text(html, page(sourced))
    if args.json:
        settings = {name: setting.text for name, setting in grid.settings.items()}
        counts = {
            "cases": len(grid),
            "instances": len(grid.levels["instance"]),
            "settings": settings,
        }
        print_json(counts | {"rows": summary.rows, "effects": summary.effects})
    else:
        print_report(sourced)
    note(f"The cases are in {path}, and the whole report is {html}.")
    return 0
