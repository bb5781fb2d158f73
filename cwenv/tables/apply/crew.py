"""Crew lists."""

import re
from collections.abc import Sequence
from datetime import date
from functools import partial

from cwenv.model.crew import Person
from cwenv.model.network import Network
from cwenv.support.errors import InputError, first_few
from cwenv.tables.apply import people
from cwenv.tables.apply.binding import meanings
from cwenv.tables.apply.cities import known_city
from cwenv.tables.apply.day_windows import read_clock
from cwenv.tables.cells.dates import past_date
from cwenv.tables.cells.lengths import plain_number
from cwenv.tables.cells.text import CellError, is_nothing, name_key
from cwenv.tables.cells.weekdays import in_figures, weekdays
from cwenv.tables.columns import Columns

_MOST_YEARS = 80
_NO_WISH = ("any", "no preference", "either", "flexible")


def crew_of(table: Columns, network: Network | None = None) -> tuple[Person, ...]:
    """With `network`, their cities must be in it."""
    if not len(table):
        raise InputError(f"{table.source} has a header and no engineers. Add a row for each.")
    table = _one_row_each(people.in_service(people.of_engineers(table)))
    cities = network.cities if network else None
    names = people.read_names(table)
    table.refuse_repeats("engineer", names, "Give each engineer one row and a name of their own.")
    people.mention_namesakes(table, names)
    homes = table.parsed("home", partial(known_city, cities=cities))
    qualified = people.read_qualified(table, cities)
    if network:
        faults = [unlinked(*pair, network) for pair in zip(homes, qualified, strict=True)]
        table.check(list(map(bool, faults)), lambda index: f"{names[index]!r} {faults[index]}")
    for name in table.cells.keys() & {"prefers_start", "prefers_off"}:
        table.cells[name] = ["" if c.lower() in _NO_WISH else c for c in table.cells[name]]
    starts: list[int | None] = table.optional("prefers_start", partial(read_clock, table), None)
    days_off: list[tuple[int, ...]] = table.optional("prefers_off", _days_off, ())
    boards = meanings(table, "board", "pool", "extra", otherwise="pool")
    return tuple(map(Person, names, homes, _seniority(table), qualified, starts, days_off, boards))


def unlinked(home: str, qualified: tuple[str, ...], network: Network) -> str:
    """Why a qualification is on no link, or nothing if each is on one."""
    near = [network.cities[city] for city in network.neighbours[network.cities.index(home)]]
    for city in qualified:
        if city not in near:
            return (
                f"is qualified for {city!r}, but no link joins it to their home, {home!r}. "
                f"Choose from {first_few(near, 12)}."
            )
    return ""


def _one_row_each(table: Columns) -> Columns:
    """An export may repeat a person's row for each of their qualifications."""
    if not table.has("qualified"):
        return table
    qualified = table.cells["qualified"]
    others = [cells for name, cells in table.cells.items() if name != "qualified"]
    groups: dict[object, list[int]] = {}
    for index, row in enumerate(zip(*others, strict=True)):
        # A blank means every link, so it joins no list.
        groups.setdefault(index if is_nothing(qualified[index]) else row, []).append(index)
    if len(groups) == len(table):
        return table
    table.note("rows that differ only in their qualification were read as one engineer.")
    joined = table.select([rows[0] for rows in groups.values()])
    joined.cells["qualified"] = [";".join(qualified[i] for i in rows) for rows in groups.values()]
    return joined


def _seniority(table: Columns) -> Sequence[int | None]:
    """From 1 for the most senior. Those of one date or length of service go by their rows."""
    form = table.format("seniority")
    if form == "rank":
        numbers: list[int | None] = table.optional("seniority", _rank, None)
        table.refuse_repeats("the seniority", numbers, "Give each engineer their own, from 1.")
        return numbers
    this_year = date.today().year

    def since(text: str) -> float:
        if form == "date":
            day = past_date(text, table.order, this_year)
            return day.year + day.timetuple().tm_yday / 400
        number = plain_number(text)
        if form == "year" and number is not None:
            return number if number > 99 else this_year + 1 - (this_year + 1 - number) % 100
        if number is None or number > _MOST_YEARS:
            raise CellError(f"is not a figure for the {form}. Write it as 12 or 12.5.")
        return this_year - number

    years: list[float | None] = table.optional("seniority", since, None)
    future = [year is not None and year > this_year + 2 for year in years]
    table.tell(future, f"{table.named('seniority')} is years ahead in {{rows}}. Check the century.")
    given = sorted((year, index) for index, year in enumerate(years) if year is not None)
    ranks = {index: rank for rank, (_, index) in enumerate(given, 1)}
    return [ranks.get(index) for index in range(len(years))]


def _rank(text: str) -> int:
    figures = re.sub(r"[,.' ](?=\d{3}$)|^#|(?<=\d)(st|nd|rd|th)$", "", name_key(text))
    number = plain_number(figures)
    if not number or not number.is_integer():
        raise CellError("is not a seniority. Write a whole number, with 1 for the most senior.")
    return int(number)


def _days_off(text: str) -> tuple[int, ...]:
    if in_figures(text):
        raise CellError("is not days of the week. Write them by name, as Sat;Sun.")
    return tuple(sorted(weekdays(text)))
