"""How a network is laid out on the screen, and how much goes on at each station."""

from collections import Counter
from functools import lru_cache
from itertools import permutations
from typing import NamedTuple

from cwenv.model.network import Network
from cwtui.app.playback.episode import Episode

# A network past either of these is shown one station at a time.
_MOST_CITIES = 7
_MOST_BYPASS_ROWS = 3


class Schematic(NamedTuple):
    """The cities in a row. A link that skips some of them is a bypass, drawn below the row."""

    cities: tuple[int, ...]
    bypasses: list[list[tuple[int, int]]]  # for each row, pairs of places in `cities`


@lru_cache(maxsize=4)
def schematic(network: Network) -> Schematic | None:
    """The layout with the fewest and shortest bypasses, or None if the network is too large."""
    if len(network.cities) > _MOST_CITIES:
        return None
    links = {frozenset(link) for link in network.links}

    def skipped(order: tuple[int, ...]) -> int:
        return sum(abs(order.index(one) - order.index(other)) for one, other in links)

    order = min(permutations(range(len(network.cities))), key=skipped)
    spans = [sorted(map(order.index, link)) for link in network.links]
    rows: list[list[tuple[int, int]]] = []
    for left, right in sorted(spans, key=lambda span: span[1] - span[0]):
        if right - left == 1:
            continue
        free = [row for row in rows if all(end < left or right < start for start, end in row)]
        if free:
            free[0].append((left, right))
        else:
            rows.append([(left, right)])
    return Schematic(order, rows) if len(rows) <= _MOST_BYPASS_ROWS else None


class Traffic(NamedTuple):
    trains: int
    uncovered: int


def on_link(episode: Episode, one: int, other: int) -> Traffic:
    """Both ways, over all the events that the replay has."""
    return Traffic(
        episode.trains_on[one, other] + episode.trains_on[other, one],
        episode.uncovered_on[one, other] + episode.uncovered_on[other, one],
    )


def at_stations(episode: Episode) -> list[Traffic]:
    """To and from each city, over all the events that the replay has."""
    trains: Counter[int] = Counter()
    uncovered: Counter[int] = Counter()
    for lane, count in episode.trains_on.items():
        for city in lane:
            trains[city] += count
            uncovered[city] += episode.uncovered_on[lane]
    return [Traffic(trains[city], uncovered[city]) for city in range(len(episode.cities))]
