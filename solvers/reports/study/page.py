"""The study as one HTML page."""

from typing import Any

from solvers.experiments.study.summary import (
    HELD_OUT,
    LAYERED,
    ONE_PASS,
    TESTED,
    Summary,
)
from solvers.reports.common import Table
from solvers.reports.pages import Page, Plot, Series, bars, lines, scatter
from solvers.reports.study import tables

_UNCOVERED = "Uncovered trips, %"
_KINDS = {LAYERED: "layered, in-sample", ONE_PASS: "one Board, in-sample", HELD_OUT: "held-out"}
_PAPERS_COLOUR = 7


def study_page(summary: Summary) -> Page:
    page = Page("The experiment of Guo and Bard", tables.scope(summary))
    beta = summary.main_beta
    groups = [group for group in summary.groups() if group["beta"] == beta]
    _opening(page, summary, beta)
    page.heading("Window length")
    page.plot(*(_by_window(summary, group) for group in groups))
    if gaps := tables.gaps_to_paper(summary):
        page.heading("Against the paper")
        page.prose("Our layered undercoverage less the paper's, row by row, in points:")
        page.bullets(gaps)
        page.plot(
            _against_paper(summary, groups, LAYERED, "Layered undercoverage, %"),
            _against_paper(summary, groups, "driving_hours_per_engineer_week", "Driving h a week"),
        )
    for factor, heading in (("planner", "The two planners"), ("beta", "The effect of β")):
        if effects := summary.effects_of(factor=factor):
            page.heading(heading)
            for effect in effects:
                _add(page, tables.effect(effect))
    page.heading("The paper's tables and tests")
    page.prose(
        "Each row is a mean over the instances, in-sample unless it says held-out. Driving and "
        "working hours are for one engineer. The tests are the paper's, and so "
        "treat cases as independent although cases share instances. A p-value under "
        f"{tables.SIGNIFICANT} is in bold; a dash means that there was nothing to test."
    )
    for group in sorted(summary.groups(), key=lambda group: group["beta"] != beta):
        page.heading(tables.group_name(group), 3)
        for keys in (TESTED[:6], TESTED[6:]):  # together they are wider than the page
            _add(page, tables.means(summary, group, keys)._replace(title=""))
        for effect in summary.effects_of(**group):
            _add(page, tables.effect(effect)._replace(title=""))
    page.heading("Settings")
    page.bullets(f"{name}: {setting.text}" for name, setting in summary.grid.settings.items())
    return page


def _add(page: Page, table: Table) -> None:
    page.table(table.header, table.rows, table.title)


def _opening(page: Page, summary: Summary, beta: float) -> None:
    planner = summary.grid.levels["planner"][0]
    means = {key: summary.mean(key, planner=planner, beta=beta) for key in _KINDS}
    figures = [(f"{means[key][0]:.1f}%", kind) for key, kind in _KINDS.items()]
    if (theirs := means[LAYERED][1]) is not None:
        figures.insert(0, (f"{theirs:.1f}%", "in the paper"))
    page.prose(f"Trips that {planner} leaves uncovered at β = {beta}, over all its cases:")
    page.headlines(*figures)
    page.bullets(tables.legend(summary))
    _add(page, tables.overview(summary))
    _add(page, tables.sides(summary))
    page.plot(*(_by_planner(summary, district) for district in summary.grid.levels["district"]))


def _series(summary: Summary, places: list[Any], selections: list[dict[str, Any]]) -> list[Series]:
    """The paper's undercoverage and our three, with a point for each selection of rows."""
    series = []
    for colour, (key, kind) in enumerate(_KINDS.items()):
        ours, theirs = zip(*(summary.mean(key, **levels) for levels in selections), strict=True)
        if any(mean is not None for mean in theirs):
            series.append(Series("the paper", places, theirs, dashed=True, colour=_PAPERS_COLOUR))
        series.append(Series(kind, places, ours, colour=colour))
    return series


def _by_planner(summary: Summary, district: str) -> Plot:
    groups = [group for group in summary.groups() if group["district"] == district]
    names = [tables.group_name(group | {"district": None}) for group in groups]
    return bars(district, _series(summary, names, groups), _UNCOVERED)


def _by_window(summary: Summary, group: dict[str, Any]) -> Plot:
    windows = list(summary.grid.levels["window"])
    series = _series(summary, windows, [group | {"window": window} for window in windows])
    return lines(tables.group_name(group), series, "Window, h", _UNCOVERED)


def _against_paper(summary: Summary, groups: list[dict[str, Any]], key: str, title: str) -> Plot:
    series = []
    for group in groups:
        if rows := [row for row in summary.rows_of(**group) if row["paper"]]:
            theirs = [row["paper"][key] for row in rows]
            ours = [row[key] for row in rows]
            series.append(Series(tables.group_name(group | {"beta": None}), theirs, ours))
    return scatter(title, series, "The paper", "Ours, in-sample", diagonal=True)
