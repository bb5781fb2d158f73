"""The forecast in the released observation of `cwenv/Dispatch-v1`. Agents were trained on it."""

from cwenv.board.state.known import HOMEWARD, BoardState, EngineerState
from cwenv.support.jit import inlined


@inlined
def rested_after_tour(board: BoardState, engineer: EngineerState) -> int:
    """It takes even one who is held to leave by van on arrival, and adds no rest for limbo."""
    home_at = engineer.arrives + engineer.van * (engineer.place != HOMEWARD)
    return max(home_at, board.now) + max(board.rest, engineer.owed)
