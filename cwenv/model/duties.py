"""What engineers did."""

from typing import Literal, NamedTuple


class Duty(NamedTuple):
    """One train or van. `trip` is empty for a van."""

    engineer: str
    kind: Literal["train", "van"]
    trip: str
    origin: str
    destination: str
    start: int
    end: int
