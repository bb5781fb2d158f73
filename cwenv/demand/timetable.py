"""An episode's trips as compiled code holds them: the plan, and what really happens."""

import numpy as np

from cwenv.model.network import NO_LINK, Network
from cwenv.model.trips import EXTRA, NOT_GIVEN, Actuals, Trips
from cwenv.support.clock import Horizon, iso
from cwenv.support.errors import InputError, first_few
from cwenv.support.records import Flag, Int8, Int16, Int32, Minutes, Rows, new_rows

NO_TRIP = -1
TO_BE_DRAWN = -(2**30)

_LONGEST_TRIP = 2**24  # any longer is barred all the same, and would overflow


class TrueTrip:
    """A trip with all that will become of it. No policy but `hindsight` is given these.

    The last five fields are filled and read only under disruption.
    """

    departure: Minutes  # as planned; the rows are in this order
    length: Minutes  # as planned
    link: Int32
    van: Int16  # minutes along the link
    origin: Int16  # city
    destination: Int16  # city
    status: Int8  # PLANNED, CANCELLED or EXTRA
    logged: Flag  # the log has its call, so it is not dispatched again. Read only with a log.
    number: Int32  # its place in the plan; an extra has that of the trip it was drawn from
    actual_departure: Minutes
    actual_length: Minutes
    known_at: Minutes  # when the line-up shows the actual departure and the status
    news: Int32  # in row k, the row of the k-th change to become known, or NO_TRIP


def pack_trips(trips: Trips, network: Network, horizon: Horizon, room: int = 0) -> Rows[TrueTrip]:
    """The trips, and `room` more rows. With no `actuals`, they run to plan."""
    links = _checked_links(trips, network, horizon)
    rows = new_rows(TrueTrip, len(trips) + room)
    packed = rows[: len(trips)]
    packed["departure"] = trips.departure - horizon.start
    packed["length"] = np.minimum(trips.arrival - trips.departure, _LONGEST_TRIP)
    packed["link"] = links
    packed["van"] = np.array(network.van_minutes)[links]
    packed["origin"] = trips.origin
    packed["destination"] = trips.destination
    packed["number"] = np.arange(len(trips))
    packed["actual_departure"] = packed["departure"]
    packed["actual_length"] = packed["length"]
    packed["known_at"] = TO_BE_DRAWN
    packed["news"] = NO_TRIP
    if actual := trips.actuals:
        packed["status"] = actual.status
        packed["actual_departure"] = actual.departure - horizon.start
        packed["actual_length"] = np.minimum(actual.arrival - actual.departure, _LONGEST_TRIP)
        known_at = np.clip(actual.known_at - horizon.start, -(2**23), 2**23)
        packed["known_at"] = np.where(actual.known_at == NOT_GIVEN, TO_BE_DRAWN, known_at)
    return rows


def _checked_links(trips: Trips, network: Network, horizon: Horizon) -> np.ndarray:
    if trips.cities != network.cities:
        raise InputError(
            f"The trips run between {first_few(trips.cities, 12)}, "
            f"but the district's cities are {first_few(network.cities, 12)}."
        )
    outside = (trips.departure < horizon.start) | (trips.departure >= horizon.end)
    if outside.any():
        raise InputError(
            f"Trip {trips.ids[int(outside.argmax())]!r} departs outside the horizon, "
            f"{iso(horizon.start)} to {iso(horizon.end)}. Set start and days to hold it."
        )
    links = network.link_between(trips.origin, trips.destination)
    if (links == NO_LINK).any():
        stray = trips.ids[int((links == NO_LINK).argmax())]
        raise InputError(f"Trip {stray!r} does not join two neighbours of {network.words()}.")
    return links


def unpack_trips(
    packed: Rows[TrueTrip],
    cities: tuple[str, ...],
    horizon: Horizon,
    absence_seed: int | None = None,
    plan_ids: tuple[str, ...] | None = None,
) -> Trips:
    """Drawn trips. They are disrupted if they have a seed. `plan_ids` name the planned ones."""
    departure = horizon.start + packed["departure"].astype(np.int64)
    ids = plan_ids
    actuals = None
    if absence_seed is not None:
        actual_departure = horizon.start + packed["actual_departure"].astype(np.int64)
        actuals = Actuals(
            actual_departure,
            actual_departure + packed["actual_length"],
            packed["status"],
            horizon.start + packed["known_at"].astype(np.int64),
        )
        ids = _names(packed, plan_ids)
    return Trips(
        cities,
        packed["origin"],
        packed["destination"],
        departure,
        departure + packed["length"],
        ids,
        actuals=actuals,
        absence_seed=absence_seed,
    )


def _names(packed: Rows[TrueTrip], plan_ids: tuple[str, ...] | None) -> tuple[str, ...]:
    """Extras are numbered as they become known, so that a name gives nothing away."""
    numbers = packed["number"].tolist()
    names = [plan_ids[number] if plan_ids else f"T{number + 1}" for number in numbers]
    taken = set(plan_ids or ())
    extras = np.flatnonzero(packed["status"] == EXTRA)
    for count, row in enumerate(extras[packed["known_at"][extras].argsort(kind="stable")], 1):
        names[row] = f"X{count}"
        while names[row] in taken:
            names[row] += "x"
    return tuple(names)
