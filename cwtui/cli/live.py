"""`callwindow` with no command."""

import argparse
import warnings
from dataclasses import replace

from cwenv.config.options import OPTIONS
from cwenv.district import District
from cwenv.model.roster import Roster
from cwtui.app.feeds.live import Live
from cwtui.app.feeds.messages import Job
from cwtui.cli import run as run_command
from cwtui.cli.inputs import district_from, own_roster
from cwtui.cli.options import add_episode_options
from cwtui.cli.output import show_warning
from cwtui.terminal import has_terminal
from solvers.planners.registry import DEFAULT_PLANNER, check_planner
from solvers.planners.request import Plan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_episode_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.json or not has_terminal():
        parser = argparse.ArgumentParser()
        run_command.add_arguments(parser)
        return run_command.run(parser.parse_args([], args))
    return open_app(Live, args, "fifo")


def open_app(kind: type[Live], args: argparse.Namespace, default_policy: str) -> int:
    """Faults in the user's files are found first, while there is a terminal to say so in."""
    told: list[str] = []

    def tell_twice(message: object, *_: object, **__: object) -> None:
        show_warning(message)
        told.append(str(message))  # the app is about to hide the first telling

    with warnings.catch_warnings():
        warnings.showwarning = tell_twice
        district = district_from(args)
        if args.planner:
            check_planner(args.planner)
        roster = own_roster(args, district, args.roster) if args.roster else None
    job = job_from(args, district, roster, default_policy=default_policy)
    feed = kind(job)  # its worker starts while Textual loads
    feed.warnings += told
    from cwtui.app.application import CallWindow

    return CallWindow(feed).show()


def job_from(
    args: argparse.Namespace,
    district: District,
    roster: Roster | None,
    plan: Plan | None = None,
    default_policy: str = "fifo",
) -> Job:
    """The episode of the options. `plan` is what made the roster, unless it is the user's."""
    job = Job(
        district,
        planner=args.planner,
        policy=args.policy or default_policy,
        seed=args.seed,
        roster=roster,
        jobs=args.jobs,
        options={one.name: getattr(args, one.name, None) for one in OPTIONS if one.any_district},
    )
    planner = args.planner or DEFAULT_PLANNER
    return replace(job, planner=planner, in_sample=plan.in_sample) if plan else job
