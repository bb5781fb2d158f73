"""The study as a report."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from solvers.experiments.study.summary import HELD_OUT, LAYERED, ONE_PASS, TESTED, Summary
from solvers.reports.blocks import PAGE, TEXT, Block, Heading, Headlines, Notes, Only, Report
from solvers.reports.plots import Bars, Lines, Plots, Series
from solvers.reports.study import tables

_UNCOVERED = "Uncovered trips, %"
_KINDS = {LAYERED: "layered, in-sample", ONE_PASS: "one Board, in-sample", HELD_OUT: "held-out"}
_PAPERS_COLOUR = 7
_ON_THE_TESTS = (
    "Each row is a mean over the instances, in-sample unless it says held-out. Driving and working "
    "hours are for one engineer. The tests are the paper's, and so treat cases as independent "
    f"although cases share instances. A p-value under {tables.SIGNIFICANT} is in bold; a dash "
    "means that there was nothing to test."
)


def study_report(summary: Summary) -> Report:
    beta = summary.main_beta
    planner = summary.grid.levels["planner"][0]
    means = {key: summary.mean(key, planner=planner, beta=beta) for key in _KINDS}
    figures = [(f"{means[key][0]:.1f}%", kind) for key, kind in _KINDS.items()]
    if (theirs := means[LAYERED][1]) is not None:
        figures.insert(0, (f"{theirs:.1f}%", "in the paper"))
    answer = [
        f"Trips that {planner} leaves uncovered at β = {beta}, over all its cases:",
        f"{'; '.join(' '.join(figure) for figure in figures)}.",
    ]
    groups = [group for group in summary.groups() if group["beta"] == beta]
    blocks: list[Block] = [
        Headlines(figures),
        Notes(tables.legend(summary)),
        tables.overview(summary),
        tables.sides(summary),
        Only([PAGE], lambda: _plots(summary, groups)),
        *_against_the_paper(summary, groups),
        Only([PAGE], lambda: _in_full(summary)),
        Only([TEXT], lambda: _in_brief(summary, groups)),
    ]
    return Report("The experiment of Guo and Bard", tables.scope(summary), answer, blocks)


def _plots(summary: Summary, groups: list[dict[str, Any]]) -> Iterator[Block]:
    yield Plots([_by_planner(summary, district) for district in summary.grid.levels["district"]])
    yield Heading("Window length")
    yield Plots([_by_window(summary, group) for group in groups])


def _against_the_paper(summary: Summary, groups: list[dict[str, Any]]) -> Iterator[Block]:
    if gaps := tables.gaps_to_paper(summary):
        yield Heading("Against the paper")
        yield Notes(["Our layered figure less the paper's, row by row, in points:"])
        yield Notes(gaps)
        titles = {
            LAYERED: "Layered undercoverage, %",
            "driving_hours_per_engineer_week": "Driving h a week",
        }
        yield Plots([_scatter(summary, groups, key, title) for key, title in titles.items()])


def _in_brief(summary: Summary, groups: list[dict[str, Any]]) -> Iterator[Block]:
    for group in groups:
        yield tables.means(summary, group, tables.HEADLINE)
        if effects := summary.effects_of(**group):
            yield tables.p_values(effects)
    for factor in ("beta", "planner"):
        for effect in summary.effects_of(factor=factor):
            yield tables.effect(effect, tables.HEADLINE)


def _in_full(summary: Summary) -> Iterator[Block]:
    for factor, heading in (("planner", "The two planners"), ("beta", "The effect of β")):
        if effects := summary.effects_of(factor=factor):
            yield Heading(heading)
            yield from map(tables.effect, effects)
    yield Heading("The paper's tables and tests")
    yield Notes([_ON_THE_TESTS])
    for group in sorted(summary.groups(), key=lambda group: group["beta"] != summary.main_beta):
        yield Heading(tables.group_name(group), 3)
        # Together, the two halves of the KPIs are wider than the page.
        found = [tables.means(summary, group, keys) for keys in (TESTED[:6], TESTED[6:])]
        found += map(tables.effect, summary.effects_of(**group))
        yield from (replace(table, title="") for table in found)
    yield Heading("Settings")
    yield Notes([f"{name}: {setting.text}" for name, setting in summary.grid.settings.items()])


def _series(summary: Summary, places: list[Any], selections: list[dict[str, Any]]) -> list[Series]:
    """The paper's undercoverage and our three, with a point for each selection of rows."""
    series = []
    for colour, (key, kind) in enumerate(_KINDS.items()):
        ours, theirs = zip(*(summary.mean(key, **levels) for levels in selections), strict=True)
        if any(mean is not None for mean in theirs):
            series.append(Series("the paper", places, theirs, dashed=True, colour=_PAPERS_COLOUR))
        series.append(Series(kind, places, ours, colour=colour))
    return series


def _by_planner(summary: Summary, district: str) -> Bars:
    groups = [group for group in summary.groups() if group["district"] == district]
    names = [tables.group_name(group | {"district": None}) for group in groups]
    return Bars(district, _series(summary, names, groups), _UNCOVERED)


def _by_window(summary: Summary, group: dict[str, Any]) -> Lines:
    windows = list(summary.grid.levels["window"])
    series = _series(summary, windows, [group | {"window": window} for window in windows])
    return Lines(tables.group_name(group), series, "Window, h", _UNCOVERED)


def _scatter(summary: Summary, groups: list[dict[str, Any]], key: str, title: str) -> Lines:
    series = []
    for group in groups:
        if rows := [row for row in summary.rows_of(**group) if row["paper"]]:
            theirs = [row["paper"][key] for row in rows]
            ours = [row[key] for row in rows]
            series.append(Series(tables.group_name(group | {"beta": None}), theirs, ours))
    return Lines(title, series, "The paper", "Ours, in-sample", scatter=True)
