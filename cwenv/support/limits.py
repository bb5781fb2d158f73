"""How large the input may be, and the check that refuses a number outside its range."""

import math
import numbers

from cwenv.support.errors import InputError

MAX_CITIES = 500
MAX_ENGINEERS = 2_000
MAX_TRIPS = 600_000
MAX_DAYS = 3_700
MAX_DELAY_HOURS = 8
MAX_SEED = 2**63 - 1


def number(name: str, value: object, low: float, high: float) -> float:
    """The value, if it is a number from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {value!r}.")
    if not low <= value <= high:  # type: ignore[operator]
        top = f"{high:,}" if math.isfinite(high) else "any size"
        raise InputError(f"{name} must be from {low:,} to {top}, not {value}.")
    return float(value)


def whole(name: str, value: object, low: int, high: int) -> int:
    """The value, if it is a whole number from `low` to `high`."""
    if type(value) is int and low <= value <= high:  # the usual case, spared the slow checks
        return value
    checked = number(name, value, low, high)
    if isinstance(value, numbers.Integral):
        return int(value)
    if not checked.is_integer():
        raise InputError(f"{name} must be a whole number, not {value}.")
    return int(checked)
