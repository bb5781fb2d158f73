"""A report as Markdown, in which users' names stay text."""

import re
from collections.abc import Iterable

from cwenv.support.errors import printable
from solvers.reports.common import Table

# Marks that start Markdown's own syntax, or a link, a mention or an emoji on a forge.
_MARKS = re.compile(r"[\\`*_\[\]<>|&~#$!@]|:(?! )|(?<=www)\.")


def markdown(
    title: str, answer: Iterable[str], subtitle: str, tables: Iterable[Table], notes: Iterable[str]
) -> str:
    headline, *rest = map(_literal, answer)
    blocks = [f"# {title}", f"**{headline}** {' '.join(rest)}", _literal(subtitle)]
    for table in tables:
        blocks += [f"## {table.title}", _table(table)]
    blocks += ["## Notes", "\n".join(f"- {_literal(note)}" for note in notes)]
    return "\n\n".join(blocks) + "\n"


def _table(table: Table) -> str:
    rules = ["---"] * table.names + ["---:"] * (len(table.header) - table.names)
    rows = [[f"{cell.value} {cell.aside}".strip() for cell in row] for row in table.rows]
    lines = [map(_literal, table.header), rules, *(map(_literal, row) for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _literal(text: str) -> str:
    return _MARKS.sub(r"\\\g<0>", printable(text))
