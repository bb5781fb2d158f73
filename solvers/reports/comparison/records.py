"""A comparison for scripts: a row for each entry, under the keys of the KPIs."""

from typing import Any

from cwenv.model.kpis import LABELS
from solvers.evaluation.estimates import Estimate
from solvers.experiments.comparison.results import MEASURES, Comparison, Entry
from solvers.reports.comparison import text

# Columns never move, so the KPIs of each release follow all the columns of the one before.
_KPIS = tuple(LABELS)
_SECOND_KPIS = _KPIS[_KPIS.index("days_off_kept_pct") : _KPIS.index("cost") + 1]
_NEWER_KPIS = _KPIS[_KPIS.index("cost") + 1 :]


def records(comparison: Comparison) -> list[dict[str, object]]:
    return [_row(comparison, entry) for entry in comparison.ranked()]


def _row(comparison: Comparison, entry: Entry) -> dict[str, Any]:
    row: dict[str, Any] = {
        "roster": entry.roster,
        "policy": entry.policy,
        "rank": comparison.rank(entry),
        "in_sample": comparison.in_sample(entry),
        "episodes": comparison.design.episodes,
    }
    first = (key for key in MEASURES if key not in _SECOND_KPIS + _NEWER_KPIS)
    estimates = {key: entry.kpi(key) for key in first} | {
        "difference": comparison.difference(entry),
        "gap_closed_pct": comparison.gap_closed(entry),
        "bound_pct": entry.bound(),
    }
    for key, found in estimates.items():
        row |= estimate_columns(key, found)
    row["episodes_above_bound"] = entry.above_bound()
    row["seconds_per_decision"] = entry.seconds_per_decision
    row["illegal_actions"] = entry.illegal_actions
    for key in _SECOND_KPIS:
        row |= estimate_columns(key, entry.kpi(key))
    row |= estimate_columns("cost_bound", entry.cost_bound())
    row["ranked_by"] = comparison.rank_by
    row["setting"] = text.stated(comparison)
    for key in _NEWER_KPIS:
        row |= estimate_columns(key, entry.kpi(key))
    return row


def estimate_columns(key: str, found: Estimate | None) -> dict[str, float | None]:
    return {
        key: found and found.mean,
        f"{key}_low": found and found.low,
        f"{key}_high": found and found.high,
    }
