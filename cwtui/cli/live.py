"""`callwindow` with no command."""

import argparse
import warnings

from cwtui.app.feeds.live import Live
from cwtui.cli import run as run_command
from cwtui.cli.inputs import district_from, own_roster
from cwtui.cli.job import job_from
from cwtui.cli.options import add_episode_options
from cwtui.cli.output import show_warning
from cwtui.terminal import has_terminal
from solvers.planners.registry import check_planner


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
