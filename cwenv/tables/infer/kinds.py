"""The kinds of table, and which of them a file holds."""

from collections.abc import Iterable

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


def likeliest_headers(splits: Iterable[Split], layouts: list[Layout]) -> list[Header]:
    """A header for each kind and each saved layout, the one that explains most columns first."""
    headers = []
    for split in splits:
        top: list[list[str]] = []
        for given in (*layouts, *map(Layout, KINDS)):
            try:
                headers.append(find_header(top, split.rows, KINDS[given.kind], given))
            except InputError:  # stray quotes may make sense at another separator
                break

    def likelihood(header: Header) -> tuple[bool, bool, int, int]:
        columns = {
            column
            for name, matched in header.matches.items()
            for column in matched
            if name not in WHO or header_key(header.cells[column]) != "id"  # a train has one too
        }
        # Two places are in most tables, so they alone make no table of links.
        is_bare = header.kind is LINKS and 2 * len(columns) <= sum(map(bool, header.cells))
        fits = header.fits and not is_bare
        return fits and bool(header.given.source), fits, len(columns), len(header.matches)

    return sorted(headers, key=likelihood, reverse=True)
