"""What `callwindow inspect` shows."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from cwenv.tables.layout import AS_WRITTEN
from cwenv.tables.reading import Reading
from solvers.reports.blocks import Block, Cell, Heading, Notes, Report, Table
from solvers.support.wording import counted

SHOWN = 5

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_NOUNS = {"roster": "engineer", "crew": "engineer", "duties": "duty"}
_USUAL = (AS_WRITTEN, "none")  # formats that say only that nothing was done


class Records(NamedTuple):
    """What a table was understood as."""

    total: int
    header: Sequence[str]
    first: Sequence[Sequence[object]]
    about: str = ""


def inspection(reading: Reading, records: Records | None) -> Report:
    """With no `records`, the layout was chosen and the rows were then refused."""
    layout = reading.chosen
    page = reading.page
    header = reading.header
    assert layout and page is not None and header
    left_out = defaultdict(list)
    for row, why in sorted(reading.findings.left_out.items()):
        left_out[why].append(row)
    read = sum(row not in reading.findings.left_out for row in page.rows)
    used = {label for labels in layout.columns.values() for label in labels}
    unread = [
        label
        for label, text in zip(header.labels, header.cells, strict=True)
        if label not in used and text
    ]
    notes = [_own_words(note, page.source) for note in dict.fromkeys(reading.findings.notes)]

    fields = [
        (name, " + ".join(labels), layout.reasons["columns", name])
        for name, labels in layout.columns.items()
    ]
    formats = [
        (key, form, layout.reasons["formats", key])
        for key, form in layout.formats.items()
        if form not in _USUAL
    ]
    words = [
        (name, text, word or Cell("not understood", tone="bad"))
        for name, meanings in layout.words.items()
        for text, word in meanings.items()
    ]
    blocks: list[Block] = [
        Table("Columns", ["Field", "Header", "Why"], fields, line="{Field}\t{Header}: {Why}"),
        Table("Formats", ["Of", "Format", "Why"], formats, line="{Of}\t{Format}: {Why}"),
        Table("Words", ["Field", "Value", "Means"], words, names=2),
    ]
    answer = f"A table of {layout.kind}, which cannot be read as it stands."
    if records:
        blocks.append(Table("The first, as understood", records.header, records.first))
        what = counted(records.total, _NOUNS.get(layout.kind, layout.kind[:-1]))
        what = what.replace("dutys", "duties") + f" from {counted(read, 'row')}"
        answer = f"{layout.kind.capitalize()}: {', '.join(filter(None, (what, records.about)))}."
    for title, items in (
        (
            "Left out",
            [
                f"{counted(len(rows), 'row')} {why}: {_ranges(rows)}."
                for why, rows in left_out.items()
            ],
        ),
        ("Columns that nothing read", [", ".join(unread)] if unread else []),
        ("In doubt", [note for note in notes if not note.startswith("Left out")]),
    ):
        blocks += [Heading(title), Notes(items)] if items else []

    def as_json() -> object:
        assert records
        return {
            "kind": layout.kind,
            "rows": read,
            "fields": {name: list(labels) for name, labels in layout.columns.items()},
            "sheet": layout.sheet or None,
            "header_row": layout.header_row,
            "formats": layout.formats,
            "words": layout.words,
            "reasons": {
                part: {key: layout.reasons[part, key] for key in getattr(layout, part)}
                for part in ("columns", "formats")
            },
            "records": records.total,
            "first": [dict(zip(records.header, row, strict=True)) for row in records.first],
            "left_out": [{"why": why, "rows": rows} for why, rows in left_out.items()],
            "unread": unread,
            "warnings": notes,
        }

    split = f", split at {_SEPARATORS.get(layout.separator, repr(layout.separator))}" * bool(
        layout.separator
    )
    by = f" Read by {layout.source}." * bool(layout.source)
    setting = f"{page.source}{split}, with its header in row {layout.header_row}.{by}"
    return Report("Inspection", setting, [answer], blocks, json=as_json)


def _own_words(note: str, source: str) -> str:
    """Without the name of the file, which the report gives once."""
    words = note.removeprefix(f"{source}: ").removeprefix(f"{source}, ")
    return note if words == note else words[0].upper() + words[1:]


def _ranges(rows: Sequence[int]) -> str:
    """'2-4, 9'."""
    runs = (
        [row for _, row in run] for _, run in groupby(enumerate(rows), lambda at: at[1] - at[0])
    )
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)
