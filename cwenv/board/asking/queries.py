"""What compiled solvers may ask of the Board. They restate no rule, and import none but from here.

- When can this engineer next be called? `next_call`, `opening`, `on_call_minutes`, `next_break`.
- Who may have this trip? `shortlist` and `least_delay`, or `option` for any one engineer. For
  the decision at hand ask `offered`, which keeps to the turn. `first_extra` takes it otherwise.
- Does this tour fit? Copy the engineer. Then for each leg ask `allows` or `may_hold`, and take it
  with `take_trip`, `send_out`, `hold` or `ride_van`. For a train that does not run as shown, use
  `start_train` and then `run_train`.
- When and where is an engineer next free? `project`, or `forecast_rests` for everyone. Then
  `could_leave_home` and `could_drive_back` say whether they could take a later trip.
"""

from cwenv.board.asking.forecast import (
    AT_HOME,
    AWAY,
    could_drive_back,
    could_leave_home,
    days_off_begun,
    dispatch_time,
    dispatch_times,
    first_unseen_call,
    forecast_rests,
    limbo_left,
    may_change,
    may_change_each,
    minutes_for_train_back,
    next_day_off,
    overrun_chance,
    project,
    waits_until_dispatch,
)
from cwenv.board.asking.trial_tours import (
    delay_may_lift_limits,
    last_train_back,
    long_rest_ends,
    may_owe_long_rest,
    minutes_to_spare,
    run_train,
    totals_at_worst,
    work_never_lifts_bars,
)
from cwenv.board.rules.eligibility import (
    BARRED,
    allows,
    call_lead,
    hold_span,
    in_place,
    is_qualified,
    least_delay,
    may_hold,
    option,
    pool,
    shortlist,
)
from cwenv.board.rules.extra_board import first_extra
from cwenv.board.rules.fifo import first_at_hand, first_out, offered, rank
from cwenv.board.rules.fifo import position as fifo_position
from cwenv.board.rules.hours import on_the_wall, period_end, streak_after
from cwenv.board.rules.tours import (
    end_train,
    get_home,
    hold,
    hold_ends,
    relief_time,
    relieve,
    ride_van,
    send_out,
    start_train,
    take_trip,
)
from cwenv.board.rules.windows import (
    NO_WINDOW,
    closing,
    next_break,
    next_in_window,
    on_call_minutes,
    opening,
)
from cwenv.board.state.known import BoardState, EngineerState, PackedRoster
from cwenv.support.jit import inlined

__all__ = [
    "AT_HOME",
    "AWAY",
    "BARRED",
    "NO_WINDOW",
    "allows",
    "call_lead",
    "closing",
    "could_drive_back",
    "could_leave_home",
    "days_off_begun",
    "delay_may_lift_limits",
    "dispatch_time",
    "dispatch_times",
    "end_train",
    "fifo_position",
    "first_at_hand",
    "first_extra",
    "first_out",
    "first_unseen_call",
    "forecast_rests",
    "get_home",
    "hold",
    "hold_ends",
    "hold_span",
    "in_place",
    "is_qualified",
    "last_train_back",
    "least_delay",
    "limbo_left",
    "long_rest_ends",
    "may_change",
    "may_change_each",
    "may_hold",
    "may_owe_long_rest",
    "minutes_for_train_back",
    "minutes_to_spare",
    "next_break",
    "next_call",
    "next_day_off",
    "next_in_window",
    "offered",
    "on_call_minutes",
    "on_the_wall",
    "opening",
    "option",
    "overrun_chance",
    "period_end",
    "pool",
    "project",
    "rank",
    "relief_time",
    "relieve",
    "ride_van",
    "run_train",
    "send_out",
    "shortlist",
    "start_train",
    "streak_after",
    "take_trip",
    "totals_at_worst",
    "waits_until_dispatch",
    "work_never_lifts_bars",
]


@inlined
def next_call(board: BoardState, engineer: EngineerState, roster: PackedRoster) -> int:
    """The first minute at which an engineer at home can be called, or NEVER."""
    return next_in_window(engineer, roster, max(board.now, engineer.rested_at))
