"""Crew lists."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

from cwenv.model.crew import Person
from cwenv.model.network import Network
from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError, first_few
from cwenv.support.limits import MAX_ENGINEERS
from cwenv.tables import people
from cwenv.tables.cities import known_city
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
        "seniority_date engineer_seniority engineer_seniority_date seniority_years "
        "years_of_service service_years hire_date date_of_hire hired",
        "board": "",
        "status": people.STATUS_HEADERS,
        "qualified": people.QUALIFIED_HEADERS,
        "prefers_start": "preferred_start preferred_start_time prefers_start_time pref_start "
        "start_preference wanted_start start start_time",
        "prefers_off": "preferred_off preferred_days_off prefers_days_off pref_off pref_days_off "
        "days_off_preference preferred_rest_days days_off rest_days off preferred_day_off "
        "pref_day_off rest_day day_off",
    },
    needs=(people.WHO, ["home"]),
    max_rows=MAX_ENGINEERS,
    has_column_option=False,
    ranked=(*people.RANKED, "seniority", "prefers_start", "prefers_off", "status"),
    listed=("qualified", "prefers_off"),
    bearing="senior|qual|territor|pref|wish|bid|status|active|leave|furlough|craft",
)
_MOST_YEARS = 80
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
    # A column for each city, with ticks, would be qualifications.
    cities = "".join(f"|^{re.escape(city.lower())}$" for city in network.cities) if network else ""
    layout = replace(_LAYOUT, bearing=_LAYOUT.bearing + cities)
    return read_table(path, layout, read, encoding=encoding, skip_bad_rows=skip_bad_rows)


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
    table = people.in_service(table)
    cities = network.cities if network else None
    table.put("who", people.read_engineers(table), "engineer")
    table = _one_row_each(table)
    names = table.cells["who"]
    table.refuse_repeats("engineer", names, "Give each engineer one row and a name of their own.")
    people.mention_namesakes(table, names)
    homes = table.parsed("home", partial(known_city, cities=cities))
    qualified = people.read_qualified(table, cities)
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
            table.optional("board", _board, _board("pool")),
        )
    )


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


def _seniority(table: Columns, date_order: str | None) -> list[int | None]:
    """Ranks, dates or years of service."""
    cells = [cell for cell in table.cells.get("seniority", ()) if not is_nothing(cell)]
    header = table.headers.get("seniority", "").lower()
    is_dated = any(dates.split_date(cell)[0] and not cell.isdigit() for cell in cells)
    if cells and not is_dated and re.search("years|yrs", header):
        table.note(
            f"read {table.named('seniority')} as years of service. The longest is the most "
            "senior, and equal ones go by their rows."
        )
        return _ranked(table.optional("seniority", lambda text: -_years(text), None))
    if cells and (is_dated or re.search("date|hire", header)):
        order = dates.settle_order(table, ["seniority"], date_order)
        days: list[int | None] = table.optional(
            "seniority", partial(dates.day_of, order=order), None
        )
        table.note(
            f"read {table.named('seniority')} as dates. The earliest is the most senior, and "
            "those of one date go by their rows."
        )
        return _ranked(days)
    numbers: list[int | None] = table.optional("seniority", _rank, None)
    table.refuse_repeats("the seniority", numbers, "Give each engineer their own, from 1.")
    return numbers


def _ranked(values: Sequence[float | None]) -> list[int | None]:
    """From 1 for the least. Equal values go by their rows."""
    given = sorted((value, index) for index, value in enumerate(values) if value is not None)
    ranks = {index: rank for rank, (_, index) in enumerate(given, 1)}
    return [ranks.get(index) for index in range(len(values))]


def _years(text: str) -> float:
    years = plain_number(text)
    if years is None or years > _MOST_YEARS:
        raise CellError("is not years of service. Write them as 12 or 12.5.")
    return years


def _rank(text: str) -> int:
    figures = re.sub(r"[,.' ](?=\d{3}$)|^#|(?<=\d)(st|nd|rd|th)$", "", name_key(text))
    number = plain_number(figures)
    if not number or not number.is_integer():
        raise CellError("is not a seniority. Write a whole number, with 1 for the most senior.")
    return int(number)


def _board(text: str) -> Literal["pool", "extra"]:
    if text.lower() not in ("pool", "extra"):
        raise CellError("is not a board. Write pool or extra.")
    return "pool" if text.lower() == "pool" else "extra"


def _days_off(text: str) -> tuple[int, ...]:
    if in_figures(text):
        raise CellError("is not days of the week. Write them by name, as Sat;Sun.")
    return tuple(sorted(weekdays(text)))
