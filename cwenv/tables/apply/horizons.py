"""The days that a table of trips covers."""

from datetime import date

import numpy as np

from cwenv.support import limits
from cwenv.support.clock import DAY, HOUR, Horizon, iso, to_minute
from cwenv.tables.columns import Columns, Minutes

_WITH_HISTORY = "to plan, generate, compare or size"
_ODD_GAP = 14 * DAY
_SLIP_GAP = 90 * DAY


def find_horizon(
    table: Columns, departures: Minutes, start: date | None, days: int | None, day_start_hour: int
) -> Horizon:
    """Whole days over the departures, as far as `start` and `days` leave that open."""
    day_start = day_start_hour * HOUR
    earliest, latest = int(departures.min()), int(departures.max())
    if start is None:
        first = earliest - (earliest - day_start) % DAY
    else:
        first = to_minute(date(start.year, start.month, start.day)) + day_start
    if days is not None:
        days = limits.whole("--days", days, 1, limits.MAX_DAYS)
    inside = departures >= first
    if start is not None and days is not None:
        inside &= departures < first + days * DAY
    if not inside.any():
        raise table.error(
            f"no trip departs in the horizon that starts at {iso(first)}. "
            f"The departures run from {iso(earliest)} to {iso(latest)}: change --start or --days. "
            "To use the trips as history for other days, give --first-day and --for-days "
            f"{_WITH_HISTORY}."
        )
    if start is None or days is None:
        _check_gaps(table, departures, np.flatnonzero(inside), end_is_set=days is not None)
    days = days or (latest - first) // DAY + 1
    if days > limits.MAX_DAYS:
        raise table.fault(
            int(departures.argmax()),
            f"this trip departs {days:,} days after {iso(first)}, and the limit is "
            f"{limits.MAX_DAYS:,}. Correct the year, or choose a part with --start and --days.",
        )
    if earliest - first > _ODD_GAP:
        table.note(
            f"the first trip departs {(earliest - first) // DAY:,} days after the "
            f"horizon starts, at {iso(earliest)}. Check --start."
        )
    empty = days - (latest - first) // DAY - 1
    if empty > max(7, days // 4):
        table.note(
            f"the horizon's last {empty:,} days have no trips, which thins the "
            "demand and the caps. To use the trips as history for more days, give --for-days "
            f"{_WITH_HISTORY}."
        )
    return Horizon(first, days)


def _check_gaps(table: Columns, departures: Minutes, indexes: Minutes, end_is_set: bool) -> None:
    """Keep a few trips with a mistyped date from stretching the horizon unnoticed."""
    by_time = indexes[np.argsort(departures[indexes], kind="stable")]
    gaps = np.diff(departures[by_time])
    odd = np.flatnonzero(gaps > _ODD_GAP)
    if end_is_set:  # then late strays are left out and counted, and only early ones do harm
        odd = odd[odd + 1 < len(by_time) / 2]
    if not odd.size:
        return
    at = int(odd[gaps[odd].argmax()])
    before, after = at + 1, len(by_time) - at - 1
    index = by_time[at if before < after else at + 1]
    side = "before the next" if before < after else "after the last"
    message = (
        f"this trip departs at {iso(departures[index])}, {gaps[at] // DAY:,} days {side} one. "
        "Correct its date if that is a slip, or set the horizon with --start and --days."
    )
    if gaps[at] > _SLIP_GAP and min(before, after) <= max(3, len(by_time) // 50):
        raise table.fault(index, message)
    table.note(message, index)
