"""How each engineer stood toward a trip: the recorded bar, and the fact behind it."""

from typing import NamedTuple

from cwenv.model.bars import REASONS, Bar
from cwenv.replay.causes import absence_at_call
from cwenv.replay.events import NOBODY, POSITIONED, Event
from cwenv.support.clock import DAY, HOUR, duration, minutes
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.moment import NOT_WORKING, Moment, State, Status
from cwtui.app.playback.stories import comes_next, ready_at, vehicle

BAR_NAMES = {
    Bar.NONE: "may drive",
    Bar.ELSEWHERE: "elsewhere",
    Bar.BUSY: "on duty",
    Bar.NOT_HOMEWARD: "home only",
    Bar.TRIP_LENGTH: "too long",
    Bar.WINDOW: "no window",
    Bar.REST: "rest",
    Bar.LONG_REST: "long rest",
    Bar.HOLD: "hold ends",
    Bar.HOURS: "hours",
    Bar.LIMBO: "limbo",
    Bar.NOT_QUALIFIED: "the link",
    Bar.BREAK: "rest days",
    Bar.ABSENT: "absence",
    Bar.IN_VAN: "deadhead",
    Bar.OUT_OF_TURN: "the turn",
    Bar.EXTRA: "extra",
}
_DAYS_TO_LOOK_FOR_A_BREAK = 3  # no tour is longer


class Eligibility(NamedTuple):
    engineer: int
    bar: Bar
    detail: str


def eligibility(episode: Episode, trip: int) -> list[Eligibility]:
    """Every engineer of the trip's city: who could drive in FIFO's order, then who could not."""
    replay = episode.replay
    number = replay.dispatch_of[trip]
    before = Moment(episode, replay.times[number], number)
    options, bars = replay.standings(trip)
    able = [
        Eligibility(engineer, Bar.NONE, _option(before, before.status(engineer), delay))
        for engineer, delay in options
    ]
    barred = [
        Eligibility(engineer, bar, _detail(before, trip, before.status(engineer), bar))
        for engineer, bar in enumerate(bars)
        if bar not in (Bar.NONE, Bar.ELSEWHERE, Bar.EXTRA)
    ]
    miss = replay.misses.get(trip)
    nearest = miss.engineer if miss else NOBODY
    barred.sort(key=lambda one: (one.engineer != nearest, one.bar is Bar.NOT_QUALIFIED, -one.bar))
    return able + barred


def _van_out(status: Status) -> Event | None:
    return status.event if status.event and status.event.kind == POSITIONED else None


def _option(before: Moment, status: Status, delay: int) -> str:
    if delay:
        return f"if delayed {duration(delay)}"
    if van := _van_out(status):
        return f"deadhead arrives {before.soon(van.end)}"
    if status.state in (State.HELD, State.ON_CALL):
        return f"{status.state.value} since {before.soon(status.since)}"
    return "on time"


def _detail(before: Moment, trip: int, status: Status, bar: Bar) -> str:
    episode = before.episode
    rules = episode.rules
    event = status.event
    held = status.state is State.HELD
    used = before.meters(status.engineer)
    match bar:
        case Bar.REST | Bar.LONG_REST if held:
            return f"held, ready at {before.soon(ready_at(episode, status.since))}"
        case Bar.REST | Bar.LONG_REST if event and event.rested_at > before.t:
            return f"rest ends {before.soon(event.rested_at)}"
        case Bar.WINDOW:
            return _no_window(before, trip, status)
        case Bar.HOURS:
            return f"{used.hours / HOUR:.1f} of {rules.total_hours:g} h used"
        case Bar.LIMBO:
            return f"{used.limbo / HOUR:.1f} of {rules.limbo_hours:g} h used"
        case Bar.NOT_HOMEWARD:
            home = episode.cities[episode.header.homes[status.engineer]]
            return f"{'held' if held else 'sent out'}, lives in {home}"
        case Bar.HOLD if status.until is not None:
            return f"deadhead leaves {before.soon(status.until)}"
        case Bar.BUSY if event:
            return _busy(episode, status, event)
        case Bar.NOT_QUALIFIED:
            return f"not qualified for {episode.cities[episode.trips.destination[trip]]}"
        case Bar.BREAK:
            return _break(before, status)
        case Bar.ABSENT:
            return absence_at_call(episode.replay, trip, status.engineer)
        case Bar.IN_VAN if van := _van_out(status):
            return f"deadhead arrives {before.soon(van.end)}"
        case Bar.TRIP_LENGTH if van := _van_out(status):
            return f"on duty from {before.soon(van.start)}"
    return REASONS[bar]


def _busy(episode: Episode, status: Status, event: Event) -> str:
    if status.state is State.HELD:
        return f"held in {episode.cities[status.city]}"
    if status.state is State.VAN_OUT:
        return f"deadheading to {episode.cities[status.city]}"
    doing = "called for" if status.state is State.CALLED else status.state.value
    return f"{doing} {vehicle(episode, event)}"


def _break(before: Moment, status: Status) -> str:
    header = before.episode.header
    engineer = status.engineer
    if status.state in NOT_WORKING:
        return comes_next(before, status)
    for posted in header.days(engineer, before.t, before.t + _DAYS_TO_LOOK_FOR_A_BREAK * DAY):
        day = posted.begins
        absence = header.absence(engineer, day, before.t)
        if absence and absence.kind == "leave":
            return f"leave begins {before.soon(day)}"
        if header.is_day_off(engineer, day):
            return f"rest days begin {before.soon(day)}"
    return REASONS[Bar.BREAK]


def _no_window(before: Moment, trip: int, status: Status) -> str:
    episode = before.episode
    miss = episode.replay.misses.get(trip)
    missed_by = miss.minutes if miss and miss.engineer == status.engineer else None
    if status.state in NOT_WORKING and missed_by is None:
        return f"{status.state.value}, {comes_next(before, status)}"
    held = status.state is State.HELD
    notice = minutes(episode.rules.away_notice_hours) if held else episode.notice
    first_call = episode.trips.actual_departure[trip] - notice
    calls = range(first_call, first_call + episode.header.max_delay * HOUR + 1, HOUR)
    edge = _window_edge(before, status.engineer, calls, missed_by)
    # A replay keeps one bar, but this second one is why a nearer window was no nearer miss.
    if status.event and status.event.rested_at > calls[-1]:
        return f"{edge}, unrested"
    return edge


def _window_edge(before: Moment, engineer: int, calls: range, missed_by: int | None) -> str:
    """The edge that a nearest miss is measured to, or else the nearest to any of the calls."""
    episode = before.episode
    windows = list(episode.header.windows(engineer, calls[0] - DAY, calls[-1] + DAY, before.t))
    if not windows and (later := episode.next_window(engineer, calls[0], before.t)):
        windows = [later]
    edges: list[tuple[int, str]] = []  # each with its distance from a call
    for opens, closes in windows:
        closing = before.soon(closes)
        shut = f"closed {closing}" if closes <= calls[0] else f"closes {closing}, too soon"
        edges += [(opens - t, f"opens {before.soon(opens)}") for t in calls if t < opens]
        edges += [(t - (closes - 1), shut) for t in calls if t >= closes]
    # Another rule may bar the delay that comes nearest, so the miss need not be the least gap.
    edges = [edge for edge in edges if edge[0] == missed_by] or edges
    if edges:
        return min(edges)[1]
    return REASONS[Bar.WINDOW] if windows else "no more windows"
