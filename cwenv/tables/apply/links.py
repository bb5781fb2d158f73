"""Tables of links, and the van's time on each."""

from collections.abc import Sequence

from cwenv.model.network import Network
from cwenv.support.clock import DAY, duration
from cwenv.support.errors import InputError, first_few, printable, suggest
from cwenv.tables.apply.cities import Lane, read_lanes
from cwenv.tables.apply.spans import read_lengths
from cwenv.tables.cells.text import CellError
from cwenv.tables.columns import MISSING, Columns


def link_lanes(table: Columns, cities: Sequence[str] = ()) -> list[Lane]:
    if not len(table):
        raise InputError(f"{table.source} has a header and no links. Add a row for each link.")
    if "origin" not in table.cells or "destination" not in table.cells:
        ends = table.parsed("link", _two_cities)
        for place, name in enumerate(("origin", "destination")):
            table.put(name, [pair[place] for pair in ends], table.headers["link"])
    return read_lanes(table, cities, may_be_blank=bool(cities))


def _two_cities(text: str) -> list[str]:
    for mark in (":", " - ", " to ", "–", "-"):
        if len(ends := text.split(mark)) == 2:
            return [end.strip() for end in ends]
    raise CellError("is not a link. Write it as A:B.")


def links_of(table: Columns) -> tuple[Lane, ...]:
    """Each link once, in the table's order."""
    lanes = link_lanes(table)
    van_times(table)  # so that a faulty row is left out of the links and of their times alike
    table.check(
        [origin == to for origin, to in lanes],
        lambda index: f"the link starts and ends at {lanes[index][0]!r}. Remove the row.",
    )
    firsts: dict[frozenset[str], Lane] = {}
    for lane in lanes:
        firsts.setdefault(frozenset(lane), lane)
    return tuple(firsts.values())


def van_times(table: Columns) -> list[int | None]:
    times = read_lengths(table, "van_time")
    wrong = (times != MISSING) & ((times <= 0) | (times > DAY))
    table.check_cells(wrong, "van_time", "is not a van's time. Give over 0 hours and at most 24.")
    return [None if time == MISSING else time for time in times.tolist()]


def van_minutes_of(table: Columns, network: Network, usual: int) -> tuple[int, ...]:
    """The van's time on each link of the network. One that the table leaves out takes `usual`."""
    cities = network.cities
    lanes = link_lanes(table, cities)
    links = [frozenset((cities[a], cities[b])) for a, b in network.links]
    stated: dict[frozenset[str], int] = {}
    for index, (lane, time) in enumerate(zip(lanes, van_times(table), strict=True)):
        if time is None:
            continue
        other = stated.get(frozenset(lane), time)
        if other != time:
            table.note(
                f"{lane[0]!r} to {lane[1]!r} has two van times, {duration(other)} and "
                f"{duration(time)}. A link has one, so the longer was used.",
                index,
            )
        stated[frozenset(lane)] = max(other, time)
    names = network.link_names()
    if missing := [name for name, link in zip(names, links, strict=True) if link not in stated]:
        table.note(
            f"it has no van time for {len(missing):,} of the {len(links):,} links "
            f"({printable(first_few(missing, 4))}), so the van takes {duration(usual)} there."
        )
    known = set(links)
    strange = [city for lane in lanes for city in lane if city not in cities]
    hint = f" It has no city {strange[0]!r}. {suggest(strange[0], cities)}" if strange else ""
    unused = [frozenset(lane) not in known for lane in lanes]
    table.leave_out(unused, "on no link of the district", printable(hint))
    return tuple(stated.get(link, usual) for link in links)
