"""Lengths of time, as people write them."""

import re
from collections.abc import Sequence
from statistics import median

from cwenv.support.clock import DAY, HOUR, duration
from cwenv.support.errors import InputError
from cwenv.tables.columns import MAX_TIME_TEXT, CellError, Columns, is_nothing, name_key

# The minutes to each 1 of a plain number. Under `hhmm`, 630 and 6.30 are both 6 h 30 min.
UNITS = {"hours": HOUR, "minutes": 1, "seconds": 1 / 60, "days": DAY, "hhmm": 0}

_NUMBER = r"(?:\d{1,6}(?:[.,]\d{0,20})?|[.,]\d{1,20})"
_AS_CLOCK = re.compile(
    r"(?:(\d{1,3})(?: ?d(?:ays?)?,? |\.))?(\d{1,4}):([0-5]\d)"
    r"(?::([0-5]\d)(?:\.\d+)?)?(?: ?h(?:rs?)?)?"
)
_IN_WORDS = re.compile(
    rf"(?:pt)?(?:({_NUMBER})\s*h(?:ours?|rs?)?\.?)?\s*(?:({_NUMBER})\s*(m|mins?|minutes?)?\.?)?"
)
_HHMM = re.compile(r"(\d{0,2}?)([0-5]?\d)|(\d{1,2})[.,]([0-5]\d?)")
_LONGEST_USUAL = 16 * HOUR
_SHORTEST_OFFERED = 15  # minutes


def plain_number(text: str) -> float | None:
    """The cell's number, with a decimal point or comma, if that is all it holds."""
    is_number = re.fullmatch(rf"{_NUMBER}(?:[eE][-+]?0?[0-6])?", text)
    return float(text.replace(",", ".")) if is_number else None


def length(text: str, unit: str = "hours") -> int:
    """A length of time in minutes. `unit` is that of a plain number."""
    text = text if text.isascii() else name_key(text)
    if (number := plain_number(text)) is not None:
        return _hhmm(text) if unit == "hhmm" else round(number * UNITS[unit])
    if found := _AS_CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (int(part or 0) for part in found.groups())
        return days * DAY + hours * HOUR + minutes + (seconds >= 30)
    found = _IN_WORDS.fullmatch(text.lower()) if len(text) <= MAX_TIME_TEXT else None
    if found and (found[1] or found[3]):
        in_hours, in_minutes = (plain_number(found[group] or "0") or 0 for group in (1, 2))
        return round(in_hours * HOUR + in_minutes)
    raise CellError("is not a length of time. Write it as 6:30, 6.5 h or 390 min.")


def _hhmm(text: str) -> int:
    found = _HHMM.fullmatch(text)
    if not found or (len(text) > 2 and len(found[2] or "00") < 2):
        raise CellError("is not hours and minutes. Write it as 0630 or 6:30.")
    if found[3]:
        return int(found[3]) * HOUR + int(found[4].ljust(2, "0"))
    return int(found[1] or 0) * HOUR + int(found[2])


def read_lengths(
    table: Columns, name: str, unit: str, dotted: bool = False, can_choose: bool = True
) -> list[int | None]:
    """A column's lengths, with None for a blank. `unit` is its header's, or empty for none.

    `dotted` says that the table writes its times of day as 18.30.
    """
    if name not in table.chosen or not unit:
        unit = _settled_unit(table, name, unit, dotted, can_choose)
    return table.optional(name, lambda text: length(text, unit), None)


def readings(cells: Sequence[str], unit: str) -> list[list[int | None]]:
    """Each way to read a column, to check it against another. What is no length is None."""
    found = []
    for one in {"": list(UNITS), "hours": ["hours", "hhmm"]}.get(unit, [unit]):
        values: dict[str, int | None] = {}
        for text in dict.fromkeys(cells):
            try:
                values[text] = length(text, one)
            except CellError:
                values[text] = None
        found.append([values[text] for text in cells])
    return found


def _settled_unit(table: Columns, name: str, stated: str, dotted: bool, can_choose: bool) -> str:
    """The unit of a column's plain numbers: the header's, or else the only one that is sane."""
    if stated not in ("", "hours"):
        return stated
    cells = table.cells[name]
    texts = [text for text in dict.fromkeys(cells) if not is_nothing(text)]
    numbers = {text: number for text in texts if (number := plain_number(text))}
    if not numbers:
        return "hours"
    usual = median(numbers.values())
    fits_hhmm = all(_HHMM.fullmatch(text) and int(text[-2:].strip(".,")) < 60 for text in numbers)
    whole = all(text.isdigit() for text in numbers)
    if fits_hhmm and whole and any(len(text) == 4 and text[0] == "0" for text in numbers):
        return "hhmm"
    # Decimal hours would have some figures past .59.
    looks_dotted = fits_hhmm and all(re.fullmatch(r"\d+[.,]\d\d", text) for text in numbers)
    looks_dotted &= any(text[-2:] not in ("00", "25", "50") for text in numbers)
    if stated and usual < 100 and not (looks_dotted and (dotted or len(numbers) > 5)):
        return stated
    sane = [unit for unit in UNITS if UNITS[unit] and HOUR <= usual * UNITS[unit] <= _LONGEST_USUAL]
    if looks_dotted and (dotted or len(numbers) > 5):
        sane = ["hhmm"]
    elif fits_hhmm and whole and 100 <= usual <= 1600:
        sane = ["hhmm"] if stated else ["hhmm", *sane]
    elif stated:
        sane = []
    example = next(iter(numbers))
    units = sane if len(sane) > 1 else ["hours", "minutes", *["hhmm"] * fits_hhmm]
    units = [one for one in units if length(example, one) >= _SHORTEST_OFFERED] or units
    mends = [f"{table.option(one, name)} for {duration(length(example, one))}" for one in units]
    if not can_choose:
        mends = ["the times as 6:30, 6.5 h or 390 min"]
    if len(sane) != 1:
        cause = f"has no clear unit. Give {' or '.join(mends)}."
        raise InputError(str(table.cell_fault(cells.index(example), name, cause)))
    table.note(
        f"{table.named(name)} names no clear unit and was read as {sane[0]}, so {example!r} is "
        f"{duration(length(example, sane[0]))}. To settle it, give {' or '.join(mends)}."
    )
    return sane[0]
