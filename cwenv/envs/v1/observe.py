"""The observation and the mask. They are made from what is known, and the district's map."""

from typing import NamedTuple

import numpy as np

from cwenv.board.asking.queries import on_the_wall, period_end
from cwenv.board.rules import fifo
from cwenv.board.state.known import (
    DISPATCH,
    HOLD,
    NEVER,
    OVER,
    POSITION,
    RETURN,
    BoardState,
    Crew,
    EngineerState,
    Lineup,
    PackedRoster,
    ShownTrip,
)
from cwenv.envs.v1 import candidates, slots, supply
from cwenv.envs.v1.candidates import Candidate
from cwenv.envs.v1.fields import CANDIDATE_SIZE, DECISION_SIZE, TRIP_SIZE, D, T
from cwenv.envs.v1.slots import SLOT, size
from cwenv.envs.v1.supply import LaneCover, Link, Reach, lane_number
from cwenv.envs.v1.writing import put
from cwenv.model.network import Network
from cwenv.support.clock import DAY, HOUR, since_monday
from cwenv.support.jit import inlined, kernel, signed, unsigned
from cwenv.support.records import Array, Int32, Int64, Rows, new_rows

_since_monday = inlined(since_monday)


class Listed:
    """A trip that has a row of the observation."""

    slot: Int64
    lane: Int32


class Scratch(NamedTuple):
    """Working space for one thread."""

    candidates: Rows[Candidate]  # one more than are offered
    listed: Rows[Listed]
    lanes: Rows[LaneCover]
    reaches: Rows[Reach]
    engineer: Rows[EngineerState]  # one row
    trip: Rows[ShownTrip]  # one row


def new_scratch(offered: int, lineup_rows: int, links: int, engineers: int) -> Scratch:
    return Scratch(
        new_rows(Candidate, offered + 1),
        new_rows(Listed, lineup_rows),
        new_rows(LaneCover, 2 * links),
        new_rows(Reach, engineers),
        new_rows(EngineerState, 1),
        new_rows(ShownTrip, 1),
    )


def pack_links(network: Network) -> Rows[Link]:
    links = new_rows(Link, len(network.links))
    links["low"] = np.min(network.links, 1)
    links["high"] = np.max(network.links, 1)
    links["van"] = network.van_minutes
    return links


@inlined
def _terms(board: BoardState, row: Array) -> None:
    wall = on_the_wall(board, board.now)
    put(row, D.time_of_day, wall % DAY)
    put(row, D.day_of_week, _since_monday(wall))
    put(row, D.horizon_left, board.end - board.now)
    put(row, D.period_left, period_end(board, board.now) - board.now)
    put(row, D.max_delay, board.max_delay)
    put(row, D.van_home, board.van_home)
    put(row, D.van_out, board.van_out)
    put(row, D.keep_days_off, board.keep_days_off)
    put(row, D.disrupted, board.disrupted)
    put(row, D.monthly, board.monthly)
    # Prices show against that of an uncovered trip, so that their unit does not matter.
    per_mille = 1000 / max(board.uncovered_price, 1e-9)
    put(row, D.delay_price, per_mille * board.delay_price * HOUR)
    put(row, D.van_price, per_mille * board.van_price)
    put(row, D.held_price, per_mille * board.held_price * board.max_hold)
    put(row, D.relief_price, per_mille * board.relief_price)


@inlined
def _take_lineup(
    board: BoardState, lineup: Lineup, at_hand: ShownTrip, scratch: Scratch, rows: Array
) -> tuple[int, int]:
    """Put the trips in their lanes' slots, and begin a row for each of the first at this city.

    Gives the number of rows, and the slot of the trip at hand.
    """
    here = at_hand.origin
    listed = 0
    own_slot = 0
    for place in range(int(board.kind == DISPATCH), len(lineup)):
        trip = lineup[unsigned(place)]
        number = lane_number(trip.link, trip.origin, trip.destination)
        lane = scratch.lanes[number]
        if not lane.watched:
            continue
        # The carry of this sum finds the first slot that no earlier trip has taken.
        slot = (lane.trips + (1 << slots.nearest(trip.departure - board.now))) & ~lane.trips
        slot &= slots.ALL
        lane.trips |= slot
        lane.minutes += trip.length * (slot != 0)
        if board.kind == POSITION and place == board.at_hand:
            own_slot = slot
            continue
        lane.positions |= slot * (trip.position_at != NEVER)
        if ((trip.origin == here) | (trip.destination == here)) & (listed < len(scratch.listed)):
            row = rows[unsigned(listed * TRIP_SIZE) :]
            put(row, T.present, 1)
            put(row, T.leaving, trip.origin == here)
            put(row, T.same_link, trip.link == at_hand.link)
            put(row, T.departs_in, trip.departure - board.now)
            put(row, T.length, trip.length)
            scratch.listed[unsigned(listed)].slot = slot
            scratch.listed[unsigned(listed)].lane = number
            listed += 1
    return listed, own_slot


@inlined
def _forecast_link(
    board: BoardState,
    crew: Crew,
    roster: PackedRoster,
    links: Rows[Link],
    number: int,
    scratch: Scratch,
    shown: int,
    rows: Array,
) -> None:
    """Work out a link's cover, and add to each candidate's row what it would miss them for."""
    link = links[number]
    up = scratch.lanes[unsigned(2 * number)]
    down = scratch.lanes[unsigned(2 * number + 1)]
    at_hand = scratch.trip[0]
    trips = size(up.trips) + size(down.trips)
    mean = signed(unsigned(up.minutes + down.minutes) // unsigned(max(trips, 1)))
    length = mean if trips else at_hand.length
    if board.kind == RETURN and number == at_hand.link:
        at_hand.length = length
    for place in range(shown):
        reach = scratch.reaches[unsigned(scratch.candidates[place].number)]
        reach.out = reach.back = reach.by_van = 0
    supply.forecast(board, crew, roster, number, link, length, scratch.lanes, scratch.reaches)
    for place in range(shown):
        member = unsigned(scratch.candidates[place].number)
        at_high = crew[member].home == link.high
        outward = scratch.lanes[unsigned(2 * number + at_high)]
        inward = scratch.lanes[unsigned(2 * number + 1 - at_high)]
        row = rows[unsigned(place * CANDIDATE_SIZE) :]
        candidates.add_missed(board, scratch.reaches[member], outward, inward, row)


@inlined
def _cover(lane: LaneCover) -> int:
    """Engineers who could depart, up to 4, added up over the minutes of the next day."""
    day = slots.before(DAY)
    few = size(lane.one & day) + size(lane.two & day)
    return SLOT * (few + size(lane.three & day) + size(lane.four & day))


@inlined
def _link_at_hand(leaving: LaneCover, arriving: LaneCover, slot: int, row: Array) -> None:
    put(row, D.able, supply.able(leaving, slot))
    put(row, D.given, (leaving.given & slot) != 0)
    put(row, D.backed, (leaving.backed & slot) != 0)
    put(row, D.trips_leaving, size(leaving.trips))
    put(row, D.trips_arriving, size(arriving.trips))
    put(row, D.short_leaving, size(leaving.trips & ~leaving.given))
    put(row, D.short_arriving, size(arriving.trips & ~arriving.given))
    put(row, D.cover_leaving, _cover(leaving))
    put(row, D.cover_arriving, _cover(arriving))


@kernel
def observe(
    board: BoardState,
    crew: Crew,
    lineup: Lineup,
    roster: PackedRoster,
    links: Rows[Link],
    scratch: Scratch,
    out: Array,
    mask: Array,
    offered: Array,
) -> None:
    """Fill a flat observation, a mask, and the roster number that each row's action stands for."""
    for place in range(len(out)):
        out[place] = 0
    _terms(board, out)
    returning = board.kind == RETURN
    trip = scratch.trip[0]
    options = candidates.offer(board, crew, lineup, roster, links, scratch, mask, offered)
    if board.kind == OVER:
        return

    fifo_acts = options > 0
    if board.kind != DISPATCH:
        fifo_acts = fifo.choose(board, crew, lineup, roster, ()) >= HOLD
    put(out, D.dispatch, board.kind == DISPATCH)
    put(out, D.returning, returning)
    put(out, D.position, board.kind == POSITION)
    put(out, D.fifo_acts, fifo_acts)
    put(out, D.options, options)
    put(out, D.length, trip.length)
    put(out, D.van, trip.van)

    lanes = scratch.lanes
    for number in range(len(links)):
        link = links[number]
        near = (link.low == trip.origin) | (link.high == trip.origin)
        near |= (link.low == trip.destination) | (link.high == trip.destination)
        lanes[2 * number].watched = lanes[2 * number + 1].watched = near
        if near:
            supply.clear(lanes[2 * number])
            supply.clear(lanes[2 * number + 1])
    candidate_rows = out[DECISION_SIZE:]
    trip_rows = candidate_rows[len(offered) * CANDIDATE_SIZE :]
    listed, own_slot = _take_lineup(board, lineup, trip, scratch, trip_rows)
    shown = min(options + returning, len(offered))
    for number in range(len(links)):
        if lanes[2 * number].watched:
            _forecast_link(board, crew, roster, links, number, scratch, shown, candidate_rows)

    leaving = lanes[lane_number(trip.link, trip.origin, trip.destination)]
    arriving = lanes[lane_number(trip.link, trip.destination, trip.origin)]
    _link_at_hand(leaving, arriving, own_slot, out)
    inward = leaving if returning else arriving
    for place in range(shown):
        candidate = scratch.candidates[place]
        scratch.engineer[0] = crew[unsigned(candidate.number)]
        row = candidate_rows[unsigned(place * CANDIDATE_SIZE) :]
        candidates.describe(board, scratch.engineer[0], roster, trip, candidate.delay, inward, row)
    for place in range(listed):
        slot = scratch.listed[place].slot
        lane = lanes[unsigned(scratch.listed[place].lane)]
        row = trip_rows[unsigned(place * TRIP_SIZE) :]
        put(row, T.able, supply.able(lane, slot))
        put(row, T.given, (lane.given & slot) != 0)
        put(row, T.by_van, (lane.by_van & slot) != 0)
