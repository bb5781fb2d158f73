"""A comparison as a file, in the format that its name asks for."""

from dataclasses import replace
from typing import Any

from cwenv.model.kpis import LABELS
from cwenv.support.atomic import StrPath, write_text
from cwenv.tables.writing import write_table
from solvers.evaluation.estimates import Estimate
from solvers.experiments.comparison.results import MEASURES, Comparison, Entry
from solvers.experiments.comparison.stored import DEFAULT_TOLERANCE, comparison_json
from solvers.reports.blocks import WORKBOOK, Only, Report, Table
from solvers.reports.common import TABLE_SUFFIXES
from solvers.reports.comparison import text
from solvers.reports.comparison.report import comparison_report
from solvers.reports.writers import suffix_of, write_report
from solvers.support.json_forms import json_text

SUFFIXES = (".json", *TABLE_SUFFIXES, ".md", ".html")

# The table's first columns never move, so KPIs that came after these go at its end.
_LATER_KPIS = tuple(LABELS)[tuple(LABELS).index("on_call_hours_per_engineer_week") + 1 :]


def write_comparison(
    path: StrPath, comparison: Comparison, *, tolerance: float = DEFAULT_TOLERANCE
) -> None:
    """Write .json, .csv, .tsv, .xlsx, .md or .html. JSON keeps `tolerance` for a later check."""
    write_results(path, comparison, comparison_report(comparison), tolerance)


def write_results(path: StrPath, comparison: Comparison, report: Report, tolerance: float) -> None:
    """With a report that may say more of its sources than a comparison knows."""
    suffix = suffix_of(path, SUFFIXES)
    if suffix == ".json":
        write_text(path, json_text(comparison_json(comparison, tolerance)) + "\n")
    elif suffix in (".csv", ".tsv"):
        write_table(path, *_table(comparison))
    else:
        table = Table("", *_table(comparison), sheet="Table", rounded=False, for_scripts=True)
        sheet = Only([WORKBOOK], lambda: [table])
        write_report(path, replace(report, blocks=[*report.blocks, sheet]))


def _table(comparison: Comparison) -> tuple[list[str], list[list[object]]]:
    """For scripts: a row for each entry, under the keys of the KPIs."""
    rows = [_row(comparison, entry) for entry in comparison.ranked()]
    return list(rows[0]), [list(row.values()) for row in rows]


def _row(comparison: Comparison, entry: Entry) -> dict[str, Any]:
    row: dict[str, Any] = {
        "roster": entry.roster,
        "policy": entry.policy,
        "rank": comparison.rank(entry),
        "in_sample": comparison.in_sample(entry),
        "episodes": comparison.design.episodes,
    }
    estimates = {key: entry.kpi(key) for key in MEASURES if key not in _LATER_KPIS} | {
        "difference": comparison.difference(entry),
        "gap_closed_pct": comparison.gap_closed(entry),
        "bound_pct": entry.bound(),
    }
    for key, found in estimates.items():
        row |= estimate_columns(key, found)
    row["episodes_above_bound"] = entry.above_bound()
    row["seconds_per_decision"] = entry.seconds_per_decision
    row["illegal_actions"] = entry.illegal_actions
    for key in _LATER_KPIS:
        row |= estimate_columns(key, entry.kpi(key))
    row |= estimate_columns("cost_bound", entry.cost_bound())
    row["ranked_by"] = comparison.rank_by
    row["setting"] = text.stated(comparison)
    return row


def estimate_columns(key: str, found: Estimate | None) -> dict[str, float | None]:
    return {
        key: found and found.mean,
        f"{key}_low": found and found.low,
        f"{key}_high": found and found.high,
    }
