"""An id of its own for each trip, though a train keeps its number from day to day."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from cwenv.support.clock import DAY, iso, time_of_day
from cwenv.tables.apply.cities import Lane
from cwenv.tables.columns import Columns


def distinct_ids(
    table: Columns, numbers: list[str], lanes: Sequence[Lane], departures: Sequence[int]
) -> list[str]:
    """A number that repeats gets what tells its trips apart: 'Q1 2026-03-16', or 'Q1 A-B'."""
    if len(set(numbers)) == len(numbers):
        return numbers
    groups: dict[str, list[int]] = defaultdict(list)
    for index, number in enumerate(numbers):
        groups[number].append(index)
    dates = {day: iso(day * DAY)[:10] for day in {minute // DAY for minute in departures}}
    ids = list(numbers)
    twice_a_day = [False] * len(ids)
    for number, indexes in groups.items():
        days = [departures[i] // DAY for i in indexes]
        own_lanes = [lanes[i] for i in indexes]
        has_days = len(set(days)) > 1 and len(set(own_lanes)) < len(indexes)
        has_lanes = len(set(own_lanes)) > 1 and not (has_days and len(set(days)) == len(days))
        for index, day, lane in zip(indexes, days, own_lanes, strict=True):
            ids[index] = " ".join([number, *[dates[day]] * has_days, *["-".join(lane)] * has_lanes])
    counts = Counter(ids)
    for index, text in enumerate(ids):
        if counts[text] > 1:
            twice_a_day[index] = True
            ids[index] = f"{text} {time_of_day(departures[index])}"
    mend = "Remove one of them, or have the trips numbered with --column id= (no header)."
    table.refuse_repeats("the trip", ids, mend)
    if not table.has("headway"):
        cause = "one train leaves twice on a day and a lane in {rows}"
        table.tell(twice_a_day, f"{cause}. Each was read as a trip of its own.")
    return ids
