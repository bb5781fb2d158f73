"""What `callwindow run` writes and prints."""

import argparse

from cwtui.cli.output import note
from cwtui.cli.printing import print_report, with_sources
from solvers.reports.run.report import run_report
from solvers.reports.run.text import Review
from solvers.reports.writers import write_report


def deliver_review(args: argparse.Namespace, review: Review) -> None:
    """Write the files of --out, and then print the report unless JSON is asked for."""
    report = with_sources(run_report(review), args)
    for path in args.out or []:
        write_report(path, report)
    if args.json:
        return
    print_report(report)
    if review.episode.kpis["uncovered"] and not review.advice:
        note("For a full report, with changes that would have helped, add --out run.html.")
