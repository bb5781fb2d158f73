"""A report in the terminal, and on its way into the files of --out."""

import argparse
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from rich.console import RenderableType
from rich.text import Text

from cwenv.config.options import OPTIONS
from cwenv.support.errors import printable
from cwtui.cli.inputs import is_file, stated_options
from cwtui.cli.output import note, out, plain, warnings_shown
from cwtui.cli.text_plots import text_plot
from cwtui.cli.text_tables import STYLES, text_table
from solvers.reports.blocks import TEXT, Block, Heading, Notes, Report, Table, Verbatim, blocks_for
from solvers.reports.plots import Lines, Plots
from solvers.reports.writers import write_report
from solvers.support.json_forms import json_text
from solvers.support.wording import counted

# The arguments that may name a file, beside the district's options.
_INPUTS = ("district", "side", "roster", "after")


def with_sources(report: Report, args: argparse.Namespace) -> Report:
    """The report, with the files that the command read and the warnings that it gave.

    It will be passed around, so it names no folders.
    """
    stated = stated_options(args) if isinstance(getattr(args, "district", None), str) else {}
    files = dict(report.files)
    warnings = [*report.warnings, *warnings_shown]
    for key in (*_INPUTS, *(option.name for option in OPTIONS)):
        given = getattr(args, key, None) or stated.get(key)
        paths = [
            Path(path) for path in (given if isinstance(given, list) else [given]) if is_file(path)
        ]
        if paths:
            files.setdefault(key.replace("_", " "), ", ".join(path.name for path in paths))
        for path in paths:
            warnings = [warning.replace(str(path), path.name) for warning in warnings]
    return replace(report, files=files, warnings=list(dict.fromkeys(warnings)))


def deliver(report: Report, args: argparse.Namespace, paths: Iterable[str] = ()) -> None:
    """Write the files first, so that a closed pipe loses none. Then print text or JSON."""
    report = with_sources(report, args)
    for path in paths:
        write_report(path, report)
        note(f"Wrote {path}.")
    if not args.json:
        print_report(report)
    elif report.json:
        print(json_text(report.json()), file=out.file)


def print_report(report: Report) -> None:
    """The answer comes first in a file or a pipe, and last in a terminal, where the eye is."""
    answer = [plain(text, "" if place else "bold") for place, text in enumerate(report.answer)]
    made_from = [plain(line) for line in report.made_from]
    if report.warnings:  # they went to standard error
        made_from.append(plain(f"The input gave {counted(len(report.warnings), 'warning')}."))
    paragraphs: list[Sequence[RenderableType]] = [made_from, *_paragraphs(report.blocks)]
    paragraphs.insert(len(paragraphs) if out.is_terminal else 0, answer)
    for number, paragraph in enumerate(filter(None, paragraphs)):
        if number:
            out.print()
        for part in paragraph:
            out.print(part, soft_wrap=bool(getattr(part, "no_wrap", False)))


def _paragraphs(blocks: Iterable[Block]) -> Iterator[list[RenderableType]]:
    for block in blocks_for(TEXT, blocks):
        match block:
            case Heading(text):
                yield [plain(text, "bold underline")]
            case Notes(items):
                yield [plain(item) for item in items]
            case Verbatim(lines):
                parts = (
                    [(printable(cell.words), STYLES[cell.tone]) for cell in row] for row in lines
                )
                yield [Text.assemble(*row, no_wrap=True) for row in parts]
            case Plots(plots):
                for plot in plots:
                    if isinstance(plot, Lines) and plot.span:
                        yield list(text_plot(plot, out.width))
            case Table() if block.rows:
                yield list(text_table(block, out.width))
