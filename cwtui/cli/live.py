"""`callwindow` with no command."""

import argparse

from cwtui.cli import run as run_command
from cwtui.cli.inputs import district_from, own_roster
from cwtui.cli.options import add_episode_options
from cwtui.feeds.messages import Job
from cwtui.terminal import has_terminal
from solvers.planners.registry import check_planner

# These still hold when the user changes to another district in the app.
_FOR_ANY_DISTRICT = ("days", "beta", "window", "whole_days_off", "max_delay", "van_home", "rules")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_episode_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.json or not has_terminal():
        parser = argparse.ArgumentParser()
        run_command.add_arguments(parser)
        return run_command.run(parser.parse_args([], args))
    from cwtui.feeds.live import Live

    feed = Live(job_from(args, "fifo"))  # its worker starts while Textual loads
    from cwtui.app import CallWindow

    return CallWindow(feed).show()


def job_from(args: argparse.Namespace, default_policy: str) -> Job:
    """The episode that the options ask for. Faults in the user's files are found here."""
    district = district_from(args)
    if args.planner:
        check_planner(args.planner)
    return Job(
        district,
        planner=args.planner,
        policy=args.policy or default_policy,
        seed=args.seed,
        roster=own_roster(args, district, args.roster) if args.roster else None,
        jobs=args.jobs,
        options={name: getattr(args, name) for name in _FOR_ANY_DISTRICT},
    )
