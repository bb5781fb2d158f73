"""The options that commands share. Nothing slow is imported here, since help needs it."""

import argparse

PLANNER_HELP = "robust, setcover, direct, staggered, learned, always, or a weights file"
POLICY_HELP = "fifo, random, lookahead, mip, learned, hindsight, a weights file, or module:name"

# The options of `load_district` that flags set.
DISTRICT_FLAGS = (
    *("trips", "cities", "columns", "date_order", "encoding", "start", "days"),
    *("engineers", "beta", "window", "whole_days_off"),
    *("max_delay", "van_hours", "van_home", "rules"),
)


def add_reading_options(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--column",
        dest="columns",
        action="append",
        metavar="FIELD=HEADER",
        help="the header that holds a field, if it is unusual; repeatable",
    )
    group.add_argument("--date-order", choices=("dmy", "mdy", "ymd"), help="for dates like 1/2/26")
    group.add_argument("--encoding", metavar="NAME", help="of a text file, such as cp1250")


def add_district_options(parser: argparse.ArgumentParser, *, window: bool = True) -> None:
    """Each defaults to None, so that a district file's value shows through."""
    where = parser.add_argument_group("district and trains")
    where.add_argument(
        "--district", metavar="NAME", help="two-city (default), three-city, or a TOML file"
    )
    where.add_argument("--trips", metavar="FILE", help="your own trains: CSV, TSV or xlsx")
    where.add_argument("--cities", metavar="A,B,C", help="in line order (default: from the trips)")
    add_reading_options(where)
    where.add_argument("--start", metavar="DATE", help="the horizon's first day, as 2026-01-05")
    where.add_argument("--days", type=int, metavar="N", help="the horizon's length")
    crew = parser.add_argument_group("crew and rules")
    crew.add_argument(
        "--engineers", metavar="9,9", help="a cap for each city, or one total (default: from beta)"
    )
    crew.add_argument("--beta", type=float, help="the staffing buffer (default: 1.2)")
    if window:
        crew.add_argument("--window", type=float, metavar="HOURS", help="its length (default: 12)")
    crew.add_argument(
        "--whole-days-off",
        action=argparse.BooleanOptionalAction,
        help="keep windows from running into days off (on unless turned off)",
    )
    crew.add_argument(
        "--max-delay", type=float, metavar="HOURS", help="whole, from 0 to 8 (default: 2)"
    )
    crew.add_argument(
        "--van-hours", metavar="HOURS", help="one value, or one for each pair (default: 3)"
    )
    crew.add_argument(
        "--van-home", action=argparse.BooleanOptionalAction, help="always go home by van"
    )
    crew.add_argument("--rules", metavar="NAME", help="paper (default) or statute")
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
