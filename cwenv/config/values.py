"""Checking the value of each kind of option, however it was written."""

import os
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, fields, replace
from datetime import UTC, date, datetime
from numbers import Integral
from pathlib import Path
from typing import Any

from cwenv.model.costs import COST_NAMES, PAY_NAMES, Costs, Pay
from cwenv.model.disruption import TYPICAL, Disruption
from cwenv.model.planning import Cycle, parse_cycle
from cwenv.model.rules import RULE_SETS, RuleSet
from cwenv.support import limits
from cwenv.support.clock import Clock, to_datetime, to_minute
from cwenv.support.clock import time_zone as time_zone
from cwenv.support.errors import InputError, first_few, suggest
from cwenv.tables.cells import dates
from cwenv.tables.cells.clocks import clock_time
from cwenv.tables.cells.text import CellError

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be true or false, not {value!r}.")
    return value


def _written_moment(name: str, text: str, order: object) -> datetime | None:
    """A date, and perhaps a time, in any form that a table may have."""
    with suppress(ValueError):
        return datetime.fromisoformat(text.strip())
    day, time = dates.split_date(text.strip())
    readings = dates.readings(day) if day and not day.isdigit() else {}
    if order not in dates.DATE_ORDERS and len(set(readings.values())) > 1:
        options = " or ".join(f"--date-order {key} for {d:%d %B %Y}" for key, d in readings.items())
        raise InputError(f"{name} {text!r} is ambiguous. Give {options}.")
    if not readings:
        return None
    try:
        midnight = dates.midnight(day, str(order) if order in dates.DATE_ORDERS else min(readings))
        clock = clock_time(time or "0:00")
    except CellError as error:
        raise InputError(f"{name} {text!r} {error}") from None
    if clock.zone:
        raise InputError(f"{name} {text!r} has a time zone. Give a local time.")
    return to_datetime(midnight + clock.minute)


def as_date(name: str, value: object, order: object = None) -> date:
    """`order` is that of `date_order`, for a date such as 1/2/26."""
    if isinstance(value, str):
        if (moment := _written_moment(name, value, order)) is None:
            raise InputError(f"{name} must be a date such as 2026-01-05, not {value!r}.")
        value = moment
    if not isinstance(value, date) or not 1900 <= value.year <= 2200:
        raise InputError(f"{name} must be a date from 1900 to 2200, not {value}.")
    return value.date() if isinstance(value, datetime) else value


def as_minute(name: str, value: object, clock: Clock, order: object = None) -> int:
    """A local time, or a minute on the clock as it is."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    if isinstance(value, str):
        value = _written_moment(name, value, order) or value
    if not isinstance(value, date) or not 1900 <= value.year <= 2200:
        raise InputError(f"{name} must be a local time such as 2026-01-12T14:30, not {value!r}.")
    if not isinstance(value, datetime) or value.tzinfo is None:
        return clock.from_wall(to_minute(value))
    if not clock.zone:
        raise InputError(f"{name} has a time zone. Give a local time, or add --time-zone.")
    return to_minute(value.astimezone(UTC).replace(tzinfo=None)) + clock.offset


def listed(value: object) -> list[Any]:
    """A list from one value, several, or text with commas."""
    if isinstance(value, str):
        return [part.strip() for part in value.split(",")]
    return list(value) if isinstance(value, Iterable) else [value]


def numbers(name: str, value: object) -> list[Any]:
    try:
        return [float(part) if isinstance(part, str) else part for part in listed(value)]
    except ValueError:
        raise InputError(f"{name} must be numbers with commas between, not {value!r}.") from None


def names_a_table(value: object) -> bool:
    """Whether an option that takes values or a table was given the table's file."""
    if isinstance(value, str):
        return Path(value).suffix.lower() in _TABLE_SUFFIXES
    return isinstance(value, os.PathLike)


def usual_key(written: object) -> str:
    """`max-delay` and `Max delay` are `max_delay`."""
    return str(written).strip().lower().replace("-", "_").replace(" ", "_")


def known_keys(table: Mapping[str, Any], keys: Collection[str], what: str) -> dict[str, Any]:
    """The table with its keys in their usual spelling."""
    known: dict[str, Any] = {}
    for written, value in table.items():
        key = usual_key(written)
        if key not in keys:
            raise InputError(f"Unknown {what} {written!r}. {suggest(key, keys)}")
        if key in known:
            raise InputError(f"The {what} {key!r} is given twice. Keep one.")
        known[key] = value
    return known


def pairs(value: object, form: str) -> dict[str, Any]:
    """A mapping, or one made from texts such as `origin=from`. `form` shows how to write one."""
    if isinstance(value, Mapping):
        return {str(key): one for key, one in value.items()}
    texts = [str(text) for text in ([value] if isinstance(value, str) else listed(value))]
    for text in texts:
        if "=" not in text:
            raise InputError(f"{form}, not {text!r}.")
    return dict(text.split("=", 1) for text in texts)


def column_headers(value: object) -> dict[str, str]:
    """The header of each field."""
    given = pairs(value, "A column is given as FIELD=HEADER")
    return {field: str(header) for field, header in given.items()}


def prices(value: object) -> dict[str, Any]:
    """The prices that are given, by name and not yet checked."""
    if isinstance(value, Costs):
        return asdict(value)
    given = pairs(value, "costs: a price is given as NAME=PRICE, such as van=1")
    return known_keys(given, COST_NAMES, "cost")


def rates(value: object) -> dict[str, Any]:
    """The rates of pay that are given, likewise."""
    if isinstance(value, Pay):
        return asdict(value)
    given = pairs(value, "pay: a rate is given as NAME=RATE, such as trip=430")
    return known_keys(given, PAY_NAMES, "rate of pay")


def costs(name: str, value: object) -> Costs:
    return Costs(**_amounts(f"{name}: the price", prices(value)))


def pay(name: str, value: object) -> Pay:
    return Pay(**_amounts(f"{name}: the rate", rates(value)))


def _amounts(what: str, given: Mapping[str, Any]) -> dict[str, float]:
    checked = {}
    for key, amount in given.items():
        if isinstance(amount, str):
            try:
                amount = float(amount)
            except ValueError:
                raise InputError(
                    f"{what} of {key} must be a number such as 1.5, not {amount!r}."
                ) from None
        checked[key] = limits.number(f"{what} of {key}", amount, 0, 10**9)
    return checked


def cycle(value: object) -> Cycle | None:
    return None if usual_key(value) == "none" else parse_cycle(value)


def disruption(value: object) -> tuple[Disruption | None, bool]:
    """The disruption to draw, and whether the records run in its place."""
    if isinstance(value, Disruption):
        return value, False
    if isinstance(value, Mapping):
        keys = [field.name for field in fields(Disruption)]
        return replace(TYPICAL, **known_keys(value, keys, "key of disruption")), False
    kinds = {"none": (None, False), "typical": (TYPICAL, False), "recorded": (None, True)}
    if (kind := usual_key(value)) not in kinds:
        raise InputError(f"Unknown disruption {value!r}. {suggest(kind, kinds)}")
    return kinds[kind]


def rules(value: object) -> RuleSet:
    """A rule set from its name, or from a `base` name and changes to it."""
    if isinstance(value, RuleSet):
        return value
    if isinstance(value, Mapping):
        changes = known_keys(value, ("base", *(field.name for field in fields(RuleSet))), "rule")
        base = rules(str(changes.pop("base", "paper")))
        if changes:
            changes.setdefault("name", f"{base.name}, changed")
        return replace(base, **changes)
    if (name := str(value).strip().lower()) not in RULE_SETS:
        raise InputError(f"Unknown rule set {value!r}. {suggest(name, RULE_SETS)}")
    return RULE_SETS[name]


def cities(value: object) -> tuple[str, ...]:
    names = tuple(str(city).strip() for city in listed(value))
    if not 2 <= len(names) <= limits.MAX_CITIES or len(set(names) - {""}) != len(names):
        raise InputError(
            f"cities must be 2 to {limits.MAX_CITIES} different names in line order, not {value!r}."
        )
    return names


def links(value: object) -> tuple[tuple[str, str], ...]:
    """The two cities of each link, from texts such as `A:B` or from pairs."""
    found = []
    for link in listed(value):
        ends = link.split(":") if isinstance(link, str) else listed(link)
        names = [str(end).strip() for end in ends]
        if len(names) != 2 or not all(names):
            raise InputError(f"links must each join two cities, as in A:B,B:C, not {link!r}.")
        found.append((names[0], names[1]))
    if not found:
        raise InputError("links must name at least one link, such as A:B.")
    return tuple(found)


def engineers(
    value: object, homes: tuple[str, ...], name: str = "engineers", least: int = 1
) -> tuple[int, ...] | int:
    most = limits.MAX_ENGINEERS
    caps = tuple(limits.whole(name, count, 0, most) for count in numbers(name, value))
    if len(caps) not in (1, len(homes)):
        raise InputError(
            f"{name} has {len(caps)} values. Give one total, or a cap for each of "
            f"{first_few(homes, 30)}."
        )
    total = limits.whole(f"The total of {name}", sum(caps), least, most)
    return total if len(caps) == 1 else caps
