"""The limits within which a planner gives out windows and days."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from cwenv.model.costs import UNCOVERED_WEIGHT
from cwenv.support import limits
from cwenv.support.clock import DAY, HOUR, minutes
from cwenv.support.errors import InputError

FORTNIGHT = 14
LONGEST_CYCLE = 28


class Cycle(NamedTuple):
    """Days on, then days off, over and over."""

    on: int
    off: int

    @property
    def days(self) -> int:
        return self.on + self.off

    def __str__(self) -> str:
        return f"{self.on}-{self.off}"


def parse_cycle(value: object, name: str = "cycle") -> Cycle:
    """A cycle from text such as `5-2`, or from a pair of numbers."""
    text = "-".join(map(str, value)) if isinstance(value, tuple | list) else str(value)
    found = re.fullmatch(r"\s*([0-9]{1,4})\s*[-–/]\s*([0-9]{1,4})\s*", text)
    if not found:
        raise InputError(f"{name} must be days on and days off, such as 5-2, not {value!r}.")
    cycle = Cycle(int(found[1]), int(found[2]))
    if not (cycle.on and cycle.off):
        raise InputError(f"{name} {cycle} needs at least one day on and one day off, as in 5-2.")
    if cycle.days > LONGEST_CYCLE:
        raise InputError(
            f"{name} {cycle} lasts {cycle.days} days, and the limit is {LONGEST_CYCLE}. "
            "Give a shorter one, such as 11-4."
        )
    return cycle


@dataclass(frozen=True, kw_only=True)
class PlanningRules:
    """A `cycle` takes the place of the fortnight's three rules on days."""

    window_hours: float = 12
    max_days_in_a_row: int = 5
    min_days_off: int = 2
    whole_days_off: bool = True
    uncovered_weight: float = UNCOVERED_WEIGHT  # engineers that one uncovered trip is worth
    cycle: Cycle | None = None

    def __post_init__(self) -> None:
        limits.number("window", self.window_hours, 1, 24)
        limits.number("uncovered_weight", self.uncovered_weight, 0, 10_000)
        for name, low, high in (("max_days_in_a_row", 1, 13), ("min_days_off", 0, 5)):
            object.__setattr__(self, name, limits.whole(name, getattr(self, name), low, high))
        if not isinstance(self.whole_days_off, bool):
            raise InputError(f"whole_days_off must be true or false, not {self.whole_days_off!r}.")

    @property
    def window_minutes(self) -> int:
        return minutes(self.window_hours)

    @property
    def pattern_days(self) -> int:
        """The days after which a planned roster repeats."""
        return self.cycle.days if self.cycle else FORTNIGHT

    def spills(self, hour: int) -> bool:
        """Whether a window that opens `hour` hours into its day spoils a day off after it."""
        if self.cycle or not self.whole_days_off:
            return False
        return hour * HOUR + self.window_minutes > DAY
