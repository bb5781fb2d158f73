"""The cities of a district, and the links between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cwenv.support.errors import InputError, first_few
from cwenv.support.limits import MAX_CITIES

NO_LINK = -1


@dataclass(frozen=True)
class Network:
    """`links` are pairs of indices into `cities`. `van_minutes` has a time for each link."""

    cities: tuple[str, ...]
    links: tuple[tuple[int, int], ...]
    van_minutes: tuple[int, ...]

    def __post_init__(self) -> None:
        count = len(self.cities)
        if not 2 <= count <= MAX_CITIES:
            raise InputError(f"A district has 2 to {MAX_CITIES} cities, not {count:,}.")
        if not self.links or len(self.van_minutes) != len(self.links):
            raise InputError("A district needs at least one link, and a van time for each.")
        seen = set()
        for one, other in self.links:
            if not (0 <= one < count and 0 <= other < count):
                raise InputError("A link leads to a city that is not in the district.")
            name = f"{self.cities[one]}:{self.cities[other]}"
            if one == other:
                raise InputError(f"The link {name} ends where it starts. Remove it.")
            if frozenset((one, other)) in seen:
                raise InputError(f"The link {name} is given twice. A link runs both ways.")
            seen.add(frozenset((one, other)))

    @classmethod
    def line(cls, cities: Sequence[str], van_minutes: Sequence[int]) -> "Network":
        return cls(tuple(cities), line_links(len(cities)), tuple(van_minutes))

    @property
    def is_line(self) -> bool:
        """Whether the links join the cities one after another, in their order."""
        return self.links == line_links(len(self.cities))

    @cached_property
    def neighbours(self) -> tuple[tuple[int, ...], ...]:
        """For each city, the cities that a link joins it to, in their order."""
        return tuple(tuple(np.flatnonzero(row != NO_LINK).tolist()) for row in self._link_table)

    @cached_property
    def _link_table(self) -> NDArray[np.int32]:
        table = np.full((len(self.cities), len(self.cities)), NO_LINK, np.int32)
        for link, (one, other) in enumerate(self.links):
            table[one, other] = link
            table[other, one] = link
        return table

    def link_between(self, origin: ArrayLike, destination: ArrayLike) -> NDArray[np.int32]:
        """The index of the link between each pair of cities, or NO_LINK."""
        return self._link_table[np.asarray(origin), np.asarray(destination)]

    def van_between(self, origin: ArrayLike, destination: ArrayLike) -> NDArray[np.int64]:
        """The van's minutes between each pair of neighbours."""
        return np.array(self.van_minutes)[self.link_between(origin, destination)]

    def link_names(self) -> list[str]:
        """Each link as users write it: 'A:B'."""
        return [f"{self.cities[one]}:{self.cities[other]}" for one, other in self.links]

    def words(self) -> str:
        """A few words for a message."""
        if self.is_line:
            return f"the line {first_few(self.cities, 12)}"
        return f"the links {first_few(self.link_names(), 8)}"


def line_links(cities: int) -> tuple[tuple[int, int], ...]:
    return tuple((city, city + 1) for city in range(cities - 1))
