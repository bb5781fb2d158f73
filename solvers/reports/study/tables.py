"""The study's tables and their words."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

from solvers.experiments.study.paper import CREDIT
from solvers.experiments.study.summary import (
    GROUP,
    HELD_OUT,
    LAYERED,
    ONE_PASS,
    POOLED,
    TESTED,
    Row,
    Summary,
)
from solvers.reports.blocks import Cell, Table
from solvers.reports.sides import BOTH_SIDES, TERMS, prices_words, sides_table
from solvers.support.wording import counted

SIGNIFICANT = 0.05
HEADLINE = (LAYERED, ONE_PASS, HELD_OUT, "working_engineers")

# Shorter than the KPIs' usual labels, since one table holds all twelve.
HEADINGS = {
    LAYERED: "Layered %",
    ONE_PASS: "One Board %",
    HELD_OUT: "Held-out %",
    "working_engineers": "Working engineers",
    "engineers_with_48h_rest": "With 48 h rest",
    "trips_per_engineer_week": "Trips each a week",
    "driving_hours_per_engineer_week": "Driving h a week",
    "working_hours_per_engineer_week": "Working h a week",
    "home_trip_pct": "From home %",
    "delayed_trips_per_week": "Delayed trips a week",
    "delay_hours_per_delayed_trip": "Delay h if delayed",
    "delay_hours_per_trip": "Delay h a trip",
}
_GROUP_NAMES = ("District", "Planner", "β")
FACTORS = {
    "window": "Window",
    "max_delay": "Delay",
    "van_home": "Home by",
    "beta": "β",
    "planner": "Planner",
}


def scope(summary: Summary) -> str:
    grid = summary.grid
    setting = next(iter(grid.settings.values()))
    return (
        f"cases: {len(grid):,}, instances: {len(grid.levels['instance']):,}, "
        f"seed: {setting.seed}, processor time: {summary.seconds:,.0f} s"
    )


def legend(summary: Summary) -> list[str]:
    """What the three kinds of undercoverage are, and whose figures are in brackets."""
    episodes = next(iter(summary.grid.settings.values())).held_out_episodes
    lines = [
        "Layered: trips uncovered as the paper counts them. In-sample: the roster is planned on "
        "these trips, and each round's engineers get only what earlier rounds left.",
        "One Board: the same roster and trips, with everyone on one Board. In-sample.",
        "Held-out: the same roster on one Board, on trips that it never saw "
        f"({counted(episodes, 'episode')} a case).",
        "Home by: always the van, or a train where FIFO finds one.",
    ]
    if any(setting.district.disrupted for setting in summary.grid.settings.values()):
        lines.append("Layered figures run to plan. Only One Board and held-out meet disruption.")
    for name, setting in summary.grid.settings.items():
        if not setting.as_in_paper:
            lines.append(f"Settings of {name}: {setting.text}")
    if any(setting.as_in_paper for setting in summary.grid.settings.values()):
        lines.append(f"Figures in brackets are from {CREDIT}.")
    lines += dict.fromkeys(
        prices_words(setting.district) for setting in summary.grid.settings.values()
    )
    lines.append(TERMS)
    return lines


def level_name(factor: str, level: Any) -> str:
    if factor == "van_home":
        return "van" if level else "train"
    return {"window": "{} h", "max_delay": "{} h", "beta": "β {}"}.get(factor, "{}").format(level)


def group_name(group: Row) -> str:
    return ", ".join(level_name(name, group[name]) for name in GROUP if group[name] is not None)


def overview(summary: Summary) -> Table:
    rows = [
        [
            *(str(group[factor]) for factor in GROUP),
            *(_figure(*summary.mean(key, **group)) for key in HEADLINE),
        ]
        for group in summary.groups()
    ]
    header = [*_GROUP_NAMES, *(HEADINGS[key] for key in HEADLINE)]
    return Table("Means over windows, delays and ways home", header, rows, names=len(GROUP))


def sides(summary: Summary) -> Table:
    """Layered and in-sample. It leaves out a group with rows too old to have these figures."""
    figures = BOTH_SIDES[1:]
    results = []
    for group in summary.groups():
        columns = {
            figure.key: [row[figure.key] for row in summary.rows_of(**group)] for figure in figures
        }
        if not any(None in column for column in columns.values()):
            kpis = {key: fmean(column) for key, column in columns.items()}
            results.append(([str(group[factor]) for factor in GROUP], kpis, None))
    return sides_table("The railroad and its engineers, layered", _GROUP_NAMES, results, figures)


def means(summary: Summary, group: Row, keys: Sequence[str]) -> Table:
    rows = [
        [
            *(level_name(factor, row[factor]) for factor in POOLED),
            *(_figure(row[key], (row["paper"] or {}).get(key)) for key in keys),
        ]
        for row in summary.rows_of(**group)
    ]
    header = [*(FACTORS[factor] for factor in POOLED), *(HEADINGS[key] for key in keys)]
    return Table(group_name(group), header, rows, names=len(POOLED))


def effect(tested: Row, keys: Sequence[str] = TESTED) -> Table:
    """A factor's means at each level, and its test."""
    rows = []
    for key in keys:
        kpi = tested["kpis"][key]
        theirs = kpi["paper"]["means"] if kpi["paper"] else [None] * len(tested["levels"])
        rows.append([HEADINGS[key], *map(_figure, kpi["means"], theirs), _p_value(kpi)])
    levels = [level_name(tested["factor"], level) for level in tested["levels"]]
    header = [FACTORS[tested["factor"]], *levels, f"p, {tested['test']}"]
    return Table(group_name(tested), header, rows)


def p_values(effects: Sequence[Row]) -> Table:
    """The tests of one group's factors, side by side."""
    rows = [
        [HEADINGS[key], *(_p_value(tested["kpis"][key]) for tested in effects)] for key in TESTED
    ]
    header = ["KPI", *(f"{FACTORS[tested['factor']]}, {tested['test']}" for tested in effects)]
    return Table(f"p-values: {group_name(effects[0])}", header, rows)


def gaps_to_paper(summary: Summary) -> list[str]:
    """A sentence for each of the paper's tables, on how far our rows are from its rows."""
    sentences = []
    for group in summary.groups():
        rows = [row for row in summary.rows_of(**group) if row["paper"]]
        if gaps := [row[LAYERED] - row["paper"][LAYERED] for row in rows]:
            sentences.append(f"{group_name(group)}: {min(gaps):+.1f} to {max(gaps):+.1f}")
    return sentences


def _figure(ours: float, theirs: float | None) -> Cell:
    return Cell(f"{ours:,.2f}", "" if theirs is None else f"({theirs:,.2f})")


def _p_value(kpi: Row) -> Cell:
    ours = kpi["p_value"]
    theirs = kpi["paper"]
    aside = f"({_p_text(theirs['p_value'])})" if theirs else ""
    if ours is None:
        return Cell("–", aside)
    return Cell(_p_text(ours), aside, "strong" if ours < SIGNIFICANT else "")


def _p_text(p_value: float) -> str:
    return "<.001" if p_value < 0.001 else f"{p_value:.3f}".removeprefix("0")
