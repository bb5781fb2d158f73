"""Decisions and states, put into words."""

from typing import NamedTuple

from cwenv.model.bars import REASONS, Bar
from cwenv.replay.events import DISPATCHED, HOLD_BEGAN, NOBODY, Event, Miss
from cwenv.support.clock import DAY, HOUR, duration, minutes
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.moment import Moment, State, Status

_MISSES = {
    Bar.WINDOW: "'s window missed it by {}",
    Bar.REST: " rested {} too late",
    Bar.LONG_REST: " ended a long rest {} too late",
    Bar.HOLD: " would be held {} too long",
    Bar.HOURS: " was {} short of hours",
    Bar.LIMBO: " was {} short of limbo hours",
}

RULES = {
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
}


class Verdict(NamedTuple):
    """How one engineer stood to one trip."""

    engineer: int
    bar: Bar
    detail: str


def near_miss(episode: Episode, miss: Miss) -> str:
    wording = _MISSES.get(miss.bar, f" {REASONS[miss.bar]}")
    return f"{episode.names[miss.engineer]}{wording.format(duration(miss.minutes))}"


def too_long(episode: Episode, trip: int) -> bool:
    length = episode.trips.arrival[trip] - episode.trips.departure[trip]
    return length > minutes(episode.rules.max_trip_hours)


def why_uncovered(episode: Episode, trip: int) -> str:
    if too_long(episode, trip):
        return f"the trip is over {episode.rules.max_trip_hours:g} h"
    if miss := episode.replay.misses.get(trip):
        return near_miss(episode, miss)
    if options := episode.replay.standings(trip).options:
        return f"the dispatcher passed over {episode.names[options[0][0]]}"
    return f"nobody was free in {episode.cities[episode.trips.origin[trip]]}"


def outcome(episode: Episode, event: Event) -> str:
    """What was decided, in a few words."""
    if event.engineer == NOBODY:
        return "uncovered"
    name = episode.names[event.engineer]
    if event.kind != DISPATCHED:
        return f"{name} {'held' if event.kind == HOLD_BEGAN else 'by van'}"
    delay = episode.replay.delays[event.trip]
    return f"{name}, {duration(delay)} late" if delay else name


def story(episode: Episode, event: Event) -> str:
    """An event as a sentence."""
    train = f"{episode.trip_id(event.trip)} {episode.lane(event.trip)}"
    if event.engineer == NOBODY:
        return f"{train} uncovered: {why_uncovered(episode, event.trip)}"
    name = episode.names[event.engineer]
    away = episode.cities[episode.trips.destination[event.trip]]
    if event.kind == DISPATCHED:
        delay = episode.replay.delays[event.trip]
        late = f", {duration(delay)} late" if delay else ""
        return f"{name} is called for {train} at {episode.hour(event.start)}{late}"
    if event.kind == HOLD_BEGAN:
        return f"{name} is held in {away}, until {episode.hour(event.end)} at most"
    arrived = episode.trips.arrival[event.trip] + episode.replay.delays[event.trip]
    waited = f", after {duration(event.t - arrived)} held" if event.t > arrived else ""
    return f"{name} takes the van home from {away}{waited}"


def ready_at(episode: Episode, held: Status) -> int:
    """The first departure that a held engineer may take."""
    return held.since + minutes(episode.rules.min_hold_hours)


def back_on_call(episode: Episode, resting: Status) -> int | None:
    rested_at = resting.until or 0
    window = episode.next_window(resting.engineer, rested_at)
    return max(window[0], rested_at) if window else None


def comes_next(now: Moment, status: Status) -> str:
    episode, state = now.episode, status.state
    if status.until is None:
        return "no more windows"
    until, city = episode.soon(status.until, now.t), episode.cities[status.city]
    if state is State.CALLED and status.event:
        return f"{episode.trip_id(status.event.trip)} leaves {until}"
    if state is State.HELD:
        ready = ready_at(episode, status)
        return f"ready {episode.hour(ready)} in {city}" if now.t < ready else f"van at {until}"
    return {
        State.ON_CALL: f"closes {until}",
        State.DRIVING: f"in {city} at {until}",
        State.VAN: f"home at {until}",
        State.OFF: f"opens {until}",
    }.get(state, f"rested {until}")


def verdicts(episode: Episode, trip: int) -> list[Verdict]:
    """Every engineer of the trip's city: who could drive in FIFO's order, then who could not."""
    replay = episode.replay
    number = replay.dispatch_of[trip]
    before = Moment(episode, replay.times[number], number)
    options, bars = replay.standings(trip)
    able = []
    for engineer, delay in options:
        status = before.status(engineer)
        detail = f"if delayed {duration(delay)}" if delay else "on time"
        if not delay and status.state in (State.HELD, State.ON_CALL):
            detail = f"{status.state.value} since {episode.soon(status.since, before.t)}"
        able.append(Verdict(engineer, Bar.NONE, detail))
    barred = [
        Verdict(engineer, bar, _detail(before, trip, before.status(engineer), bar))
        for engineer, bar in enumerate(bars)
        if bar not in (Bar.NONE, Bar.ELSEWHERE)
    ]
    miss = replay.misses.get(trip)
    nearest = miss.engineer if miss else NOBODY
    return able + sorted(barred, key=lambda verdict: (verdict.engineer != nearest, -verdict.bar))


def _detail(before: Moment, trip: int, status: Status, bar: Bar) -> str:
    """The fact behind a bar."""
    episode, rules, event = before.episode, before.episode.rules, status.event
    held, used = status.state is State.HELD, before.meters(status.engineer)
    if bar in (Bar.REST, Bar.LONG_REST) and held:
        return f"held, ready at {episode.soon(ready_at(episode, status), before.t)}"
    if bar in (Bar.REST, Bar.LONG_REST) and event and event.rested_at > before.t:
        return f"rest ends {episode.soon(event.rested_at, before.t)}"
    if bar is Bar.WINDOW:
        notice = minutes(rules.away_notice_hours) if held else episode.notice
        call = episode.trips.departure[trip] - notice
        # A replay keeps one bar, but this second one is why a nearer window was no nearer miss.
        tired = event and event.rested_at > call + episode.header.max_delay * HOUR
        return _window_detail(before, trip, status.engineer, call) + ", unrested" * bool(tired)
    if bar is Bar.HOURS:
        return f"{used.hours / 60:.1f} of {rules.total_hours:g} h used"
    if bar is Bar.LIMBO:
        return f"{used.limbo / 60:.1f} of {rules.limbo_hours:g} h used"
    if bar is Bar.NOT_HOMEWARD:
        return f"held, lives in {episode.cities[episode.header.homes[status.engineer]]}"
    if bar is Bar.HOLD and status.until is not None:
        return f"van leaves {episode.soon(status.until, before.t)}"
    if bar is Bar.BUSY and event:
        what = f"in {episode.cities[status.city]}" if held else episode.trip_id(event.trip)
        return f"{status.state.value} {'for ' * (status.state is State.CALLED)}{what}"
    return REASONS[bar]


def _window_detail(before: Moment, trip: int, engineer: int, call: int) -> str:
    """The edge that a nearest miss is measured to, or else the nearest at any delay allowed."""
    episode = before.episode
    calls = range(call, call + episode.header.max_delay * HOUR + 1, HOUR)
    windows = list(episode.windows(engineer, call - DAY, calls[-1] + DAY))
    if not windows and (later := episode.next_window(engineer, call)):
        windows = [later]
    edges: list[tuple[int, str]] = []  # each with its distance from a call
    for opens, closes in windows:
        opening, closing = (episode.soon(t, before.t) for t in (opens, closes))
        shut = f"closed {closing}" if closes <= call else f"closes {closing}, too soon"
        edges += [(opens - t, f"opens {opening}") for t in calls if t < opens]
        edges += [(t - (closes - 1), shut) for t in calls if t >= closes]
    # Another rule may bar the delay that comes nearest, so the miss need not be the least gap.
    if (miss := episode.replay.misses.get(trip)) and miss.engineer == engineer:
        edges = [edge for edge in edges if edge[0] == miss.minutes] or edges
    if edges:
        return min(edges)[1]
    return REASONS[Bar.WINDOW] if windows else "no more windows"
