"""A replay in memory: its events, checked one by one and packed so that ten years fit."""

import marshal
import zlib
from array import array
from collections.abc import Iterable
from itertools import chain
from typing import Any, NamedTuple

from cwenv.model.bars import LETTERS, Bar
from cwenv.model.kpis import LABELS
from cwenv.replay.header import FARTHEST, Header, parse_header, typed, whole
from cwenv.support.clock import HOUR, minutes
from cwenv.support.errors import InputError

DISPATCH, HOLD, VAN = range(3)
NOBODY = -1
NEVER = -FARTHEST - 1

_BLOCK = 128  # dispatches compressed together: neighbours' bars are much alike
_MAX_PACKED_BYTES = 700 * 2**20
_LETTER_BYTES = LETTERS.encode()


class Event(NamedTuple):
    """A train, hold or van from `start` to `end`, and its engineer's standing after it."""

    t: int
    kind: int
    trip: int
    engineer: int
    start: int
    end: int
    hours: int = 0
    limbo: int = 0
    period_end: int = NEVER
    streak: int = 0
    streak_end: int = NEVER
    rested_at: int = NEVER  # only on the way home
    long_rest: int = 0


_WIDTH = len(Event._fields)


class Miss(NamedTuple):
    """Who came nearest to an uncovered trip: `minutes` more would have lifted the bar."""

    engineer: int
    bar: Bar
    minutes: int


class Grounds(NamedTuple):
    """What a dispatch was decided on: the legal (engineer, delay) pairs, and everyone's bar."""

    options: list[tuple[int, int]]
    bars: list[Bar]


class Replay:
    """An episode as far as it has been read. Events are known by their number, from 0."""

    def __init__(self, header: Header) -> None:
        self.header = header
        self.times = array("i")
        self.of_engineer = [array("i") for _ in header.roster]
        # These three have an entry for each trip decided so far.
        self.dispatches = array("i")
        self.drivers = array("i")
        self.delays = array("i")
        self.misses: dict[int, Miss] = {}
        self.ended_at: int | None = None
        self.kpis: dict[str, float] = {}
        self._events = array("i")
        self._packed: list[bytes] = []
        self._packed_bytes = 0
        self._loose: list[tuple[bytes, bytes]] = []
        self._longest_trip = minutes(header.rules.max_trip_hours)

    @classmethod
    def of(cls, header: dict[str, Any], events: Iterable[dict[str, Any]] = ()) -> "Replay":
        """The replay of a header and events that are at hand as dicts."""
        replay = cls(parse_header(header))
        for event in events:
            replay.add(event)
        return replay

    @property
    def whole(self) -> bool:
        return self.ended_at is not None

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, number: int) -> Event:
        return Event._make(self._events[number * _WIDTH : (number + 1) * _WIDTH])

    def grounds(self, trip: int) -> Grounds:
        block, place = divmod(trip, _BLOCK)
        packed = block < len(self._packed)
        entries = marshal.loads(zlib.decompress(self._packed[block])) if packed else self._loose
        bars, options = entries[place]
        pairs = array("H", options)
        return Grounds(
            list(zip(pairs[::2], pairs[1::2], strict=True)),
            [Bar(_LETTER_BYTES.index(letter)) for letter in bars],
        )

    def add(self, record: Any) -> None:
        """Take the next event, or refuse it and stay as before."""
        if not isinstance(record, dict):
            raise InputError("An event must be a JSON object.")
        if self.whole:
            raise InputError("An event follows the end.")
        t, kind = whole(record, "t"), typed(record, "event", str)
        if self.times and t < self.times[-1]:
            raise InputError(f"Time runs backwards, from minute {self.times[-1]} to {t}.")
        if kind == "dispatch":
            self._keep(self._dispatch(t, record))
        elif kind in ("hold", "van"):
            self._keep(self._return(t, kind, record))
        elif kind == "end":
            self._end(t, typed(record, "kpis", dict))
        else:
            raise InputError(f"{kind[:40]!r} is not a kind of event.")

    def _keep(self, event: Event) -> None:
        if event.engineer != NOBODY:
            self.of_engineer[event.engineer].append(len(self.times))
        self._events.extend(event)
        self.times.append(event.t)

    def _engineer(self, record: dict[str, Any]) -> tuple[int, Event | None]:
        """The event's engineer, and the last thing that they did."""
        engineer = whole(record, "engineer", 0, len(self.of_engineer) - 1)
        past = self.of_engineer[engineer]
        return engineer, self[past[-1]] if past else None

    def _dispatch(self, t: int, record: dict[str, Any]) -> Event:
        trips = self.header.trips
        trip = whole(record, "trip", 0, len(trips) - 1)
        if trip != len(self.dispatches):
            raise InputError(f"Trip {trip} is dispatched where {len(self.dispatches)} is due.")
        delay = whole(record, "delay", 0, self.header.max_delay * HOUR)
        start, end = trips.departure[trip] + delay, trips.arrival[trip] + delay
        if record.get("engineer", NOBODY) is None:
            event = Event(t, DISPATCH, trip, NOBODY, start, end)
        else:
            engineer, last = self._engineer(record)
            home = self.header.homes[engineer]
            homeward = trips.destination[trip] == home
            if homeward:
                there = last is not None and last.kind == HOLD
            else:
                there = trips.origin[trip] == home and (last is None or last.rested_at != NEVER)
            if not there or end - start > self._longest_trip:
                raise InputError(f"Engineer {engineer} cannot have driven trip {trip}.")
            event = Event(t, DISPATCH, trip, engineer, start, end, *_standing(record, homeward))
        miss = self._miss(record)
        self._keep_grounds(record)
        if miss:
            self.misses[trip] = miss
        self.dispatches.append(len(self))
        self.drivers.append(event.engineer)
        self.delays.append(delay)
        return event

    def _return(self, t: int, kind: str, record: dict[str, Any]) -> Event:
        engineer, last = self._engineer(record)
        trip = whole(record, "trip")
        away = last is not None and last.trip == trip and last.rested_at == NEVER
        if last is None or not away or (kind == "hold" and last.kind == HOLD):
            raise InputError(f"Engineer {engineer} has not just arrived on trip {trip}.")
        if kind == "hold":
            return last._replace(t=t, kind=HOLD, start=t, end=whole(record, "until", t))
        trips = self.header.trips
        ride = self.header.van_minutes[min(trips.origin[trip], trips.destination[trip])]
        return Event(t, VAN, trip, engineer, t, t + ride, *_standing(record, homeward=True))

    def _miss(self, record: dict[str, Any]) -> Miss | None:
        miss = typed(record, "miss", list, optional=True)
        if miss is None:
            return None
        if len(miss) != 3 or miss[1] not in list(LETTERS):
            raise InputError("'miss' must be an engineer, the letter of a bar, and minutes.")
        named = {"engineer": miss[0], "minutes": miss[2]}
        engineer = whole(named, "engineer", 0, len(self.of_engineer) - 1)
        return Miss(engineer, Bar(LETTERS.index(miss[1])), whole(named, "minutes", 0, 2**62))

    def _keep_grounds(self, record: dict[str, Any]) -> None:
        engineers = len(self.of_engineer)
        bars = typed(record, "bars", str).encode(errors="replace")
        if len(bars) != engineers or bars.translate(None, _LETTER_BYTES):
            raise InputError(f"'bars' must be {engineers} letters out of {LETTERS!r}.")
        options = typed(record, "options", list)
        try:
            pairs = array("H", list(chain.from_iterable(options)))
        except (TypeError, OverflowError):
            pairs = array("H")
        if len(pairs) != 2 * len(options) or (pairs and max(pairs[::2]) >= engineers):
            raise InputError("'options' must be pairs of an engineer and a delay.")
        if self._packed_bytes > _MAX_PACKED_BYTES:
            raise InputError("The replay is too large to hold. Record a shorter horizon.")
        self._loose.append((bars, pairs.tobytes()))
        if len(self._loose) == _BLOCK:
            self._packed.append(zlib.compress(marshal.dumps(self._loose), 1))
            self._packed_bytes += len(self._packed[-1])
            self._loose = []

    def _end(self, t: int, kpis: dict[str, Any]) -> None:
        if left := len(self.header.trips) - len(self.dispatches):
            raise InputError(f"The episode ends with {left:,} of its trips not dispatched.")
        for key in kpis.keys() & LABELS.keys() | set(list(LABELS)[:17]):
            if type(kpis.get(key)) not in (int, float) or not 0 <= kpis[key] < 1e15:
                raise InputError(f"The KPI {key!r} must be a number, 0 or more.")
        self.ended_at, self.kpis = t, {key: kpis.get(key, 0) for key in LABELS}


def _standing(record: dict[str, Any], homeward: bool) -> tuple[int, ...]:
    state = typed(record, "state", dict)
    used = (
        whole(state, "hours", 0),
        whole(state, "limbo", 0),
        whole(state, "period_end"),
        whole(state, "streak", 0),
        whole(state, "streak_end"),
    )
    if not homeward:
        return used
    return (*used, whole(state, "rested_at"), typed(state, "long_rest", bool))
