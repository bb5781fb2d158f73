"""Drawing what goes wrong: late, cancelled and extra trains, leave and sickness."""

import math

from cwenv.demand.chance import nth, stream
from cwenv.demand.draw import sort_trips
from cwenv.demand.timetable import NO_TRIP, TO_BE_DRAWN, TrueTrip
from cwenv.model.calendar import LEAVE, PRESENT, SICK
from cwenv.model.disruption import SHARES, Disruption
from cwenv.model.trips import CANCELLED, EXTRA, PLANNED
from cwenv.support.clock import DAY, minutes
from cwenv.support.jit import inlined, kernel, not_inlined, unsigned
from cwenv.support.limits import MAX_CITIES
from cwenv.support.records import Array, Float, Minutes, Rows, new_rows

# Each kind of draw has a stream of its own.
_LATE, _OVERRUN, _CANCEL, _EXTRA, _EXTRA_TIME, _KNOWN, _LEAVE, _SICKNESS = range(8)
_PLACES_AN_ENGINEER = 2**16  # in a stream, for their days or weeks
_DAYS_BEFORE_ANY = 7 * 10  # whole weeks, which keep those places above 0


class Odds:
    """A `Disruption`, with a row for each of its points. All but the first three fields repeat."""

    share: Float
    departure: Float  # minutes against the plan at that share
    length: Float  # the same
    cancelled: Float
    extra: Float
    known_first: Minutes  # before the earlier departure
    known_last: Minutes
    notice: Minutes  # a change is known no later than the call
    horizon_end: Minutes


def pack_odds(disruption: Disruption | None, notice: int, days: int) -> Rows[Odds]:
    """With no disruption there are no rows."""
    odds = new_rows(Odds, len(SHARES) if disruption else 0)
    if disruption:
        odds["share"] = SHARES
        odds["departure"] = disruption.departure_minutes
        odds["length"] = disruption.length_minutes
        odds["cancelled"] = disruption.cancelled
        odds["extra"] = disruption.extra
        odds["known_first"] = minutes(max(disruption.known_hours))
        odds["known_last"] = minutes(min(disruption.known_hours))
        odds["notice"] = notice
        odds["horizon_end"] = days * DAY
    return odds


def room_for_extras(disruption: Disruption | None, trips: float) -> int:
    """Enough for all but one episode in about 10**15."""
    if disruption is None:
        return 0
    expected = trips * disruption.extra
    return math.ceil(expected + 8 * math.sqrt(expected) + 32)


@not_inlined
def lateness(odds: Rows[Odds], share: float) -> tuple[int, int]:
    """The minutes by which a departure and a length stray, at a share from 0 to 1."""
    point = 1
    while point < len(odds) - 1 and odds[point].share < share:
        point += 1
    below = odds[point - 1]
    above = odds[point]
    along = (share - below.share) / (above.share - below.share)
    departure = below.departure + along * (above.departure - below.departure)
    length = below.length + along * (above.length - below.length)
    return math.floor(departure + 0.5), math.floor(length + 0.5)


@inlined
def _add_extras(odds: Odds, seed: int, trips: Rows[TrueTrip], planned: int) -> int:
    """An extra is like a planned trip, and leaves within half a day of it."""
    count = planned
    for row in range(planned):
        if count < len(trips) and nth(stream(seed, _EXTRA), row) < odds.extra:
            trips[count] = trips[row]
            extra = trips[count]
            moved = int(nth(stream(seed, _EXTRA_TIME), row) * DAY) - DAY // 2
            extra.departure = (extra.departure + moved) % odds.horizon_end
            extra.status = EXTRA
            count += 1
    return count


@inlined
def _order_the_news(trips: Rows[TrueTrip], count: int) -> None:
    """Fill `news`, by Shell's sort on when each change is known and then on its row."""
    changes = 0
    for row in range(count):
        trips[row].news = NO_TRIP
        if trips[row].status != PLANNED or trips[row].actual_departure != trips[row].departure:
            trips[changes].news = row
            changes += 1
    gap = 1
    while gap < changes // 9:
        gap = 3 * gap + 1
    while gap > 0:
        for first in range(gap, changes):
            row = trips[first].news
            place = first
            while place >= gap:
                ahead = trips[place - gap].news
                if (trips[ahead].known_at, ahead) < (trips[row].known_at, row):
                    break
                trips[place].news = ahead
                place -= gap
            trips[place].news = row
        gap //= 3


@kernel
def announce(odds: Rows[Odds], seed: int, trips: Rows[TrueTrip], count: int) -> None:
    """Settle when each change becomes known, drawing the times that are not given."""
    terms = odds[0]
    for row in range(count):
        trip = trips[row]
        earlier = min(trip.departure, trip.actual_departure)
        if trip.known_at == TO_BE_DRAWN:
            # Not by its row, which an extra that is not yet known would move.
            share = nth(stream(seed, _KNOWN), trip.departure * MAX_CITIES + trip.origin)
            spread = terms.known_first - terms.known_last + 1
            trip.known_at = earlier - terms.known_last - int(share * spread)
        trip.known_at = min(trip.known_at, earlier - terms.notice)
    _order_the_news(trips, count)


@kernel
def disrupt(odds: Rows[Odds], seed: int, trips: Rows[TrueTrip], planned: int) -> int:
    """Draw what becomes of the planned trips, and add the extras. Returns how many there are."""
    for row in range(planned):
        trips[row].number = row
        trips[row].status = PLANNED
    count = _add_extras(odds[0], seed, trips, planned)
    sort_trips(trips, count)
    for row in range(count):
        trip = trips[row]
        place = 2 * trip.number + (trip.status == EXTRA)
        late = lateness(odds, nth(stream(seed, _LATE), place))[0]
        overrun = lateness(odds, nth(stream(seed, _OVERRUN), place))[1]
        if trip.status == PLANNED and nth(stream(seed, _CANCEL), place) < odds[0].cancelled:
            trip.status = CANCELLED
        trip.actual_departure = trip.departure + (late if trip.status == PLANNED else 0)
        trip.actual_length = trip.length
        if trip.status != CANCELLED:
            # However quick its run, a short trip keeps half its length.
            trip.actual_length = max(trip.length + overrun, (trip.length + 1) // 2)
        trip.known_at = TO_BE_DRAWN
    announce(odds, seed, trips, count)
    return count


@inlined
def draw_absences(
    seed: int, leave: float, sickness: float, engineer: int, first_day: int, absences: Array
) -> None:
    """Fill one engineer's row of absences, which begins on `first_day` of the horizon."""
    leave_key = stream(seed, _LEAVE)
    sickness_key = stream(seed, _SICKNESS)
    own = engineer * _PLACES_AN_ENGINEER
    on_leave = False
    for slot in range(len(absences)):
        day = _DAYS_BEFORE_ANY + first_day + slot
        if slot == 0 or unsigned(day) % unsigned(7) == 0:
            on_leave = nth(leave_key, own + day // 7) < leave
        sick = nth(sickness_key, own + day) < sickness
        absences[unsigned(slot)] = LEAVE if on_leave else (SICK if sick else PRESENT)
