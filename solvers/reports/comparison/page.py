"""A comparison as an HTML page."""

import numpy as np

from solvers.evaluation.estimates import Estimate
from solvers.experiments.comparison.results import MEASURES, UNCOVERED, Comparison
from solvers.reports.comparison import text
from solvers.reports.pages import Page, Plot, Series, bars, lines


def comparison_page(comparison: Comparison) -> Page:
    page = Page("Rosters and policies compared", text.subtitle(comparison))
    ranked, baseline = comparison.ranked(), comparison.baseline
    # Hindsight is a bound, not something that a railroad can run.
    best = next((entry for entry in ranked if entry.policy != "hindsight"), ranked[0])
    headlines = [(f"{best.kpi().mean:.2f}%", f"uncovered by the best, {best.name}")]
    if best is not baseline:
        headlines.append((f"{baseline.kpi().mean:.2f}%", f"by the baseline, {baseline.name}"))
    trips = int(baseline.episodes["trips"].sum())
    page.headlines(*headlines, (f"{trips:,}", "trips, the same for everyone"))
    page.heading("Coverage")
    coverage, costs, kpis = (
        make(comparison) for make in (text.ranking, text.costs, text.every_kpi)
    )
    page.table(coverage.header, coverage.rows)
    page.bullets(text.notes(comparison))
    plots = [_bars(comparison, UNCOVERED, "Trips left uncovered")]
    if others := [entry for entry in ranked if entry is not baseline]:
        differences = {entry.name: comparison.difference(entry) for entry in others}
        title = f"Paired difference from {baseline.name}"
        plots.append(bars(title, [_series("", differences)], "Percentage points", dots=True))
    page.plot(*plots)
    if comparison.contest.episodes > 1:
        page.plot(_spread(comparison))
    page.heading("Costs")
    page.prose(
        "Means of an episode. The Gini coefficient of driving hours is 0 when every engineer on "
        "the roster drives the same, and near 1 when one drives everything."
    )
    page.table(costs.header, costs.rows)
    page.plot(*(_bars(comparison, key, title) for key, (title, _) in text.COSTS.items()))
    page.heading(kpis.title)
    page.table(kpis.header, kpis.rows)
    return page


def _series(name: str, estimates: dict[str, Estimate]) -> Series:
    found = estimates.values()
    low, high = [one.low for one in found], [one.high for one in found]
    return Series(name, list(estimates), [one.mean for one in found], low, high)


def _bars(comparison: Comparison, key: str, title: str) -> Plot:
    by_policy: dict[str, dict[str, Estimate]] = {}
    for entry in comparison.entries:
        by_policy.setdefault(entry.policy, {})[entry.roster] = entry.kpi(key)
    return bars(title, [_series(name, found) for name, found in by_policy.items()], MEASURES[key])


def _spread(comparison: Comparison) -> Plot:
    shares = np.linspace(0, 100, 101)
    series = [
        Series(
            entry.name,
            shares.tolist(),
            np.percentile(entry.episodes[UNCOVERED], shares).tolist(),
            dashed=entry.policy == "hindsight",
        )
        for entry in comparison.ranked()
    ]
    title = "From the best episode to the worst"
    return lines(title, series, "Percentile of episodes", MEASURES[UNCOVERED])
