"""Times of several zones, put on the clock of the first departure, so that lengths stay right."""

from collections.abc import Sequence

import numpy as np

from cwenv.support.clock import HOUR, time_of_day
from cwenv.support.errors import InputError
from cwenv.tables.columns import CellError, Columns
from cwenv.tables.times.choosing import Timing
from cwenv.tables.times.moments import MISSING, Minutes, Moments
from cwenv.tables.times.zones import LOCAL, fixed_offset, offset_at, zone_in_header, zone_key


class OneClock:
    """The first times that it converts settle the clock for the rest of the table."""

    def __init__(self, table: Columns, timings: Sequence[Timing]) -> None:
        self._table = table
        self._timings = timings
        self._offset: int | None = None
        self._bare: Moments | None = None  # times that were read with no zone at all

    def convert(self, timing: Timing, moments: Moments, local: Minutes) -> Minutes:
        """`local` has each time on its own clock, or MISSING."""
        table = self._table
        given = local != MISSING
        if not given.any():
            return local
        zones = self._zones(timing, moments)
        if not zones and self._offset is None:
            self._bare = self._bare or moments
            return local
        if self._bare:
            raise self._no_offset(self._bare, self._bare.given)
        if (bare := given & np.array([not zone for zone in zones or [""] * len(table)])).any():
            raise self._no_offset(moments, bare)
        hours = (local // HOUR * HOUR).tolist()
        wanted = {(zones[i], hours[i]) for i in np.flatnonzero(given).tolist()}
        known = {key: offset_at(*key) for key in wanted}
        offsets = np.array([known.get(key, 0) for key in zip(zones, hours, strict=True)])
        if self._offset is None:
            self._offset = int(offsets[given][(local - offsets)[given].argmin()])
            table.note(
                "the times have zones, and were all put on the clock of the first departure, "
                f"UTC{'-' if self._offset < 0 else '+'}{time_of_day(abs(self._offset))}. "
                "Days, windows and results are on that clock too."
            )
        return np.where(given, local - offsets + self._offset, MISSING)

    def _zones(self, timing: Timing, moments: Moments) -> list[str]:
        """Each row's zone: from its cell, its column of zones, or a header. Empty if none has."""
        table = self._table
        if moments.zones and all(moments.zones):
            return moments.zones
        others = [""] * len(table)
        if zone := self._header_zone(timing):
            others = [zone] * len(table)
        elif name := timing.parts.get("zone"):
            others = table.optional(name, _known_zone, "")
        zones = [own or other for own, other in zip(moments.zones or others, others, strict=True)]
        return zones if any(zones) else []

    def _header_zone(self, timing: Timing) -> str:
        """A header with no zone is taken to have that of its neighbours."""
        table = self._table
        kin = sorted(
            (timing, *self._timings), key=lambda one: (one is not timing, one.base != timing.base)
        )
        stated = {one.main: zone for one in kin if (zone := self._own_zone(one))}
        if not stated or (timing.main not in stated and "zone" in timing.parts):
            return ""
        name, zone = next(iter(stated.items()))
        try:
            if (
                zone == LOCAL
                and len({self._own_zone(one) for one in kin if one.role == timing.role} - {""}) > 1
            ):
                raise CellError
            if zone != LOCAL:
                fixed_offset(zone)
        except CellError:
            if len(set(stated.values())) == 1:
                return ""
            raise InputError(
                f"{table.source}: the zone of {table.named(name)} is not known, and other columns "
                "have another. Write its offset in the header, as in 'Arr (UTC-6)'."
            ) from None
        if zone == LOCAL:
            return ""
        if name != timing.main:
            table.note(
                f"{table.named(timing.main)} names no zone, and was read in that of "
                f"{table.named(name)}."
            )
        return zone

    def _own_zone(self, timing: Timing) -> str:
        names = [timing.parts[part] for part in ("whole", "time", "date") if part in timing.parts]
        return next(filter(None, (zone_in_header(self._table.headers[n]) for n in names)), "")

    def _no_offset(self, moments: Moments, bare: np.ndarray) -> InputError:
        return self._table.cell_fault(
            int(bare.argmax()),
            moments.field,
            "has no UTC offset, though other times have. Give every time one, or none.",
            bare,
        )


def _known_zone(text: str) -> str:
    zone = f"+{text}" if text[:1].isdigit() else zone_key(text[:80])
    fixed_offset(zone)  # refuses one that is not known
    return zone
