"""A comparison as a file, in the format that its name asks for."""

import re
from collections.abc import Iterator
from typing import Any

from cwenv.support.atomic import StrPath, write_text
from cwenv.support.errors import printable
from cwenv.tables.writing import write_table
from solvers.experiments.comparison.results import MEASURES, Comparison, Entry
from solvers.experiments.comparison.stored import DEFAULT_TOLERANCE, comparison_json
from solvers.reports.common import TABLE_SUFFIXES, suffix_of
from solvers.reports.comparison import text
from solvers.reports.comparison.page import comparison_page
from solvers.support.json_forms import json_text

SUFFIXES = (".json", *TABLE_SUFFIXES, ".md", ".html")

# Marks that start Markdown's own syntax, or a link, a mention or an emoji on a forge.
_MARKS = re.compile(r"[\\`*_\[\]<>|&~#$!@]|:(?! )|(?<=www)\.")


def write_comparison(
    path: StrPath, comparison: Comparison, *, tolerance: float = DEFAULT_TOLERANCE
) -> None:
    """Write .json, .csv, .tsv, .xlsx, .md or .html. JSON keeps `tolerance` for a later check."""
    suffix = suffix_of(path, SUFFIXES)
    if suffix == ".json":
        write_text(path, json_text(comparison_json(comparison, tolerance)) + "\n")
    elif suffix == ".md":
        write_text(path, "\n".join(_markdown(comparison)))
    elif suffix == ".html":
        comparison_page(comparison).write(path)
    else:
        rows = [_row(comparison, entry) for entry in comparison.ranked()]
        write_table(path, list(rows[0]), (list(row.values()) for row in rows))


def _row(comparison: Comparison, entry: Entry) -> dict[str, Any]:
    row: dict[str, Any] = {
        "roster": entry.roster,
        "policy": entry.policy,
        "rank": comparison.rank(entry),
        "in_sample": comparison.in_sample(entry),
        "episodes": comparison.contest.episodes,
    }
    estimates = {key: entry.kpi(key) for key in MEASURES} | {
        "difference": comparison.difference(entry),
        "gap_closed_pct": comparison.gap_closed(entry),
        "bound_pct": entry.bound(),
    }
    for key, found in estimates.items():
        row[key] = found and found.mean
        row[f"{key}_low"], row[f"{key}_high"] = found and found.low, found and found.high
    row["episodes_above_bound"] = entry.above_bound()
    row["seconds_per_decision"] = entry.seconds_per_decision
    row["illegal_actions"] = entry.illegal_actions
    return row


def _markdown(comparison: Comparison) -> Iterator[str]:
    yield f"# Rosters and policies compared\n\nDistrict {_literal(text.subtitle(comparison))}\n"
    for make in (text.ranking, text.costs, text.every_kpi):
        table = make(comparison)
        rules = ["---"] * table.names + ["---:"] * (len(table.header) - table.names)
        rows = [[f"{cell.value} {cell.aside}".strip() for cell in row] for row in table.rows]
        lines = [map(_literal, table.header), rules, *(map(_literal, row) for row in rows)]
        yield f"## {table.title}\n"
        yield "".join(f"| {' | '.join(line)} |\n" for line in lines)
    yield "## Notes\n"
    yield "".join(f"- {_literal(note)}\n" for note in text.notes(comparison))


def _literal(text: str) -> str:
    return _MARKS.sub(r"\\\g<0>", printable(text))
