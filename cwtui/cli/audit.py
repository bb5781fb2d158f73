"""`callwindow audit`."""

import argparse
from collections import Counter
from collections.abc import Sequence
from typing import Any

from cwenv.audit import Breach, assumed_start, audit
from cwenv.config.loading import load_district, stored_options
from cwenv.config.own_files import reading_options
from cwenv.config.values import as_date, column_headers
from cwenv.config.values import rules as rules_from
from cwenv.model.duties import Duty
from cwenv.model.roster import Roster
from cwenv.model.rules import RuleSet
from cwenv.support.clock import HOUR, WEEKDAYS, iso, to_datetime, to_minute
from cwenv.support.errors import warn
from cwenv.tables.duties import read_duties
from cwenv.tables.rosters import read_roster
from cwtui.cli.options import add_reading_options
from cwtui.cli.output import out, plain, print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exits with 1 if a rule is broken. This is a planning aid and no legal record."
    parser.add_argument("duties", metavar="DUTIES", help="a duty log: CSV, TSV or xlsx")
    parser.add_argument("--roster", metavar="FILE", help="also check homes and call windows")
    parser.add_argument("--rules", metavar="NAME", help="paper (default) or statute")
    parser.add_argument(
        "--district", metavar="NAME", help="take the rules, start and roster from this district"
    )
    parser.add_argument(
        "--start", metavar="DATE", help="a day on which a week starts (default: assumed, and said)"
    )
    add_reading_options(parser)
    parser.add_argument("--json", action="store_true", help="print only JSON")


def run(args: argparse.Namespace) -> int:
    stored = stored_options(args.district) if args.district else {}
    rules = rules_from(args.rules or stored.get("rules", "paper"))
    reading = reading_options(stored, vars(args))
    duties = read_duties(args.duties, columns=column_headers(args.columns or {}), **reading)
    if not duties:
        warn(f"{args.duties} has a header and no duties.")
    roster_file = args.roster or stored.get("roster")
    roster = read_roster(roster_file, **reading) if roster_file else None
    start, source = _week_start(args, rules, duties, roster)
    breaches = audit(duties, rules, roster=roster, start=start)
    report = {
        "rules": rules.name,
        "start": iso(start),
        "start_assumed": source is not None,
        "windows_checked": roster is not None,
        "duties": len(duties),
        "engineers": len({duty.engineer for duty in duties}),
    }
    if args.json or stored.get("json"):
        listed = [breach._asdict() | {"time": iso(breach.time)} for breach in breaches]
        print_json(report | {"breaches": listed})
    else:
        _print_breaches(breaches, report)
        if rules.period == "week" and duties:
            why = f", assumed from {source}. Set another with --start" if source else ""
            out.print(f"Weeks run from {_day(start)}{why}.", soft_wrap=True)
        if roster is None:
            out.print("With no --roster, homes were inferred and windows were not checked.")
    return 1 if breaches else 0


def _week_start(
    args: argparse.Namespace, rules: RuleSet, duties: Sequence[Duty], roster: Roster | None
) -> tuple[int, str | None]:
    """The minute at which a week starts, and what it was assumed from if nobody gave it."""
    if args.start:
        return to_minute(as_date("--start", args.start)) + rules.day_start_hour * HOUR, None
    if args.district:
        return load_district(args.district, rules=rules).horizon.start, None
    source = "the roster's first day" if roster else "the day of the first duty"
    return assumed_start(duties, rules, roster), source


def _print_breaches(breaches: Sequence[Breach], report: dict[str, Any]) -> None:
    for breach in breaches:
        line = plain(f"{iso(breach.time)}  ") + plain(breach.engineer, "bold")
        line += plain(f"  {breach.rule}", "red") + plain(f"  {breach.detail}")
        out.print(line, soft_wrap=True)
    counts = Counter(breach.rule for breach in breaches).most_common()
    found = ", ".join(f"{rule} {count:,}" for rule, count in counts)
    verdict = f"Breaches: {found}." if breaches else "No breach."
    scope = "Duties: {duties:,}. Engineers: {engineers:,}. Rules: {rules}.".format_map(report)
    out.print(plain(verdict, "bold") + plain(f" {scope}"), soft_wrap=True)


def _day(minute: int) -> str:
    moment = to_datetime(minute)
    return f"{WEEKDAYS[moment.weekday()]} {moment:%Y-%m-%d %H:%M}"
