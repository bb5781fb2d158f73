"""What is known on the Board. A policy is given this and nothing else.

Compiled functions take it as `board`, `crew`, `lineup` and `roster`. What is true but not yet known
is in `truth.py`.
"""

from typing import Any, NamedTuple, TypeAlias

from cwenv.model.calendar import Day
from cwenv.support.records import Array, Flag, Float, Int8, Int16, Int32, Int64, Minutes, Rows

# Actions. Engineer i of the roster is FIRST_ENGINEER + i.
EXTRA_BOARD, VAN, HOLD, FIRST_ENGINEER = range(4)
WAIT = EXTRA_BOARD  # at a Position, send nobody

# Kinds of decision.
DISPATCH, RETURN, POSITION, OVER = range(4)

# Places.
HOME = 0  # or on the way there, once the time of getting home is certain
OUTBOUND = 1  # called for a train out, or on it
HELD = 2  # at the away base
HOMEWARD = 3  # called for a train home, or on it, and it may overrun
SENT_OUT = 4  # called for a van out, or in it, with no train home yet
PLACES = 5

NOBODY = -1
NOT_ASKED = -2
LONG_AGO = -(2**24)
NEVER = 2**30  # later than any minute

Extra: TypeAlias = tuple[Any, ...]  # a compiled policy's own weights and scratch space


class BoardState:
    """The decision at hand, the counts so far, and the district's terms."""

    now: Minutes
    kind: Int32  # DISPATCH, RETURN, POSITION, or OVER once there is none
    returning: Int32  # at a Return, the engineer who has arrived
    at_hand: Int32  # at a Dispatch or a Position, the trip's place in the line-up
    first_out: Int32  # for the decision at hand: an engineer, NOBODY, or NOT_ASKED yet

    # These leave out the extra engineers' own work.
    decisions: Int32  # of every kind, so far
    decided: Int32  # trips dispatched so far
    uncovered: Int32
    cancelled: Int32
    vans: Int32
    reliefs: Int32
    run_arounds: Int32
    unfilled: Int32
    days_off_touched: Int32  # by tours that are over, and only where that has a price
    delay_minutes: Int64
    held_minutes: Int64

    epoch: Int64  # the horizon's start, in minutes since 1970
    end: Minutes  # of the horizon
    starts_at: Minutes  # when a running railroad is taken up, or LONG_AGO if all start rested
    cities: Int32  # how many there are
    engineers: Int32  # the same
    pool: Int32  # of those, the ones on the roster. The extra engineers come after them.
    longest_van: Minutes
    max_delay: Minutes
    sickness_notice: Minutes  # before that day's window would have opened
    van_home: Flag
    van_out: Flag
    keep_days_off: Flag
    disrupted: Flag
    extra_board: Flag  # whether it is finite
    in_turn: Flag
    priced: Flag  # whether the user set prices, so that solvers are to minimise cost

    # The rule set. `RuleSet` says what each means.
    monthly: Flag
    vans_count: Flag
    limbo_extends_rest: Flag
    streak_by_gaps: Flag
    held_van_is_seventh: Flag
    max_trip: Minutes
    rest: Minutes
    total: Minutes
    limbo: Minutes
    limbo_after: Minutes
    streak_gap: Minutes
    streak_limit: Int32  # days or departures
    long_rest: Minutes
    seventh_rest: Minutes
    notice: Minutes
    away_notice: Minutes
    max_hold: Minutes
    lineup: Minutes  # how far ahead the line-up shows

    uncovered_price: Float
    delay_price: Float  # a minute
    van_price: Float
    held_price: Float  # a minute
    relief_price: Float
    run_around_price: Float
    day_off_price: Float
    unfilled_price: Float
    crew_price: Float  # of the whole roster, over the horizon

    recrew: Minutes  # on duty, for the extra engineer who relieves a train
    # The wall's clock is `clock_shift` ahead before `clock_set`, and in a span of each year after.
    clock_shift: Minutes
    clock_set: Minutes
    clock_shifts_at: Minutes
    clock_shifts_for: Minutes

    # The lateness to expect. `Lateness` says what each means.
    early: Minutes
    late: Minutes
    usual_overrun: Minutes
    overrun_decay: Minutes
    overrun_chance: Float


class EngineerState:
    # From the roster.
    number: Int16  # their place in it
    home: Int16  # city
    window: Int16  # its minutes, by their pattern
    dated: Flag  # whether any of their days has other times than the pattern's
    keeps_breaks: Flag
    first_opening: Minutes  # when their first `Day` begins, by their pattern
    days_at: Int32  # where their days begin in `PackedRoster.days`
    last_day: Int32  # counted from their first

    place: Int8  # HOME, OUTBOUND, HELD, HOMEWARD or SENT_OUT
    running: Flag  # their train may overrun: `arrives` is its plan, and its hours are not counted
    long_rest: Flag  # the rest at home is a long one, which ends their streak
    late_break: Flag  # the rest at home is a break that they came home late for
    city: Int16  # where they are, or are bound for
    van: Int16  # minutes home from the away end of this tour
    departs: Minutes  # their latest train or van
    arrives: Minutes  # the same
    on_duty: Minutes  # when their latest tour of duty began: with its van out, if it had one
    rested_at: Minutes  # the end of their rest at home
    home_by: Minutes  # when this tour must end, to keep a break, or NEVER
    held_until: Minutes  # when their hold runs out
    owed: Minutes  # the long rest to be taken on getting home

    streak: Int32  # days or departures in a row
    streak_end: Minutes  # a departure from then on starts a new streak
    hours: Minutes  # worked in the period
    limbo: Minutes  # in the period
    period_end: Minutes  # of the week or month that those two count in

    trip: Int32  # the number of the latest trip that they drove or were sent for, or NOBODY
    duty: Int32  # the row of their latest duty in the record
    # These two are no part of the engineer.
    next_listed: Int32  # it links the latest shortlist
    likely_rested: Minutes  # at home, by the latest `forecast_rests`


class ShownTrip:
    """A trip as the line-up shows it."""

    departure: Minutes  # as planned, until a change is known
    length: Minutes  # as planned
    planned: Minutes  # the planned departure
    position_at: Minutes  # when its Position comes, or NEVER
    number: Int32  # its row in the true trips. Only a name: its gaps would give away an extra.
    link: Int32
    van: Int16  # minutes along the link
    origin: Int16  # city
    destination: Int16  # city


POOL_LISTS = 3


class PackedRoster(NamedTuple):
    days: Rows[Day]  # every engineer's, end to end
    # Three lists for each link, end to end: who lives at an end of it and is qualified on it, then
    # those of them at its lower city, then at its higher. The first entries say where each begins.
    pools: Array
    qualified: Array  # a row an engineer, with a flag for each city that they may drive to


Crew: TypeAlias = Rows[EngineerState]
Lineup: TypeAlias = Rows[ShownTrip]  # the undecided trips in sight, by departure as shown


class View(NamedTuple):
    """All that is known, in the order that compiled functions take it."""

    board: BoardState
    crew: Crew
    lineup: Lineup
    roster: PackedRoster
