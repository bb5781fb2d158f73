"""What `callwindow run` prints."""

import argparse
from collections.abc import Mapping

from rich import box
from rich.padding import Padding
from rich.table import Table

from cwenv.model.kpis import LABELS
from cwenv.support.clock import time_of_day
from cwtui.app.playback.names import train_words
from cwtui.cli.figures import print_answer
from cwtui.cli.output import note, out, plain
from solvers.experiments.review.advice import Advice
from solvers.reports.common import cell, day_words
from solvers.reports.run import suggestions, text
from solvers.reports.run.page import run_page
from solvers.reports.run.text import Review
from solvers.reports.run.workbook import write_run_workbook

_MOST_REPEATS = 5
_MOST_MISSES = 25


def print_review(review: Review) -> None:
    """The answer comes last, where the eye is when the command ends."""
    out.print(plain(text.subtitle(review)))
    out.print(_kpi_table(review.episode.kpis))
    if review.misses:
        _print_misses(review)
    if review.advice:
        _print_advice(review, review.advice)
    print_answer(text.answer(review))
    if review.episode.kpis["uncovered"] and not review.advice:
        note("For a full report, with changes that would have helped, add --out run.html.")


def _kpi_table(kpis: Mapping[str, float]) -> Table:
    table = Table(box=box.SIMPLE, show_header=False, pad_edge=False)
    table.add_column()
    table.add_column(justify="right")
    for key, label in LABELS.items():
        figure = f"{kpis[key]:,}" if isinstance(kpis[key], int) else f"{kpis[key]:,.2f}"
        table.add_row(label, figure, style="bold" if key == "undercoverage_pct" else "")
    return table


def _print_misses(review: Review) -> None:
    misses = review.misses
    _print_list(
        "Uncovered trains",
        [
            (
                f"{day_words(miss.planned)} {time_of_day(miss.planned)}",
                f"{train_words(miss.id)} {text.lane(miss)}: {miss.why}",
            )
            for miss in misses[:_MOST_MISSES]
        ],
        len(misses),
    )
    _print_list("By cause", [(f"{count:,}", cause) for cause, count in text.cause_counts(misses)])
    _print_list(
        "Misses that repeat",
        [
            (
                f"{len(repeat.misses):,} of {repeat.ran:,}",
                f"{text.lane(repeat.misses[0])} at {text.clock(repeat)}: "
                + text.cause_words(repeat.misses),
            )
            for repeat in review.repeats[:_MOST_REPEATS]
        ],
        len(review.repeats),
    )


def _print_advice(review: Review, advice: Advice) -> None:
    rows = []
    for number, one in enumerate(advice.suggestions, 1):
        change, margin, _ = cell(one.held_out, sign="+")
        words = (
            f"{suggestions.change_words(review.district, one.change)}\n"
            f"On these trips: {suggestions.on_these_trips(review, one)}.\n"
            f"Held-out: {suggestions.verdict(one).value} "
            f"({change} {margin} {suggestions.unit(advice)})."
        )
        rows.append((str(number), words))
    _print_list(suggestions.TITLE, rows)
    for sentence in suggestions.notes(review, advice):
        out.print(plain(sentence))
    out.print()


def _print_list(title: str, rows: list[tuple[str, str]], total: int = 0) -> None:
    """Each row is a short label, and words that wrap beside it."""
    if not rows:
        return
    if total > len(rows):
        title += f": the first {len(rows)} of {total:,}"
    grid = Table.grid(padding=(0, 2))
    grid.add_column(no_wrap=True)
    grid.add_column(overflow="fold")
    for label, words in rows:
        grid.add_row(plain(label), plain(words))
    out.print(plain(title, "bold"))
    out.print(Padding(grid, (0, 0, 1, 1), expand=False))


def deliver_review(args: argparse.Namespace, review: Review) -> None:
    """Write the files of --out, and then print the report unless JSON is asked for."""
    for path in args.out or []:
        if path.lower().endswith(".html"):
            run_page(review).write(path)
        else:
            write_run_workbook(path, review)
    if not args.json:
        print_review(review)
