"""A workbook's numbers as text, in the way that their formats show them."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

_DAY_SECONDS = 86_400
_LAST_SERIAL = 2_958_466


def plain(number: float) -> str:
    return repr(number).removesuffix(".0")


def shown_by(code: str | None, day_zero: datetime) -> Callable[[float], str]:
    """How to write a number that has this format. No digit of the value is ever lost."""
    from openpyxl.styles.numbers import is_date_format

    code = re.sub(r"_.|\*.", "", code or "").split(";")[0]
    if is_date_format(code):
        # A midnight that the cell does not show is told apart by its T.
        return partial(_as_time, day_zero=day_zero, mark=" " if "h" in code.lower() else "T")
    bare = re.sub(r'["\\]', "", code).strip()
    if re.fullmatch(r"[0#]{1,2}[:.h]00", bare) and not re.fullmatch(r"[0#]+\.00", code.strip()):
        return partial(_padded, width=4)  # 730 under 00\:00 shows as 07:30
    if re.fullmatch("0{2,}", bare):
        return partial(_padded, width=len(bare))
    if re.fullmatch(r"[0#,]+\.00", bare):
        return _with_two_decimals
    if unit := re.fullmatch(r"(?:[0#,.]+|General)\s*(h|hrs?|hours|min|mins|minutes)", bare):
        return lambda number: f"{plain(number)} {unit[1]}"
    return plain


def _as_time(number: float, day_zero: datetime, mark: str) -> str:
    if not 0 <= number < _LAST_SERIAL:
        return plain(number)
    seconds = round(number * _DAY_SECONDS)
    if number < 366:  # a time of day or a length of time
        return f"{seconds // 3600}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"
    last = datetime.max - day_zero  # 31 December 9999 often stands for no end
    return (day_zero + min(timedelta(seconds=seconds), last)).isoformat(mark, "seconds")


def _padded(number: float, width: int) -> str:
    return f"{number:0{width}.0f}" if number.is_integer() and number >= 0 else plain(number)


def _with_two_decimals(number: float) -> str:
    """18.3 shows as 18.30, which may be a time."""
    return f"{number:.2f}" if number < 100 and round(number, 2) == number else plain(number)
