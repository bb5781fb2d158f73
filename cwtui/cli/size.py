"""`callwindow size`."""

import argparse
from dataclasses import replace
from typing import TYPE_CHECKING

from cwenv.district import District
from cwenv.model.disruption import TYPICAL
from cwenv.model.roster import Roster
from cwenv.support import limits
from cwenv.support.errors import InputError, warn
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

if TYPE_CHECKING:
    from solvers.reports.blocks import Report

    _Found = tuple[Report, tuple[District, Roster] | None]  # with the roster, if one is enough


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
        "--max-unfilled",
        type=_percent,
        metavar="PCT",
        help="in place of --target: find the pool and extra board with the least --pay that leave "
        "at most this share of trips unfilled",
    )
    add(
        "--max-extra",
        type=_percent,
        metavar="PCT",
        help="with --max-unfilled: the largest extra board, as a share of the pool (default: 30)",
    )
    add(
        "--side",
        metavar="FILE",
        help="with --max-unfilled: today's practice, as a district file with its own cycle, "
        "options and policy (default: round-the-clock call with the same options)",
    )
    add(
        "--typical-absence",
        action="store_true",
        help="beside recorded trains, draw leave and sickness at the typical rates",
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
    from solvers.reports.common import TABLE_SUFFIXES
    from solvers.reports.posting.issue import issue
    from solvers.reports.writers import suffix_of

    district = district_from(args)
    _check(args, district)
    district = moved_on(args, district)
    known = (*TABLE_SUFFIXES, ".html", ".json")
    rosters = [path for path in args.out or [] if suffix_of(path, known) in TABLE_SUFFIXES]
    check_outputs(argparse.Namespace(**vars(args), roster=args.side), *args.out or [])
    tell_learned(district)
    compile_once()
    report, chosen = (_by_cover if args.max_unfilled is None else _by_pay)(args, district)
    for path in rosters:
        if chosen:
            issue(*chosen, [path])
            note(f"Wrote {path}.")
        else:
            warn(f"No roster reaches the target, so {path} was not written.")
    deliver(report, args, [path for path in args.out or [] if path not in rosters])
    if chosen and not args.json and not rosters:
        note("The roster was not saved. Add --out roster.csv.")
    return 0 if chosen else 1


def _check(args: argparse.Namespace, district: District) -> None:
    by_pay = args.max_unfilled is not None
    for name in ("target", "curve", "scheduler") if by_pay else ("side", "max_extra"):
        if getattr(args, name) is not None:
            flag = "--" + name.replace("_", "-")
            raise InputError(f"{flag} {'does not go' if by_pay else 'goes'} with --max-unfilled.")
    # With recorded absences, they say how many people those were among.
    if (args.engineers or args.beta) and not args.absences:
        warn("size finds the crew, so it ignores --engineers and --beta. See --max-engineers.")
    if by_pay and args.extra_board:
        warn("With --max-unfilled, size finds the extra board, so it ignores --extra-board.")
    lacks_absences = district.recorded and not district.absences
    if args.typical_absence and not lacks_absences:
        raise InputError("--typical-absence is for --disruption recorded with no --absences.")
    if lacks_absences and not args.typical_absence:
        warn(
            "With no --absences, nobody is ever taken to be sick or on leave, so too few engineers "
            "will seem enough. Give --absences, or --typical-absence."
        )


def _drawn(args: argparse.Namespace, district: District) -> District:
    """The district whose episodes are all drawn, with typical absence if that is asked for."""
    drawn = district.moved(district.horizon.first_day, district.horizon.days)
    if not (args.typical_absence and drawn.disruption):
        return drawn
    absent = replace(drawn.disruption, leave=TYPICAL.leave, sickness=TYPICAL.sickness)
    return replace(drawn, disruption=absent)


def _by_cover(args: argparse.Namespace, district: District) -> "_Found":
    from solvers.experiments.sizing.search import CURVE_WINDOWS, DEFAULT_EFFORT, size_crew
    from solvers.reports.sizing.report import sizing_report
    from solvers.reports.sizing.text import sized_district

    with progress("Sizing") as report:
        sizing = size_crew(
            _drawn(args, district) if args.typical_absence else district,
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
    chosen = sizing.chosen
    return sizing_report(sizing), (sized_district(sizing), chosen.roster) if chosen else None


def _by_pay(args: argparse.Namespace, district: District) -> "_Found":
    from cwtui.cli.sides import side_from
    from solvers.evaluation.coverage import MAX_EPISODES
    from solvers.experiments.sides import check_side
    from solvers.experiments.sizing.candidates import Candidate
    from solvers.experiments.sizing.pay import DEFAULT_EXTRA_PCT, size_by_pay
    from solvers.experiments.sizing.search import DEFAULT_EFFORT
    from solvers.reports.sizing.pay import pay_sizing_report

    if args.planner == "always":
        raise InputError("Round-the-clock call is sized beside any planner. Choose another.")
    windows = Candidate(
        district=_drawn(args, district),
        window=district.planning.window_hours,
        cap=0,
        planner=args.planner or DEFAULT_PLANNER,
        policy=args.policy or "fifo",
        seed=args.seed,
        episodes=0
        if args.episodes is None
        else limits.whole("episodes", args.episodes, 1, MAX_EPISODES),
        effort=limits.number(
            "effort", DEFAULT_EFFORT if args.effort is None else args.effort, 0, 1000
        ),
        threads=args.jobs,
    )
    today = windows._replace(window=None)
    name = None
    if args.side:
        side = side_from(args, args.side, "always")
        check_side(side, district)
        if side.roster != "always":
            raise InputError(
                f"size plans round-the-clock call for {args.side}. Take out its roster or planner."
            )
        today = today._replace(district=_drawn(args, side.district), policy=side.policy)
        name = side.name
    extra_pct = DEFAULT_EXTRA_PCT if args.max_extra is None else args.max_extra
    with progress("Sizing") as report:
        sizing = size_by_pay(
            windows, today, name, args.max_unfilled, extra_pct, args.max_engineers, report
        )
    chosen = sizing.windows.best(sizing.target)
    return pay_sizing_report(sizing), chosen and (chosen.district, chosen.roster)
