"""From a file's columns to a layout's fields: joined, put in known words, and tidied."""

import re
from bisect import bisect
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

from cwenv.support.errors import first_few
from cwenv.tables.cells.dates import STAMPED, date_within, split_date, split_stamp
from cwenv.tables.cells.text import is_error_value, is_nothing, name_key
from cwenv.tables.columns import Columns
from cwenv.tables.layout import AS_WRITTEN, ENDS, LISTS, MOMENTS, Layout, is_grid_day

DITTOS = ('"', "''", "〃", "”", "do", "do.", "-do-", "ditto")


def bind(page: Columns, layout: Layout) -> Columns:
    """`page` has the file's columns by their headers."""
    table = replace(page, layout=layout, headers={}, cells={}, places={})
    for name, labels in layout.columns.items():
        table.put(name, joined(page, name, labels), page.headers[labels[0]])
        table.places[name] = page.places[labels[0]]
        if words := layout.words.get("grid" if is_grid_day(name) else name):
            table.cells[name] = translated(table.cells[name], words)
        table.cells[name] = tidy(table, name)
    if layout.formats.get("date") == "from the headings":
        table.put("date", dates_above(page), "date")
    return table


def joined(page: Columns, name: str, labels: Sequence[str]) -> list[str]:
    """A list, a year with its month and day, two names, or a time with its AM or PM."""
    if len(labels) == 1:
        return page.cells[labels[0]]
    rows = zip(*(page.cells[label] for label in labels), strict=True)
    if name in LISTS:
        return [";".join(cell for cell in row if not is_nothing(cell)) for row in rows]
    if name.endswith("date") and len(labels) == 3:
        return ["20" * (len(row[0]) == 2) + "-".join(row) for row in rows]
    return [" ".join(row).strip() if row[0] or name == "engineer" else "" for row in rows]


def translated(cells: list[str], words: dict[str, str]) -> list[str]:
    known = {name_key(text): meant for text, meant in words.items() if meant}
    meanings = {cell: known.get(name_key(cell), cell) for cell in set(cells)}
    return [meanings[cell] for cell in cells]


def tidy(table: Columns, name: str) -> list[str]:
    """A field's cells, as they would be written with no need of its format."""
    cells = table.cells[name]
    form = table.format(name)
    if form == "from 1":
        numbers = [re.search(r"\d{1,3}", cell) for cell in cells]
        return [str(int(number[0]) - 1) if number else "" for number in numbers]
    if form == "time only":
        parts = map(split_date, cells)
        return [f"0{time}" if len(day) == 5 else time for day, time in parts]
    if form in STAMPED:
        is_end = name.startswith(ENDS)  # an end is the next such time in any case
        plain = {}
        for cell in set(cells):
            day, time = split_stamp(cell)
            later = 0 if is_end or day is None else day - STAMPED[form]
            plain[cell] = f"{time} {later:+}" if later else time
        return [plain[cell] for cell in cells]
    if form == AS_WRITTEN and name.removesuffix("_time") in MOMENTS and has_stamps(cells):
        # Among true dates, a stamp stands for a time that is not known.
        return ["" if split_stamp(cell)[0] is not None else cell for cell in cells]
    if form == "where it changes":
        return filled_down(cells, ("", *DITTOS))
    return filled_down(cells, DITTOS) if name.endswith("date") else cells


def has_stamps(cells: list[str]) -> bool:
    text = "\n".join(cells)
    years = any(year in text for year in ("1899", "1900", "1904", "1970", "0001"))
    return years and any(split_stamp(cell)[0] is not None for cell in set(cells))


def filled_down(cells: list[str], blanks: Sequence[str]) -> list[str]:
    if set(blanks).isdisjoint(cells):
        return cells
    filled: list[str] = []
    for cell in cells:
        filled.append(filled[-1] if filled and cell in blanks else cell)
    return filled


def dates_above(page: Columns) -> list[str]:
    """A day's sheet has its date in the title, or in a row of its own above each day's trains."""
    headings = [(row, day) for row, text in page.remarks if (day := date_within(text))]
    rows = [row for row, _ in headings]
    places = (bisect(rows, row) for row in page.rows)
    return [headings[place - 1][1] if place else "" for place in places]


def meanings(table: Columns, name: str, *known: str, otherwise: str = "") -> list[str]:
    """Each row's word, where a blank is the first. Any other is `otherwise`, or else is refused."""
    words = table.optional(name, str.lower, known[0])
    if set(words).issubset(known):
        return words
    unknown = [word not in known for word in words]
    cells = table.cells[name]
    table.check_cells([is_error_value(cell) for cell in cells], name, "is an error.")
    odd = dict.fromkeys(repr(cell[:30]) for cell in compress(cells, unknown))
    seen = dict.fromkeys([*odd, *(repr(text[:30]) for text in table.layout.words.get(name, ()))])
    mend = (
        f"Its values are {first_few(list(seen), 8)}. Write {', '.join(known[:-1])} or {known[-1]}, "
        f"or say what each means under [words.{name}] in a layout, which `inspect --save` begins."
    )
    if not otherwise:
        table.check_cells(unknown, name, f"is not understood. {mend}")
    shown = f"{table.named(name)} has {first_few(list(odd), 4)} in {{rows}}"
    table.tell(unknown, f"{shown}, which is not understood, and was taken as {otherwise!r}. {mend}")
    return [word if word in known else otherwise for word in words]


def flags(table: Columns, name: str, blank: bool = False) -> list[bool]:
    known = ("yes", "no") if blank else ("no", "yes")
    return [word == "yes" for word in meanings(table, name, *known)]
