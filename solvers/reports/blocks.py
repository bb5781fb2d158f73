"""What reports are made of. A report is built once, and each writer gives it one form.

report = Report("Coverage", "two-city, 100 months", ["18 engineers are enough."], [
    Table("By crew size", ["Engineers", "Covered, %"], [[16, 93.0], [18, 97.2]]),
    Plots([Lines("Coverage", [Series("12 h", [16, 18], [93, 97.2])], "Engineers", "Covered, %")]),
    Notes(["The other trains go to the extra board."]),
])
write_report("coverage.html", report)

Text is never markup: the writers escape all of it.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Final, Literal, NamedTuple, TypeAlias

from solvers.reports.plots import Plots

Form: TypeAlias = Literal["text", "markdown", "page", "workbook"]
TEXT: Final = "text"
MARKDOWN: Final = "markdown"
PAGE: Final = "page"
WORKBOOK: Final = "workbook"
READING: Final = (TEXT, MARKDOWN, PAGE)

WARNINGS_TITLE = "Left out, or in doubt"

_FIGURE = re.compile(r"[-+−<>≤≥ ]*[\d.][-+−±%\d.,:e ()→]*\w{0,2}|[-–—]?")


class Cell(NamedTuple):
    """A table's value, where there is more to say than the value alone."""

    value: object  # what a workbook holds. An `Estimate` takes two columns there.
    aside: str = ""  # a quieter remark beside it, such as its interval
    tone: Literal["", "good", "bad", "strong", "quiet", "marked"] = ""
    text: str | None = None  # how the other forms show the value

    @property
    def words(self) -> str:
        if self.text is not None:
            return self.text
        if isinstance(self.value, float):
            return f"{self.value:z,.2f}"
        if type(self.value) is int:
            return f"{self.value:,}"
        return "–" if self.value is None else str(self.value)


def as_cell(value: object) -> Cell:
    return value if isinstance(value, Cell) else Cell(value)


class Column(NamedTuple):
    heading: str
    cells: Sequence[Cell]

    @property
    def holds_figures(self) -> bool:
        figures = sum(bool(_FIGURE.fullmatch(cell.words)) for cell in self.cells)
        return 2 * figures >= len(self.cells)


@dataclass(frozen=True)
class Table:
    """Rows of text, numbers, dates, None or `Cell`s. With no rows, only its sheet is written."""

    title: str
    header: Sequence[object]  # text, or a `Cell` where a workbook has another name
    rows: Sequence[Sequence[object]]
    names: int = 1  # the first columns say what a row is, and repeat where the table is split
    sheet: str = ""  # in a workbook it has this sheet to itself, with a filter
    sheet_only: Collection[str] = ()  # columns that the other forms leave out
    rounded: bool = True  # its sheet shows fractions with two decimals
    for_scripts: bool = False  # its sheet comes first, and only its first columns print
    most: Mapping[Form, int] = field(default_factory=dict)  # the rows that a form has room for
    folded: bool = False  # a page shows its title until that is clicked
    line: str = ""  # a row of long words in the terminal, as "{Train}\t{From} to {To}: {Why}"

    def caption(self, form: Form) -> str:
        count = len(self.rows)
        if (most := self.most.get(form, count)) < count:
            more = ". The workbook has them all." if self.sheet and form == PAGE else ""
            return f"{self.title}: the first {most:,} of {count:,}{more}"
        return f"{self.title} ({count:,})" if self.most else self.title

    def columns(self, form: Form) -> list[Column]:
        """What a form other than the workbook shows."""
        rows = self.rows[: self.most.get(form)]
        return [
            Column(heading.words, [as_cell(row[place]) for row in rows])
            for place, heading in enumerate(map(as_cell, self.header))
            if heading.value not in self.sheet_only
        ]

    def lines(self, form: Form) -> Iterator[tuple[str, str]]:
        """Each row by `line`: a short label, and the words that go beside it."""
        label, _, words = self.line.partition("\t")
        keys = [as_cell(heading).value for heading in self.header]
        for number, row in enumerate(self.rows[: self.most.get(form)], 1):
            shown = (f"{cell.words} {cell.aside}".strip() for cell in map(as_cell, row))
            values = dict(zip(keys, shown, strict=True)) | {"#": number}
            yield label.format_map(values), words.format_map(values)


class Heading(NamedTuple):
    text: str
    level: Literal[2, 3] = 2


class Notes(NamedTuple):
    """Sentences. Several are set as a list."""

    items: Sequence[str]


class Headlines(NamedTuple):
    """On a page, a row of large figures, each with its label. They repeat what is said in words."""

    figures: Sequence[tuple[str, str]]


class Verbatim(NamedTuple):
    """In the terminal, lines that are laid out already, and never wrap."""

    lines: Sequence[Sequence[Cell]]


class Html(NamedTuple):
    """On a page, elements from `writers.markup.tag` that no other block can give."""

    markup: str  # escaped, unless `tag` made it
    style: str = ""  # the report's own CSS, which must hold no user's text


class Sheet(NamedTuple):
    """In a workbook, a sheet that no table can give. `fill` gets a write-only openpyxl sheet."""

    name: str
    fill: Callable[[Any], None]
    pages_across: int = 1


class Section(NamedTuple):
    """Blocks under a title, which on a page folds them away."""

    title: str
    blocks: Sequence["Block"]
    folded: bool = False


class Only(NamedTuple):
    """Blocks for some forms alone. They are made only when one of those is written."""

    forms: Collection[Form]
    make: Callable[[], Iterable["Block"]]


Block: TypeAlias = (
    Table | Heading | Notes | Headlines | Plots | Verbatim | Html | Sheet | Section | Only
)


def blocks_for(form: Form, blocks: Iterable[Block]) -> Iterator[Block]:
    """With each `Only` settled. Outside a page, a section is a heading and its blocks."""
    for block in blocks:
        if isinstance(block, Only):
            if form in block.forms:
                yield from blocks_for(form, block.make())
        elif isinstance(block, Section) and form != PAGE:
            yield from blocks_for(form, [Heading(block.title, 3), *block.blocks])
        elif not isinstance(block, Notes) or block.items:
            yield block


@dataclass(frozen=True)
class Report:
    title: str
    setting: str  # the district and the options
    answer: Sequence[str]  # the first sentence is the answer itself
    blocks: Sequence[Block]
    front_sheet: str = "Summary"  # where a workbook opens, with all that has no sheet of its own
    files: Mapping[str, str] = field(default_factory=dict)  # the name of each input, by its role
    warnings: Sequence[str] = ()  # what reading them left out or doubted
    json: Callable[[], object] | None = None  # the results for scripts, as one value
    records: Callable[[], list[dict[str, object]]] | None = None  # the same, as rows of a CSV file

    @property
    def made_from(self) -> list[str]:
        files = ", ".join(f"{name} ({role})" for role, name in self.files.items())
        return [line for line in (self.setting, files and f"Made from {files}.") if line]
