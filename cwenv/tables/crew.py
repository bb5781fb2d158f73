"""Crew lists."""

import re
from functools import partial

from cwenv.model.crew import Person
from cwenv.model.network import Network
from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError, first_few
from cwenv.support.limits import MAX_ENGINEERS
from cwenv.tables import people
from cwenv.tables.cities import known_cities, known_city
from cwenv.tables.columns import CellError, Columns, is_nothing, name_key
from cwenv.tables.headers import Layout
from cwenv.tables.reading import read_table
from cwenv.tables.times import dates
from cwenv.tables.times.lengths import plain_number
from cwenv.tables.times.weekdays import in_figures, weekdays
from cwenv.tables.windows import read_clocks

_LAYOUT = Layout(
    "engineers",
    {
        **people.PERSON_FIELDS,
        "home": people.HOME_HEADERS,
        "seniority": "seniority_rank seniority_no seniority_number seniority_order rank sen "
        "seniority_date hire_date date_of_hire hired",
        "qualified": people.QUALIFIED_HEADERS,
        "prefers_start": "preferred_start preferred_start_time prefers_start_time pref_start "
        "start_preference wanted_start start start_time",
        "prefers_off": "preferred_off preferred_days_off prefers_days_off pref_off pref_days_off "
        "days_off_preference preferred_rest_days days_off rest_days off",
    },
    needs=(people.WHO, ["home"]),
    max_rows=MAX_ENGINEERS,
    has_column_option=False,
    ranked=(*people.RANKED, "seniority", "prefers_start", "prefers_off"),
    bearing="senior|qualif|pref|wish|bid|status|active|leave|furlough",
)
_NO_WISH = ("any", "no preference", "either", "flexible")


def read_crew(
    path: StrPath,
    network: Network | None = None,
    *,
    date_order: str | None = None,
    encoding: str | None = None,
    skip_bad_rows: bool = False,
) -> tuple[Person, ...]:
    """The people in a CSV, TSV or xlsx file. With `network`, their cities must be in it."""
    read = partial(_read, network=network, date_order=date_order)
    return read_table(path, _LAYOUT, read, encoding=encoding, skip_bad_rows=skip_bad_rows)


def unlinked(home: str, qualified: tuple[str, ...], network: Network) -> str:
    """Why a qualification is on no link, or nothing if each is on one."""
    near = [network.cities[one] for one in network.neighbours[network.cities.index(home)]]
    for city in qualified:
        if city not in near:
            return (
                f"is qualified for {city!r}, but no link joins it to their home, {home!r}. "
                f"Choose from {first_few(near, 12)}."
            )
    return ""


def _read(table: Columns, network: Network | None, date_order: str | None) -> tuple[Person, ...]:
    if not len(table):
        raise InputError(f"{table.source} has a header and no engineers. Add a row for each.")
    cities = network.cities if network else None
    names = people.read_engineers(table)
    table.refuse_repeats("engineer", names, "Give each engineer one row and a name of their own.")
    people.mention_namesakes(table, names)
    homes = table.parsed("home", partial(known_city, cities=cities))
    no_limit: tuple[str, ...] = ()
    qualified = table.optional("qualified", partial(known_cities, cities=cities), no_limit)
    if network:
        faults = [unlinked(*pair, network) for pair in zip(homes, qualified, strict=True)]
        table.check(list(map(bool, faults)), lambda index: f"{names[index]!r} {faults[index]}")
    for name in ("prefers_start", "prefers_off"):
        if name in table.cells:
            table.cells[name] = ["" if c.lower() in _NO_WISH else c for c in table.cells[name]]
    no_days: tuple[int, ...] = ()
    return tuple(
        map(
            Person,
            names,
            homes,
            _seniority(table, date_order),
            qualified,
            read_clocks(table, "prefers_start"),
            table.optional("prefers_off", _days_off, no_days),
        )
    )


def _seniority(table: Columns, date_order: str | None) -> list[int | None]:
    """Ranks, or dates of which the earliest is the most senior."""
    cells = [cell for cell in table.cells.get("seniority", ()) if not is_nothing(cell)]
    header = table.headers.get("seniority", "").lower()
    is_dated = any(dates.split_date(cell)[0] and not cell.isdigit() for cell in cells)
    if cells and (is_dated or re.search("date|hire", header)):
        order = dates.settle_order(table, ["seniority"], date_order)
        days: list[int | None] = table.optional(
            "seniority", partial(dates.day_of, order=order), None
        )
        dated = sorted((day, index) for index, day in enumerate(days) if day is not None)
        ranks = {index: rank for rank, (_, index) in enumerate(dated, 1)}
        table.note(
            f"read {table.named('seniority')} as dates. The earliest is the most senior, and "
            "those of one date go by their rows."
        )
        return [ranks.get(index) for index in range(len(table))]
    numbers: list[int | None] = table.optional("seniority", _rank, None)
    table.refuse_repeats("the seniority", numbers, "Give each engineer their own, from 1.")
    return numbers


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
