"""What the user has chosen to look at, shared by every view."""

from collections.abc import Callable, Sequence

from cwtui.app.playback.moment import Moment, State
from cwtui.app.playback.order import Order, SortKey
from cwtui.app.playback.player import Player
from cwtui.app.playback.stations import Schematic, at_stations, schematic
from cwtui.app.playback.trip_list import TRIP_ORDERS, TripList

VIEWS = ("Board", "Engineers", "KPIs", "Timeline", "Why", "Compare")
ZOOMS = (5, 10, 15, 30, 60, 120, 240)  # minutes a cell of the timeline

_STATES = list(State)


class Viewpoint:
    def __init__(self, player: Player) -> None:
        self.player = player
        self.warnings: list[str] = []
        self.warnings_read = 0
        self.notice = ""  # what the source is doing, or what is wrong with it
        self.filter = ""
        self.engineer = 0
        self.city: int | None = None  # the first listed, until one is chosen
        self.kpi = 0
        self.zoom = 30
        self.city_order = Order("busiest", "worst", "by name")
        self.engineer_order = Order(
            "by roster", "by home", "by state", "most hours", "most limbo", "longest streak"
        )
        self.trip_order = Order(*TRIP_ORDERS)
        self.lineup_order = Order("by time", "by lane", "longest")
        self.difference_order = Order("by time", "by lane", "coverage first")
        # Each of these two lists is kept with what it was made from.
        self._stations: tuple[object, list[int]] = (None, [])
        self._trips: tuple[object, TripList] | None = None
        self._chosen_trip: tuple[Moment, int] | None = None

    def change_player(self, player: Player) -> None:
        if player.episode.header.network != self.player.episode.header.network:
            self.city = None
        self.player = player

    def change_zoom(self, steps: int) -> None:
        self.zoom = ZOOMS[clamped(ZOOMS.index(self.zoom) + steps, len(ZOOMS))]

    def _terms(self) -> list[str]:
        return [term.strip() for term in self.filter.casefold().split(",") if term.strip()]

    @property
    def schematic(self) -> Schematic | None:
        """None for a network so large that it is shown one station at a time."""
        return schematic(self.player.episode.header.network)

    def cities(self) -> Sequence[int]:
        """In the map's order, or for a large network those that pass the filter, in the list's."""
        if self.schematic:
            return self.schematic.cities
        episode = self.player.episode
        key = episode, len(episode.settled.trips), self.filter, self.city_order.label
        if self._stations[0] != key:
            self._stations = key, self._listed_stations()
        return self._stations[1]

    def _listed_stations(self) -> list[int]:
        episode = self.player.episode
        names = episode.cities
        traffic = at_stations(episode)
        terms = self._terms()
        kept = [city for city, name in enumerate(names) if all(t in name.casefold() for t in terms)]
        keys: dict[str, Callable[[int], SortKey]] = {
            "busiest": lambda city: (-traffic[city].trains, -len(episode.residents[city])),
            "worst": lambda city: (-traffic[city].uncovered, -traffic[city].trains),
            "by name": lambda city: names[city].casefold(),
        }
        return self.city_order.sort(kept, keys)

    def chosen_city(self) -> int:
        """The selected city, or the first listed if the filter hides that one."""
        listed = self.cities()
        if self.city is not None and (self.city in listed or not listed):
            return self.city
        return listed[0] if listed else 0

    def engineers(self) -> Sequence[int]:
        """Those whose name, home or state has each of the filter's terms."""
        now = self.player.now
        episode = now.episode
        kept: Sequence[int] = range(len(episode.names))
        for term in self._terms():
            kept = _engineers_with(now, term, kept)
        keys: dict[str, Callable[[int], SortKey]] = {
            "by home": lambda who: episode.cities[episode.header.homes[who]].casefold(),
            "by state": lambda who: _STATES.index(now.status(who).state),
            "most hours": lambda who: -now.meters(who).hours,
            "most limbo": lambda who: -now.meters(who).limbo,
            "longest streak": lambda who: -now.meters(who).streak,
        }
        return self.engineer_order.sort(kept, keys)

    def chosen_engineer(self) -> int | None:
        """The selected engineer, or the first listed if the filter hides that one."""
        listed = self.engineers()
        return self.engineer if self.engineer in listed else next(iter(listed), None)

    def trips(self) -> TripList:
        episode = self.player.episode
        key = episode, len(episode.settled.trips), self.filter, self.trip_order.label
        if self._trips is None or self._trips[0] != key:
            self._trips = key, TripList(episode, self._terms(), self.trip_order)
        return self._trips[1]

    def trip_row(self) -> int:
        """The row of the trip to explain, which is the latest that the clock has passed, or -1."""
        now = self.player.now
        if self._chosen_trip and self._chosen_trip[0] is now:  # several can share a moment
            return self.trips().latest_row(self._chosen_trip[1] + 1)
        return self.trips().latest_row(now.episode.settled.count_by(now.t, now.seen))

    def go_to_trip(self, place: int) -> None:
        """Stop the clock where one of `Episode.settled` was dispatched or cancelled."""
        settled = self.player.episode.settled
        self.player.stop(settled.times[place], settled.seen[place])
        self._chosen_trip = self.player.now, place


def clamped(place: int, count: int) -> int:
    """The nearest place in a list of that length."""
    return max(min(place, count - 1), 0)


def _engineers_with(now: Moment, term: str, engineers: Sequence[int]) -> list[int]:
    episode = now.episode
    cities = [city.casefold() for city in episode.cities]
    homes = episode.header.homes
    if term in cities:  # a city such as "A" is in many a word, so it means only itself
        return [who for who in engineers if cities[homes[who]] == term]
    return [
        who
        for who in engineers
        if term in cities[homes[who]]
        or term in episode.names[who].casefold()
        or term in now.status(who).state.value
    ]
