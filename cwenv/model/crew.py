"""The named people that a roster is planned for."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Person:
    """One row of a crew list."""

    name: str
    home: str
    seniority: int | None = None  # 1 is the most senior. Those with none come last, in list order.
    qualified: tuple[str, ...] = ()  # the neighbours they may drive to and from; empty means all
    prefers_start: int | None = None  # minutes after midnight
    prefers_off: tuple[int, ...] = ()  # weekdays, with 0 for Monday
    board: Literal["pool", "extra"] = "pool"
