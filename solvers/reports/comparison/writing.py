"""A comparison as a file, in the format that its name asks for."""

from typing import Any

from cwenv.model.kpis import LABELS
from cwenv.support.atomic import StrPath, write_text
from cwenv.tables.workbooks import add_table, new_workbook
from cwenv.tables.writing import write_table
from solvers.evaluation.estimates import Estimate
from solvers.experiments.comparison.results import MEASURES, Comparison, Entry
from solvers.experiments.comparison.stored import DEFAULT_TOLERANCE, comparison_json
from solvers.reports.common import TABLE_SUFFIXES, suffix_of
from solvers.reports.comparison import text
from solvers.reports.comparison.page import comparison_page
from solvers.reports.markdown import markdown
from solvers.reports.sides import ENGINEERS, RAILROAD, figure_values
from solvers.reports.workbook import FrontSheet, add_settings
from solvers.support.json_forms import json_text

SUFFIXES = (".json", *TABLE_SUFFIXES, ".md", ".html")

# The table's first columns never move, so KPIs that came after these go at its end.
_LATER_KPIS = tuple(LABELS)[tuple(LABELS).index("on_call_hours_per_engineer_week") + 1 :]


def write_comparison(
    path: StrPath, comparison: Comparison, *, tolerance: float = DEFAULT_TOLERANCE
) -> None:
    """Write .json, .csv, .tsv, .xlsx, .md or .html. JSON keeps `tolerance` for a later check."""
    suffix = suffix_of(path, SUFFIXES)
    if suffix == ".json":
        write_text(path, json_text(comparison_json(comparison, tolerance)) + "\n")
    elif suffix == ".md":
        write_text(path, _markdown(comparison))
    elif suffix == ".html":
        comparison_page(comparison).write(path)
    elif suffix == ".xlsx":
        _write_workbook(path, comparison)
    else:
        write_table(path, *_table(comparison))


def _write_workbook(path: StrPath, comparison: Comparison) -> None:
    ranked = comparison.ranked()
    with new_workbook(path) as book:
        # Scripts read the first sheet, so it keeps its place. People open on the second.
        add_table(book, "Table", *_table(comparison))
        sheet = FrontSheet(book, "Answer", text.TITLE, text.subtitle(comparison))
        sheet.lines(text.answer(comparison))
        sheet.table(*_plain_ranking(comparison))
        sheet.lines(text.notes(comparison))
        header = ["Mean of an episode"]
        for entry in ranked:
            header += [entry.name, "±"]
        kpis = [
            [label, *(figure for entry in ranked for figure in entry.kpi(key))]
            for key, label in MEASURES.items()
        ]
        add_table(book, "Every KPI", header, kpis, rounded=True)
        add_settings(book, comparison.design.district, text.how(comparison))


def _plain_ranking(comparison: Comparison) -> tuple[list[str], list[list[object]]]:
    figures = (*RAILROAD, *ENGINEERS)
    header = ["Roster", "Policy", "Rank", *(figure.heading for figure in figures)]
    rows: list[list[object]] = []
    for entry in comparison.ranked():
        values = figure_values(figures, entry.means(), comparison.crew(entry).roster)
        rows.append([entry.roster, entry.policy, comparison.rank(entry), *values])
    return header, rows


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
    row["setting"] = text.subtitle(comparison)
    return row


def estimate_columns(key: str, found: Estimate | None) -> dict[str, float | None]:
    return {
        key: found and found.mean,
        f"{key}_low": found and found.low,
        f"{key}_high": found and found.high,
    }


def _markdown(comparison: Comparison) -> str:
    tables = [make(comparison) for make in (text.ranking, text.sides, text.every_kpi)]
    subtitle = f"District {text.subtitle(comparison)}"
    return markdown(text.TITLE, text.answer(comparison), subtitle, tables, text.notes(comparison))
