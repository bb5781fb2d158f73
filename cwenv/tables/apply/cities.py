"""The cities that a table names, and the line that they form."""

import difflib
import re
import shlex
from collections import Counter, defaultdict
from collections.abc import Sequence

from cwenv.support.errors import printable, suggest
from cwenv.support.limits import MAX_CITIES
from cwenv.tables.cells.text import CellError, name, name_key, optional_name
from cwenv.tables.columns import Columns

Lane = tuple[str, str]


def read_lanes(
    table: Columns, cities: Sequence[str] = (), may_be_blank: bool = False
) -> list[Lane]:
    """Each row's origin and destination, with one spelling for each city."""
    read = optional_name if may_be_blank else name
    ends = [table.parsed(field, read) for field in ("origin", "destination")]
    counts = Counter(ends[0]) + Counter(ends[1])
    usual: dict[str, str] = {}
    for city in (*cities, *(city for city, _ in counts.most_common())):
        usual.setdefault(_city_key(city), city)
    spelling = {city: city if city in cities else usual[_city_key(city)] for city in counts}
    if changed := [city for city in counts if spelling[city] != city]:
        shown = ", ".join(f"{city!r} as {spelling[city]!r}" for city in changed[:3])
        table.note(f"read {shown}{', and so on' if len(changed) > 3 else ''}.")
        ends = [[spelling[city] for city in column] for column in ends]
    return list(zip(*ends, strict=True))


def _city_key(city: str) -> str:
    """'St. Louis' is 'st louis'. Between figures a point may matter, as in a milepost."""
    return re.sub(r"\.(?!\d)", "", name_key(city))


def known_city(text: str, cities: Sequence[str] | None) -> str:
    """The city as the district spells it. With no `cities`, any name will do."""
    city = name(text)
    if cities is None or city in cities:
        return city
    for known in cities:
        if _city_key(known) == _city_key(city):
            return known
    raise CellError(f"is not a city of the district. {printable(suggest(city, cities))}")


def known_cities(text: str, cities: Sequence[str] | None) -> tuple[str, ...]:
    """The cities of a list such as 'B;D'. 'All' is the empty list, which sets no limit."""
    keys = set(map(name_key, cities or ()))
    if name_key(text) in keys:
        return (known_city(text, cities),)
    if name_key(text) in ("all", "any", "*"):
        return ()
    parts = text.split(";")
    # A name may hold a comma, so other marks part a list only where that gives known cities.
    if cities and len(parts) == 1:
        parts = re.split(r"[,/|+&\n]| and ", text)
        if keys.issuperset(map(name_key, text.split())):
            parts = text.split()
    found = []
    for part in filter(None, map(str.strip, parts)):
        try:
            found.append(known_city(part, cities))
        except CellError as error:
            raise CellError(f"has {part!r}, which {error}" if part != text else error) from None
    return tuple(dict.fromkeys(found))


def check_links(table: Columns, lanes: Sequence[Lane], links: Sequence[Lane], option: str) -> None:
    """Refuse the links of `--cities` or `--links`, if the table's trips do not bear them out."""
    stations = sorted({city for lane in set(lanes) for city in lane if city})
    for city in dict.fromkeys(city for link in links for city in link):
        if city not in stations:
            hint = printable(suggest(city, stations))
            raise table.error(f"no trip starts or ends at {city!r}. Check {option}. {hint}")
    used = _links(lanes)
    if idle := [link for link in links if _link(*link) not in used]:
        message = f"no trip runs between {idle[0][0]!r} and {idle[0][1]!r}."
        mend = "Give --cities in line order." if option == "--cities" else "Nor on any of --links."
        if len(idle) == len(links):
            raise table.error(f"{message} {mend}{_busiest(used)}")
        if option == "--cities":
            table.note(f"{message} {mend}")


def find_cities(table: Columns, lanes: Sequence[Lane]) -> list[str]:
    """A line in its order, from the end that sorts first. Any other network by name."""
    links = _links(lanes)
    if not links:
        raise table.fault(0, f"the trip starts and ends at {lanes[0][0]!r}. Correct it.")
    cities = sorted(_neighbours(links))
    if len(cities) > MAX_CITIES:
        raise table.error(
            f"its {len(cities):,} stations are over the limit of {MAX_CITIES}. "
            f"Choose some with --links, or a line with --cities.{_busiest(links)}"
        )
    _check_spelling(table, lanes)
    return _line(links) or cities


def _line(links: Counter[Lane]) -> list[str]:
    """The cities in line order, or none if the links do not form one line."""
    neighbours = _neighbours(links)
    if len(links) != len(neighbours) - 1:
        return []
    line = sorted(city for city, near in neighbours.items() if len(near) == 1)[:1]
    while line and len(onward := neighbours[line[-1]].keys() - line[-2:]) == 1:
        line += onward
    return line if len(line) == len(neighbours) else []


def likely_slip(lanes: Sequence[Lane]) -> tuple[int, str, str] | None:
    """The row of a rare station that is spelt nearly as a common one, with both spellings."""
    counts = Counter(city for lane in lanes for city in lane)
    if len(counts) > MAX_CITIES:
        return None
    joined = set(lanes)
    for city, count in counts.items():
        # Codes such as Yard 1 and Yard 2 are alike by design.
        if count <= 2 and not any(map(str.isdigit, city)):
            common = [other for other in counts if counts[other] >= 4 * count]
            common = [c for c in common if (c, city) not in joined and (city, c) not in joined]
            for meant in difflib.get_close_matches(city, common, n=1, cutoff=0.75):
                return next(i for i, lane in enumerate(lanes) if city in lane), city, meant
    return None


def _check_spelling(table: Columns, lanes: Sequence[Lane]) -> None:
    """In a network a rare station is ordinary. Beside a line it is nearly always a slip."""
    if slip := likely_slip(lanes):
        index, city, meant = slip
        message = f"hardly any other row names {city!r}. Did you mean {meant!r}?"
        if _line(_links([lane for lane in lanes if city not in lane])):
            mend = "If it is a city of its own, give --cities or --links."
            raise table.fault(index, f"{message} {mend}")
        table.note(f"{message} It was read as a city of its own.", index)


def _link(one: str, other: str) -> Lane:
    return (one, other) if one < other else (other, one)


def _links(lanes: Sequence[Lane]) -> Counter[Lane]:
    """The trips between each pair of stations, both ways together."""
    links: Counter[Lane] = Counter()
    for (origin, to), count in Counter(lanes).items():
        if origin and to and origin != to:
            links[_link(origin, to)] += count
    return links


def _neighbours(links: Counter[Lane]) -> dict[str, Counter[str]]:
    neighbours: dict[str, Counter[str]] = defaultdict(Counter)
    for (one, other), count in links.items():
        neighbours[one][other] = neighbours[other][one] = count
    return neighbours


def _busiest(links: Counter[Lane]) -> str:
    """The busiest lines of three cities and of two, as options ready to copy."""
    threes: Counter[tuple[str, ...]] = Counter()
    for middle, near in _neighbours(links).items():
        if len(near) > 1:
            (one, out), (other, back) = sorted(near.most_common(2))
            threes[one, middle, other] = out + back
    lines = [
        f"\n  --cities {printable(shlex.quote(','.join(line)))}  ({count:,} trips)"
        for line, count in (*threes.most_common(3), *links.most_common(2))
    ]
    return " The busiest lines are:" + "".join(lines) if lines else ""
