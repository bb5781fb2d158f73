"""`callwindow plan`."""

import argparse
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cwenv.config.own_files import reading_options
from cwenv.config.own_roster import check_absences
from cwenv.config.saving import lacks_trips, save_district
from cwenv.config.values import as_date
from cwenv.district import District
from cwenv.model.planning import FORTNIGHT
from cwenv.model.roster import Roster
from cwenv.rostering.handover import (
    cycle_of,
    day_after,
    handover_notes,
    keeping_crew,
    planned_from,
)
from cwenv.support import limits
from cwenv.support.clock import DAY, to_minute
from cwenv.support.errors import InputError, warn
from cwenv.support.seeds import episode_seeds
from cwenv.tables.rosters import read_roster
from cwtui.cli.horizon import span_of_trips
from cwtui.cli.inputs import (
    district_from,
    given_options,
    merged_options,
    moved_on,
    stated_options,
    tell_learned,
)
from cwtui.cli.options import (
    PLANNER_HELP,
    POLICY_HELP,
    add_district_options,
    add_future_options,
    add_job_options,
)
from cwtui.cli.output import compile_once, note, print_json, progress
from cwtui.cli.post_files import add_posting_options, check_posting_outputs, tell_written
from solvers.dispatchers.registry import load_policy
from solvers.planners.registry import DEFAULT_PLANNER, check_planner, plan_roster
from solvers.planners.request import Plan

if TYPE_CHECKING:
    from cwenv.board.policy import Policy
    from solvers.reports.plan.report import Outlook


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Ctrl-C stops a search early, and its best roster so far is still written."
    add = parser.add_argument
    add("--planner", metavar="NAME", help=f"{PLANNER_HELP} (default: robust)")
    add_posting_options(parser)
    add(
        "--save-district",
        metavar="FILE",
        help="save the district and all options as TOML, to give to other commands as --district",
    )
    add(
        "--after",
        metavar="ROSTER",
        help="follow this roster from the day after it ends, with its people, homes and cycle",
    )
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
    from cwtui.cli.printing import deliver
    from solvers.evaluation.coverage import episode_count
    from solvers.reports.plan.report import plan_json, plan_report

    district = _district(args)
    after = None
    if args.after:
        after = _previous(args, district.cities)
        district = _following(args, district, after)
    _check_outputs(args)
    planner = args.planner or DEFAULT_PLANNER
    check_planner(planner)
    policy = load_policy(args.policy or "fifo")
    episodes = episode_count(district, policy, args.episodes)
    tell_learned(district)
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
    check_absences(district, plan.roster)
    outlook = _outlook(district, plan, policy, args.seed, episodes)
    if args.json:
        print_json(plan_json(district, plan, outlook))
    else:
        deliver(plan_report(district, plan, outlook, _how(args, planner)), args)
    for sentence in handover_notes(district, after, plan.roster) if after else ():
        warn(sentence)
    if plan.stopped:
        warn(f"The search ended early ({plan.stopped}). This is its best roster so far.")
    return 130 if plan.stopped == "interrupted" else 0


def _how(args: argparse.Namespace, planner: str) -> dict[str, object]:
    """The options that shape the roster, beside the district's."""
    return {
        "planner": planner,
        "after": args.after,
        "effort": None if args.effort == 1 else args.effort,
        "time_limit": args.time_limit,
        "per_round": None if args.per_round == 1 else args.per_round,
        "policy": args.policy or "fifo",
        "seed": args.seed,
    }


def _check_outputs(args: argparse.Namespace) -> None:
    check_posting_outputs(argparse.Namespace(**vars(args), roster=args.after), args.save_district)
    if args.save_district and Path(args.save_district).suffix.lower() != ".toml":
        raise InputError(f"A district file is TOML, so end {args.save_district} in .toml.")


def _following(args: argparse.Namespace, district: District, previous: Roster) -> District:
    """Unless a flag or the district file sizes the crew, it stays as it was."""
    given = merged_options(args)
    if "engineers" in given or district.crew:
        return district
    if "beta" in given:
        return replace(district, engineers=district.caps)
    # A district that was moved to other days has the caps of its history, which nobody asked for.
    return keeping_crew(replace(district, engineers=None), previous)


def _previous(args: argparse.Namespace, cities: tuple[str, ...] | None = None) -> Roster:
    stated = stated_options(args)
    return read_roster(args.after, cities=cities, **reading_options(stated, vars(args)))


def _district(args: argparse.Namespace) -> District:
    """Unless a start is given, the plan begins where the previous roster ends."""
    if not args.after:
        return moved_on(args, district_from(args))
    previous = _previous(args)
    given = merged_options(args)
    if "cycle" not in given and (cycle := cycle_of(previous)):
        note(f"Continuing the {cycle} cycle of {args.after}. For a fortnight, set --cycle none.")
        args.cycle = str(cycle)
    first = None if args.start or args.first_day else _next_start(args, previous)
    if first is None:
        return moved_on(args, district_from(args))
    if args.for_days is None and _trips_end_before(args, first):
        note("The trips end too soon for that, so they serve as history only.")
        args.for_days = given.get("days", FORTNIGHT)
        args.days = None
    if args.for_days is None:
        return district_from(args, start=first)
    args.first_day = first
    return moved_on(args, district_from(args))


def _trips_end_before(args: argparse.Namespace, first: date) -> bool:
    """Whether the user's trips leave less than a week to plan on from that day."""
    if "trips" not in merged_options(args):
        return False
    span = span_of_trips(stated_options(args), given_options(args))
    return span is None or (span.end - to_minute(first)) // DAY < min(args.days or 7, 7)


def _next_start(args: argparse.Namespace, previous: Roster) -> date | None:
    """The day after the previous roster, or None if the district file names a start of its own."""
    stated = stated_options(args)
    first = day_after(previous)
    if "start" in stated:
        start = as_date("start", stated["start"], merged_options(args).get("date_order"))
        if not planned_from(previous, start):
            if start > min(one.first_day for one in previous):
                return None
        elif "days" in stated:  # the file was saved with that roster, and tells how long it ran
            first = start + timedelta(limits.whole("days", stated["days"], 1, limits.MAX_DAYS))
    note(f"Planning from {first}, taken as the day after {args.after}. To change it, set --start.")
    return first


def _write(args: argparse.Namespace, district: District, roster: Roster) -> None:
    from solvers.reports.posting.issue import issue

    issue(district, roster, args.out or [], slips=args.slips, folder=args.calendars)
    tell_written(args)
    if args.save_district:
        how = {"seed": args.seed}
        if args.policy:
            is_file = Path(args.policy).is_file()
            how["policy"] = str(Path(args.policy).resolve()) if is_file else args.policy
        save_district(args.save_district, district, merged_options(args) | how)
        trips = " and those days' --trips" if lacks_trips(district) else ""
        note(f"Wrote {args.save_district}. Run the roster with it as --district{trips}.")


def _outlook(
    district: District, plan: Plan, policy: "Policy", seed: int, episodes: int
) -> "Outlook | None":
    from cwenv.board.policy import CompiledPolicy
    from solvers.evaluation.coverage import episode_kpis
    from solvers.evaluation.episodes import run_episode
    from solvers.evaluation.estimates import estimate
    from solvers.reports.plan.report import Outlook

    if plan.stopped == "interrupted" and not isinstance(policy, CompiledPolicy):
        return None  # whoever pressed Ctrl-C does not want to wait for a slow policy
    seen: dict[str, Any] | None = None
    with progress(f"Scoring with {policy.name}") as report:
        if plan.in_sample:
            trips = district.episode_trips(seed)
            seen = run_episode(district, plan.roster, trips, policy, seed=seed).kpis
        seeds = episode_seeds("evaluation", seed, episodes)
        held_out = episode_kpis(district, plan.roster, policy, seeds, report)
    means = {key: float(values.mean()) for key, values in held_out.items()}
    return Outlook(policy.name, episodes, estimate(held_out["undercoverage_pct"]), means, seen)
