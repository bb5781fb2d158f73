"""The page: headings, prose, headline figures, tables and plots, in the order added."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Literal, NamedTuple

from cwenv.support.atomic import StrPath, write_text
from solvers.reports.pages.markup import Markup, tag
from solvers.reports.pages.plots import Plot

_HEAD = Markup(
    '<meta charset="utf-8">'
    '<meta name="viewport" content="width=device-width, initial-scale=1">'
    '<meta http-equiv="Content-Security-Policy"'
    " content=\"default-src 'none'; style-src 'unsafe-inline'\">"
)
_FIGURE = re.compile(r"[-+−<>≤≥ ]*[\d.][-+−±%\d.,:e ()]*\w{0,2}|[-–—]?")
_SHORT_TEXT = 24  # letters; a longer cell may wrap


class Cell(NamedTuple):
    """A table's value, with a quieter remark beside it, such as its interval."""

    value: object
    aside: str = ""
    tone: Literal["", "good", "bad", "strong"] = ""


class Page:
    def __init__(self, title: str, subtitle: str = "") -> None:
        self._title = title
        below = _with_flags("p", subtitle) if subtitle else ""
        self._blocks = [tag("header", tag("h1", title), below)]

    def heading(self, text: str, level: Literal[2, 3] = 2) -> None:
        self._blocks.append(tag(f"h{level}", text))

    def prose(self, *paragraphs: str) -> None:
        self._blocks += [tag("p", text) for text in paragraphs]

    def answer(self, headline: str, *sentences: str) -> None:
        """What the reader came for, set apart from the rest."""
        lines = (tag("p", sentence) for sentence in sentences)
        self._blocks.append(tag("section", tag("p", tag("b", headline)), *lines, class_="answer"))

    def bullets(self, items: Iterable[str]) -> None:
        self._blocks.append(tag("ul", *(_with_flags("li", item) for item in items)))

    def headlines(self, *figures: tuple[str, str]) -> None:
        """A row of large figures, each given with its label."""
        cards = (tag("div", tag("b", figure), tag("span", label)) for figure, label in figures)
        self._blocks.append(tag("div", *cards, class_="headlines"))

    def table(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[object]],
        caption: str = "",
        *,
        wordy: bool = False,
    ) -> None:
        """Floats show two decimals, and None a dash. Columns of figures are set to the right.

        On a narrow screen, a `wordy` table shows each row as a list, where others scroll.
        """
        body = [[_cell(value) for value in row] for row in rows]
        if not body:
            return
        kinds = [_kind(column) for column in zip(*body, strict=True)]
        heads = (tag("th", text, class_=kind) for text, kind in zip(header, kinds, strict=True))
        labels = header if wordy else [""] * len(header)
        lines = (tag("tr", *map(_data, row, kinds, labels)) for row in body)
        parts = (tag("thead", tag("tr", *heads)), tag("tbody", *lines))
        table = tag("table", *parts, class_="wordy" if wordy else "")
        title = tag("figcaption", caption) if caption else ""
        self._blocks.append(tag("figure", title, tag("div", table, class_="scroll")))

    def plot(self, *plots: Plot) -> None:
        """One plot, or several side by side."""
        self._blocks.append(tag("div", *(plot.figure for plot in plots), class_="plots"))

    def gallery(self, plots: Iterable[Plot]) -> None:
        """Many small pictures."""
        self._blocks.append(tag("div", *(plot.figure for plot in plots), class_="plots small"))

    @contextmanager
    def section(self, title: str, folded: bool) -> Iterator[None]:
        """What is added in the block goes under a title that folds it away."""
        first = len(self._blocks)
        yield
        inside = (tag("summary", title), *self._blocks[first:])
        self._blocks[first:] = [tag("details", *inside, open="" if folded else "open")]

    def add(self, markup: Markup) -> None:
        self._blocks.append(markup)

    def html(self) -> str:
        style = Markup(Path(__file__).with_name("style.css").read_text("utf-8"))
        head = tag("head", _HEAD, tag("title", self._title), tag("style", style))
        body = tag("body", tag("main", Markup("\n".join(self._blocks))))
        return f"<!doctype html>\n{tag('html', head, body, lang='en')}\n"

    def write(self, path: StrPath) -> None:
        write_text(path, self.html())


def _with_flags(name: str, text: str) -> Markup:
    """A browser would break a line after the dashes of a flag, so each is kept whole."""
    words, *flags = text.split(" --")
    parts = [words]
    for flag in flags:
        parts += [" ", tag("span", f"--{flag}", class_="flag")]
    return tag(name, *parts)


def _cell(given: object) -> Cell:
    cell = given if isinstance(given, Cell) else Cell(given)
    if isinstance(cell.value, float):
        return cell._replace(value=f"{cell.value:,.2f}")
    return cell._replace(value="–") if cell.value is None else cell


def _kind(column: Sequence[Cell]) -> str:
    figures = sum(bool(_FIGURE.fullmatch(str(cell.value))) for cell in column)
    return "figure" if 2 * figures >= len(column) else ""


def _data(cell: Cell, kind: str, label: str) -> Markup:
    aside = tag("small", f" {cell.aside}") if cell.aside else ""
    long = "long" if len(str(cell.value)) > _SHORT_TEXT else ""
    classes = " ".join(filter(None, (kind, cell.tone, long)))
    return tag("td", cell.value, aside, class_=classes, data_label=label)
