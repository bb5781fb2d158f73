"""A learning curve as a page or a table."""

from pathlib import Path

from cwenv.support.atomic import StrPath
from cwenv.tables.writing import write_table
from solvers.reports.blocks import Block, Report, Table
from solvers.reports.plots import Lines, Plots, Series
from solvers.reports.writers import write_report
from solvers.training.running import Training

_UNCOVERED = "Uncovered trips, %"


def write_curve(path: StrPath, kind: str, training: Training) -> None:
    if Path(path).suffix.lower() != ".html":
        write_table(path, ("round", "validation_undercoverage_pct"), training.curve)
        return
    rounds, shares = zip(*training.curve, strict=True)
    held_out = list(training.held_out.items())
    series = [Series("validation", rounds, shares)]
    series += [
        Series(f"{name}, held-out", (0, rounds[-1]), (share, share), dashed=True)
        for name, share in held_out
        if name != "trained"
    ]
    blocks: list[Block] = [
        Plots([Lines("The learning curve", series, "Round", _UNCOVERED)]),
        Table("The saved weights, on held-out episodes", ["", _UNCOVERED], held_out),
    ]
    spent = f"{rounds[-1]:,} rounds in {training.seconds:,.0f} s"
    write_report(path, Report(f"Training {kind}", spent, [], blocks))
