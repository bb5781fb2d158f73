"""Decisions, news and states, put into words.

A train is "late" against its plan, and "delayed" while it waits for its engineer.
"""

from cwenv.model.trips import CANCELLED, EXTRA
from cwenv.replay import events
from cwenv.replay.causes import against_plan, overrun_of
from cwenv.replay.events import NO_TRIP, NOBODY, Event
from cwenv.support.clock import duration, minutes
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.moment import NOT_WORKING, Moment, State, Status
from cwtui.app.playback.trains import News, Shown

_WAYS_BACK = {events.HOLD_BEGAN: "held", events.SENT_HOME: "deadheads"}


def outcome(episode: Episode, event: Event) -> str:
    """A dispatch, a hold or a van home, in a few words."""
    if event.kind in _WAYS_BACK:
        return f"{episode.names[event.engineer]} {_WAYS_BACK[event.kind]}"
    if event.engineer == NOBODY and (job := episode.job(event.trip)):
        if job.engineer == NOBODY:
            return "unfilled"
        event = job
    parts = ["uncovered" if event.engineer == NOBODY else episode.names[event.engineer]]
    if event.engineer >= episode.header.pool:
        parts.append("extra board")
    if event.delay:
        parts.append(f"delayed {duration(event.delay)}")
    if event.trip in episode.replay.vans_out:
        parts.append("deadhead out")
    return ", ".join(parts)


def change(shown: Shown) -> str:
    """How a trip differs from the plan, if that is worth a word."""
    return {CANCELLED: "cancelled", EXTRA: "extra"}.get(shown.status) or against_plan(shown.late)


def _train(episode: Episode, trip: int) -> str:
    return episode.train(trip) if trip == NO_TRIP else f"{episode.train(trip)} {episode.lane(trip)}"


def story(episode: Episode, number: int) -> str:
    """An event as a sentence."""
    event = episode.replay[number]
    if number < episode.replay.logged:
        return f"{episode.names[event.engineer]} is taken up from the log"
    if event.kind == events.UNFILLED:
        return f"{_train(episode, event.trip)} is unfilled: it stands with no crew"
    if event.engineer == NOBODY:
        fate = "unfilled" if outcome(episode, event) == "unfilled" else "uncovered"
        return f"{_train(episode, event.trip)} {fate}: {episode.cause(event.trip).why}"
    return f"{episode.names[event.engineer]} {_what_happened(episode, event, number)}"


def _what_happened(episode: Episode, event: Event, number: int) -> str:
    start = episode.soon(event.start, event.t)
    end = episode.soon(event.end, event.t)
    city = episode.cities[event.destination]
    train = episode.train(event.trip)
    remarks = f", delayed {duration(event.delay)}" if event.delay else ""
    if event.passed_over != NOBODY and episode.header.pay:
        remarks += f", ahead of {episode.names[event.passed_over]}"
    match event.kind:
        case events.DISPATCHED:
            return f"is called for {_train(episode, event.trip)} at {start}{remarks}"
        case events.RECREWED:
            return f"is called to recrew {train} at {start}{remarks}"
        case events.POSITIONED:
            return f"is called to deadhead to {city} at {start}, to drive {train} home"
        case events.ARRIVED:
            strayed = against_plan(overrun_of(episode.replay, event))
            return f"brings {train} into {city}" + (f", {strayed} on the run" if strayed else "")
        case events.RELIEVED:
            return f"outlaws on {train}, and deadheads home by {end}"
        case events.HOLD_BEGAN:
            return f"is held in {city}, until {end} at most"
    before = next(episode.replay.before(event.engineer, number))
    words = f"deadheads home from {episode.cities[event.origin]}"
    if before.kind == events.HOLD_BEGAN:
        return f"{words}, after {duration(event.t - before.start)} held"
    return words


def news_story(episode: Episode, news: News) -> str:
    if not isinstance(news.about, int):
        name = episode.names[news.about.engineer]
        return f"{name} is sick for the window of {episode.soon(news.about.start, news.t)}"
    shown = episode.trains.shown(news.about, news.t)
    train = _train(episode, shown.trip)
    leaves = episode.soon(shown.departure, news.t)
    if shown.status == CANCELLED:
        return f"{train} at {leaves} is cancelled"
    if shown.status == EXTRA:
        return f"{train} is an extra, at {leaves}"
    return f"{train} will leave {against_plan(shown.late)}, at {leaves}"


def ready_at(episode: Episode, held_since: int) -> int:
    """The first departure that a held engineer may take."""
    return held_since + minutes(episode.rules.min_hold_hours)


def vehicle(episode: Episode, event: Event) -> str:
    """The train's id, or what else the duty is."""
    if event.kind == events.RELIEVED:
        return "outlawed"
    if event.kind == events.RECREWED:
        return "other duty" if event.trip == NO_TRIP else "recrew"
    by_van = event.kind in (events.POSITIONED, events.SENT_HOME)
    return "deadhead" if by_van else episode.trip_id(event.trip)


def comes_next(now: Moment, status: Status) -> str:
    if status.until is None:
        return "no more windows"
    episode = now.episode
    until = now.soon(status.until)
    city = episode.cities[status.city]
    match status.state:
        case State.CALLED if status.event:
            return f"{vehicle(episode, status.event)} leaves {until}"
        case State.HELD:
            ready = ready_at(episode, status.since)
            return f"ready {now.soon(ready)} in {city}" if now.t < ready else f"van at {until}"
        case State.DRIVING | State.VAN_OUT:
            return f"overdue in {city}" if status.until < now.t else f"in {city} at {until}"
        case State.VAN_HOME | State.RELIEVED | State.RECREWING:
            return f"home at {until}"
        case State.ON_CALL:
            return f"closes {until}"
        case State.OFF:
            return f"opens {until}"
    return f"back {until}" if status.state in NOT_WORKING else f"rested {until}"
