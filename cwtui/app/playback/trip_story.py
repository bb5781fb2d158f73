"""One settled trip in sentences: how it was to run, what was decided, and what came of it."""

from cwenv.model.trips import CANCELLED, EXTRA
from cwenv.replay.causes import against_plan
from cwenv.replay.events import ARRIVED, NO_EVENT, NOBODY, RELIEVED
from cwenv.support.clock import HOUR, duration
from cwtui.app.playback.episode import Episode
from cwtui.app.playback.stories import outcome


def plan(episode: Episode, trip: int) -> str:
    trips = episode.trips
    shown = episode.trains.shown(trip, None)
    leaves = episode.when(shown.departure)
    length = duration(trips.length(trip))
    if shown.status == CANCELLED:
        return f"It was to leave {leaves} and take {length}."
    call = episode.replay.times[episode.replay.dispatch_of[trip]]
    known = episode.soon(trips.known_at[trip], call)
    sentences = [f"Leaves {leaves} and takes {length}."]
    if shown.status == EXTRA:
        sentences.append(f"It is an extra, known since {known}.")
    elif strayed := against_plan(shown.late):
        sentences.append(f"That is {strayed}, known since {known}.")
    calling = f"Call at {episode.hour(call)}"
    if slack := episode.header.max_delay * HOUR:
        calling += f", or by {episode.soon(call + slack, call)} with a delay"
    return " ".join([*sentences, f"{calling}."])


def decision(episode: Episode, trip: int) -> tuple[str, str]:
    """A headline, and the reason."""
    replay = episode.replay
    if episode.trips.status[trip] == CANCELLED:
        known = episode.when(episode.trips.known_at[trip])
        return "Cancelled", f"It left the line-up on {known}, and needed nobody."
    event = replay[replay.dispatch_of[trip]]
    if event.engineer == NOBODY:
        cause = episode.cause(trip)
        reason = f"{cause.name}: {cause.why}."
        if cause.why.startswith("nobody"):  # it says all that its name does
            reason = f"N{cause.why[1:]}."
        if (job := episode.job(trip)) is None:
            return "Uncovered: the extra board drives it", reason
        if job.engineer == NOBODY:
            return "Unfilled: it stands with no crew", f"{reason} No extra engineer could take it."
        return f"Uncovered: taken by {outcome(episode, event)}", reason
    able = [engineer for engineer, _ in replay.standings(trip).options]
    if episode.header.in_turn:
        reason = "First out, and the pool is called in turn."
    elif able == [event.engineer]:
        reason = "Nobody else could drive it."
    elif event.engineer in able[1:]:
        reason = f"Chosen over {episode.names[able[0]]}, who was first in calling order."
    else:
        reason = f"First in calling order, of {len(able)} who could drive it."
    return f"Taken by {outcome(episode, event)}", reason


def aftermath(episode: Episode, trip: int) -> str:
    """Any van that was sent out for the trip, and how its run really ended."""
    replay = episode.replay
    settled = episode.trips.known_at[trip]
    if replay.dispatch_of[trip] != NO_EVENT:
        settled = replay.times[replay.dispatch_of[trip]]
    sentences = []
    if trip in replay.vans_out:
        van = replay[replay.vans_out[trip]]
        start = episode.soon(van.start, settled)
        sentences.append(f"{episode.names[van.engineer]} deadheaded out for it, at {start}.")
    called = replay.jobs.get(trip, replay.dispatch_of[trip])
    driver = NOBODY if called == NO_EVENT else replay[called].engineer
    stop = None if driver == NOBODY else replay.after(driver, called)
    if stop and trip in replay.recrews:
        extra = replay[replay.recrews[trip]]
        stopped = f"{episode.names[driver]} outlawed at {episode.soon(stop.t, settled)}"
        recrew = "nobody could recrew it: the job is unfilled"
        if extra.engineer != NOBODY:
            recrew = f"{episode.names[extra.engineer]} recrewed it at {episode.hour(extra.start)}"
        sentences.append(f"It overran. {stopped}, and {recrew}.")
    elif stop and stop.kind == RELIEVED:
        sentences.append(
            f"It overran, and needed a recrew: {episode.names[driver]} outlawed at "
            f"{episode.soon(stop.t, settled)}."
        )
    elif stop and stop.kind == ARRIVED:
        took = stop.end - stop.start
        if against_plan(took - episode.trips.length(trip)):
            sentences.append(f"In the end it took {duration(took)}.")
    return " ".join(sentences)
