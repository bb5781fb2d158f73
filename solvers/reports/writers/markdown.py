"""A report as Markdown, in which users' names stay text."""

import re
from collections.abc import Iterable, Iterator

from cwenv.support.errors import printable
from solvers.reports.blocks import (
    MARKDOWN,
    WARNINGS_TITLE,
    Heading,
    Notes,
    Report,
    Table,
    blocks_for,
)

# Marks that start Markdown's own syntax, or a link, a mention or an emoji on a forge.
_MARKS = re.compile(r"[\\`*_\[\]<>|&~#$!@]|:(?! )|(?<=www)\.")


def markdown(report: Report) -> str:
    return "\n\n".join(_paragraphs(report)) + "\n"


def _paragraphs(report: Report) -> Iterator[str]:
    yield f"# {_literal(report.title)}"
    if report.answer:
        headline, *rest = map(_literal, report.answer)
        yield " ".join([f"**{headline}**", *rest])
    yield from map(_literal, report.made_from)
    if report.warnings:
        yield f"## {WARNINGS_TITLE}"
        yield _list(report.warnings)
    for block in blocks_for(MARKDOWN, report.blocks):
        match block:
            case Heading(text, level):
                yield f"{'#' * level} {_literal(text)}"
            case Notes(items):
                yield _list(items)
            case Table() if block.rows:
                if caption := block.caption(MARKDOWN):
                    yield f"## {_literal(caption)}"
                yield _table(block)


def _list(items: Iterable[str]) -> str:
    return "\n".join(f"- {_literal(item)}" for item in items)


def _table(table: Table) -> str:
    columns = [
        [
            _literal(column.heading),
            "---:" if column.holds_figures else "---",
            *(_literal(f"{cell.words} {cell.aside}".strip()) for cell in column.cells),
        ]
        for column in table.columns(MARKDOWN)
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in zip(*columns, strict=True))


def _literal(text: str) -> str:
    return _MARKS.sub(r"\\\g<0>", printable(text))
