"""`callwindow generate`."""

import argparse

from cwenv.demand.model import History
from cwenv.tables.trips import trip_header, trip_row, trips_csv, write_trips
from cwtui.cli.inputs import check_outputs, district_from, moved_on, tell_learned
from cwtui.cli.options import add_district_options, add_future_options
from cwtui.cli.output import compile_once, note, out, print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "With --trips, it learns demand from that file and draws look-alike trips."
    parser.add_argument("--out", metavar="FILE", help="CSV, TSV or xlsx (default: print CSV)")
    add_future_options(parser)
    add_district_options(parser)


def run(args: argparse.Namespace) -> int:
    district = moved_on(args, district_from(args))
    check_outputs(args, args.out)
    tell_learned(district)
    compile_once(board=False)
    trips = district.draw_trips(args.seed)
    if isinstance(district.demand, History):
        note(district.demand.summary())
    if args.out:
        write_trips(args.out, trips, clock=district.clock)
        note(f"Wrote {len(trips):,} trips over {district.horizon.days} days to {args.out}.")
    if args.json:
        header = trip_header(trips)
        rows = (trip_row(trips, index, district.clock) for index in range(len(trips)))
        print_json([dict(zip(header, row, strict=True)) for row in rows])
    elif not args.out:
        out.file.buffer.write(trips_csv(trips, district.clock).encode())  # type: ignore[attr-defined]
    return 0
