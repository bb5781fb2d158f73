"""`callwindow size`."""

import argparse

from cwenv.support.errors import warn
from cwtui.cli.inputs import check_outputs, district_from, moved_on, tell_learned
from cwtui.cli.options import (
    PLANNER_HELP,
    POLICY_HELP,
    add_district_options,
    add_future_options,
    add_job_options,
)
from cwtui.cli.output import compile_once, note, progress
from solvers.planners.registry import DEFAULT_PLANNER


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "The answer is for --window: the fewest engineers, or with --cost engineer_week=PRICE the "
        "cheapest crew. Exits with 1 if the target is out of reach."
    )
    add = parser.add_argument
    add(
        "--target",
        type=_percent,
        metavar="PCT",
        help="the share of trips to cover, from 1 to 100 (default: 97, or none with a price on "
        "engineer_week)",
    )
    add(
        "--out",
        action="append",
        metavar="FILE",
        help="the chosen roster (.csv, .tsv, .xlsx) or the report (.html, .json); repeatable",
    )
    add(
        "--curve",
        action="append",
        type=float,
        metavar="HOURS",
        help="a window length to draw a curve for; repeatable (default: 6, 10, 12 and 24)",
    )
    add("--planner", metavar="NAME", help=f"{PLANNER_HELP} (default: robust)")
    add("--policy", metavar="NAME", help=f"{POLICY_HELP} (default: fifo)")
    add(
        "--max-engineers",
        type=int,
        metavar="N",
        help="the largest crew to try, up to 2,000 (default: about four times the usual)",
    )
    add(
        "--effort",
        type=float,
        help="how long robust searches for the answer, from 0 to 1,000; the curves get a tenth "
        "(default: 0.4)",
    )
    add(
        "--episodes",
        type=int,
        metavar="N",
        help="to choose on, and again to report on, up to 100,000 (default: as many as are quick)",
    )
    add_future_options(parser)
    add_district_options(parser)
    add_job_options(parser, cluster=True)


def _percent(text: str) -> float:
    try:
        return float(text.removesuffix("%"))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a percentage, such as 97") from None


def run(args: argparse.Namespace) -> int:
    from cwtui.cli.printing import deliver
    from solvers.experiments.sizing.search import CURVE_WINDOWS, DEFAULT_EFFORT, size_crew
    from solvers.reports.common import TABLE_SUFFIXES, post_roster
    from solvers.reports.sizing.report import sizing_report
    from solvers.reports.sizing.text import sized_district
    from solvers.reports.writers import suffix_of

    district = moved_on(args, district_from(args))
    # With recorded absences, they say how many people those were among.
    if (args.engineers or args.beta) and not args.absences:
        warn("size finds the crew, so it ignores --engineers and --beta. See --max-engineers.")
    outputs = {
        path: suffix_of(path, (*TABLE_SUFFIXES, ".html", ".json")) for path in args.out or []
    }
    check_outputs(args, *outputs)
    tell_learned(district)
    compile_once()
    with progress("Sizing") as report:
        sizing = size_crew(
            district,
            args.target,
            windows=args.curve or CURVE_WINDOWS,
            planner=args.planner or DEFAULT_PLANNER,
            policy=args.policy or "fifo",
            max_engineers=args.max_engineers,
            episodes=args.episodes,
            effort=DEFAULT_EFFORT if args.effort is None else args.effort,
            seed=args.seed,
            jobs=args.jobs,
            scheduler=args.scheduler,
            progress=report,
        )
    rosters = [path for path, suffix in outputs.items() if suffix in TABLE_SUFFIXES]
    for path in rosters:
        if sizing.chosen:
            post_roster(path, sized_district(sizing), sizing.chosen.roster)
            note(f"Wrote {path}.")
        else:
            warn(f"No roster reaches the target, so {path} was not written.")
    deliver(sizing_report(sizing), args, [path for path in outputs if path not in rosters])
    if sizing.chosen and not args.json and not rosters:
        note("The roster was not saved. Add --out roster.csv.")
    return 0 if sizing.chosen else 1
