"""The signs for states and outcomes. Each has a shape of its own, so colour is never needed."""

from collections.abc import Iterable

from cwenv.model.trips import CANCELLED, EXTRA
from cwenv.replay import events
from cwenv.replay.causes import NOTABLE_MINUTES
from cwenv.replay.events import NOBODY, Event
from cwtui.app.drawing.text import Line, Span, cells, width_of
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.moment import Moment, State
from cwtui.app.playback.stories import news_story, story
from cwtui.app.playback.trains import News, Shown

STATES = {
    State.ON_CALL: Span("●", "on-call"),
    State.CALLED: Span("»", "called"),
    State.VAN_OUT: Span("↗", "van"),
    State.DRIVING: Span("▶", "driving"),
    State.HELD: Span("◆", "held"),
    State.VAN_HOME: Span("▷", "van"),
    State.RELIEVED: Span("!", "uncovered"),
    State.RECREWING: Span("▸", "driving"),
    State.RESTING: Span("z", "resting"),
    State.LONG_REST: Span("Z", "resting"),
    State.BREAK: Span("~", "called"),
    State.LEAVE: Span("L", "absent"),
    State.SICK: Span("S", "absent"),
    State.OFF: Span("○", "muted"),
}
COVERED = Span("✓", "on-call")
DELAYED = Span("+", "delayed")
UNCOVERED = Span("✕", "uncovered")
UNFILLED = Span("■", "uncovered bold")
RELIEVED = STATES[State.RELIEVED]
LATE = Span(">", "held")
EARLY = Span("<", "held")
EXTRA_TRAIN = Span("*", "called")
CANCELLED_TRAIN = Span("ø", "absent")
NEAREST = Span("≈", "uncovered")
AS_PLANNED = Span(" ")
CHANGED_DAY = Span("±", "accent bold")

OUTCOMES = {
    COVERED: "covered",
    DELAYED: "delayed for its engineer",
    UNCOVERED: "uncovered",
    UNFILLED: "unfilled: no crew at all",
}
CHANGES = {LATE: "late", EARLY: "early", EXTRA_TRAIN: "extra", CANCELLED_TRAIN: "cancelled"}

_OF_KIND = {
    events.POSITIONED: STATES[State.VAN_OUT],
    events.ARRIVED: STATES[State.DRIVING],
    events.RELIEVED: RELIEVED,
    events.RECREWED: STATES[State.RECREWING],
    events.UNFILLED: UNFILLED,
    events.HOLD_BEGAN: STATES[State.HELD],
    events.SENT_HOME: STATES[State.VAN_HOME],
}


def captioned(sign: Span, text: str, action: str = "") -> Line:
    return [Span(f"{sign.text} {text}", sign.ink, action)]


def legend(meanings: Iterable[tuple[Span, str]], width: int) -> list[Line]:
    """Signs and what they mean, in as many lines as they need."""
    lines: list[Line] = []
    for sign, meaning in meanings:
        entry = captioned(sign, meaning)
        if lines and width_of(lines[-1] + entry) + 2 <= width:
            lines[-1] += [Span("  "), *entry]
        else:
            lines.append(entry)
    return lines


def of_event(episode: Episode, event: Event) -> Span:
    if event.kind in _OF_KIND:
        return _OF_KIND[event.kind]
    if event.engineer == NOBODY:
        job = episode.job(event.trip)
        return UNFILLED if job and job.engineer == NOBODY else UNCOVERED
    return DELAYED if event.delay else COVERED


def of_change(shown: Shown) -> Span:
    if shown.status == CANCELLED:
        return CANCELLED_TRAIN
    if shown.status == EXTRA:
        return EXTRA_TRAIN
    if abs(shown.late) < NOTABLE_MINUTES:
        return AS_PLANNED
    return LATE if shown.late > 0 else EARLY


def told(episode: Episode, number: int) -> Line:
    """An event as a sentence, which opens its trip when clicked."""
    event = episode.replay[number]
    sign = of_event(episode, event)
    ink = sign.ink if sign in (UNCOVERED, UNFILLED, RELIEVED) else ""
    if event.kind == events.UNFILLED:
        ink += " solid"
    return [sign, Span(f" {story(episode, number)}", ink, f"trip({event.trip})")]


def news_told(episode: Episode, news: News) -> Line:
    if isinstance(news.about, int):
        sign = of_change(episode.trains.shown(news.about, news.t))
    else:
        sign = STATES[State.SICK]
    return [sign, Span(f" {news_story(episode, news)}", "muted")]


def engineer(episode: Episode, index: int, width: int, ink: str = "") -> Span:
    return Span(episode.names.within(width)[index], ink, f"engineer({index})")


def of_day(now: Moment, engineer: int) -> Span:
    """Whether their day differs from their pattern."""
    header = now.episode.header
    changed = header.roster.changes and header.day(engineer, now.t).changed
    return CHANGED_DAY if changed else AS_PLANNED


def lane_width(episode: Episode, most: int) -> int:
    return min(2 * episode.cities.widest + len(" → "), most)


def lane(episode: Episode, ends: tuple[int, int], width: int) -> Span:
    """Two cities, shortened alike where room is short."""
    text = " → ".join(episode.cities[city] for city in ends)
    if cells(text) > width:
        short = episode.cities.within((width - len(" → ")) // 2)
        text = " → ".join(short[city] for city in ends)
    return Span(text)
