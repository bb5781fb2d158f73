"""The days that a command works on, where a district file and the trips disagree."""

import warnings
from typing import Any

from cwenv.config.loading import load_district, merged
from cwenv.config.options import option_names
from cwenv.district import District
from cwenv.support.clock import DAY, Horizon
from cwenv.support.errors import InputError

Options = dict[str, Any]


def span_of_trips(stated: Options, given: Options) -> Horizon | None:
    """The days of the trips themselves, whatever `start` and `days` say. None if they are bad."""
    district = _tried(merged(stated, given) | {"start": None, "days": None})
    return district.horizon if district else None


def other_days(stated: Options, given: Options) -> Horizon | None:
    """The days of given trips that miss those of the district file, as next month's do."""
    if "trips" not in given or "start" in given or "start" not in stated:
        return None
    dated = _tried(merged(stated, given))
    if dated and _begins_in_time(dated):
        return None
    span = span_of_trips(stated, given)
    if dated and span and span.end <= dated.horizon.end:
        return None
    return span


def _begins_in_time(district: District) -> bool:
    """A day ends at 07:00, so next month's export may still reach into the last one."""
    assert district.trips is not None
    horizon = district.horizon
    return horizon.days == 1 or district.trips.departure.min() < horizon.end - DAY


def _tried(options: Options) -> District | None:
    """Faults and warnings are left to the reading that counts."""
    keywords = {key: value for key, value in options.items() if key in option_names()}
    try:
        with warnings.catch_warnings(action="ignore"):
            return load_district(**keywords)
    except InputError:
        return None
