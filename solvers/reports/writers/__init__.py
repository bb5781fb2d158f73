"""A writer for each form of file. The terminal's is `cwtui.cli.printing`."""

from collections.abc import Collection
from pathlib import Path

from cwenv.support.atomic import StrPath, write_text
from cwenv.support.errors import InputError
from solvers.reports.blocks import Report
from solvers.reports.writers.markdown import markdown
from solvers.reports.writers.page import page
from solvers.reports.writers.workbook import write_workbook

REPORT_SUFFIXES = (".xlsx", ".md", ".html")


def suffix_of(path: StrPath, known: Collection[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        raise InputError(f"Cannot tell what to write to {path}. End it in {', '.join(known)}.")
    return suffix


def write_report(path: StrPath, report: Report) -> None:
    """Write a page, Markdown or a workbook, as the name asks, whole or not at all."""
    suffix = suffix_of(path, REPORT_SUFFIXES)
    if suffix == ".xlsx":
        write_workbook(path, report)
    else:
        write_text(path, markdown(report) if suffix == ".md" else page(report))
