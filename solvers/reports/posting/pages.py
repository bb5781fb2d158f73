"""The notice-board sheet and the engineers' slips, as pages to print."""

import html
from collections.abc import Iterable
from datetime import date
from pathlib import Path

from solvers.experiments.posting.days import Line, Posting
from solvers.experiments.posting.record import FORMAT, record_text
from solvers.reports.posting import words
from solvers.reports.posting.words import Marks
from solvers.reports.writers.markup import Markup, tag

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def board_page(posting: Posting, marks: Marks) -> str:
    """A table for each home and fortnight. Its head and its legend repeat on each printed page."""
    heading = f"{words.title(posting)}. {words.issue_words(posting)}"
    tables = []
    for dates in posting.fortnights():
        across = len(dates) + 1
        for board, lines in posting.boards().items():
            head = tag(
                "thead",
                tag("tr", tag("td", tag("b", board), heading, colspan=across, class_="title")),
                tag("tr", tag("th", "Engineer", class_="name"), *map(_date, dates)),
            )
            rows = (
                tag("tr", _name(line), *(_day(line, day, marks) for day in dates)) for line in lines
            )
            legend = tag("tr", tag("td", words.LEGEND, colspan=across, class_="legend"))
            columns = tag("colgroup", Markup('<col class="name">'))
            tables.append(tag("table", columns, head, tag("tbody", *rows), tag("tfoot", legend)))
    stored = f'<meta name="{FORMAT}" content="{html.escape(record_text(posting))}">'
    return _document(posting, "board", tables, Markup(stored))


def slips_page(posting: Posting, marks: Marks) -> str:
    """To be cut apart. No slip tells of anybody else."""
    lines = (line for lines in posting.boards().values() for line in lines)
    return _document(posting, "slips", (_slip(posting, line, marks) for line in lines))


def _slip(posting: Posting, line: Line, marks: Marks) -> Markup:
    name = line.engineer.name
    dates = list(line.entries)
    rows = []
    for start in range(0, len(dates), 7):
        week = dates[start : start + 7]
        rows.append(tag("tr", *(tag("th", words.date_words(day)) for day in week)))
        rows.append(tag("tr", *(_day(line, day, marks) for day in week)))
    changes = [
        f"{words.date_words(day)} was {words.window_words(marks[name, day])}"
        for day in dates
        if (name, day) in marks
    ]
    return tag(
        "section",
        tag("h2", name, tag("small", f" {line.board} {words.limits(line)}")),
        tag("p", f"{words.title(posting)}. {words.issue_words(posting)}"),
        tag("table", *rows),
        tag("p", tag("b", "* Changed: "), "; ".join(changes), ".") if changes else "",
        tag("p", words.LEGEND.partition(" A blank")[0]),
    )


def _name(line: Line) -> Markup:
    return tag("th", line.engineer.name, tag("small", words.limits(line)), class_="name")


def _date(day: date) -> Markup:
    return tag("th", f"{day:%a}", Markup("<br>"), f"{day.day} {day:%b}")


def _day(line: Line, day: date, marks: Marks) -> Markup:
    text, style = words.shown(line, day, marks)
    parts = (tag("span", part, " " * (not part.endswith("–"))) for part in text.splitlines())
    return tag("td", *parts, class_=style)


def _document(posting: Posting, kind: str, parts: Iterable[Markup], stored: str = "") -> str:
    style = Path(__file__).with_name("print.css").read_text("utf-8")
    orientation = "landscape" if kind == "board" else "portrait"
    head = tag(
        "head",
        Markup(
            f'<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        ),
        tag("title", words.title(posting)),
        stored,
        tag("style", Markup(f"@page {{ size: {orientation}; margin: 10mm }}\n{style}")),
    )
    body = tag("body", Markup("\n".join(parts)), class_=kind)
    return f"<!doctype html>\n{tag('html', head, body, lang='en')}\n"
