"""A writer for each form of file. The terminal's is `cwtui.cli.printing`."""

from collections.abc import Collection
from pathlib import Path

from cwenv.support.atomic import StrPath, write_text
from cwenv.support.errors import InputError
from cwenv.tables.writing import write_table
from solvers.reports.blocks import Report
from solvers.reports.writers.markdown import markdown
from solvers.reports.writers.page import page
from solvers.reports.writers.workbook import write_workbook
from solvers.support.json_forms import json_text

REPORT_SUFFIXES = (".xlsx", ".md", ".html")
EVERY_SUFFIX = (".json", ".csv", ".tsv", *REPORT_SUFFIXES)


def suffix_of(path: StrPath, known: Collection[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        raise InputError(f"Cannot tell what to write to {path}. End it in {', '.join(known)}.")
    return suffix


def write_report(path: StrPath, report: Report) -> None:
    """Write the form that the name asks for, whole or not at all."""
    suffix = suffix_of(path, EVERY_SUFFIX if report.json else REPORT_SUFFIXES)
    if suffix == ".xlsx":
        write_workbook(path, report)
    elif suffix in REPORT_SUFFIXES:
        write_text(path, markdown(report) if suffix == ".md" else page(report))
    elif suffix == ".json" and report.json:
        write_text(path, json_text(report.json()) + "\n")
    else:
        assert report.records
        rows = report.records()
        write_table(path, list(rows[0]), [list(row.values()) for row in rows])
