"""The files that `plan` and `post` both issue."""

import argparse
from pathlib import Path

from cwenv.support.atomic import check_writable
from cwenv.support.errors import InputError
from cwenv.tables.writing import check_table_name
from cwtui.cli.inputs import check_outputs
from cwtui.cli.output import note

_OTHER_OUTPUTS = {
    ".ics": "For an iCalendar file for each engineer, use --calendars FOLDER.",
    ".toml": "For a district file, use --save-district FILE with plan.",
    ".pdf": "Write it as html or xlsx, and print that.",
}


def add_posting_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        action="append",
        metavar="FILE",
        help="the roster as CSV or TSV, its sheet to print as html, or both as xlsx; repeatable",
    )
    parser.add_argument("--slips", metavar="FILE", help="a slip for each engineer, as html")
    parser.add_argument("--calendars", metavar="FOLDER", help="an iCalendar file for each engineer")


def check_posting_outputs(args: argparse.Namespace, *others: str | None) -> None:
    for path in args.out or []:
        suffix = Path(path).suffix.lower()
        if suffix in _OTHER_OUTPUTS:
            raise InputError(f"--out cannot write {path}. {_OTHER_OUTPUTS[suffix]}")
        if suffix not in (".html", ".json"):
            check_table_name(path)
    if args.slips and Path(args.slips).suffix.lower() != ".html":
        raise InputError(f"The slips are a page to print, so end {args.slips} in .html.")
    check_outputs(args, *args.out or [], args.slips, *others)
    if args.calendars:
        check_writable(Path(args.calendars, "engineer.ics"))


def tell_written(args: argparse.Namespace) -> None:
    for path in filter(None, [*(args.out or []), args.slips]):
        note(f"Wrote {path}.")
    if args.calendars:
        note(f"Wrote each engineer's calendar to {args.calendars}.")
    if not (args.out or args.slips or args.calendars or args.json):
        note("No roster was saved. Add --out roster.xlsx, --slips FILE or --calendars FOLDER.")
