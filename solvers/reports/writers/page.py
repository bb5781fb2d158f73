"""A report as one self-contained HTML page, light or dark, with no scripts."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from solvers.reports.blocks import (
    PAGE,
    WARNINGS_TITLE,
    Block,
    Cell,
    Heading,
    Headlines,
    Html,
    Notes,
    Report,
    Section,
    Table,
    blocks_for,
)
from solvers.reports.plots import Plots
from solvers.reports.writers.markup import Markup, tag
from solvers.reports.writers.svg import figure

_HEAD = Markup(
    '<meta charset="utf-8">'
    '<meta name="viewport" content="width=device-width, initial-scale=1">'
    '<meta http-equiv="Content-Security-Policy"'
    " content=\"default-src 'none'; style-src 'unsafe-inline'\">"
)
_FLAG = re.compile(r"(?<= )(--[a-z][\w-]*(?: [^\s-]\S*)?)")
_SHORT_TEXT = 24  # letters; a longer cell may wrap


def page(report: Report) -> str:
    made_from = (_with_flags("p", line) for line in report.made_from)
    parts = [tag("header", tag("h1", report.title), *made_from)]
    if report.answer:
        headline, *rest = report.answer
        lines = (tag("p", sentence) for sentence in (tag("b", headline), *rest))
        parts.append(tag("section", *lines, class_="answer"))
    if report.warnings:
        title = tag("b", WARNINGS_TITLE)
        parts.append(tag("section", title, _list(report.warnings), class_="warnings"))
    parts += _drawn(report.blocks)
    style = Markup(Path(__file__).with_name("style.css").read_text("utf-8"))
    head = tag("head", _HEAD, tag("title", report.title), tag("style", style))
    body = tag("body", tag("main", Markup("\n".join(parts))))
    return f"<!doctype html>\n{tag('html', head, body, lang='en')}\n"


def _drawn(blocks: Iterable[Block]) -> Iterator[Markup]:
    for block in blocks_for(PAGE, blocks):
        match block:
            case Heading(text, level):
                yield tag(f"h{level}", text)
            case Notes(items):
                yield _list(items) if len(items) > 1 else _with_flags("p", items[0])
            case Headlines(figures):
                cards = (tag("div", tag("b", big), tag("span", label)) for big, label in figures)
                yield tag("div", *cards, class_="headlines")
            case Html(markup, style):
                yield tag("div", style and tag("style", Markup(style)), markup)
            case Plots(plots, small, key):
                if key:
                    keys = (tag("li", tag("i"), name, class_=kind) for kind, name in key.items())
                    yield tag("ul", *keys, class_="legend picture")
                yield tag("div", *map(figure, plots), class_="plots small" if small else "plots")
            case Section(title, inside, folded):
                yield _folding(title, list(_drawn(inside)), folded)
            case Table() if block.rows:
                caption = block.caption(PAGE)
                if block.folded:
                    yield _folding(caption, [tag("figure", _table(block))], folded=True)
                else:
                    yield tag("figure", caption and tag("figcaption", caption), _table(block))


def _folding(title: str, inside: Sequence[Markup], folded: bool) -> Markup:
    return tag("details", tag("summary", title), *inside, open="" if folded else "open")


def _list(items: Iterable[str]) -> Markup:
    return tag("ul", *(_with_flags("li", item) for item in items))


def _with_flags(name: str, text: str) -> Markup:
    """A browser would break a line after the dashes of a flag, so each is kept whole."""
    parts = _FLAG.split(text)
    parts[1::2] = [tag("span", flag, class_="flag") for flag in parts[1::2]]
    return tag(name, *parts)


def _table(table: Table) -> Markup:
    """On a narrow screen, a table of long words shows each row as a list, where others scroll."""
    heads = []
    columns = []
    for column in table.columns(PAGE):
        kind = "figure" if column.holds_figures else ""
        label = column.heading if table.line else ""
        heads.append(tag("th", column.heading, class_=kind))
        columns.append([_data(cell, kind, label) for cell in column.cells])
    rows = (tag("tr", *row) for row in zip(*columns, strict=True))
    parts = (tag("thead", tag("tr", *heads)), tag("tbody", *rows))
    return tag("div", tag("table", *parts, class_="wordy" if table.line else ""), class_="scroll")


def _data(cell: Cell, kind: str, label: str) -> Markup:
    aside = tag("small", f" {cell.aside}") if cell.aside else ""
    long = "long" if len(cell.words) > _SHORT_TEXT else ""
    classes = " ".join(filter(None, (kind, cell.tone, long)))
    return tag("td", cell.words, aside, class_=classes, data_label=label)
