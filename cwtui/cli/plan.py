"""`callwindow plan`."""

import argparse
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cwenv.config.own_files import reading_options
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.rostering.handover import day_after, handover_notes
from cwenv.rostering.patterns import ROSTER_DAYS
from cwenv.support.atomic import check_writable
from cwenv.support.clock import DAY, to_minute
from cwenv.support.errors import warn
from cwenv.support.seeds import episode_seeds
from cwenv.tables.calendars import write_calendars
from cwenv.tables.rosters import read_roster
from cwenv.tables.writing import check_table_name
from cwtui.cli.inputs import check_outputs, district_from, moved_on, stated_options
from cwtui.cli.options import (
    PLANNER_HELP,
    POLICY_HELP,
    add_district_options,
    add_future_options,
    add_job_options,
)
from cwtui.cli.output import compile_once, note, progress
from solvers.dispatchers.registry import load_policy
from solvers.planners.registry import DEFAULT_PLANNER, check_planner, plan_roster
from solvers.planners.request import Plan

if TYPE_CHECKING:
    from cwenv.board.policy import Policy
    from cwtui.cli.plan_report import Outlook


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Ctrl-C stops a search early, and its best roster so far is still written."
    add = parser.add_argument
    add("--planner", metavar="NAME", help=f"{PLANNER_HELP} (default: robust)")
    add(
        "--out",
        action="append",
        metavar="FILE",
        help="the roster as CSV or TSV, or as xlsx with a calendar to print; repeatable",
    )
    add("--calendars", metavar="FOLDER", help="write an iCalendar file for each engineer")
    add("--after", metavar="ROSTER", help="follow this roster, from the day after it ends")
    add("--policy", metavar="NAME", help=f"plan for this one: {POLICY_HELP} (default: fifo)")
    add("--time-limit", type=float, metavar="SECONDS", help="stop searching after this long")
    add(
        "--effort",
        type=float,
        default=1,
        help="how long the planner searches, 0 to 1,000 (default: 1)",
    )
    add(
        "--per-round",
        type=int,
        default=1,
        metavar="N",
        help="the engineers that direct adds to a city in a round, up to 2,000 (default: 1)",
    )
    add(
        "--episodes",
        type=int,
        metavar="N",
        help="held-out episodes to score it on, up to 100,000 (default: as many as are quick)",
    )
    add_future_options(parser)
    add_district_options(parser)
    add_job_options(parser)


def run(args: argparse.Namespace) -> int:
    from cwtui.cli.plan_report import print_plan
    from solvers.evaluation.coverage import episode_count

    district = _district(args)
    after = _previous(args, district.cities) if args.after else None
    check_outputs(argparse.Namespace(**vars(args), roster=args.after), *args.out or [])
    for path in args.out or []:
        check_table_name(path)
    if args.calendars:
        check_writable(Path(args.calendars, "engineer.ics"))
    planner = args.planner or DEFAULT_PLANNER
    check_planner(planner)
    with redirect_stdout(sys.stderr):  # a user's policy may print
        policy = load_policy(args.policy or "fifo")
        episodes = episode_count(district, policy, args.episodes)
        compile_once()
        with progress(f"Planning with {planner}") as report:
            plan = plan_roster(
                district,
                planner,
                seed=args.seed,
                after=after,
                policy=args.policy or "fifo",
                time_limit=args.time_limit,
                effort=args.effort,
                per_round=args.per_round,
                jobs=args.jobs,
                progress=report,
            )
        _write(args, district, plan.roster)
        outlook = _outlook(district, plan, policy, args.seed, episodes)
    print_plan(district, plan, outlook, args.json)
    for sentence in handover_notes(district, after, plan.roster) if after else ():
        warn(sentence)
    if plan.stopped:
        warn(f"The search ended early ({plan.stopped}). This is its best roster so far.")
    if not (args.out or args.calendars or args.json):
        note("Nothing was saved. Add --out roster.csv, --out roster.xlsx or --calendars FOLDER.")
    return 130 if plan.stopped == "interrupted" else 0


def _previous(args: argparse.Namespace, cities: tuple[str, ...] | None = None) -> Roster:
    stated = stated_options(args)
    return read_roster(args.after, cities=cities, **reading_options(stated, vars(args)))


def _district(args: argparse.Namespace) -> District:
    """Unless a start is given, the plan begins where the previous roster ends."""
    stored = stated_options(args)
    if not args.after or args.start or args.first_day or "start" in stored:
        return moved_on(args, district_from(args))
    first = day_after(_previous(args))
    note(
        f"Planning from {first}, when the days of {args.after} have run once. "
        "If it was posted for longer, set --start."
    )
    if args.for_days is None and (args.trips or "trips" in stored):
        left = (district_from(args, days=None).horizon.end - to_minute(first)) // DAY
        if left < min(args.days or 7, 7):
            note("The trips end too soon for that, so they serve as history only.")
            args.days, args.for_days = None, ROSTER_DAYS if args.days is None else args.days
    if args.for_days is None:
        return district_from(args, start=first)
    args.first_day = first
    return moved_on(args, district_from(args))


def _write(args: argparse.Namespace, district: District, roster: Roster) -> None:
    from solvers.reports.common import post_roster
    from solvers.support.wording import counted

    for path in args.out or []:
        post_roster(path, district, roster)
        note(f"Wrote {path}.")
    if args.calendars:
        hour = district.rules.day_start_hour
        paths = write_calendars(args.calendars, roster, district.horizon, hour)
        note(f"Wrote {counted(len(paths), 'calendar')} to {args.calendars}.")


def _outlook(
    district: District, plan: Plan, policy: "Policy", seed: int, episodes: int
) -> "Outlook | None":
    from cwenv.board.policy import CompiledPolicy
    from cwtui.cli.plan_report import Outlook
    from solvers.evaluation.coverage import undercoverage
    from solvers.evaluation.episodes import run_episode

    if plan.stopped == "interrupted" and not isinstance(policy, CompiledPolicy):
        return None  # whoever pressed Ctrl-C does not want to wait for a slow policy
    seen: dict[str, Any] | None = None
    with progress(f"Scoring with {policy.name}") as report:
        if plan.in_sample:
            trips = district.episode_trips(seed)
            seen = run_episode(district, plan.roster, trips, policy, seed=seed).kpis
        seeds = episode_seeds("evaluation", seed, episodes)
        held_out = undercoverage(district, plan.roster, policy, seeds, report)
    return Outlook(policy.name, episodes, held_out, seen)
