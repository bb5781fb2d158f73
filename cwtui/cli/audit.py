"""`callwindow audit`."""

import argparse
from collections.abc import Sequence
from typing import Any

from cwenv.audit import assumed_start, audit
from cwenv.audit.weeks import possible_starts
from cwenv.config import geography, own_files, values
from cwenv.config.loading import load_district, merged, stored_options
from cwenv.district import District
from cwenv.model.duties import Duty
from cwenv.model.log import DutyLog
from cwenv.model.network import line_links
from cwenv.model.roster import Roster
from cwenv.model.rules import RuleSet
from cwenv.support.clock import DAY, HOUR, iso, to_datetime, to_minute
from cwenv.support.errors import InputError, warn
from cwenv.tables.absences import mention_strangers
from cwenv.tables.duties import read_duties
from cwenv.tables.rosters import read_roster
from cwtui.cli.audit_report import Findings, print_findings, weekday
from cwtui.cli.options import add_options, add_reading_options, district_flags

_RULES = ("rules", "practice", "cycle", "keep_days_off", "van_out", "disruption")
_FILES = ("absences", "crew", "links", "cities", "trips")

Options = dict[str, Any]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "A van out and a relief are legal unless --no-van-out or --disruption none says otherwise. "
        "Exits with 1 if a rule is broken. This is a planning aid and no legal record."
    )
    parser.add_argument("duties", metavar="DUTIES", help="a duty log: CSV, TSV or xlsx")
    parser.add_argument("--roster", metavar="FILE", help="also check homes and call windows")
    parser.add_argument("--district", metavar="NAME", help="take the options from this district")
    parser.add_argument(
        "--start", metavar="DATE", help="a day on which a week starts (default: assumed, and said)"
    )
    add_options(parser.add_argument_group("the rules that the log ran under"), *_RULES)
    add_options(parser.add_argument_group("what else to check it against"), *_FILES)
    add_reading_options(parser.add_argument_group("how to read the log"))
    parser.add_argument("--json", action="store_true", help="print only JSON")


def run(args: argparse.Namespace) -> int:
    stored = stored_options(args.district) if args.district else {}
    given = {name: value for name, value in district_flags(args).items() if value is not None}
    columns = values.column_headers(given.pop("columns", {}))  # the log's, and not the trips'
    given.pop("start", None)
    options = merged(stored, given)
    rules = values.rules(options.get("rules", "paper"))
    reading = own_files.reading_options(options)

    duties = read_duties(args.duties, columns=columns, **reading)
    if not duties:
        raise InputError(
            f"{args.duties} holds no duty, so there is nothing to audit. Check that it is the "
            "right file, and that its rows stand under their header."
        )
    roster_file = args.roster or stored.get("roster")
    roster = None
    if roster_file:
        first_day = to_datetime(min(duty.start for duty in duties) - DAY).date()
        roster = read_roster(
            roster_file, start=first_day, day_start_hour=rules.day_start_hour, **reading
        )
    district = _district(args, given, options)
    terms = _terms(options, district, duties)
    _match_with_roster(args, terms, roster)

    start, assumed_from = _week_start(args, district, rules, duties, roster, terms)
    breaches = audit(duties, rules, roster=roster, start=start, **terms)
    findings = Findings(breaches, duties, rules, roster, start, assumed_from, terms)
    print_findings(findings, args.json or stored.get("json", False))
    return 1 if breaches else 0


def _district(args: argparse.Namespace, given: Options, options: Options) -> District | None:
    """A log can be audited with no district, since the audit needs no demand."""
    if not (args.district or args.trips):
        return None
    if options.get("disruption") != "recorded":
        given = {name: value for name, value in given.items() if name != "absences"}
    return load_district(args.district or "two-city", **given)


def _terms(options: Options, district: District | None, duties: Sequence[Duty]) -> Options:
    """The keywords of `audit`."""
    cycle = values.cycle(options.get("cycle", "none"))
    disrupted = None
    if "disruption" in options:
        disrupted = any(values.disruption(options["disruption"]))
    return {
        "keep_days_off": values.flag("keep_days_off", options.get("keep_days_off", bool(cycle))),
        "van_out": values.flag("van_out", options.get("van_out", True)),
        "disrupted": disrupted,
        "absences": own_files.absences(options),
        "links": _links(options, district, duties),
        "crew": district.crew if district else own_files.crew(options, None),
        "trips": district.trips if district else None,
    }


def _links(
    options: Options, district: District | None, duties: Sequence[Duty]
) -> Sequence[tuple[str, str]] | None:
    places = geography.stated_places(options)
    if places.links:
        return places.links
    if places.cities:
        cities = places.cities
        return [(cities[one], cities[other]) for one, other in line_links(len(cities))]
    # A district file that names no place may be there only for its rules.
    if district and {duty.destination for duty in duties} <= set(district.cities):
        return [(district.cities[a], district.cities[b]) for a, b in district.network.links]
    return None


def _match_with_roster(args: argparse.Namespace, terms: Options, roster: Roster | None) -> None:
    if roster is None:
        # With no roster, `audit` refuses these. That is for flags that ask for them by name.
        terms["keep_days_off"] = bool(args.keep_days_off)
        terms["absences"] = terms["absences"] if args.absences else ()
        return
    mention_strangers(terms["absences"], [engineer.name for engineer in roster], "the roster")


def _week_start(
    args: argparse.Namespace,
    district: District | None,
    rules: RuleSet,
    duties: Sequence[Duty],
    roster: Roster | None,
    terms: Options,
) -> tuple[int, str | None]:
    """The minute at which a week starts, and what it was assumed from if nobody gave it."""
    if args.start:
        return to_minute(values.as_date("--start", args.start)) + rules.day_start_hour * HOUR, None
    if district:
        return district.horizon.start, None
    sources = possible_starts(DutyLog.of(duties), rules, roster)
    likeliest = next(iter(sources))
    start = assumed_start(duties, rules, roster, terms["crew"])
    if start != likeliest:
        warn(
            f"Weeks from {weekday(likeliest)} would break a weekly limit, and weeks from "
            f"{weekday(start)} do not. If the first are right, give --start {iso(likeliest)[:10]}."
        )
    return start, sources[start]
