"""What the user has chosen to look at, shared by every view."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cwenv.replay.events import NOBODY
from cwtui.app.playback.player import Player

VIEWS = ("Board", "Engineers", "KPIs", "Timeline", "Why", "Compare")
ZOOMS = (5, 10, 15, 30, 60, 120, 240)  # minutes a cell of the timeline


class Viewpoint:
    def __init__(self, player: Player) -> None:
        self.player = player
        self.notice = ""  # what the source is doing, or what is wrong with it
        self.filter = ""
        self.engineer = 0
        self.first_city = 0
        self.kpi = 0
        self.zoom = 30
        self._trips: tuple[Any, Sequence[int]] = (None, ())

    def change_player(self, player: Player) -> None:
        self.player = player
        self.first_city = min(self.first_city, len(player.episode.cities) - 2)

    def change_zoom(self, steps: int) -> None:
        self.zoom = ZOOMS[min(max(ZOOMS.index(self.zoom) + steps, 0), len(ZOOMS) - 1)]

    def _terms(self) -> list[str]:
        return [term.strip() for term in self.filter.casefold().split(",") if term.strip()]

    def engineers(self) -> Sequence[int]:
        """Those whose name, home or state has each of the filter's terms."""
        episode, terms = self.player.episode, self._terms()
        if not terms:
            return range(len(episode.names))
        cities = [city.casefold() for city in episode.cities]
        kept = self.player.now.statuses
        for term in terms:
            homes = [term in city for city in cities]
            if term in cities:  # a city such as "A" is in many a word, so it means only itself
                kept = [s for s in kept if cities[episode.header.homes[s.engineer]] == term]
            else:
                kept = [
                    status
                    for status in kept
                    if homes[episode.header.homes[status.engineer]]
                    or term in episode.names[status.engineer].casefold()
                    or term in status.state.value
                ]
        return [status.engineer for status in kept]

    def chosen_engineer(self) -> int | None:
        """The selected engineer, or the first listed if the filter hides that one."""
        listed = self.engineers()
        return self.engineer if self.engineer in listed else next(iter(listed), None)

    def trips(self) -> Sequence[int]:
        """Decided trips whose id, origin, driver or outcome has each of the filter's terms."""
        episode = self.player.episode
        count = len(episode.replay.dispatches)
        if not self._terms():
            return range(count)
        if self._trips[0] != (key := (episode, count, self.filter)):
            keep = np.all([self._trips_with(term, count) for term in self._terms()], axis=0)
            self._trips = key, np.flatnonzero(keep).tolist()
        return self._trips[1]

    def _trips_with(self, term: str, count: int) -> Any:
        episode = self.player.episode
        drivers, origin = (
            np.array(episode.replay.drivers[:count]),
            np.array(episode.trips.origin[:count]),
        )
        cities = [city.casefold() for city in episode.cities]
        if term in cities:
            return origin == cities.index(term)

        def has(texts: Sequence[str]) -> Any:
            return np.array([term in text.casefold() for text in texts], bool)

        # NOBODY is -1, which picks the entry after the last name.
        found = has(episode.trips.ids[:count]) | has([*episode.names, ""])[drivers]
        found |= has(cities)[origin]
        for outcome, mask in (
            ("uncovered", drivers == NOBODY),
            ("covered", drivers != NOBODY),
            ("delayed", np.array(episode.replay.delays[:count]) > 0),
        ):
            if outcome.startswith(term):
                found |= mask
        return found
