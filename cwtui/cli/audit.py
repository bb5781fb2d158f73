"""`callwindow audit`."""

import argparse
from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any

from cwenv.audit.law.verdict import judge
from cwenv.audit.log import as_extra_crew, with_the_law
from cwenv.audit.rows import by_engineer, listed_homes
from cwenv.audit.rule_set import assumed_start, check_rule_set
from cwenv.audit.weeks import possible_starts
from cwenv.config import geography, own_files, values
from cwenv.config.loading import load_district, merged, stored_options
from cwenv.config.own_roster import warn_of_roster_days
from cwenv.district import District
from cwenv.model.log import DutyLog
from cwenv.model.network import line_links
from cwenv.model.roster import Roster
from cwenv.model.rules import RuleSet
from cwenv.support.clock import HOUR, Clock, iso, to_minute
from cwenv.support.errors import InputError, warn
from cwenv.tables.absences import mention_strangers
from cwenv.tables.duties import read_log
from cwtui.cli import audit_roster
from cwtui.cli.audit_report import print_as_json, print_findings
from cwtui.cli.options import add_options, add_reading_options, district_flags
from cwtui.cli.output import note
from solvers.reports.audit.findings import Findings, RuleSetUsed, weekday

_RULES = (
    *("rules", "practice", "cycle", "keep_days_off", "van_out", "disruption"),
    *("extra_board", "extra_cycle"),
)
_FILES = ("absences", "changes", "crew", "links", "cities", "trips")

Options = dict[str, Any]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "For a railroad's own log, use --law. A rule set also checks notice, holds and the Board's "
        "out-and-back tours. Exits with 1 on a breach. This is a planning aid and no legal record."
    )
    parser.add_argument("duties", metavar="DUTIES", help="a duty log: CSV, TSV or xlsx")
    parser.add_argument("--law", action="store_true", help="check 49 U.S.C. 21103 and nothing else")
    parser.add_argument(
        "--terminals",
        metavar="A,B",
        help="the designated terminals (default: the district's cities, or else every place)",
    )
    parser.add_argument("--out", metavar="FILE", help="write a report: .html, .xlsx or .md")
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
    if args.out:
        _check_out(args)
    findings = _audit(args, stored)
    if args.out:
        _write(args, findings)
    if args.json or stored.get("json", False):
        print_as_json(findings)
    else:
        print_findings(findings)
    return 1 if findings.breaches else 0


def _audit(args: argparse.Namespace, stored: Options) -> Findings:
    given = {name: value for name, value in district_flags(args).items() if value is not None}
    columns = values.column_headers(given.pop("columns", {}))  # the log's, and not the trips'
    given.pop("start", None)
    options = merged(stored, given)
    rules = values.rules(options.get("rules", "paper"))
    district = _district(args, given, options)
    start = district.horizon.start if district else None
    if args.start:
        day = values.as_date("--start", args.start, options.get("date_order"))
        start = to_minute(day) + rules.day_start_hour * HOUR

    log = _read_log(args.duties, options, columns, start)
    engineers = by_engineer(log)
    roster_file = args.roster or stored.get("roster")
    roster = audit_roster.read_pool(roster_file, options, rules, log) if roster_file else None
    terms = _terms(options, district, log)
    terminals = _terminals(args.terminals, options, district, log)
    law = judge(engineers, log.clock, terminals, listed_homes(roster, terms["crew"]))
    if args.law:
        unused = (name for name in (*_RULES, "absences", "changes") if name in given)
        if flags := [f"--{name.replace('_', '-')}" for name in unused]:
            warn(f"--law checks the law alone, so it does not use {', '.join(flags)}.")
        certain = [breach for breach in law.found if not breach.doubtful]
        return Findings(log, engineers, terminals, law, certain)

    assumed_from = None
    if start is None:
        start, assumed_from = _assumed_start(log, rules, roster, terms)
    crew = terms["crew"]
    if roster is not None:
        extras = audit_roster.extra_engineers(roster, crew, options, district, rules, log)
        roster = audit_roster.posted(roster, extras, options)
        crew = (*as_extra_crew(extras), *crew)
        warn_of_roster_days(terms["absences"], roster, rules.day_start_hour)
    _match_with_roster(args, terms, roster)
    breaches = check_rule_set(
        log, engineers, rules, roster=roster, start=start, **terms | {"crew": crew}
    )
    used = RuleSetUsed(rules, roster, start, assumed_from, terms)
    return Findings(log, engineers, terminals, law, *with_the_law(breaches, law.found, rules), used)


def _check_out(args: argparse.Namespace) -> None:
    from cwtui.cli.inputs import check_outputs
    from solvers.reports.writers import REPORT_SUFFIXES, suffix_of

    suffix_of(args.out, REPORT_SUFFIXES)
    check_outputs(argparse.Namespace(**vars(args) | {"log": args.duties}), args.out)


def _write(args: argparse.Namespace, findings: Findings) -> None:
    """The writers take a while to load, so only --out waits for them."""
    from cwtui.cli.printing import with_sources
    from solvers.reports.audit.report import audit_report
    from solvers.reports.writers import write_report

    write_report(args.out, with_sources(audit_report(findings), args))
    note(f"Wrote {args.out}.")


def _read_log(path: str, options: Options, columns: dict[str, str], start: int | None) -> DutyLog:
    zone = values.time_zone(options.get("time_zone"))
    reading: Options = own_files.reading_options(options) | {"time_zone": zone}
    clock = None if start is None else Clock.at(zone, start)
    log = read_log(path, clock=clock, columns=columns, **reading)
    if not log.rows:
        raise InputError(
            f"{path} holds no duty, so there is nothing to audit. Check that it is the "
            "right file, and that its rows stand under their header."
        )
    return log


def _terminals(
    given: str | None, options: Options, district: District | None, log: DutyLog
) -> list[str] | None:
    """Spelt as the log spells them."""
    places = {place for row in log.rows for place in (row.origin, row.destination)}
    if given is not None:
        spelt = {place.casefold(): place for place in places}
        names = [name.strip() for name in given.split(",") if name.strip()]
        if not names:
            raise InputError("--terminals must name a place or more, as in --terminals A,B.")
        names = [name if name in places else spelt.get(name.casefold(), name) for name in names]
        others = sorted(places - set(names))
        for name in names:
            if name not in places and (near := get_close_matches(name, others, 1)):
                warn(f"No row of the log is at the terminal {name!r}. Did you mean {near[0]!r}?")
        return names
    if district and places & set(district.cities):
        return list(district.cities)
    return audit_roster.stated_cities(options) or None


def _district(args: argparse.Namespace, given: Options, options: Options) -> District | None:
    """A log can be audited with no district, since the audit needs no demand."""
    if not (args.district or args.trips):
        return None
    if options.get("disruption") != "recorded":
        given = {name: value for name, value in given.items() if name != "absences"}
    return load_district(args.district or "two-city", **given)


def _terms(options: Options, district: District | None, log: DutyLog) -> Options:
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
        "links": _links(options, district, log),
        "crew": (*district.crew, *district.extra_crew)
        if district
        else own_files.crew(options, None),
        "trips": district.trips if district else None,
    }


def _links(
    options: Options, district: District | None, log: DutyLog
) -> Sequence[tuple[str, str]] | None:
    places = geography.stated_places(options)
    if places.links:
        return places.links
    if places.cities:
        cities = places.cities
        return [(cities[city], cities[other]) for city, other in line_links(len(cities))]
    # A district file that names no place may be there only for its rules.
    if district and {row.destination for row in log.rows} <= set(district.cities):
        return [(district.cities[a], district.cities[b]) for a, b in district.network.links]
    return None


def _match_with_roster(args: argparse.Namespace, terms: Options, roster: Roster | None) -> None:
    if roster is None and args.changes:
        raise InputError("--changes are changes to a roster, so they need it. Add --roster.")
    if roster is None:
        # With no roster, `audit` refuses these. That is for flags that ask for them by name.
        terms["keep_days_off"] = bool(args.keep_days_off)
        terms["absences"] = terms["absences"] if args.absences else ()
        return
    mention_strangers(terms["absences"], [engineer.name for engineer in roster], "the roster")


def _assumed_start(
    log: DutyLog, rules: RuleSet, roster: Roster | None, terms: Options
) -> tuple[int, str]:
    """The minute at which a week starts, and what it was assumed from."""
    sources = possible_starts(log, rules, roster)
    likeliest = next(iter(sources))
    start = assumed_start(log, rules, roster, terms["crew"])
    if start != likeliest:
        first, second = (weekday(minute, log.clock) for minute in (likeliest, start))
        warn(
            f"Weeks from {first} would break a weekly limit, and weeks from {second} do not. "
            f"If the first are right, give --start {iso(likeliest)[:10]}."
        )
    return start, sources[start]
