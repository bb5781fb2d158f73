"""`callwindow post`."""

import argparse
import os
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from statistics import mode
from typing import Any

from cwenv.config import own_files, values
from cwenv.config.loading import merged
from cwenv.config.own_roster import check_absences
from cwenv.config.planned_under import read_planned_under, warn_of_missing_options
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.rostering.checks import broken_rules
from cwenv.support import limits
from cwenv.support.clock import minutes, to_datetime, to_minute
from cwenv.support.errors import InputError, warn
from cwenv.tables.changes import write_changes
from cwenv.tables.rosters import read_roster
from cwtui.cli.inputs import district_from, given_options, stated_options
from cwtui.cli.options import add_district_options, add_job_options
from cwtui.cli.output import compile_once, note, progress
from cwtui.cli.post_files import add_posting_options, check_posting_outputs, tell_written
from solvers.experiments.posting.checks import Notice, notice_faults, roster_faults
from solvers.experiments.posting.days import make_posting
from solvers.experiments.posting.record import Record, differences, read_record, record_of

_MOST_DAYS = 371
_MOST_WARNINGS = 30
# Any of these tells the trains, or the demand that they are drawn from.
_DEMAND = ("trips", "lanes", "district")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "With nothing to write, it only checks. --absences needs no --disruption here."
    add = parser.add_argument
    add("--roster", metavar="FILE", help="the roster to issue")
    add("--first-day", metavar="DATE", help="the first date to post (default: the last posting's)")
    add("--for-days", type=int, metavar="N", help=f"how many, up to {_MOST_DAYS}")
    add(
        "--since",
        metavar="FILE",
        help="the last posting, to mark what changed (default: the one that --out replaces)",
    )
    add(
        "--notice",
        type=float,
        metavar="HOURS",
        help="warn of a change with less notice than this, from --now or else the present",
    )
    add("--mends", metavar="FILE", help="write the changes table with the mends added")
    add_posting_options(parser)
    add_district_options(parser)
    add_job_options(parser)


def run(args: argparse.Namespace) -> int:
    from cwtui.cli.printing import deliver
    from solvers.reports.posting.issue import issue
    from solvers.reports.posting.report import posting_report

    options = merged(stated_options(args) if args.district else {}, given_options(args))
    history = _district(args, options)
    if not args.roster:
        raise InputError("Give the roster to post, with --roster FILE.")
    check_posting_outputs(args, args.mends)
    since, last = _last_posting(args)
    has_demand = any(key in options for key in _DEMAND)
    district, roster = _on_its_dates(args, options, history, has_demand, last)
    planned_under = read_planned_under(args.roster, options.get("encoding"))
    warn_of_missing_options(district, args.roster, planned_under)

    clock = district.clock
    issued = None
    if "now" in options:
        now = values.as_minute("--now", options["now"], clock, options.get("date_order"))
        issued = to_datetime(clock.to_wall(now))
    days = district.horizon.days
    posting = make_posting(district, roster, days, issued)
    changed = differences(last, record_of(posting)) if last else []
    faults = list(roster_faults(district, roster))
    notice = None
    if args.notice is not None or issued:
        least = minutes(limits.number("--notice", args.notice or 0, 0, 24 * _MOST_DAYS))
        notice = Notice(clock.from_wall(to_minute(posting.issued)), least)
    if notice and args.notice is not None:
        # What no posting has shown yet is new wherever it differs from the roster's own days.
        told = record_of(make_posting(replace(district, changes=()), roster, days))
        posted = {line.engineer: line.dates for line in last.engineers} if last else {}
        for line in told.engineers:
            line.dates |= posted.get(line.engineer, {})
        news = {*changed, *differences(told, record_of(posting))}
        faults += notice_faults(district, news, notice)
    faults.sort()
    for fault in faults[:_MOST_WARNINGS]:
        warn(f"The change for {fault.engineer!r} on {fault.date} {fault.words}.")
    if faults[_MOST_WARNINGS:]:
        warn(f"There are {len(faults) - _MOST_WARNINGS:,} more faults. --json lists them all.")

    cover = None
    if has_demand:
        from solvers.experiments.posting.cover import cover_of

        compile_once(board=False)
        with progress("Checking cover") as report:
            cover = cover_of(history, district, roster, args.seed, notice, report)
    if args.mends and cover:
        mends = [change for mend in cover.mends for change in mend.changes]
        write_changes(args.mends, [*district.changes, *mends])
        note(f"Wrote {args.mends}. To post the mends, give it as --changes.")
    issue(
        district,
        district.posted(roster),
        args.out or [],
        slips=args.slips,
        folder=args.calendars,
        posting=posting,
        marks={(row.engineer, row.date): row.was for row in changed},
        planned_under=planned_under,
    )
    tell_written(args)
    deliver(posting_report(posting, faults, since, changed, cover), args)
    return 0


def _district(args: argparse.Namespace, options: dict[str, Any]) -> District:
    """Here absences need no disruption, and with no log `now` is only the time of posting."""
    if args.mends and not any(key in options for key in _DEMAND):
        raise InputError("--mends needs the trains. Give --trips or --district.")
    apart: dict[str, Any] = {} if "log" in options else {"now": None}
    if values.disruption(options.get("disruption", "none"))[1]:
        return district_from(args, **apart)
    district = district_from(args, absences=None, **apart)
    return replace(district, absences=own_files.absences(options, district.crew))


def _last_posting(args: argparse.Namespace) -> tuple[str | None, Record | None]:
    if args.since:
        if last := read_record(args.since):
            return args.since, last
        raise InputError(
            f"{args.since} holds no posting. Give an xlsx, html or json that post or plan wrote."
        )
    for path in args.out or []:
        if last := _record_in(path):
            return path, last
    return None, None


def _record_in(path: str) -> Record | None:
    with suppress(InputError):
        return read_record(path) if os.path.isfile(path) else None
    return None


def _on_its_dates(
    args: argparse.Namespace,
    options: dict[str, Any],
    history: District,
    has_demand: bool,
    last: Record | None,
) -> tuple[District, Roster]:
    """The district on the dates to post, and the roster. With no demand, any home will do."""

    def read(first: date, days: int) -> Roster:
        return read_roster(
            args.roster,
            cities=history.cities if has_demand or history.has_extra_board else None,
            start=first,
            days=days,
            day_start_hour=history.rules.day_start_hour,
            **own_files.reading_options(options),
        )

    def spans() -> Iterator[tuple[date, int]]:
        for record in filter(None, (last, _record_in(args.roster))):
            yield record.first_day, record.days
        if "trips" in options or "start" in options:
            yield first, days

    first = history.horizon.first_day
    days = history.horizon.days
    if args.first_day:
        first = values.as_date("--first-day", args.first_day, options.get("date_order"))
    elif not args.start:
        with warnings.catch_warnings(action="ignore"):
            begins = mode([engineer.first_day for engineer in read(first, days)] or [first])
        first, days = next((span for span in spans() if span[0] >= begins), (begins, days))
        note(f"Posting from {first}. To change that, set --first-day.")
    asked = args.days if args.for_days is None else args.for_days
    days = limits.whole("--for-days", days if asked is None else asked, 1, _MOST_DAYS)
    district = replace(history.moved(first, days), absences=history.absences)
    roster = read(first, days)
    if not roster:
        raise InputError(f"{args.roster} has no engineers, so there is nothing to post.")
    check_absences(district, roster)
    # The caps that a moved district takes from its history are no rule.
    for sentence in broken_rules(replace(district, engineers=history.engineers), roster):
        warn(sentence)
    if (begins := min(engineer.first_day for engineer in roster)) > first:
        warn(f"The roster has no windows before {begins}. Set --first-day to begin with it.")
    return district, roster
