"""The rows of a duty log, made whole: each has its places, and none is split at midnight."""

from collections import defaultdict

from cwenv.model.log import LogRow
from cwenv.support.clock import DAY, Clock


def whole_duties(rows: list[LogRow], clock: Clock) -> tuple[LogRow, ...]:
    """In the file's order. A duty that was split stands where its first part did."""
    by_engineer = defaultdict(list)
    for index in sorted(range(len(rows)), key=lambda index: rows[index].start):
        by_engineer[rows[index].engineer].append(index)
    duties: dict[int, LogRow] = {}
    for indexes in by_engineer.values():
        place = next((rows[index].origin for index in indexes if rows[index].origin), "")
        last = None
        for index in indexes:
            row = rows[index]
            if not row.origin:
                row = row._replace(origin=place, destination=place)
            place = row.destination
            if last is not None and _goes_on(duties[last], row, clock):
                duties[last] = _joined(duties[last], row)
            else:
                duties[index] = row
                last = index
    return tuple(duties[index] for index in sorted(duties))


def _goes_on(first: LogRow, second: LogRow, clock: Clock) -> bool:
    """A day's sheet may end at 24:00 or at 23:59."""
    if first.end is None or not 0 <= second.start - first.end <= 1:
        return False
    if clock.to_wall(second.start) % DAY or first.kind != second.kind:
        return False
    same_lane = (first.origin, first.destination) == (second.origin, second.destination)
    stands = first.origin == first.destination or second.origin == second.destination
    meets = stands and first.destination == second.origin and bool(first.trip)
    return second.trip in (first.trip, "") and (same_lane or meets)


def _joined(first: LogRow, second: LogRow) -> LogRow:
    return first._replace(
        destination=second.destination,
        end=second.end,
        rows=first.rows + second.rows,
        relieved_at=first.relieved_at or second.relieved_at,
    )
