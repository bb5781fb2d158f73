"""A sizing as an HTML page."""

import math
from collections.abc import Callable

from solvers.evaluation.estimates import Estimate
from solvers.experiments.sizing.results import Point, Sizing, call_name
from solvers.reports.common import cell, learned_words, roster_table
from solvers.reports.pages import Page, Plot, Series, lines
from solvers.reports.sizing import text

_GREY = 7


def sizing_page(sizing: Sizing) -> Page:
    page = Page(text.title(sizing), text.subtitle(sizing))
    chosen = sizing.chosen
    page.answer(*text.answer(sizing))
    if chosen:
        page.headlines(*_headlines(sizing, chosen))
    page.plot(*_plots(sizing))
    for table in (text.summary(sizing), text.sides(sizing)):
        page.table(table.header, table.rows, table.title)
    learned = [learned_words(sizing.district)] if sizing.district.recorded else []
    page.bullets([*text.notes(sizing), *learned])
    if chosen:
        page.heading("The chosen roster")
        page.table(*roster_table(chosen.roster))
    page.heading("Every crew tried")
    curves = [
        {len(one.roster): cell(text.curve_value(sizing, one)) for one in sizing.points(window)}
        for window in sizing.curves
    ]
    rows = [[size, *(curve.get(size) for curve in curves)] for size in sorted(set().union(*curves))]
    page.table(["Engineers", *map(call_name, sizing.curves)], rows, text.curve_title(sizing))
    return page


def _headlines(sizing: Sizing, chosen: Point) -> list[tuple[str, str]]:
    figures = [
        (f"{len(chosen.roster):,}", f"engineers with {call_name(chosen.window)}"),
        (f"{chosen.held_out.mean:.2f}%", "of held-out trips covered"),
        (f"{chosen.kpis['days_off_kept_pct']:.1f}%", "of days off kept"),
    ]
    if always := sizing.best(None):
        figures.append((f"{len(always.roster):,}", "if on call round the clock"))
    return figures


def _plots(sizing: Sizing) -> list[Plot]:
    level = (sizing.target, f"target {sizing.target:g}%") if sizing.target else None
    covered = _series(sizing, lambda point: point.held_out, most=100)
    plots = [lines("Coverage against engineers", covered, "Engineers", "Covered, %", level=level)]
    if sizing.cheapest:
        costs = _series(sizing, lambda point: point.held_out_cost)
        plots.insert(0, lines("Cost against engineers", costs, "Engineers", "Cost"))
    return plots


def _series(
    sizing: Sizing, value: Callable[[Point], Estimate], most: float = math.inf
) -> list[Series]:
    """No interval is drawn above `most`."""
    curves = {window: sizing.points(window) for window in sizing.curves}
    return [
        Series(
            call_name(window),
            [len(point.roster) for point in points],
            [value(point).mean for point in points],
            [value(point).low for point in points],
            [min(value(point).high or value(point).mean, most) for point in points],
            dashed=window is None,
            colour=None if window else _GREY,
        )
        for window, points in curves.items()
    ]
