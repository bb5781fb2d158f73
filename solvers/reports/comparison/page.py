"""A comparison as an HTML page."""

import numpy as np

from solvers.evaluation.estimates import Estimate
from solvers.experiments.comparison.results import COST, EVENNESS, MEASURES, Comparison
from solvers.reports.comparison import text
from solvers.reports.pages import Page, Plot, Series, bars, lines
from solvers.reports.sides import (
    ENGINEERS,
    RAILROAD,
    Figure,
    applies,
    cost_words,
    days_off_headline,
)

_UNEVEN_WORK = Figure(EVENNESS, "Uneven work, Gini", 3)


def comparison_page(comparison: Comparison) -> Page:
    page = Page(text.TITLE, text.subtitle(comparison))
    page.answer(*text.answer(comparison))
    page.headlines(*_headlines(comparison))
    _add_ranking(page, comparison)
    sides = text.sides(comparison)
    page.heading(sides.title)
    page.table(sides.header, sides.rows)
    page.heading("For the engineers", 3)
    applying = [
        one
        for one in (*ENGINEERS, _UNEVEN_WORK)
        if any(applies(one.key, crew.roster) for crew in comparison.crews)
    ]
    page.plot(*(_bars(comparison, one.key, one.heading) for one in applying))
    page.prose(
        "The Gini coefficient of driving hours is 0 when every engineer on the roster drives the "
        "same, and near 1 when one drives everything."
    )
    page.heading("For the railroad", 3)
    happened = [
        one
        for one in RAILROAD
        if one.key != comparison.rank_by
        and any(entry.episodes[one.key].any() for entry in comparison.entries)
    ]
    page.plot(*(_bars(comparison, one.key, one.heading) for one in happened))
    kpis = text.every_kpi(comparison)
    page.heading(kpis.title)
    page.table(kpis.header, kpis.rows)
    return page


def _headlines(comparison: Comparison) -> list[tuple[str, str]]:
    best = comparison.usable()[0]
    means = best.means()
    return [
        (f"{best.kpi().mean:.2f}%", f"uncovered by {best.name}"),
        (cost_words(means[COST]), "its cost, an episode"),
        days_off_headline(means, comparison.crew(best).roster),
        (f"{int(best.episodes['trips'].sum()):,}", "trips, the same for everyone"),
    ]


def _add_ranking(page: Page, comparison: Comparison) -> None:
    key = comparison.rank_by
    baseline = comparison.baseline
    ranking = text.ranking(comparison)
    page.heading(ranking.title)
    page.table(ranking.header, ranking.rows)
    page.bullets(text.notes(comparison))
    plots = [_bars(comparison, key, "Cost" if key == COST else "Trips left uncovered")]
    if others := [entry for entry in comparison.ranked() if entry is not baseline]:
        differences = {entry.name: comparison.difference(entry, key) for entry in others}
        title = f"Paired difference from {baseline.name}"
        unit = "Cost" if key == COST else "Percentage points"
        plots.append(bars(title, [_series("", differences)], unit, dots=True))
    page.plot(*plots)
    if comparison.design.episodes > 1:
        page.plot(_spread(comparison))


def _series(name: str, estimates: dict[str, Estimate]) -> Series:
    found = estimates.values()
    low = [one.low for one in found]
    high = [one.high for one in found]
    return Series(name, list(estimates), [one.mean for one in found], low, high)


def _bars(comparison: Comparison, key: str, title: str) -> Plot:
    by_policy: dict[str, dict[str, Estimate]] = {}
    for entry in comparison.entries:
        if applies(key, comparison.crew(entry).roster):
            by_policy.setdefault(entry.policy, {})[entry.roster] = entry.kpi(key)
    return bars(title, [_series(name, found) for name, found in by_policy.items()], MEASURES[key])


def _spread(comparison: Comparison) -> Plot:
    shares = np.linspace(0, 100, 101)
    series = [
        Series(
            entry.name,
            shares.tolist(),
            np.percentile(entry.episodes[comparison.rank_by], shares).tolist(),
            dashed=entry.policy == "hindsight",
        )
        for entry in comparison.ranked()
    ]
    title = "From the best episode to the worst"
    return lines(title, series, "Percentile of episodes", MEASURES[comparison.rank_by])
