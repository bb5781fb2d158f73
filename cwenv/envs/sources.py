"""Where episodes come from: districts with their rosters, packed for a reset in compiled code."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cwenv.board.board import Board
from cwenv.board.state.pack import pack_episodes
from cwenv.board.state.truth import Episodes
from cwenv.demand.disrupt import Odds, room_for_extras
from cwenv.demand.draw import PackedDemand
from cwenv.demand.sampler import NO_DEMAND
from cwenv.demand.timetable import TrueTrip, pack_trips
from cwenv.district import District
from cwenv.model.disruption import SHARES, Disruption
from cwenv.model.roster import Roster
from cwenv.model.trips import CANCELLED, Trips
from cwenv.support.errors import InputError
from cwenv.support.jit import source_inlined
from cwenv.support.records import Array, Flag, Int32, Rows, new_rows, new_table

_MAX_BYTES = 2**33
_TRIES = 20  # episodes, of which one must have a decision after the log
_FEWEST_TRIPS = 0.01  # to expect, since a reset looks for an episode that has one


class Source(NamedTuple):
    """A district and a roster. With `look_alike`, nothing on record is played as it was."""

    district: District
    roster: Roster
    look_alike: bool

    @property
    def draws_plan(self) -> bool:
        return self.look_alike or self.district.trips is None

    @property
    def plays_records(self) -> bool:
        return self.district.recorded and not self.look_alike

    def trips(self, seed: int) -> Trips:
        district = self.district
        return district.draw_trips(seed) if self.look_alike else district.episode_trips(seed)


class SourceRow:
    draws_plan: Flag  # or else its own trips are in its row of `Episodes.trips`
    plays_records: Flag  # its disruption is that on record, and only the times of news are drawn
    lanes: Int32  # rows in use, of the array of the same name in `PackedSources`
    past: Int32  # the same
    day_starts: Int32  # the same


class PackedSources(NamedTuple):
    """A row for each source, padded to the longest. `PackedDemand` says what the demand is."""

    about: Rows[SourceRow]
    drawing: Array
    lanes: Array
    rates: Array
    past: Array
    day_starts: Array
    odds: Array  # of the disruption that is drawn
    news_odds: Array  # for when a change on record becomes known


@source_inlined
def demand_of(sources: PackedSources, source: int, drawing: Array) -> PackedDemand:
    """One source's demand. A draw writes to `drawing`, so each thread brings its own."""
    about = sources.about[source]
    drawing[0] = sources.drawing[source, 0]
    return PackedDemand(
        drawing,
        sources.lanes[source][: about.lanes],
        sources.rates[source],
        sources.past[source][: about.past],
        sources.day_starts[source][: about.day_starts],
    )


def pack_sources(
    sources: Sequence[Source], count: int, redrawable: bool, more_bytes: int
) -> tuple[PackedSources, Episodes]:
    """The sources, and room for `count` episodes, each of which takes `more_bytes` elsewhere.

    After the episodes comes a row for each source, which a reset copies.
    """
    demands = []
    starts = []
    for source in sources:
        _check_has_trips(source)
        sampler = source.district.new_sampler() if source.draws_plan or redrawable else None
        demands.append(sampler.packed if sampler else NO_DEMAND)
        starts.append(_start(source, sampler.capacity if sampler else 0))
    about = new_rows(SourceRow, len(sources))
    about["draws_plan"] = [source.draws_plan for source in sources]
    about["plays_records"] = [source.plays_records for source in sources]
    for name in ("lanes", "past", "day_starts"):
        about[name] = [len(getattr(demand, name)) for demand in demands]
    no_odds = new_table(Odds, len(SHARES))
    columns = [
        *zip(*demands, strict=True),
        [one.district.odds() if one.district.disrupted else no_odds for one in sources],
        [one.district.odds(Disruption()) for one in sources],
    ]
    packed = PackedSources(about, *map(stacked, columns))
    return packed, _episodes(starts, count, _shared(sources, redrawable), more_bytes)


def stacked(given: Sequence[Array | Rows[object]], empty_rows: int = 0) -> Array:
    """The arrays along a new first axis, after some empty rows, each padded with zeros."""
    arrays = [np.asarray(one) for one in given]
    table = np.zeros((empty_rows + len(arrays), *_widest(arrays)), arrays[0].dtype)
    for row, array in enumerate(arrays, empty_rows):
        place: tuple[int | slice, ...] = (row, *map(slice, array.shape))
        table[place] = array
    return table


def _widest(arrays: Sequence[Array]) -> list[int]:
    return [max(sizes) for sizes in zip(*(array.shape for array in arrays), strict=True)]


def _check_has_trips(source: Source) -> None:
    district = source.district
    own = None if source.draws_plan else district.trips
    if own is None and district.expected_trips < _FEWEST_TRIPS:
        raise InputError("The demand has no trips on these days. Set start or days.")
    if own is not None and not len(own):
        raise InputError("An environment needs at least one trip in the horizon.")
    running = district.expected_trips if own is None else len(own)
    if source.plays_records:
        if own is not None and own.actuals:
            running = int((own.actuals.status != CANCELLED).sum())
    elif odds := district.drawn_disruption:
        running *= 1 - odds.cancelled + odds.extra
    if running < _FEWEST_TRIPS:
        raise InputError("Every trip is cancelled, so an episode has no decision. Cancel fewer.")
    if district.starts_at is not None:
        # A Board also checks the log against the roster, and says what it finds.
        boards = (Board(district, source.roster, source.trips(seed)) for seed in range(_TRIES))
        if all(board.done for board in boards):
            raise InputError("No decision is left after the log and now. Give an earlier now.")


def _start(source: Source, capacity: int) -> Episodes:
    """One episode that has not begun, with room for `capacity` drawn trips or for its own."""
    district = source.district
    trips = new_rows(TrueTrip, capacity)
    planned = 0
    own = None
    if district.trips is not None and not source.draws_plan:
        own = district.trips if district.recorded else district.trips.as_planned()
        planned = len(own)
        room = max(room_for_extras(district.disruption, planned), capacity - planned)
        trips = pack_trips(own, district.network, district.horizon, room)
    start = pack_episodes(district, source.roster, np.asarray(trips)[None], own)
    start.progress["trips"] = planned
    return start


def _shared(sources: Sequence[Source], redrawable: bool) -> set[str]:
    """The arrays of `Episodes` that are the same in every episode, so that one row serves all."""
    if len(sources) > 1:
        return set()
    district = sources[0].district
    shared = {"pools", "qualified", "log", "pay"}
    if not district.disrupted:
        shared.add("absences")
        if not district.keep_days_off and not district.has_extra_board:
            shared.add("days")
        if not sources[0].draws_plan and not redrawable and district.starts_at is None:
            shared.add("trips")
    return shared


def _episodes(
    starts: Sequence[Episodes], count: int, shared: set[str], more_bytes: int
) -> Episodes:
    rows = {name: [getattr(start, name)[0] for start in starts] for name in Episodes._fields}
    own = [arrays for name, arrays in rows.items() if name not in shared]
    each = sum(max(array.nbytes for array in arrays) for arrays in own) + more_bytes
    if count * each > _MAX_BYTES:
        raise InputError(f"{count:,} environments of this size need over 8 GB. Use fewer.")
    return Episodes(*(stacked(rows[name], 0 if name in shared else count) for name in rows))
