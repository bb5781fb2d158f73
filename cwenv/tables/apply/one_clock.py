"""Times of any zones, put on one clock that never jumps, so that lengths stay right."""

import numpy as np

from cwenv.support.clock import NO_ZONE, Clock, iso, time_of_day
from cwenv.tables.apply.moments import Moments, Timing
from cwenv.tables.cells.zones import known_zone, offsets_at
from cwenv.tables.columns import MISSING, Columns, Minutes

_STEP = 30  # minutes. No clock changes between two of these.
_BARE = "has no UTC offset, though other times have. Give every time one or none, or --time-zone."


class OneClock:
    """Unless `clock` is given, it agrees with the wall at the earliest of the first times read."""

    def __init__(self, table: Columns, clock: Clock = NO_ZONE) -> None:
        self._table = table
        self._zone = clock.zone or table.time_zone
        self._offset = clock.offset if clock.zone else None
        self._bare: Moments | None = None  # times that were read with no zone at all

    @property
    def clock(self) -> Clock:
        return Clock(self._zone, self._offset or 0) if self._zone else NO_ZONE

    def convert(
        self, timing: Timing, moments: Moments, local: Minutes, after: Minutes | int = MISSING
    ) -> Minutes:
        """`local` is on the wall. A time that comes twice is the first one past `after`."""
        table = self._table
        given = local != MISSING
        if not given.any():
            return local
        zones = self._zones(timing, moments)
        if not zones and self._offset is None:
            self._bare = self._bare or moments
            return local
        if self._bare:
            table.check_cells(self._bare.given, self._bare.field, _BARE)
        if not zones or not all(zones):
            table.check_cells(given & [not z for z in zones or [""]], moments.field, _BARE)
        before, later = offsets = np.zeros((2, len(table)), np.int64)
        for zone in set(zones) - {""}:
            rows = given & [own == zone for own in zones]
            steps, places = np.unique(local[rows] // _STEP * _STEP, return_inverse=True)
            known = np.array([offsets_at(zone, step) for step in steps.tolist()], np.int64)
            offsets[:, rows] = known.reshape(-1, 2)[places].T
        if self._offset is None:
            first = np.where(given, local - before, -MISSING).argmin()
            self._offset = self._settled(int(local[first]), int(before[first]))
        minutes = local - before + self._offset
        is_second = (before > later) & (minutes <= after)
        for rows, what, taken in (
            (before < later, "the clocks skip", "if they had not yet gone forward"),
            ((before > later) & ~is_second, "comes twice", "the first"),
            (is_second, "comes twice", "the second, to follow its start"),
        ):
            if rows.any():
                time = f"{table.named(moments.field)} has a time that {what} in {{rows}}"
                mend = "To settle it, add its offset, as in 01:30-06:00."
                shown = iso(local[rows.argmax()])
                table.tell(rows, f"{time}, such as {shown}. It was taken as {taken}. {mend}")
        minutes += is_second * (before - later)
        return np.where(given, minutes, MISSING)

    def _settled(self, wall: int, offset: int) -> int:
        if self._zone:
            return Clock(self._zone).to_wall(wall - offset) - wall + offset
        self._table.note(
            "the times have zones, and were all put on the clock of the first departure, "
            f"UTC{'-' if offset < 0 else '+'}{time_of_day(abs(offset))}. Days, windows and "
            "results are on that clock too, unless you give --time-zone."
        )
        return offset

    def _zones(self, timing: Timing, moments: Moments) -> list[str]:
        """Each row's zone: its cell's, the layout's or its column's. Empty if none has one."""
        table = self._table
        if moments.zones and all(moments.zones):
            return moments.zones
        stated = table.format(f"{timing.name}_zone").replace("none", "")
        others = [stated] * len(table)
        if not stated and "zone" in timing.parts:
            others = table.optional(timing.parts["zone"], known_zone, "")
        if not (moments.zones or self._zone or any(others)):
            return []
        pairs = zip(moments.zones or others, others, strict=True)
        return [own or other or self._zone or "" for own, other in pairs]
