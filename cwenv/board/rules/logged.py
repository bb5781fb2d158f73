"""A row of a railroad's log, put through the Board's own steps.

A real log may do what the Board never would: turn straight back, work a local job, or break a
rule. Each such row is taken as the nearest step that leaves the engineer no less rest to come.
"""

from cwenv.board.rules import tours
from cwenv.board.rules.eligibility import hold_span
from cwenv.board.rules.hours import charge, open_period, travel
from cwenv.board.rules.reasons import rest_bar
from cwenv.board.state.known import (
    HELD,
    HOME,
    HOMEWARD,
    LONG_AGO,
    NEVER,
    OUTBOUND,
    SENT_OUT,
    BoardState,
    EngineerState,
    PackedRoster,
    ShownTrip,
)
from cwenv.board.state.truth import LoggedDuty
from cwenv.model.bars import Bar
from cwenv.model.duties import OTHER_DUTY, RECREW, RELIEF, TRAIN, VAN_HOME, VAN_OUT
from cwenv.support.jit import inlined, not_inlined


@inlined
def shortest_hold(board: BoardState) -> int:
    """Any less is a wait, with no rest in it."""
    return min(board.rest, board.max_hold)


@inlined
def _get_to_origin(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, row: LoggedDuty
) -> None:
    """The log may begin in mid-tour, or leave out a van."""
    if row.origin == engineer.home and engineer.place != HOME:
        tours.get_home(engineer, roster, board.rest)
    elif row.origin != engineer.home and engineer.place == HOME:
        engineer.place = OUTBOUND
        engineer.home_by = NEVER
    engineer.city = row.origin


@inlined
def _end_rest_at_home(board: BoardState, engineer: EngineerState, row: LoggedDuty) -> int:
    bar = Bar.NONE.value
    if row.start - board.notice < engineer.rested_at and not row.runs_on:
        bar = rest_bar(engineer)
    if engineer.long_rest and row.start < engineer.rested_at:  # it stays owed until it is taken
        engineer.owed = engineer.rested_at - engineer.arrives
        engineer.long_rest = False
    return bar


@inlined
def _end_wait_away(board: BoardState, engineer: EngineerState, row: LoggedDuty, length: int) -> int:
    """With no rest in it, the wait leaves them on duty, as after a van out."""
    first, last = hold_span(board, engineer.arrives)
    waited = row.start - engineer.arrives
    fits = row.start + length <= tours.relief_time(board, engineer)
    if row.kind == TRAIN and (waited < board.rest or (fits and row.start < first)):
        engineer.place = SENT_OUT
    elif waited >= shortest_hold(board) and waited > 0:
        engineer.place = HELD
        if row.start > last and engineer.arrives != LONG_AGO:
            return Bar.HOLD.value
        if row.start < first and row.kind == TRAIN:
            return Bar.REST.value
    return Bar.NONE.value


@inlined
def _other_duty(
    board: BoardState, engineer: EngineerState, roster: PackedRoster, row: LoggedDuty
) -> None:
    """Waiting, a class, or a van that neither leaves home nor gets there. It is no start."""
    if row.start - engineer.arrives >= shortest_hold(board):
        engineer.on_duty = row.start
    open_period(board, engineer, row.start)
    past_limit = engineer.on_duty + board.limbo_after
    charge(board, engineer, row.start, row.end, board.vans_count, past_limit)
    travel(board, engineer, row.start, row.end)
    if engineer.place == HOME:
        engineer.home_by = NEVER
        rest_left = engineer.rested_at - row.end
        tours.get_home(engineer, roster, max(board.rest, rest_left))


@not_inlined
def begin_row(
    board: BoardState,
    engineer: EngineerState,
    roster: PackedRoster,
    row: LoggedDuty,
    trip: ShownTrip,
) -> int:
    """Take the step of a row. A train is left running. Gives the `Bar` of a rule that it breaks.

    `trip` has the number and the planned length of a train. The rest of it is filled in here.
    """
    if row.kind == RELIEF:
        engineer.van = row.end - engineer.arrives
        tours.relieve(board, engineer, roster, engineer.arrives)
        return Bar.NONE.value
    _get_to_origin(board, engineer, roster, row)
    if engineer.place == HOME:
        bar = _end_rest_at_home(board, engineer, row)
    else:
        bar = _end_wait_away(board, engineer, row, trip.length)
    on_duty = engineer.on_duty
    if row.kind == TRAIN:
        trip.departure = row.start
        tours.start_train(board, engineer, roster, trip, 0)
        engineer.place = HOMEWARD if row.destination == engineer.home else OUTBOUND
    elif row.kind == VAN_OUT:
        trip.departure = row.end
        trip.van = row.end - row.start
        tours.send_out(board, engineer, roster, trip, 0)
    elif row.kind == VAN_HOME:
        leaves = row.start if engineer.place == HELD else engineer.arrives
        engineer.van = row.end - leaves
        tours.ride_van(board, engineer, roster, leaves)
    elif row.kind == RECREW:
        tours.recrew(board, engineer, roster, row.start, row.end)
    else:
        _other_duty(board, engineer, roster, row)
    if row.runs_on and row.kind != OTHER_DUTY:
        engineer.on_duty = on_duty
    engineer.city = row.destination
    engineer.van = row.van
    return bar


@inlined
def end_row(board: BoardState, engineer: EngineerState, row: LoggedDuty, is_last: bool) -> int:
    """Once the row's train, if any, has ended. Gives the `Bar` of a limit that it passed."""
    on_duty_for = engineer.arrives - engineer.on_duty
    if board.limbo_extends_rest and (row.kind == TRAIN or row.kind == OTHER_DUTY):
        more_rest = max(on_duty_for - board.limbo_after, 0)
        if engineer.place == HOME:
            engineer.rested_at = max(engineer.rested_at, engineer.arrives + board.rest + more_rest)
        elif is_last:  # a hold's rest is counted from the arrival
            engineer.arrives += more_rest
    if row.kind == TRAIN and on_duty_for > board.max_trip:
        return Bar.TRIP_LENGTH.value
    if engineer.hours > board.total:
        return Bar.HOURS.value
    return Bar.LIMBO.value if engineer.limbo > board.limbo else Bar.NONE.value
