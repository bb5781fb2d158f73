"""A sizing as a report."""

import math
from collections.abc import Callable, Iterator

from cwenv.tables.rosters import roster_header, roster_rows
from solvers.evaluation.estimates import Estimate
from solvers.experiments.sizing.results import Point, Sizing, call_name
from solvers.experiments.sizing.stored import sizing_json
from solvers.reports.blocks import PAGE, Block, Cell, Headlines, Notes, Only, Report, Table
from solvers.reports.common import learned_notes
from solvers.reports.plots import Lines, Plots, Series
from solvers.reports.settings import setting
from solvers.reports.sides import ENGINEERS, RAILROAD, headlines, sides_table
from solvers.reports.sizing import text
from solvers.support.json_forms import by_home

_GREY = 7
_MOST_HOMES = 5  # with more, a table gives only their number
_ROSTER_HEADINGS = {
    "window_start": "Window opens",
    "window_hours": "Hours",
    "days": "Days: W on, O off",
    "qualified": "Qualified to",
}


def sizing_report(sizing: Sizing) -> Report:
    coverage = f" for {sizing.target:g}% coverage" if sizing.target else ""
    title = f"{'The cheapest crew' if sizing.cheapest else 'The fewest engineers'}{coverage}"
    how = {key: getattr(sizing, key) for key in ("planner", "effort", "policy", "episodes", "seed")}
    best = [point for point in map(sizing.best, sizing.curves) if point]
    results = (([call_name(point.window)], point.kpis, point.roster) for point in best)
    figures = (*ENGINEERS[:3], *RAILROAD[2:4])
    chosen = sizing.chosen
    blocks: list[Block] = [
        Headlines(headlines(sizing.district, chosen.kpis, chosen.roster) if chosen else []),
        Plots(list(_plots(sizing))),
        _best_crews(sizing, title),
        sides_table("What each means for the engineers", ["Call"], results, figures),
        Notes(list(text.notes(sizing))),
        learned_notes(sizing.district),
        Only([PAGE], lambda: _details(sizing)),
    ]
    stated = setting(text.sized_district(sizing), how)
    return Report(
        title, stated, list(text.answer(sizing)), blocks, json=lambda: sizing_json(sizing)
    )


def _plots(sizing: Sizing) -> Iterator[Lines]:
    """The first has a span for the terminal. Far from the answer, detail only squeezes it."""
    covered = _series(sizing, lambda point: point.held_out, most=100)
    level = (sizing.target, f"target {sizing.target:g}%") if sizing.target else None
    coverage = Lines("Coverage against engineers", covered, "Engineers", "Covered, %", level)
    points = [point for window in sizing.curves for point in sizing.points(window)]
    heights = [_score(sizing, point).mean for point in points]
    if sizing.cheapest:
        answers = [point.held_out_cost.mean for point in map(sizing.best, sizing.curves) if point]
        span = [min(heights), min(max(heights), 1.3 * max(answers, default=max(heights)))]
        costs = _series(sizing, lambda point: point.held_out_cost)
        yield Lines("Cost against engineers", costs, "Engineers", "Cost", span=span)
        yield coverage
    else:
        assert sizing.target
        lowest = max(min(heights), min(sizing.target, max(heights)) - 12)
        yield coverage._replace(span=[lowest, max(heights), sizing.target])


def _score(sizing: Sizing, point: Point) -> Estimate:
    return point.held_out_cost if sizing.cheapest else point.held_out


def _series(
    sizing: Sizing, value: Callable[[Point], Estimate], most: float = math.inf
) -> list[Series]:
    """No interval is drawn above `most`."""
    series = []
    for window in sizing.curves:
        points = sizing.points(window)
        shown = [text.sample(sizing).shown(value(point)) for point in points]
        series.append(
            Series(
                call_name(window),
                [len(point.roster) for point in points],
                [found.mean for found in shown],
                [found.low for found in shown],
                [min(found.high or found.mean, most) for found in shown],
                dashed=window is None,
                colour=None if window else _GREY,
            )
        )
    return series


def _best_crews(sizing: Sizing, title: str) -> Table:
    sample = text.sample(sizing)
    cities = sizing.district.cities
    few_homes = len(cities) <= _MOST_HOMES
    rows: list[list[object]] = []
    for window in sizing.curves:
        if point := sizing.best(window):
            counts = by_home(sizing.district, point.roster).values()
            homes = ", ".join(map(str, counts)) if few_homes else sum(map(bool, counts))
            size = Cell(len(point.roster), tone="strong" if point is sizing.chosen else "")
            cost = sample.cell(point.held_out_cost, 1 if point.held_out_cost.mean < 10_000 else 0)
            rows.append([call_name(window), size, homes, sample.cell(point.held_out), cost])
        else:
            rows.append([call_name(window), "out of reach", None, None, None])
    homes_heading = f"At {', '.join(cities)}" if few_homes else "Homes"
    return Table(title, ["Call", "Engineers", homes_heading, "Covered, %", "Cost"], rows)


def _details(sizing: Sizing) -> Iterator[Table]:
    if chosen := sizing.chosen:
        names = roster_header(chosen.roster)
        header = [_ROSTER_HEADINGS.get(name, name.capitalize().replace("_", " ")) for name in names]
        yield Table("The chosen roster", header, list(roster_rows(chosen.roster)))
    cell = text.sample(sizing).cell
    curves = [
        {len(point.roster): cell(_score(sizing, point)) for point in sizing.points(window)}
        for window in sizing.curves
    ]
    rows = [[size, *(curve.get(size) for curve in curves)] for size in sorted(set().union(*curves))]
    title = f"Every crew tried: {'cost' if sizing.cheapest else 'trips covered, %'}"
    yield Table(title, ["Engineers", *map(call_name, sizing.curves)], rows)
