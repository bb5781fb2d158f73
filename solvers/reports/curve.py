"""A learning curve as a page or a table."""

from pathlib import Path

from cwenv.support.atomic import StrPath
from cwenv.tables.writing import write_table
from solvers.reports.pages import Page, Series, lines
from solvers.training.running import Training


def write_curve(path: StrPath, kind: str, training: Training) -> None:
    if Path(path).suffix.lower() != ".html":
        write_table(path, ("round", "validation_undercoverage_pct"), training.curve)
        return
    rounds, shares = zip(*training.curve, strict=True)
    page = Page(f"Training {kind}", f"{rounds[-1]:,} rounds in {training.seconds:,.0f} s")
    series = [Series("validation", rounds, shares)]
    series += [
        Series(f"{name}, held-out", (0, rounds[-1]), (share, share), dashed=True)
        for name, share in training.held_out.items()
        if name != "trained"
    ]
    page.plot(lines("The learning curve", series, "Round", "Uncovered trips, %"))
    page.heading("The saved weights, on held-out episodes")
    page.table(["", "Uncovered trips, %"], [list(pair) for pair in training.held_out.items()])
    page.write(path)
