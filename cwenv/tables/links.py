"""Tables of links, and the van's time on each."""

import re
from collections.abc import Sequence
from functools import partial

from cwenv.model.network import Network
from cwenv.support.atomic import StrPath
from cwenv.support.clock import DAY, HOUR, duration
from cwenv.support.errors import InputError, first_few, printable, suggest
from cwenv.support.limits import MAX_CITIES
from cwenv.tables.cities import PLACE_FIELDS, Lane, read_lanes
from cwenv.tables.columns import CellError, Columns
from cwenv.tables.headers import Layout, base_of
from cwenv.tables.reading import read_table
from cwenv.tables.times.lengths import read_lengths

_UNITS = {"van_hours": "hours", "van_minutes": "minutes", "van_hhmm": "hhmm", "van_time": ""}
_BARE = ":bare"  # its header does not name the van, so it may be the train's time
_ROAD = "van|road|taxi|deadhead|drive|driving|travel"


def _ends(letter: str, figure: str) -> str:
    places = ("city", "station", "terminal", "location", "yard", "end")
    return f" {letter}" + "".join(f" {place}_{letter} {place}_{figure}" for place in places)


_LAYOUT = Layout(
    "links",
    {
        "origin": PLACE_FIELDS["origin"] + _ends("a", "1") + " one",
        "destination": PLACE_FIELDS["destination"] + _ends("b", "2") + " other",
        "link": "lane pair",
    },
    needs=(["origin", "link"], ["destination", "link"]),
    max_rows=MAX_CITIES**2,
    has_column_option=False,
    recognise=lambda header: _van_field(header),
    ranked=("origin", "destination"),
    bearing=f"{_ROAD}|time|hour|min|status|active",
)


def read_links(
    path: StrPath, *, encoding: str | None = None, skip_bad_rows: bool = False
) -> tuple[Lane, ...]:
    """Each link once, in the table's order."""
    return read_table(path, _LAYOUT, _links, encoding=encoding, skip_bad_rows=skip_bad_rows)


def read_van_minutes(
    path: StrPath,
    network: Network,
    usual: int,
    *,
    encoding: str | None = None,
    skip_bad_rows: bool = False,
) -> tuple[int, ...]:
    """The van's time on each link of the network. One that the table leaves out takes `usual`."""
    read = partial(_van_minutes, network=network, usual=usual)
    return read_table(path, _LAYOUT, read, encoding=encoding, skip_bad_rows=skip_bad_rows)


def _van_field(header: str) -> str | None:
    key = re.sub(r"[\W_]+", "", header.lower())
    found = re.fullmatch(
        f"({_ROAD})?(time|duration)?(?:in)??(?:(hours|hrs|h)|(minutes|mins?)|(hh?mm))?", key
    )
    if not found or not key:
        return None
    unit = "hours" if found[3] else "minutes" if found[4] else "hhmm" if found[5] else "time"
    return f"van_{unit}{'' if found[1] else _BARE}"


def _lanes(table: Columns, cities: Sequence[str] = ()) -> list[Lane]:
    if not len(table):
        raise InputError(f"{table.source} has a header and no links. Add a row for each link.")
    if "origin" not in table.cells or "destination" not in table.cells:
        ends = table.parsed("link", _two_cities)
        for place, name in enumerate(PLACE_FIELDS):
            table.put(name, [pair[place] for pair in ends], table.headers["link"])
    return read_lanes(table, cities)


def _two_cities(text: str) -> list[str]:
    for mark in (":", " - ", " to ", "–", "-"):
        if len(ends := text.split(mark)) == 2:
            return [end.strip() for end in ends]
    raise CellError("is not a link. Write it as A:B.")


def _links(table: Columns) -> tuple[Lane, ...]:
    lanes = _lanes(table)
    _times(table)  # so that a faulty row is left out of the links and of their times alike
    table.check(
        [one == other for one, other in lanes],
        lambda index: f"the link starts and ends at {lanes[index][0]!r}. Remove the row.",
    )
    firsts: dict[frozenset[str], Lane] = {}
    for lane in lanes:
        firsts.setdefault(frozenset(lane), lane)
    return tuple(firsts.values())


def _times(table: Columns) -> list[int | None]:
    names = [name + mark for mark in ("", _BARE) for name in _UNITS if table.has(name + mark)]
    if not names:
        return [None] * len(table)
    times = read_lengths(table, names[0], _UNITS[base_of(names[0])], can_choose=False)
    unused = names[1:]
    if [base_of(name) for name in names[:2]] == ["van_hours", "van_minutes"]:
        minutes = read_lengths(table, names[1], "minutes")
        pairs = [(one or 0, more or 0) for one, more in zip(times, minutes, strict=True)]
        # Whole hours beside minutes under 60 are the two parts of one time.
        if all(one % HOUR == 0 and more < HOUR for one, more in pairs):
            times = [one + more or None for one, more in pairs]
            unused = names[2:]
    if unused:
        table.note(f"read the van's time from {table.named(names[0])}, not {table.named(*unused)}.")
    wrong = [time is not None and not 0 < time <= DAY for time in times]
    if any(wrong):
        cause = "is not a van's time. Give more than 0 hours and at most 24."
        raise table.cell_fault(wrong.index(True), names[0], cause, wrong)
    return times


def _van_minutes(table: Columns, network: Network, usual: int) -> tuple[int, ...]:
    cities = network.cities
    lanes = _lanes(table, cities)
    links = [frozenset((cities[one], cities[other])) for one, other in network.links]
    stated: dict[frozenset[str], int] = {}
    for index, (lane, time) in enumerate(zip(lanes, _times(table), strict=True)):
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
    if any(unused := [frozenset(lane) not in known for lane in lanes]):
        strange = [city for lane in lanes for city in lane if city not in cities]
        hint = f" It has no city {strange[0]!r}. {suggest(strange[0], cities)}" if strange else ""
        table.note(
            f"did not use {table.count(unused)} on no link of the district.{printable(hint)}"
        )
    return tuple(stated.get(link, usual) for link in links)
