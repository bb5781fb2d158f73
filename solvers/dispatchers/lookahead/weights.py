"""What `lookahead` weighs. The values were chosen on training episodes."""

from dataclasses import dataclass

from cwenv.board.state.known import BoardState
from cwenv.support.clock import HOUR
from cwenv.support.records import Float


@dataclass(frozen=True)
class Weights:
    """In trips, unless a factor. The defaults are those for a district with no further option."""

    # A trip needs an engineer by 1, if nobody else could take it. Factors on that:
    each_other: Float = 0.66  # for each other engineer who could
    each_outbound: Float = 0.5  # the same, for one who is still on their way out
    each_rival_trip: Float = 1  # for each other trip from its city at about that time
    at_lineup_end: Float = 1  # for a trip at the far end of the line-up
    # The share of a trip that an engineer counts as able to take:
    by_van: Float = 0  # if they would need a van out
    rested_again: Float = 1  # if they could take it after the trip at hand too

    # Calling an engineer. A city is thin by 1 when nobody is on call there.
    each_on_call: Float = 0.7  # the factor on that for each who is
    back_minute: Float = 0.12 / HOUR  # in favour: of window in which a train back could call
    thin_back_minute: Float = 0  # the same again, times how thin the away base will be
    away: Float = 0.16  # in favour: they are held
    sent: Float = 0  # in favour: they were sent out
    delay_minute: Float = 0
    called_minute: Float = 0  # of window past the line-up, lost to this tour
    thin_called_minute: Float = 0  # the same again, times how thin their home will be
    limbo_minute: Float = 0  # of window in the period, which running out of limbo would lose

    # A Position.
    send: Float = 0  # against a van out
    nobody: Float = 1  # against waiting, if nobody else could drive

    # A Return.
    hold: Float = 0.05  # in favour of holding
    sure_train: Float = 0  # the same, times the chance of getting a train back
    trains_back: Float = 1  # the factor on what they need, against the trains at home
    held_minute: Float = 0.01 / HOUR  # of window past the line-up, lost by driving back
    thin_held_minute: Float = 0  # the same again, times how thin their home will be


PLAIN = Weights()
ON_TIME = Weights(
    each_other=0.42,
    each_outbound=0.45,
    each_rival_trip=1.4,
    at_lineup_end=0.96,
    by_van=0.22,
    rested_again=0.87,
    each_on_call=0.56,
    back_minute=0.075 / HOUR,
    thin_back_minute=0.19 / HOUR,
    away=0.5,
    sent=0.69,
    delay_minute=0.12 / HOUR,
    called_minute=0.02 / HOUR,
    thin_called_minute=0.064 / HOUR,
    limbo_minute=0.0028 / HOUR,
    send=0.04,
    nobody=2.42,
    hold=0.017,
    sure_train=0.19,
    trains_back=1.07,
    held_minute=0.046 / HOUR,
    thin_held_minute=0.073 / HOUR,
)
DISRUPTED = Weights(
    each_other=0.44,
    each_outbound=0.57,
    each_rival_trip=1.23,
    at_lineup_end=0.96,
    by_van=0.38,
    rested_again=0.76,
    each_on_call=0.64,
    back_minute=0.028 / HOUR,
    thin_back_minute=0.18 / HOUR,
    away=0.26,
    sent=0.031,
    delay_minute=0.092 / HOUR,
    called_minute=0.0053 / HOUR,
    thin_called_minute=0.074 / HOUR,
    limbo_minute=0.018 / HOUR,
    send=0.039,
    nobody=2.87,
    hold=-0.043,
    sure_train=0.062,
    trains_back=1.44,
    held_minute=0.0038 / HOUR,
    thin_held_minute=0.038 / HOUR,
)


def is_plain(board: BoardState) -> bool:
    """Whether the district has no option that changes how to dispatch."""
    return not (board.van_out or board.keep_days_off or board.disrupted or board.priced)


def weights_for(board: BoardState) -> Weights:
    if is_plain(board):
        return PLAIN
    return DISRUPTED if board.disrupted else ON_TIME
