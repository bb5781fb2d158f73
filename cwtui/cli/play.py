"""`callwindow play`."""

import argparse

from cwenv.support.errors import InputError
from cwtui.app.feeds.game import Game
from cwtui.cli.live import open_app
from cwtui.cli.options import POLICY_HELP, add_episode_options
from cwtui.terminal import has_terminal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--policy", metavar="NAME", help=f"who gives hints: {POLICY_HELP} (default: lookahead)"
    )
    add_episode_options(parser, policy=False)


def run(args: argparse.Namespace) -> int:
    if args.json or not has_terminal():
        raise InputError(
            "play needs a terminal, and prints no JSON. To let a policy dispatch: callwindow run"
        )
    return open_app(Game, args, "lookahead")
