"""`infer`: from a file's columns to the layout that reads them."""

import re
from copy import deepcopy
from dataclasses import replace
from functools import partial

from cwenv.support.errors import InputError
from cwenv.tables.apply.binding import bind
from cwenv.tables.cells.text import header_key, is_nothing, without_remark
from cwenv.tables.cells.zones import zone_in_header
from cwenv.tables.columns import Columns, column_option
from cwenv.tables.infer.draft import Draft, base_of
from cwenv.tables.infer.headers import AM_OR_PM, Header
from cwenv.tables.infer.words import meaning
from cwenv.tables.layout import Layout, is_grid_day

_AM_OR_PM = re.compile(r"[ap]\.?(m\.?)?", re.IGNORECASE)
_ON_12_HOURS = re.compile(r"(\S+[ T])?(0?\d|1[0-2])([:.]?\d\d){0,2}")
# Of two columns for one of these, the one with the earlier usual header is read.
_RANKED = re.compile(
    "id|trip|origin|destination|station|status|cancelled|date|engineer(_id)?|home|kind|first_date"
    "|seniority|prefers_.*|craft"
)


def infer(page: Columns, header: Header) -> Layout:
    """Choose whatever `header.given` leaves open. Doubts become findings of the page."""
    kind = header.kind
    layout = deepcopy(page.layout)
    found = {name: tuple(header.labels[c] for c in at) for name, at in header.matches.items()}
    layout.columns = found if layout.source else {}
    draft = Draft(**vars(bind(page, layout)), page=page)
    if not layout.source:
        draft.chosen = set(header.given.columns)
        for name, labels in found.items():
            _take_best(draft, header, name, list(labels))
        _join_am_and_pm(draft)
        kind.choose_columns(draft)
    kind.choose_formats(draft)
    draft.drop(*(name for name in layout.columns if not (name in kind.fields or is_grid_day(name))))
    for name, vocabulary in kind.words.items():
        draft.explain(name, draft.raw_values(name), partial(meaning, vocabulary))
    # A candidate with only blanks or zeros is not set aside, since next month it may be filled.
    read = {label for labels in layout.columns.values() for label in labels}
    read |= {label for label in page.cells if not any(c.strip("0") for c in page.cells[label])}
    unread = [label for label in header.labels if label not in read]
    return replace(layout, unread=tuple(unread))


def _take_best(draft: Draft, header: Header, name: str, labels: list[str]) -> None:
    """Give a candidate one column. Say which, where that is a choice; refuse a toss-up."""
    kind = header.kind
    page = draft.page
    public = kind.public_name(name)
    if len(numbered := [label for label in labels if kind.numbered(label)]) == len(labels) > 1:
        draft.take(name, numbered, "numbered columns make one list")
        return

    def rank(label: str) -> tuple[int, ...]:
        """The field's own name wins, a local time over one in UTC, and any over an estimate."""
        text = page.headers[label]
        usual = list(map(header_key, kind.usual[name].split())) if _RANKED.fullmatch(name) else []
        key = header_key(without_remark(text))
        place = usual.index(key) if key in usual else -1
        is_estimate = key.startswith(("est", "expected"))
        return header_key(text) != header_key(public), place, is_estimate, _is_utc(text)

    filled = list(filter(page.has, labels)) or labels
    best, *others = sorted(filled, key=rank) if len(filled) > 1 else filled
    is_own = header_key(best) == header_key(public)
    why = "its own header" if is_own else "a usual header"
    if others := [label for label in others if page.cells[label] != page.cells[best]]:
        can_choose = kind.choices and page.named(best) != page.named(others[0])
        if rank(best) == rank(others[0]):
            mend = f"Choose with --column {public}=HEADER." if can_choose else "Rename one."
            raise InputError(
                f"{page.source}, row {header.number}: the columns {page.named(best)} and "
                f"{page.named(others[0])} could both be the {public}. {mend}"
            )
        mend = f" To change that, give {column_option(public, others[0])}." if can_choose else ""
        if _is_utc(others[0]) and not page.time_zone:
            mend = f" Local times give a wrong length across zones or a clock change.{mend}"
        why += f", and likelier than {page.named(*others)}"
        draft.note(f"read the {public} from {page.named(best)}, not {page.named(*others)}.{mend}")
    draft.take(name, [best], "named with --column" if name in draft.chosen else why)


def _is_utc(header: str) -> bool:
    return zone_in_header(header) in ("utc", "gmt", "z")


def _join_am_and_pm(draft: Draft) -> None:
    """Such a column belongs to the times on its left."""
    names = [name for name in draft.cells if base_of(name) == AM_OR_PM]
    owners = {place: name for name, place in draft.places.items() if name not in names}
    for name in filter(draft.has, names):
        owner = owners.get(draft.places[name] - 1, "")
        # One such column, after both times, may only name the shift.
        is_shift = len(names) == 1 and base_of(owner) in ("arrival", "window_end")
        if owner and not is_shift and all(map(_is_half, draft.cells[owner], draft.cells[name])):
            labels = draft.layout.columns[owner] + draft.layout.columns[name]
            draft.take(owner, labels, "a time, with its AM or PM on its right")
        else:
            mend = "If it belongs to some times, write it in their cells, as 7:05 PM."
            draft.note(f"did not use {draft.named(name)}. {mend}")


def _is_half(time: str, half: str) -> bool:
    return is_nothing(time) or bool(_AM_OR_PM.fullmatch(half) and _ON_12_HOURS.fullmatch(time))
