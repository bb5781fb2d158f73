"""A comparison as a report."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solvers.evaluation.estimates import Estimate
from solvers.experiments.comparison.results import (
    COST,
    EVENNESS,
    MEASURES,
    UNCOVERED,
    Comparison,
    Entry,
)
from solvers.experiments.comparison.stored import comparison_json
from solvers.reports.blocks import (
    PAGE,
    READING,
    WORKBOOK,
    Block,
    Cell,
    Heading,
    Headlines,
    Notes,
    Only,
    Report,
    Table,
)
from solvers.reports.comparison import text
from solvers.reports.comparison.records import records
from solvers.reports.plots import Bars, Lines, Plot, Plots, Series
from solvers.reports.settings import settings_sheet
from solvers.reports.sides import (
    BOTH_SIDES,
    ENGINEERS,
    PAY,
    RAILROAD,
    UNFILLED,
    WHOLE_BILL,
    Figure,
    applies,
    headlines,
    sides_table,
    spoken,
)

_UNEVEN_WORK = Figure(EVENNESS, "Uneven work, Gini", 3)
_RANKED = {
    UNCOVERED: ("Uncovered, %", "Coverage, best first"),
    UNFILLED.key: (UNFILLED.label, "Unfilled jobs, fewest first"),
    COST: ("Cost", "Cost, cheapest first"),
}
_GINI = (
    "The Gini coefficient of driving hours is 0 when every engineer on the roster drives the "
    "same, and near 1 when one drives everything."
)


def comparison_report(comparison: Comparison, tolerance: float) -> Report:
    district = comparison.design.district
    best = comparison.usable()[0]
    blocks: list[Block] = [
        Headlines(headlines(comparison.district(best), best.means(), comparison.crew(best).roster)),
        Only(READING, lambda: [_ranking(comparison)]),
        _sides(comparison),
        *_whole_bill(comparison),
        Notes([*text.notes(comparison), _GINI]),
        Only([PAGE], lambda: _plots(comparison)),
        _every_kpi(comparison),
        settings_sheet(district, text.how(comparison)),
        Only([WORKBOOK], lambda: [_sheet_for_scripts(records(comparison))]),
    ]
    return Report(
        "Rosters and policies compared",
        text.stated(comparison),
        list(text.answer(comparison)),
        blocks,
        front_sheet="Answer",
        json=lambda: comparison_json(comparison, tolerance),
        records=lambda: records(comparison),
    )


def _sheet_for_scripts(rows: list[dict[str, object]]) -> Table:
    values = [list(row.values()) for row in rows]
    return Table("", list(rows[0]), values, sheet="Table", rounded=False, for_scripts=True)


def _ranking(comparison: Comparison) -> Table:
    sample = text.sample(comparison)
    heading, title = _RANKED[comparison.rank_by]
    gaps = any(comparison.gap_closed(entry) for entry in comparison.entries)
    header = ["Roster", "Policy", heading, "Against the baseline"]
    if gaps:
        header.append("Gap closed, %")
    decimals = _decimals(comparison, comparison.rank_by)
    rows = []
    for entry in comparison.ranked():
        score = sample.cell(entry.kpi(comparison.rank_by), decimals)._replace(tone="strong")
        row: list[object] = [entry.roster, entry.policy, score]
        row.append(_against_baseline(comparison, entry, decimals))
        if gaps:
            row.append(sample.cell(gap, 0) if (gap := comparison.gap_closed(entry)) else None)
        rows.append([*row, _duration(entry.seconds_per_decision)])
    return Table(title, [*header, "Time a decision"], rows, names=2)


def _against_baseline(comparison: Comparison, entry: Entry, decimals: int) -> Cell:
    if entry is comparison.baseline:
        return Cell("baseline")
    sample = text.sample(comparison)
    difference = comparison.difference(entry, comparison.rank_by)
    cell = sample.cell(difference, decimals, sign="+")
    if not sample.is_clear(difference):
        return cell
    return cell._replace(tone="good" if difference.mean < 0 else "bad")


def _duration(seconds: float) -> str:
    units = ((1, "s"), (1e-3, "ms"), (1e-6, "µs"))
    size, unit = next((pair for pair in units if seconds >= pair[0]), units[-1])
    return f"{seconds / size:,.{2 if seconds < 10 * size else 0}f} {unit}"


def _sides(comparison: Comparison) -> Table:
    """Means alone, so that both sides fit one line. Every KPI has its interval further on."""
    results = (
        (
            [entry.roster, entry.policy, comparison.rank(entry)],
            entry.means(),
            text.roster_of(comparison, entry),
        )
        for entry in comparison.ranked()
    )
    figures = (*RAILROAD, *ENGINEERS)
    table = sides_table(
        "The railroad and its engineers", ["Roster", "Policy", "Rank"], results, figures
    )
    lesser = [figure.label for figure in figures if figure not in BOTH_SIDES]
    return replace(table, names=2, sheet_only=["Rank", *lesser])


def _whole_bill(comparison: Comparison) -> Iterator[Table]:
    """In the order given, so that today's practice comes first."""
    districts = [comparison.district(entry) for entry in comparison.entries]
    figures = [UNFILLED] * districts[0].has_extra_board + [PAY] * any(own.pay for own in districts)
    results = (
        ([entry.roster, entry.policy], entry.means(), text.roster_of(comparison, entry))
        for entry in comparison.entries
    )
    if figures:
        yield sides_table(
            "Jobs, pay and turn", ["Roster", "Policy"], results, [*figures, *WHOLE_BILL]
        )


def _every_kpi(comparison: Comparison) -> Table:
    sample = text.sample(comparison)
    ranked = comparison.ranked()
    rows = []
    for key, label in MEASURES.items():
        decimals = _decimals(comparison, key)
        rows.append([spoken(label), *(sample.cell(entry.kpi(key), decimals) for entry in ranked)])
    first = Cell("Mean of an episode", text=f"Mean of a {sample.noun}")
    return Table("Every KPI", [first, *(entry.name for entry in ranked)], rows, sheet="Every KPI")


def _decimals(comparison: Comparison, key: str) -> int:
    largest = max(entry.episodes[key].mean() for entry in comparison.entries)
    if key == EVENNESS:
        return 3
    if key == UNCOVERED or largest < 100:
        return 2
    return 1 if largest < 10_000 else 0


def _plots(comparison: Comparison) -> Iterator[Block]:
    key = comparison.rank_by
    baseline = comparison.baseline
    plots: list[Plot] = [_bars(comparison, key, _RANKED[key][0])]
    if others := [entry for entry in comparison.ranked() if entry is not baseline]:
        differences = {entry.name: comparison.difference(entry, key) for entry in others}
        series = [_series(comparison, "", differences)]
        unit = "Cost" if key == COST else "Percentage points"
        plots.append(Bars(f"Paired difference from {baseline.name}", series, unit, dots=True))
    yield Plots(plots)
    if comparison.design.episodes > 1:
        yield Plots([_spread(comparison)])
    rosters = [text.roster_of(comparison, entry) for entry in comparison.entries]
    applying = [
        figure
        for figure in (*ENGINEERS, _UNEVEN_WORK)
        if any(applies(figure.key, roster) for roster in rosters)
    ]
    happened = [
        figure
        for figure in RAILROAD
        if figure.key != key
        and any(entry.episodes[figure.key].any() for entry in comparison.entries)
    ]
    for side, figures in (("For the engineers", applying), ("For the railroad", happened)):
        yield Heading(side)
        yield Plots([_bars(comparison, figure.key, figure.heading.words) for figure in figures])


def _series(comparison: Comparison, name: str, estimates: dict[str, Estimate]) -> Series:
    shown = map(text.sample(comparison).shown, estimates.values())
    means, lows, highs = zip(*((found.mean, found.low, found.high) for found in shown), strict=True)
    return Series(name, list(estimates), means, lows, highs)


def _bars(comparison: Comparison, key: str, title: str) -> Bars:
    by_policy: dict[str, dict[str, Estimate]] = {}
    for entry in comparison.entries:
        if applies(key, text.roster_of(comparison, entry)):
            by_policy.setdefault(entry.policy, {})[entry.roster] = entry.kpi(key)
    series = [_series(comparison, name, found) for name, found in by_policy.items()]
    return Bars(title, series, spoken(MEASURES[key]).words)


def _spread(comparison: Comparison) -> Lines:
    key = comparison.rank_by
    shares = list(range(101))
    series = [
        Series(
            entry.name,
            shares,
            np.percentile(entry.episodes[key], shares).tolist(),
            dashed=entry.policy == "hindsight",
        )
        for entry in comparison.ranked()
    ]
    noun = text.sample(comparison).noun
    return Lines(
        f"From the best {noun} to the worst", series, f"Percentile of {noun}s", MEASURES[key]
    )
