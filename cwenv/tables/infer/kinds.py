"""The kinds of table, and which of them a file holds."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

from cwenv.support.errors import InputError
from cwenv.tables.cells.text import header_key
from cwenv.tables.infer.absences import ABSENCES, CHANGES
from cwenv.tables.infer.duties import DUTIES
from cwenv.tables.infer.headers import Header, find_header
from cwenv.tables.infer.links import LINKS
from cwenv.tables.infer.people import CREW, WHO
from cwenv.tables.infer.rosters import ROSTERS
from cwenv.tables.infer.trips import TRIPS
from cwenv.tables.layout import Layout
from cwenv.tables.pages.splits import Split

# Of two that fit a header equally, the earlier is the likelier.
KINDS = {kind.name: kind for kind in (LINKS, TRIPS, DUTIES, ABSENCES, CHANGES, CREW, ROSTERS)}
_ROWS_TRIED = (8, 93)  # the header is nearly always among the first


def likeliest_headers(splits: Iterable[Split], layouts: list[Layout]) -> list[Header]:
    """A header for each kind and each saved layout, the one that explains most columns first."""
    headers = []
    givens = (*layouts, *map(Layout, KINDS))
    for split in splits:
        top: list[list[str]] = []
        with suppress(InputError):  # stray quotes may make sense at another separator
            for more in _ROWS_TRIED:
                top += islice(split.rows, more)
                found = [find_header(top, iter(()), KINDS[given.kind], given) for given in givens]
                headers += found
                if any(map(_fits, found)):
                    return sorted(headers, key=_likelihood, reverse=True)
    return sorted(headers, key=_likelihood, reverse=True)


def _fits(header: Header) -> bool:
    """Two places are in most tables, so they alone make no table of links."""
    is_bare = header.kind is LINKS and 2 * len(header.matches) <= sum(map(bool, header.cells))
    return header.fits and not is_bare


def _likelihood(header: Header) -> tuple[bool, bool, int, int]:
    columns = {
        column
        for name, matched in header.matches.items()
        for column in matched
        if name not in WHO or header_key(header.cells[column]) != "id"  # a train has one too
    }
    fits = _fits(header)
    return fits and bool(header.given.source), fits, len(columns), len(header.matches)
