"""The flags that commands share. Those of a district follow from `cwenv.config.options`."""

import argparse
from typing import Any

from cwenv.config import options as declared
from cwenv.config.builtin import DISTRICTS

PLANNER_HELP = "robust, setcover, direct, staggered, learned, always, or a weights file"
POLICY_HELP = "fifo, random, lookahead, mip, learned, hindsight, a weights file, or module:name"

_ARGUMENTS: dict[declared.Kind, dict[str, Any]] = {
    "text": {},
    "file": {},
    "whole": {"type": int},
    "number": {"type": float},
    "switch": {"action": argparse.BooleanOptionalAction},
    "repeated": {"action": "append"},
}


def district_flags(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords of `load_district` that flags set. One that was not given is None."""
    return {one.name: getattr(args, one.name, None) for one in declared.OPTIONS if one.group}


def add_options(group: argparse._ActionsContainer, *names: str) -> None:
    """Each defaults to None, so that a district file's value shows through."""
    for option in declared.OPTIONS:
        if option.name in names:
            arguments: dict[str, Any] = dict(_ARGUMENTS[option.kind])
            if option.name == "date_order":
                arguments["choices"] = ("dmy", "mdy", "ymd")
            elif option.metavar:
                arguments["metavar"] = option.metavar
            group.add_argument(option.flag, dest=option.name, help=option.help, **arguments)


def add_reading_options(group: argparse._ActionsContainer) -> None:
    add_options(group, "columns", "date_order", "encoding", "skip_bad_rows", "layout", "time_zone")


def add_district_options(parser: argparse.ArgumentParser, *, window: bool = True) -> None:
    for title in (declared.TRAINS, declared.CREW, declared.PRACTICE, declared.OPERATIONS):
        group = parser.add_argument_group(title)
        if title == declared.TRAINS:
            choices = f"{', '.join(DISTRICTS)} or a TOML file (default: two-city)"
            group.add_argument("--district", metavar="NAME", help=choices)
        names = [option.name for option in declared.OPTIONS if option.group == title]
        add_options(group, *(name for name in names if window or name != "window"))
    add_run_options(parser)


def add_run_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, metavar="N", help="default: 0")
    parser.add_argument("--json", action="store_true", default=None, help="print only JSON")


def add_job_options(parser: argparse.ArgumentParser, *, cluster: bool = False) -> None:
    parser.add_argument("--jobs", type=int, metavar="N", help="cores to use (default: all)")
    if cluster:
        parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def add_episode_options(
    parser: argparse.ArgumentParser, *, policy: bool = True, planner: str = "robust"
) -> None:
    """A district, a roster or a planner, and a policy."""
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--roster", metavar="FILE", help="your own roster")
    source.add_argument("--planner", metavar="NAME", help=f"{PLANNER_HELP} (default: {planner})")
    if policy:
        parser.add_argument("--policy", metavar="NAME", help=f"{POLICY_HELP} (default: fifo)")
    add_district_options(parser)
    add_job_options(parser)


def add_future_options(parser: argparse.ArgumentParser) -> None:
    """For work on days other than those of the trips that demand is learned from."""
    parser.add_argument(
        "--first-day", metavar="DATE", help="work from this day, with --trips as history only"
    )
    parser.add_argument(
        "--for-days", type=int, metavar="N", help="work on this many days, likewise"
    )
