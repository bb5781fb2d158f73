"""From the options on cities, links, vans and lanes to a network and its stated demand."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from cwenv.config import builtin, own_files, values
from cwenv.demand.model import Lane, Rhythm
from cwenv.model.network import NO_LINK, Network, line_links
from cwenv.model.trips import Trips
from cwenv.support import limits
from cwenv.support.clock import minutes
from cwenv.support.errors import InputError, suggest, warn

NamedLinks = tuple[tuple[str, str], ...]


class Places(NamedTuple):
    """What the options say of the map. Cities with no links are a line."""

    cities: tuple[str, ...] | None
    links: NamedLinks | None


def stated_places(options: Mapping[str, Any]) -> Places:
    """Beside `links`, `cities` only puts the cities in order."""
    cities = values.cities(options["cities"]) if "cities" in options else None
    if "links" not in options:
        return Places(cities, None)
    if values.names_a_table(options["links"]):
        links = own_files.links(options)
    else:
        links = values.links(options["links"])
    mentioned = tuple(dict.fromkeys(city for link in links for city in link))
    for city in mentioned:
        if cities and city not in cities:
            raise InputError(f"links has the unknown city {city!r}. {suggest(city, cities)}")
    return Places(cities or mentioned, links)


def network_of(options: Mapping[str, Any], places: Places, trips: Trips | None = None) -> Network:
    """With no places stated, the cities and links are those of the trips."""
    cities = trips.cities if trips is not None else places.cities
    assert cities is not None
    if places.links:
        index = {city: number for number, city in enumerate(cities)}
        links = tuple((index[one], index[other]) for one, other in places.links)
    elif trips is None or places.cities or (abs(trips.origin - trips.destination) == 1).all():
        links = line_links(len(cities))
    else:
        ends = np.sort(np.stack([trips.origin, trips.destination], 1), 1)
        links = tuple((one, other) for one, other in np.unique(ends, axis=0).tolist())
    unset = Network(cities, links, (0,) * len(links))
    if trips is not None:
        stray = unset.link_between(trips.origin, trips.destination) == NO_LINK
        if stray.any():
            name = trips.ids[int(stray.argmax())]
            raise InputError(f"Trip {name!r} does not join two neighbours of {unset.words()}.")
    return Network(cities, links, _van_minutes(options, unset))


def _van_minutes(options: Mapping[str, Any], network: Network) -> tuple[int, ...]:
    given = options.get("van_hours")
    if values.names_a_table(given):
        return own_files.van_minutes(options["van_hours"], network, options)
    if given is None and values.names_a_table(options.get("links")):
        return own_files.van_minutes(options["links"], network, options)
    hours = values.numbers("van_hours", own_files.USUAL_VAN_HOURS if given is None else given)
    hours = [limits.number("van_hours", one, 0.02, 24) for one in hours]
    count = len(network.links)
    if len(hours) not in (1, count):
        raise InputError(
            f"van_hours has {len(hours)} values. Give one, or one for each pair of neighbours "
            f"({count}) on {network.words()}, or a table of links."
        )
    return tuple(minutes(one) for one in hours) * (count // len(hours))


def stated_demand(options: Mapping[str, Any], places: Places) -> tuple[Network, Rhythm]:
    """The network and lanes of a built-in district, or of the option `lanes`."""
    if "lanes" not in options:
        return _built_in(options, places)
    lanes = tuple(values.listed(options["lanes"]))
    if not all(isinstance(lane, Lane) for lane in lanes):
        raise InputError("lanes must be a list of Lane.")
    if not sum(lane.trips_per_week for lane in lanes) >= 0.1:
        raise InputError("The lanes need at least 0.1 trips a week between them.")
    if places.cities is None:
        raise InputError("Lanes need cities, in line order, or links.")
    network = network_of(options, places)
    for lane in lanes:
        _check_lane(lane, network)
    return network, Rhythm(lanes)


def _built_in(options: Mapping[str, Any], places: Places) -> tuple[Network, Rhythm]:
    name = options.get("district", "two-city")
    if name not in builtin.DISTRICTS:
        raise InputError(f"Unknown district {name!r}. {suggest(name, builtin.DISTRICTS)}")
    cities, rhythm = builtin.DISTRICTS[name]
    links = _links_of(rhythm.lanes)
    mend = "For others, give --trips, or [[lanes]] in a district file."
    if places.links:
        if set(map(frozenset, places.links)) != set(map(frozenset, links)):
            own = ",".join(map(":".join, links))
            raise InputError(f"The links of {name} are {own}. {mend}")
        return network_of(options, places), rhythm
    if places.cities not in (None, cities):
        raise InputError(f"The cities of {name} are {','.join(cities)}. {mend}")
    return network_of(options, Places(cities, links)), rhythm


def _links_of(lanes: Sequence[Lane]) -> NamedLinks:
    return tuple(
        (lane.origin, lane.destination) for lane in lanes if lane.origin < lane.destination
    )


def _check_lane(lane: Lane, network: Network) -> None:
    cities = network.cities
    for city in (lane.origin, lane.destination):
        if city not in cities:
            raise InputError(f"A lane has the unknown city {city!r}. {suggest(city, cities)}")
    if network.link_between(cities.index(lane.origin), cities.index(lane.destination)) == NO_LINK:
        raise InputError(
            f"The lane from {lane.origin} to {lane.destination} does not join two neighbours "
            f"of {network.words()}."
        )
    if not lane.min_hours <= lane.mean_hours <= lane.max_hours:
        warn(
            f"The lane from {lane.origin} to {lane.destination} has mean_hours "
            f"{lane.mean_hours:g}, but its lengths are cut to between {lane.min_hours:g} and "
            f"{lane.max_hours:g}. Set min_hours or max_hours."
        )
