"""A replay in memory: its events, each checked against those before it."""

from array import array
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from cwenv.model.bars import LETTERS, Bar
from cwenv.model.trips import CANCELLED
from cwenv.replay import schema
from cwenv.replay.header import Header, parse_header
from cwenv.replay.standings import PackedStandings, Standings
from cwenv.support.clock import HOUR, minutes
from cwenv.support.errors import InputError

# Kinds of event.
DISPATCHED = 0  # a train is given to an engineer, or to the extra board
POSITIONED = 1  # an engineer is called for a van out
ARRIVED = 2  # under disruption, a train's real end becomes known
RELIEVED = 3  # a train is relieved, and a van takes its engineer home
HOLD_BEGAN = 4
SENT_HOME = 5  # by van, from the away base
RECREWED = 6  # an extra engineer is called to a relieved train; in a log, any other duty
UNFILLED = 7  # no extra engineer can take a job

_LOGGED_KINDS = {
    "running": DISPATCHED,
    "train": ARRIVED,
    "van_out": POSITIONED,
    "van": SENT_HOME,
    "relief": RELIEVED,
    "other": RECREWED,
    "hold": HOLD_BEGAN,
}

# Kinds of rest.
USUAL_REST, LONG_REST, LATE_BREAK = range(3)

NOBODY = -1
NO_TRIP = -1
NO_EVENT = 2**31 - 1  # later than any
NO_TIME = -schema.FARTHEST - 1  # earlier than any


class Event(NamedTuple):
    """A train, hold or van from `start` to `end`, and its engineer's standing after it."""

    t: int  # when it is decided, or happens
    kind: int
    trip: int  # that it drives, follows or is sent for. In a log it may be NO_TRIP.
    engineer: int
    start: int
    end: int  # of a train under disruption, as planned until it has ARRIVED or is RELIEVED
    origin: int
    destination: int
    hours: int = 0
    limbo: int = 0
    period_end: int = NO_TIME
    streak: int = 0
    streak_end: int = NO_TIME
    rested_at: int = NO_TIME  # only if it surely ends at home
    rest: int = USUAL_REST
    delay: int = 0  # for which its train waited
    passed_over: int = NOBODY  # the first out, at a run-around


_WIDTH = len(Event._fields)
_KIND = Event._fields.index("kind")


class Miss(NamedTuple):
    """Who came nearest to an uncovered trip: `minutes` more would have lifted the bar."""

    engineer: int
    bar: Bar
    minutes: int


class Replay:
    """An episode as far as it has been read. Events are known by their number, from 0."""

    def __init__(self, header: Header) -> None:
        self.header = header
        self.times = array("i")  # of each event
        self.of_engineer = [array("i") for _ in header.roster]
        # The dispatches so far, in the order decided: their events, and their trips.
        self.dispatches = array("i")
        self.dispatched = array("i")
        self.uncovered = array("i")  # the events of those that the extra board got
        self.unfilled = array("i")  # the events of jobs
        self.logged = 0  # how many of the first events tell of the log
        # An entry for each trip of the header.
        self.dispatch_of = array("i", [NO_EVENT]) * len(header.trips)
        self.drivers = array("i", [NOBODY]) * len(header.trips)
        self.delays = array("i", [0]) * len(header.trips)
        # By trip, for those that have one.
        self.misses: dict[int, Miss] = {}
        self.vans_out: dict[int, int] = {}  # the event of the latest
        self.not_sent: dict[int, int] = {}  # who could have gone, where the dispatcher waited
        self.jobs: dict[int, int] = {}  # the event of what a finite extra board did with it
        self.recrews: dict[int, int] = {}  # the same, once it was relieved
        self.logged_drivers: dict[int, int] = {}
        self.ended_at: int | None = None
        self.kpis: dict[str, float] = {}  # those that the file has, and no others
        self._events = array("i")
        self._standings = PackedStandings(len(header.roster))
        self._latest = NO_TIME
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

    def kind(self, number: int) -> int:
        return self._events[number * _WIDTH + _KIND]

    def standings(self, trip: int) -> Standings:
        return self._standings[bisect_left(self.dispatches, self.dispatch_of[trip])]

    def before(self, engineer: int, number: int) -> Iterator[Event]:
        """The engineer's events before the one of that number, the latest first."""
        numbers = self.of_engineer[engineer]
        for place in range(bisect_left(numbers, number) - 1, -1, -1):
            yield self[numbers[place]]

    def after(self, engineer: int, number: int, seen: int = NO_EVENT) -> Event | None:
        """The engineer's next event, if it is among the first `seen`."""
        numbers = self.of_engineer[engineer]
        place = bisect_left(numbers, number + 1)
        return self[numbers[place]] if place < len(numbers) and numbers[place] < seen else None

    def add(self, record: object) -> None:
        """Take the next event, or refuse it and stay as before."""
        if self.whole:
            raise InputError("An event follows the end.")
        line: schema.EventLine = schema.checked(record, schema.EventLine)  # type: ignore[arg-type]
        if line.t < self._latest:
            raise InputError(f"Time runs backwards, from minute {self._latest} to {line.t}.")
        if isinstance(line, schema.EndLine):
            self._end(line)
        elif line.trip >= len(self.dispatch_of):
            raise InputError(f"There is no trip {line.trip}.")
        elif isinstance(line, schema.DispatchLine):
            self._dispatch(line)
        elif isinstance(line, schema.PositionLine):
            self._position(line)
        elif isinstance(line, schema.JobLine):
            self._job(line)
        elif isinstance(line, schema.LoggedLine):
            self._logged(line)
        elif isinstance(line, schema.ArrivalLine):
            self._keep(self._train_stops(line))
        else:
            self._keep(self._return(line))
        self._latest = line.t

    def _keep(self, event: Event) -> None:
        if event.engineer != NOBODY:
            self.of_engineer[event.engineer].append(len(self.times))
        self._events.extend(event)
        self.times.append(event.t)

    def _last_of(self, engineer: int) -> Event | None:
        """The last thing that the engineer did, unless it took them home."""
        if engineer >= len(self.of_engineer):
            raise InputError(f"There is no engineer {engineer}.")
        numbers = self.of_engineer[engineer]
        last = self[numbers[-1]] if numbers else None
        return last if last and last.rested_at == NO_TIME else None

    def _undecided(self, trip: int, t: int) -> None:
        trips = self.header.trips
        # A van may be sent for a train that is cancelled later.
        cancelled = trips.status[trip] == CANCELLED and trips.known_at[trip] <= t
        if self.dispatch_of[trip] != NO_EVENT or cancelled or trip in self.header.earlier_trips:
            raise InputError(f"Trip {trip} is cancelled, or has been dispatched already.")

    def _dispatch(self, line: schema.DispatchLine) -> None:
        trips = self.header.trips
        trip = line.trip
        self._undecided(trip, schema.FARTHEST)
        if line.delay > self.header.max_delay * HOUR:
            raise InputError(f"A delay of {line.delay} minutes is over 'max_delay'.")
        start = trips.actual_departure[trip] + line.delay
        origin = trips.origin[trip]
        destination = trips.destination[trip]
        train = start, start + trips.length(trip), origin, destination
        if line.engineer is None:
            event = Event(line.t, DISPATCHED, trip, NOBODY, *train)
        else:
            last = self._last_of(line.engineer)
            home = self.header.homes[line.engineer]
            if last is None:
                there = origin == home
            else:
                waiting = last.kind in (HOLD_BEGAN, POSITIONED)
                there = waiting and (last.destination, home) == (origin, destination)
            if not there or trips.length(trip) > self._longest_trip:
                raise InputError(f"Engineer {line.engineer} cannot have driven trip {trip}.")
            surely_home = destination == home and not self.header.disruption
            standing = _standing(line.state, surely_home)
            event = Event(line.t, DISPATCHED, trip, line.engineer, *train, *standing)
        event = event._replace(delay=line.delay, passed_over=_passed_over(line))
        miss = self._miss(line)
        self._standings.append(line.bars, line.options)
        if miss:
            self.misses[trip] = miss
        if event.engineer == NOBODY:
            self.uncovered.append(len(self))
        self.dispatches.append(len(self))
        self.dispatched.append(trip)
        self.dispatch_of[trip] = len(self)
        self.drivers[trip] = event.engineer
        self.delays[trip] = line.delay
        self._keep(event)

    def _miss(self, line: schema.DispatchLine) -> Miss | None:
        if line.miss is None:
            return None
        engineer, letter, short = line.miss
        if engineer >= len(self.of_engineer) or letter not in list(LETTERS):
            raise InputError("'miss' must be an engineer, the letter of a bar, and minutes.")
        return Miss(engineer, Bar(LETTERS.index(letter)), short)

    def _position(self, line: schema.PositionLine) -> None:
        trip = line.trip
        self._undecided(trip, line.t)
        engineer = line.options[0][0] if line.engineer is None else line.engineer
        home = self.header.trips.destination[trip]
        if self._last_of(engineer) or self.header.homes[engineer] != home:
            raise InputError(f"Engineer {engineer} cannot be sent for trip {trip}.")
        if line.engineer is None:
            self.not_sent[trip] = engineer
            return
        if line.van is None or not line.t <= line.van[0] <= line.van[1]:
            raise InputError("'van' must be when the van out leaves, and when it arrives.")
        van = *line.van, home, self.header.trips.origin[trip]
        event = Event(line.t, POSITIONED, trip, engineer, *van, *_standing(line.state, False))
        self.vans_out[trip] = len(self)
        self._keep(event._replace(passed_over=_passed_over(line)))

    def _job(self, line: schema.JobLine) -> None:
        last = self[len(self) - 1] if self else None
        handed_over = last and (last.kind, last.engineer) == (DISPATCHED, NOBODY)
        relieved = last and last.kind == RELIEVED
        if not (last and last.trip == line.trip and (relieved if line.recrew else handed_over)):
            raise InputError(f"Trip {line.trip} has not just been left to the extra board.")
        if line.engineer is None:
            event = Event(line.t, UNFILLED, line.trip, NOBODY, *last[4:8])
            self.unfilled.append(len(self))
        else:
            if line.engineer < self.header.pool or self._last_of(line.engineer) or not line.duty:
                raise InputError(f"Engineer {line.engineer} cannot have taken that job.")
            home = self.header.homes[line.engineer]
            lane = (home, home) if line.recrew else (last.origin, last.destination)
            kind = RECREWED if line.recrew else DISPATCHED
            standing = _standing(line.state, line.recrew)
            event = Event(line.t, kind, line.trip, line.engineer, *line.duty, *lane, *standing)
        (self.recrews if line.recrew else self.jobs)[line.trip] = len(self)
        self._keep(event._replace(delay=line.delay))

    def _logged(self, line: schema.LoggedLine) -> None:
        if self.logged < len(self) or self.header.starts_at is None:
            raise InputError("The log's events come first, and only with 'starts_at'.")
        self._last_of(line.engineer)
        if max(line.lane) >= len(self.header.cities):
            raise InputError(f"There is no city {max(line.lane)}.")
        kind = _LOGGED_KINDS[line.duty]
        standing = _standing(line.state, line.state.rested_at is not None)
        if kind in (DISPATCHED, ARRIVED):
            self.logged_drivers[line.trip] = line.engineer
        self.logged += 1
        self._keep(
            Event(line.t, kind, line.trip, line.engineer, *line.times, *line.lane, *standing)
        )

    def _train_stops(self, line: schema.ArrivalLine) -> Event:
        train = self._last_of(line.engineer)
        if not (train and self._is_running(train) and train.trip == line.trip):
            raise InputError(f"Engineer {line.engineer} is not driving trip {line.trip}.")
        if line.t < train.start:
            raise InputError(f"Trip {line.trip} stops before it leaves.")
        home = self.header.homes[line.engineer]
        if isinstance(line, schema.ReliefLine):
            away = train.origin if train.destination == home else train.destination
            return _van_home(line, RELIEVED, away, home)
        ride = train.start, line.t, train.origin, train.destination
        standing = _standing(line.state, train.destination == home)
        return Event(line.t, ARRIVED, line.trip, line.engineer, *ride, *standing)

    def _is_running(self, event: Event) -> bool:
        return event.kind == DISPATCHED and self.header.disruption is not None

    def _return(self, line: schema.HoldLine | schema.VanLine) -> Event:
        last = self._last_of(line.engineer)
        holds = isinstance(line, schema.HoldLine)
        arrived = last and last.trip == line.trip and not self._is_running(last)
        if not (last and arrived) or (holds and last.kind == HOLD_BEGAN):
            raise InputError(f"Engineer {line.engineer} has not just arrived on trip {line.trip}.")
        if isinstance(line, schema.VanLine):
            return _van_home(line, SENT_HOME, last.destination, self.header.homes[line.engineer])
        if line.until < line.t:
            raise InputError("The hold ends before it begins.")
        return last._replace(
            t=line.t,
            kind=HOLD_BEGAN,
            start=line.t,
            end=line.until,
            origin=last.destination,
            delay=0,
            passed_over=NOBODY,
        )

    def _end(self, line: schema.EndLine) -> None:
        earlier = sum(
            self.header.trips.status[trip] != CANCELLED for trip in self.header.earlier_trips
        )
        if left := self.header.trips.running - earlier - len(self.dispatches):
            raise InputError(f"The episode ends with {left:,} of its trips not dispatched.")
        kpis = {
            key: value
            for key, value in line.kpis.items()
            if type(value) in (int, float) and 0 <= value < 1e18
        }
        for key in schema.KPI_KEYS[self.header.version]:
            if key not in kpis:
                raise InputError(f"The KPI {key!r} must be a number, 0 or more.")
        self.ended_at = line.t
        self.kpis = kpis


def _passed_over(line: schema.DispatchLine | schema.PositionLine) -> int:
    first = line.options[0][0] if line.options else NOBODY
    return NOBODY if first == line.engineer else first


def _van_home(line: schema.VanLine | schema.ArrivalLine, kind: int, away: int, home: int) -> Event:
    home_at = line.state.home_at
    if home_at is None or home_at < line.t:
        raise InputError("'state.home_at' must be when the van gets home.")
    van = line.t, home_at, away, home
    return Event(line.t, kind, line.trip, line.engineer, *van, *_standing(line.state, True))


def _standing(state: schema.Standing | None, surely_home: bool) -> tuple[int, ...]:
    if state is None:
        raise InputError("'state' is missing.")
    used = state.hours, state.limbo, state.period_end, state.streak, state.streak_end
    if not surely_home:
        return used
    if state.rested_at is None:
        raise InputError("'state.rested_at' is missing.")
    rest = LATE_BREAK if state.late_break else LONG_REST if state.long_rest else USUAL_REST
    return *used, state.rested_at, rest
