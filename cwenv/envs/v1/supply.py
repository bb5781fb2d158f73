"""A forecast of who could take each trip of the line-up, link by link.

It goes by windows, rest, holds, breaks and qualifications, to the half-hour. It leaves out the
limits on hours, and takes every trip of a link to be of their mean length.
"""

from cwenv.board.asking.queries import hold_span, next_break, pool
from cwenv.board.legacy.forecast import rested_after_tour
from cwenv.board.state.known import (
    HOME,
    NEVER,
    NOBODY,
    SENT_OUT,
    BoardState,
    Crew,
    EngineerState,
    PackedRoster,
)
from cwenv.envs.v1 import slots
from cwenv.support.jit import inlined, unsigned
from cwenv.support.records import Flag, Int32, Int64, Minutes, Rows


class Link:
    low: Int32  # the city at one end
    high: Int32  # that at the other, with the higher number
    van: Minutes


class LaneCover:
    """One direction of a link. All but the first two fields are sets of slots, by departure."""

    watched: Flag  # whether its link touches an end of the decision at hand
    minutes: Int64  # the lengths of its trips, added up
    trips: Int64
    positions: Int64  # the trips whose Position is still to come
    one: Int64  # where at least one engineer could be there to drive
    two: Int64
    three: Int64
    four: Int64
    given: Int64  # the trips that have an engineer, once each takes the first one left to them
    backed: Int64  # those that have a second, from the engineers left over
    by_van: Int64  # where a van out could bring someone
    two_by_van: Int64


class Reach:
    """The departures on one link that an engineer could take."""

    out: Int64  # from home
    back: Int64  # from the other end, by being there
    by_van: Int64  # the same, by a van out
    # These are only steps on the way.
    calls: Int64  # the slots in their windows
    rested: Minutes  # at home
    next_away: Int32  # it links those who are away from home


@inlined
def lane_number(link: int, origin: int, destination: int) -> int:
    return unsigned(2 * link + (origin > destination))


@inlined
def clear(lane: LaneCover) -> None:
    lane.minutes = lane.trips = lane.positions = lane.given = lane.backed = 0
    lane.one = lane.two = lane.three = lane.four = lane.by_van = lane.two_by_van = 0


@inlined
def able(lane: LaneCover, slot: int) -> int:
    """How many could take the departure in one slot, up to 4."""
    few = ((lane.one & slot) != 0) + ((lane.two & slot) != 0)
    return few + ((lane.three & slot) != 0) + ((lane.four & slot) != 0)


@inlined
def if_held(board: BoardState, engineer: EngineerState, calls: int, length: int) -> int:
    """When an engineer who is away, with `calls` in their windows, could depart for home."""
    if engineer.place == SENT_OUT:
        first = engineer.arrives - slots.SLOT // 2
        last = max(engineer.on_duty + board.max_trip - length, first + slots.SLOT)
        return slots.between(first - board.now, last - board.now)
    first, last = hold_span(board, engineer.arrives)
    last = min(last, engineer.home_by - length)
    called = slots.later(calls * (not board.van_home), slots.nearest(board.away_notice))
    return called & slots.between(first - board.now, last - board.now)


@inlined
def _count(lane: LaneCover, departures: int) -> None:
    lane.four |= lane.three & departures
    lane.three |= lane.two & departures
    lane.two |= lane.one & departures
    lane.one |= departures
    takes = departures & lane.trips
    first = slots.earliest(takes & ~lane.given)
    lane.given |= first
    lane.backed |= slots.earliest(takes & ~lane.backed) * (first == 0)


@inlined
def forecast(
    board: BoardState,
    crew: Crew,
    roster: PackedRoster,
    number: int,
    link: Link,
    length: int,
    lanes: Rows[LaneCover],
    reaches: Rows[Reach],
) -> None:
    """Fill the cover of both lanes of a link, and the reach of each engineer who serves it.

    One who is on a train out counts both as held and as taking the van, since that is undecided.
    """
    now = board.now
    notice = slots.nearest(board.notice)
    van = slots.nearest(link.van)
    tour = board.notice + length + link.van
    members = pool(roster, number)
    # Three loops, so that no wrong guess at a branch holds up the many reads of the first.
    first_away = NOBODY
    for place in range(len(members)):
        member = members[place]
        engineer = crew[unsigned(member)]
        reach = reaches[unsigned(member)]
        reach.calls = slots.on_call(engineer, roster, now)
        reach.rested = engineer.rested_at
        reach.back = 0
        reach.next_away = first_away
        first_away += (member - first_away) * (engineer.place != HOME)
    while first_away != NOBODY:
        engineer = crew[unsigned(first_away)]
        reach = reaches[unsigned(first_away)]
        reach.rested = rested_after_tour(board, engineer)
        if engineer.city == link.low + link.high - engineer.home:
            held = if_held(board, engineer, reach.calls, length)
            reach.back = slots.with_delays(held, board.max_delay)
        first_away = reach.next_away
    for place in range(len(members)):
        engineer = crew[unsigned(members[place])]
        reach = reaches[unsigned(members[place])]
        away = link.low + link.high - engineer.home
        inward = lanes[lane_number(number, away, engineer.home)]
        _count(inward, reach.back)
        ready = max(reach.rested, now)
        home_by = next_break(engineer, roster, ready)
        last_call = home_by - tour if home_by > ready else NEVER  # in a break, the next is far off
        calls = reach.calls & slots.between(ready - now, last_call - now)
        out = slots.with_delays(slots.later(calls, notice), board.max_delay)
        _count(lanes[lane_number(number, engineer.home, away)], out)
        by_van = slots.later(out, van) & inward.positions
        inward.two_by_van |= inward.by_van & by_van
        inward.by_van |= by_van
        reach.out = out
        reach.by_van = by_van
