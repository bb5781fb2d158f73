"""What each tour gains and costs."""

from cwenv.board.state.known import BoardState
from cwenv.support.records import Array
from solvers.dispatchers.mip.tours import (
    NONE,
    TRAIN_OUT,
    VAN_AFTER_HOLD,
    VAN_ON_ARRIVAL,
    Tours,
)


def trains(tours: Tours) -> Array:
    """The trips that each covers."""
    return (tours["out"] != NONE).astype(float) + (tours["back"] != NONE)


def ends_by_van(tours: Tours) -> Array:
    return (tours["ending"] == VAN_ON_ARRIVAL) | (tours["ending"] == VAN_AFTER_HOLD)


def costs(board: BoardState, tours: Tours) -> Array:
    """What each adds to the `cost` KPI. A van out that is late delays no train by itself."""
    delay = tours["delay"] * (tours["start"] == TRAIN_OUT) + tours["back_delay"]
    return (
        float(board.delay_price) * delay
        + float(board.van_price) * tours["vans"]
        + float(board.held_price) * tours["held"]
        + float(board.relief_price) * tours["reliefs"]
    )


def cost_of_van_home(board: BoardState, tours: Tours) -> Array:
    """The part of `costs` that a train back might spare."""
    return ends_by_van(tours) * (board.van_price + float(board.held_price) * tours["held"])
