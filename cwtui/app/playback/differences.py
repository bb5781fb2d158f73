"""Where two episodes of the same trips were decided differently."""

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from cwenv.replay.events import DISPATCHED, NOBODY, Replay
from cwenv.support.errors import InputError
from cwtui.app.playback.episode import Episode


class Difference(NamedTuple):
    """One decision, as the number of its event in each episode."""

    ours: int
    theirs: int


def _returns(replay: Replay, trip: int) -> Iterator[int]:
    """The hold or van that was chosen when the trip arrived, if it had that choice."""
    if (driver := replay.drivers[trip]) != NOBODY:
        numbers = replay.of_engineer[driver]
        place = bisect_right(numbers, replay.dispatch_of[trip])
        if place < len(numbers) and replay[numbers[place]].kind != DISPATCHED:
            yield numbers[place]


def check_same_trips(ours: Replay, theirs: Replay) -> None:
    if ours.header.trips != theirs.header.trips or ours.header.horizon != theirs.header.horizon:
        raise InputError(
            "The two replays are not of the same trips. "
            "Record both with the same --district and --seed, or the same --trips."
        )


def differences(ours: Episode, theirs: Episode) -> list[Difference]:
    """In our order. Under two rosters the drivers always differ, so only the outcomes count."""
    check_same_trips(ours.replay, theirs.replay)
    one_roster = ours.header.roster == theirs.header.roster
    left, right = ours.replay, theirs.replay
    found = []
    for trip, (a, b) in enumerate(
        zip(
            left.drivers[: len(left.dispatches)],
            right.drivers[: len(right.dispatches)],
            strict=False,
        )
    ):
        same_crew = a == b if one_roster else (a == NOBODY) == (b == NOBODY)
        if not same_crew or left.delays[trip] != right.delays[trip]:
            found.append(Difference(left.dispatches[trip], right.dispatches[trip]))
        for one, other in zip(_returns(left, trip), _returns(right, trip), strict=False):
            if left[one].kind != right[other].kind:
                found.append(Difference(one, other))
    return sorted(found)
