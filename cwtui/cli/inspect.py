"""`callwindow inspect`."""

import argparse
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from cwenv.config import builtin, geography, own_files, values
from cwenv.config.loading import merged, stored_options
from cwenv.support import limits
from cwenv.support.atomic import write_text
from cwenv.support.clock import Clock, iso, time_of_day
from cwenv.support.errors import InputError, suggest
from cwenv.tables.apply.absences import absences_of, changes_of
from cwenv.tables.apply.crew import crew_of
from cwenv.tables.apply.duties import log_of
from cwenv.tables.apply.links import link_lanes, links_of, van_times
from cwenv.tables.apply.rosters import Calendar, roster_of
from cwenv.tables.apply.trips import trips_of
from cwenv.tables.cells.weekdays import DAY_NAMES
from cwenv.tables.changes import HEADER, change_row
from cwenv.tables.columns import Columns
from cwenv.tables.decoding import read_bytes
from cwenv.tables.infer.headers import Header
from cwenv.tables.infer.kinds import KINDS, likeliest_headers
from cwenv.tables.layout import Layout
from cwenv.tables.layout_file import layout_text, read_layout
from cwenv.tables.pages.splits import MAX_TABLE_BYTES, splits
from cwenv.tables.reading import Reading
from cwenv.tables.rosters import roster_header, roster_rows
from cwenv.tables.trips import trip_header, trip_row
from cwtui.cli.inspect_report import SHOWN, Records, inspection
from cwtui.cli.options import add_options, add_reading_options, district_flags
from cwtui.cli.output import note, print_json
from cwtui.cli.printing import print_report
from solvers.support.wording import counted

Options = dict[str, Any]

_OTHER_NAMES = {"rosters": "roster", "log": "duties", "duty": "duties", "trains": "trips"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "A saved layout is TOML to read and mend. Every command takes it with --layout."
    parser.add_argument("file", metavar="FILE", help="a table: CSV, TSV or xlsx")
    kinds = ", ".join(sorted(KINDS))
    parser.add_argument("--as", dest="kind", metavar="KIND", help=f"{kinds} (default: by headers)")
    parser.add_argument("--save", metavar="LAYOUT.toml", help="write the layout, to mend or keep")
    parser.add_argument("--district", metavar="NAME", help="take the options from this district")
    add_reading_options(parser.add_argument_group("how to read it"))
    trips = parser.add_argument_group("which trips count")
    add_options(trips, "cities", "links", "start", "days", "disruption")
    parser.add_argument("--json", action="store_true", help="print only JSON")


def run(args: argparse.Namespace) -> int:
    stored = stored_options(args.district) if args.district else {}
    given = {name: value for name, value in district_flags(args).items() if value is not None}
    options = merged(stored, given)
    how = own_files.reading_options(stored, given)
    inputs = [args.file, args.district or "", *how.get("layout", ())]
    if args.save and os.path.realpath(args.save) in map(os.path.realpath, inputs):
        raise InputError(f"{args.save} is read here, and would be lost. Choose another name.")
    tried: list[tuple[Reading, Records | None, str]] = []
    for kind in _kinds(args, how):
        columns = values.column_headers((options if kind == "trips" else given).get("columns", {}))
        reading = Reading(args.file, KINDS[kind], columns, **how)
        try:
            tried.append((reading, reading.read(_READERS[kind](options)), ""))
        except InputError as error:
            tried.append((reading, None, str(error)))
        if reading.header and reading.header.fits:
            del tried[:-1]
            break
    reading, records, refusal = next((trial for trial in tried if trial[0].header), tried[0])
    if args.save:
        _save(args, reading)
    if reading.chosen:
        report = inspection(reading, records)
        if not args.json:
            print_report(report)
        elif records and report.json:
            print_json(report.json())
    if refusal and reading.header and not reading.header.fits and not reading.header.given.source:
        told = "" if args.kind else f" It was tried as {reading.kind.name}: give --as for another."
        refusal += told + " --save begins a layout to fill in." * (not args.save)
    if refusal:
        raise InputError(refusal)
    return 0


def _kinds(args: argparse.Namespace, how: Options) -> list[str]:
    """The kinds to try. With --column, the headers alone may not tell."""
    if args.kind:
        kind = _OTHER_NAMES.get(args.kind.lower(), args.kind.lower())
        if kind not in KINDS:
            raise InputError(f"Unknown kind of table {args.kind!r}. {suggest(args.kind, KINDS)}")
        return [kind]
    layouts = list(map(read_layout, how.get("layout", ())))
    if len(layouts) == 1 and args.layout:
        return [layouts[0].kind]
    data = read_bytes(args.file, MAX_TABLE_BYTES)
    found = splits(args.file, data, how.get("encoding"), Layout(""), lambda message: None)
    headers = likeliest_headers(found, layouts)
    kinds = list(dict.fromkeys(header.kind.name for header in headers if header.matches))
    return list(dict.fromkeys([*kinds, "trips", *KINDS]))[: None if args.columns else 1]


def _save(args: argparse.Namespace, reading: Reading) -> None:
    header = reading.header
    layout = reading.chosen
    if header and reading.page is not None and not (header.fits or header.given.source):
        layout = _begun(header, reading.page.layout)
    if layout:
        write_text(args.save, layout_text(layout))
        note(f"Wrote {args.save}. To read by it, give --layout {args.save}.")


def _begun(header: Header, place: Layout) -> Layout:
    """For a table whose headers are not known: a blank for each field that may be wanted."""
    kind = header.kind
    wanted = [*header.missing, *kind.usual, "duration", "van_time", "window"]
    layout = replace(place, columns={}, reasons=dict(place.reasons))
    for name in [name for name in wanted if name in kind.fields]:
        layout.columns[name] = ()
        layout.reasons["columns", name] = "needed" if name in header.missing else "if there is one"
    for candidate, columns in header.matches.items():
        if (name := kind.public_name(candidate)) in kind.fields:
            layout.columns[name] = (header.labels[columns[0]],)
            layout.reasons["columns", name] = "a usual header"
    return layout


def _days(options: Options) -> int | None:
    return limits.whole("days", options["days"], 1, limits.MAX_DAYS) if "days" in options else None


def _trips(options: Options) -> Callable[[Columns], Records]:
    places = geography.stated_places(options)
    wanted = own_files.wanted_trips(
        cities=places.cities,
        links=places.links,
        start=_start(options) if "start" in options else None,
        days=_days(options),
        rules=values.rules(options.get("rules", "paper")),
        recorded=values.disruption(options.get("disruption", "none"))[1],
    )

    def read(table: Columns) -> Records:
        trips, horizon = trips_of(table, wanted)
        clock = Clock.at(table.time_zone, horizon.start)
        rows = [trip_row(trips, index, clock) for index in range(min(len(trips), SHOWN))]
        about = f"between {len(trips.cities):,} cities, over {counted(horizon.days, 'day')}"
        return Records(len(trips), trip_header(trips), rows, f"{about} from {iso(horizon.start)}")

    return read


def _duties(table: Columns) -> Records:
    log = log_of(table, open_ends=True)
    header = ("engineer", "kind", "trip", "origin", "destination", "start", "end")
    more = [name for name in ("called_at", "relieved_at", "home") if table.has(name)]
    cells = ((getattr(row, name) for name in (*header, *more)) for row in log.rows[:SHOWN])
    rows = [[log.clock.iso(c) if isinstance(c, int) else c or "" for c in row] for row in cells]
    return Records(len(log.rows), (*header, *more), rows)


def _start(options: Options) -> date:
    given = options.get("start", builtin.FIRST_DAY)
    return values.as_date("start", given, options.get("date_order"))


def _roster(options: Options) -> Callable[[Columns], Records]:
    start = _start(options)
    hour = values.rules(options.get("rules", "paper")).day_start_hour

    def read(table: Columns) -> Records:
        roster = roster_of(table, None, Calendar(start, _days(options) or builtin.DAYS, hour))
        return Records(len(roster), roster_header(roster), list(roster_rows(roster))[:SHOWN])

    return read


def _crew(table: Columns) -> Records:
    header = ("engineer", "home", "seniority", "qualified", "prefers_start", "prefers_off", "board")
    rows = [
        (
            *(person.name, person.home, person.seniority, ";".join(person.qualified)),
            "" if person.prefers_start is None else time_of_day(person.prefers_start),
            ";".join(DAY_NAMES[day][:3].title() for day in person.prefers_off),
            person.board,
        )
        for person in crew_of(table)
    ]
    return _first(header, rows)


def _absences(table: Columns) -> Records:
    rows = [tuple(map(str, absence)) for absence in absences_of(table)]
    return _first(("engineer", "first_date", "last_date", "kind"), rows)


def _links(table: Columns) -> Records:
    count = len(links_of(table))
    times = zip(link_lanes(table), van_times(table), strict=True)
    rows = [(*lane, time and round(time / 60, 2)) for lane, time in times]
    return Records(count, ("origin", "destination", "van_hours"), rows[:SHOWN])


def _first(header: Sequence[str], rows: Sequence[Sequence[object]]) -> Records:
    return Records(len(rows), header, rows[:SHOWN])


_READERS: dict[str, Callable[[Options], Callable[[Columns], Records]]] = {
    "trips": _trips,
    "roster": _roster,
    "duties": lambda options: _duties,
    "crew": lambda options: _crew,
    "absences": lambda options: _absences,
    "changes": lambda options: lambda table: _first(HEADER, [*map(change_row, changes_of(table))]),
    "links": lambda options: _links,
}
