"""Prices. One set serves the reward, the `cost` KPI and whatever optimises."""

from dataclasses import dataclass, fields

from cwenv.support import limits

UNCOVERED_WEIGHT = 5


@dataclass(frozen=True)
class Costs:
    """The price of each thing, in any one unit."""

    uncovered: float = UNCOVERED_WEIGHT  # a trip left to the extra board
    delay_hour: float = 0.02  # an hour by which a train waits for its engineer
    van: float = 0.02  # a ride: home, out, or after a relief
    held_hour: float = 0.002  # an hour held at the away base
    relief: float = 1  # a train relieved at the 12th hour
    engineer_week: float = 0  # an engineer on the roster for a week

    def __post_init__(self) -> None:
        # A reward may be shaped with a negative weight. A district's prices are checked further.
        for name in COST_NAMES:
            limits.number(f"The cost {name}", getattr(self, name), -(10**9), 10**9)


COST_NAMES = tuple(field.name for field in fields(Costs))
DEFAULT_COSTS = Costs()
