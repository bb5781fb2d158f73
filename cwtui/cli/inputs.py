"""From parsed options to a district and a roster."""

import argparse
import os
from typing import Any, TypeGuard

from cwenv.config.loading import load_district, merged, stored_options
from cwenv.config.options import RUN_KEYS
from cwenv.config.own_files import reading_options
from cwenv.config.own_roster import check_absences, load_roster
from cwenv.config.values import as_date
from cwenv.demand.lateness import describe_disruption
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.support import limits
from cwenv.support.atomic import check_writable
from cwenv.support.errors import InputError
from cwenv.support.small_jobs import job_is_large
from cwtui.cli.horizon import other_days
from cwtui.cli.options import district_flags
from cwtui.cli.output import compile_once, note, progress
from solvers.planners.registry import DEFAULT_PLANNER, check_planner, roster_for
from solvers.planners.request import Plan
from solvers.support.wording import counted

_DEFAULT_DISTRICT = "two-city"
_MOST_PLAIN_TRIPS = 20_000  # drawing more in plain Python takes longer than compiling the draw
# The options that may name a file to read.
_INPUT_KEYS = (
    *("trips", "district", "roster", "planner", "policy", "start_from"),
    *("crew", "absences", "links", "van_hours", "changes", "log", "layout"),
)


def all_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def settle(args: argparse.Namespace, stored: dict[str, Any] | None = None) -> None:
    """Fill in the options on how to run that were not given, and check the seed and the jobs."""
    chosen = any(getattr(args, key, None) for key in ("roster", "planner"))
    for key in RUN_KEYS:
        unset = hasattr(args, key) and getattr(args, key) is None
        if stored and key in stored and unset and not (chosen and key in ("roster", "planner")):
            setattr(args, key, stored[key])
    args.seed = limits.whole("--seed", args.seed or 0, 0, limits.MAX_SEED)
    jobs = getattr(args, "jobs", None)
    args.jobs = all_cores() if jobs is None else limits.whole("--jobs", jobs, 1, 1024)


def stated_options(args: argparse.Namespace) -> dict[str, Any]:
    """What the file of --district says."""
    return stored_options(args.district or _DEFAULT_DISTRICT)


def given_options(args: argparse.Namespace) -> dict[str, Any]:
    """The district's options that flags set."""
    return {key: value for key, value in district_flags(args).items() if value is not None}


def merged_options(args: argparse.Namespace) -> dict[str, Any]:
    """The options of the district file, under those of the command line."""
    return merged(stated_options(args), given_options(args))


def district_from(args: argparse.Namespace, **changes: Any) -> District:
    """The district of the options. Its file's seed, policy and so on are filled into `args`."""
    stated = stated_options(args)
    settle(args, stated)
    if span := other_days(stated, given_options(args) | changes):
        args.start = span.first_day.isoformat()
        args.days = span.days if args.days is None else args.days
        days = f"{counted(args.days, 'day')} from {args.start}"
        note(f"{args.trips} is of other days than {args.district}, so its own are used: {days}.")
    district = load_district(args.district or _DEFAULT_DISTRICT, **district_flags(args) | changes)
    return _sized(district)


def _sized(district: District) -> District:
    trips = district.expected_trips if district.trips is None else len(district.trips)
    if trips > _MOST_PLAIN_TRIPS:
        job_is_large()
    return district


def own_roster(args: argparse.Namespace, district: District, path: str) -> Roster:
    try:
        return load_roster(district, path, **reading_options(stated_options(args), vars(args)))
    except InputError as error:
        if "not a city" in str(error) and not (args.district or args.trips):
            raise InputError(f"{error} Or give the roster's own --trips or --district.") from None
        raise


def roster_from(args: argparse.Namespace, district: District) -> tuple[Roster, Plan | None]:
    """The roster of --roster or --planner, and its plan if it was planned."""
    from solvers.evaluation.warmup import size_up

    compile_once(board=False)
    plan = None if args.roster else _plan(args, district)
    roster = plan.roster if plan else own_roster(args, district, args.roster)
    size_up(district, len(roster), getattr(args, "policy", None))
    return roster, plan


def _plan(args: argparse.Namespace, district: District) -> Plan:
    from solvers.evaluation.warmup import planning

    planner = args.planner or DEFAULT_PLANNER
    check_planner(planner)
    with planning(district, planner), progress(f"Planning with {planner}") as report:
        effort = {} if getattr(args, "effort", None) is None else {"effort": args.effort}
        plan = roster_for(
            district, planner, seed=args.seed, jobs=args.jobs, progress=report, **effort
        )
    if plan.stopped == "interrupted":
        raise KeyboardInterrupt
    check_absences(district, plan.roster)
    return plan


def check_outputs(args: argparse.Namespace, *paths: str | None) -> None:
    """Before long work, refuse an output that cannot be written or would harm a file in use."""
    inputs = [getattr(args, key, None) for key in _INPUT_KEYS]
    if getattr(args, "district", None):
        inputs += [stated_options(args).get(key) for key in _INPUT_KEYS]
    used = [one for given in inputs for one in (given if isinstance(given, list) else [given])]
    taken = {os.path.realpath(path) for path in used if is_file(path)}
    for path in filter(None, paths):
        if os.path.realpath(path) in taken:
            raise InputError(f"{path} is already an input or an output here. Choose another name.")
        taken.add(os.path.realpath(path))
        check_writable(path)


def is_file(value: object) -> TypeGuard[str | os.PathLike[str]]:
    return isinstance(value, str | os.PathLike) and os.path.isfile(value)


def moved_on(args: argparse.Namespace, district: District) -> District:
    """The district on the days of --first-day and --for-days."""
    if args.first_day is None and args.for_days is None:
        return district
    horizon = district.horizon
    order = reading_options(stated_options(args), vars(args)).get("date_order")
    first = as_date("--first-day", args.first_day or horizon.first_day, order)
    days = horizon.days if args.for_days is None else args.for_days
    days = limits.whole("--for-days", days, 1, limits.MAX_DAYS)
    tell_learned(district)
    return _sized(district.moved(first, days))


def tell_learned(district: District) -> None:
    """Where look-alike episodes will be drawn from the records, say what those show."""
    if district.recorded and district.drawn_disruption:
        note(describe_disruption(district.drawn_disruption))
