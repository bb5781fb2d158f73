"""The signs for states and outcomes. Each has a shape of its own, so colour is never needed."""

from cwenv.replay.events import DISPATCHED, HOLD_BEGAN, NOBODY, Event
from cwtui.app.drawing.text import Line, Span, cells, crop
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.moment import State
from cwtui.app.playback.reasons import story

STATES = {
    State.ON_CALL: Span("●", "on-call"),
    State.CALLED: Span("»", "called"),
    State.DRIVING: Span("▶", "driving"),
    State.HELD: Span("◆", "held"),
    State.VAN: Span("▷", "van"),
    State.RESTING: Span("z", "resting"),
    State.LONG_REST: Span("Z", "resting"),
    State.OFF: Span("○", "muted"),
}
COVERED = Span("✓", "on-call")
DELAYED = Span("+", "delayed")
UNCOVERED = Span("✕", "uncovered")


def captioned(sign: Span, text: str, action: str = "") -> Line:
    return [Span(f"{sign.text} {text}", sign.ink, action)]


def of_event(episode: Episode, event: Event) -> Span:
    if event.kind != DISPATCHED:
        return STATES[State.HELD if event.kind == HOLD_BEGAN else State.VAN]
    if event.engineer == NOBODY:
        return UNCOVERED
    return DELAYED if episode.replay.delays[event.trip] else COVERED


def told(episode: Episode, event: Event) -> Line:
    """An event as a sentence, which opens its trip when clicked."""
    sign = of_event(episode, event)
    ink = sign.ink if sign is UNCOVERED else ""
    return [sign, Span(f" {story(episode, event)}", ink, f"trip({event.trip})")]


def engineer(episode: Episode, index: int, ink: str = "") -> Span:
    return Span(episode.names[index], ink, f"engineer({index})")


def lane(episode: Episode, trip: int, width: int, *, back: bool = False) -> Line:
    """Both ends of a trip, cut alike where room is short."""
    ends = episode.trips.origin[trip], episode.trips.destination[trip]
    origin, away = (episode.cities[city] for city in (ends[::-1] if back else ends))
    first = crop([Span(origin)], max(width - 3 - cells(away), (width - 3) // 2))
    return [*first, Span(" → "), Span(away)]


def trip(episode: Episode, index: int, ink: str = "") -> Span:
    return Span(episode.trip_id(index), ink, f"trip({index})")
