"""Prices, which serve the reward, the `cost` KPI and whatever optimises, and rates of pay."""

from dataclasses import dataclass, fields

from cwenv.support import limits
from cwenv.support.records import Float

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
    run_around: float = 0  # the first out passed over
    day_off: float = 0  # a day off that a tour touches
    unfilled: float = 0  # a job that no extra engineer can take

    def __post_init__(self) -> None:
        # A reward may be shaped with a negative weight. A district's prices are checked further.
        for name in COST_NAMES:
            limits.number(f"The cost {name}", getattr(self, name), -(10**9), 10**9)


COST_NAMES = tuple(field.name for field in fields(Costs))
DEFAULT_COSTS = Costs()


@dataclass(frozen=True)
class Pay:
    """The rates of pay, in the user's money. They steer nothing."""

    # To the engineer.
    trip: Float = 0  # a train driven, or a recrew
    deadhead: Float = 0  # a van ride
    run_around: Float = 0  # to the one who was passed over
    held_hour: Float = 0  # past `held_after_hours`, for at most 8 h in any 24
    held_after_hours: Float = 16
    guarantee_week: Float = 0  # a pool engineer's earnings are made up to this, over the horizon
    extra_guarantee_week: Float = 0  # the same for an extra engineer
    # To others.
    van_fare: Float = 0
    hotel: Float = 0  # a hold
    overhead_week: Float = 0  # an engineer


PAY_NAMES = tuple(field.name for field in fields(Pay))
NO_PAY = Pay()
