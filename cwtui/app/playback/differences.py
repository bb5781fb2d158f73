"""Where two episodes of the same trips were decided differently."""

from bisect import bisect_right
from typing import NamedTuple

from cwenv.replay.events import ARRIVED, HOLD_BEGAN, NO_EVENT, NOBODY, SENT_HOME, Replay
from cwenv.support.errors import InputError
from cwtui.app.playback.episode import Episode


class Difference(NamedTuple):
    """One decision, as the number of its event in each episode."""

    ours: int
    theirs: int


def check_same_trips(ours: Replay, theirs: Replay) -> None:
    if ours.header.trips != theirs.header.trips or ours.header.horizon != theirs.header.horizon:
        raise InputError(
            "The two replays are not of the same trips. Record both with the same "
            "--district and --seed, or the same --trips, and with the same --disruption."
        )


def side_names(ours: Episode, theirs: Episode) -> tuple[str, str]:
    """A short name for each of two episodes, from what sets them apart."""
    differing = [pair for pair in zip(ours.about, theirs.about, strict=True) if len(set(pair)) > 1]
    if differing:
        our_name, their_name = (
            " · ".join(filter(None, parts)) or "own roster"
            for parts in zip(*differing, strict=True)
        )
        return our_name, their_name
    only_ours = [option for option in ours.options if option not in theirs.options]
    only_theirs = [option for option in theirs.options if option not in ours.options]
    if only_ours or only_theirs:
        return ", ".join(only_ours) or "without", ", ".join(only_theirs) or "without"
    policy = ours.about[2] or "replay"
    return f"{policy} 1", f"{policy} 2"


def differences(ours: Episode, theirs: Episode) -> list[Difference]:
    """In our order. Under two rosters the drivers always differ, so only the outcomes count."""
    left = ours.replay
    right = theirs.replay
    check_same_trips(left, right)
    one_roster = ours.header.roster == theirs.header.roster
    found = []
    for trip in left.dispatched:
        if right.dispatch_of[trip] == NO_EVENT:
            continue
        if _dispatch(left, trip, one_roster) != _dispatch(right, trip, one_roster):
            found.append(Difference(left.dispatch_of[trip], right.dispatch_of[trip]))
        one = _return(left, trip)
        other = _return(right, trip)
        if one is not None and other is not None and left[one].kind != right[other].kind:
            found.append(Difference(one, other))
    return sorted(found)


def _dispatch(replay: Replay, trip: int, by_name: bool) -> tuple[int, int, bool]:
    driver = replay.drivers[trip]
    return driver if by_name else driver != NOBODY, replay.delays[trip], trip in replay.vans_out


def _return(replay: Replay, trip: int) -> int | None:
    """The event of the hold or van that was chosen when the trip arrived, if it had that choice."""
    if (driver := replay.drivers[trip]) == NOBODY:
        return None
    numbers = replay.of_engineer[driver]
    place = bisect_right(numbers, replay.dispatch_of[trip])
    for number in numbers[place : place + 2]:
        if (kind := replay[number].kind) != ARRIVED:
            return number if kind in (HOLD_BEGAN, SENT_HOME) else None
    return None
