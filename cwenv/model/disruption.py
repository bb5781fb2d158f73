"""How far trains stray from their plan, and how often engineers are absent."""

from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from cwenv.support import limits
from cwenv.support.clock import DAY, HOUR
from cwenv.support.errors import InputError

# The shares at which lateness is stated. It is drawn along straight lines between them.
SHARES = (0, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99, 1)
MOST_EARLY = 2 * DAY
MOST_LATE = 7 * DAY
SICKNESS_NOTICE = 12 * HOUR  # before that day's window would have opened
RATES = ("cancelled", "extra", "leave", "sickness")


class Absence(NamedTuple):
    """Days of the roster, both included, on which an engineer's window does not open."""

    engineer: str
    first_day: date
    last_day: date
    kind: Literal["leave", "sick"]


class DatedAbsence(Absence):
    """An absence by calendar dates: no window opens on any of them.

    It differs from an `Absence` for a window that opens before the railroad's day begins.
    """


@dataclass(frozen=True, kw_only=True)
class Disruption:
    """The defaults are `typical`.

    Its lateness is that of freight trains at two Swedish terminals in 2024, worked out from
    `analysis/endpoint_movements.csv` in Umaraslam66/sodertalje. Its rates are assumed.
    """

    # Minutes against the plan, at each of SHARES.
    departure_minutes: tuple[float, ...] = (-200, -82, -24, -2, 21, 123, 299, 480)
    length_minutes: tuple[float, ...] = (-60, -32, -6, 11, 36, 80, 152, 240)
    cancelled: float = 0.03  # of planned trips
    extra: float = 0.03  # for each planned trip
    leave: float = 0.08  # of weeks, taken whole
    sickness: float = 0.025  # of days
    # A change is known this many hours before the earlier departure, drawn evenly between the two.
    known_hours: tuple[float, ...] = (24, 3)

    def __post_init__(self) -> None:
        for name in RATES:
            limits.number(f"disruption {name}", getattr(self, name), 0, 1)
        for name in ("departure_minutes", "length_minutes"):
            points = self._numbers(name, len(SHARES), -MOST_EARLY, MOST_LATE)
            if any(later < earlier for earlier, later in pairwise(points)):
                raise InputError(f"disruption {name} must not fall from one number to the next.")
        self._numbers("known_hours", 2, 3, 48)

    def _numbers(self, name: str, count: int, low: float, high: float) -> tuple[float, ...]:
        given = getattr(self, name)
        if not isinstance(given, list | tuple) or len(given) != count:
            usual = list(getattr(Disruption, name))
            raise InputError(f"disruption {name} must be a list of {count} numbers, like {usual}.")
        numbers = tuple(limits.number(f"disruption {name}", one, low, high) for one in given)
        object.__setattr__(self, name, numbers)
        return numbers


TYPICAL = Disruption()


class Lateness(NamedTuple):
    """A disruption in the few figures that a forecast needs. All but the last are minutes."""

    early: int = 0  # stands for the earliest quarter of the departures: it is their median
    late: int = 0  # the same for the latest quarter
    usual_overrun: int = 0  # the median
    overrun_decay: int = 1  # by which the chance of a longer overrun falls by a factor of e
    overrun_chance: float = 0  # of any overrun at all


@lru_cache(16)
def lateness_of(disruption: Disruption | None) -> Lateness:
    if disruption is None:
        return Lateness()
    early, late = np.interp((0.125, 0.875), SHARES, disruption.departure_minutes)
    lengths = np.interp((np.arange(1000) + 0.5) / 1000, SHARES, disruption.length_minutes)
    overruns = lengths[lengths > 0]
    return Lateness(
        early=max(round(-early), 0),
        late=max(round(late), 0),
        usual_overrun=round(np.median(lengths)),
        overrun_decay=max(round(overruns.mean()), 1) if len(overruns) else 1,
        overrun_chance=len(overruns) / len(lengths),
    )
