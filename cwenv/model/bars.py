"""The reasons why an engineer may not drive a trip."""

from enum import IntEnum


class Bar(IntEnum):
    """The rule that bars an engineer from a trip, or `NONE`."""

    NONE = 0
    ELSEWHERE = 1
    BUSY = 2
    NOT_HOMEWARD = 3
    TRIP_LENGTH = 4
    WINDOW = 5
    REST = 6
    LONG_REST = 7
    HOLD = 8
    HOURS = 9
    LIMBO = 10
    NOT_QUALIFIED = 11
    BREAK = 12
    ABSENT = 13
    IN_VAN = 14
    OUT_OF_TURN = 15
    EXTRA = 16


# Replays store these letters, so they never change.
LETTERS = ".-bdtwrlxhmqoavfe"

REASONS = {
    Bar.NONE: "may drive",
    Bar.ELSEWHERE: "is not in this city",
    Bar.BUSY: "is on another duty",
    Bar.NOT_HOMEWARD: "may only drive home",
    Bar.TRIP_LENGTH: "cannot drive so long a trip",
    Bar.WINDOW: "has no window open",
    Bar.REST: "has not rested",
    Bar.LONG_REST: "owes a long rest",
    Bar.HOLD: "cannot be held so long",
    Bar.HOURS: "is out of hours",
    Bar.LIMBO: "is out of limbo hours",
    Bar.NOT_QUALIFIED: "is not qualified on this link",
    Bar.BREAK: "must keep a break",
    Bar.ABSENT: "is absent",
    Bar.IN_VAN: "is still in the van out",
    Bar.OUT_OF_TURN: "is not first out",
    Bar.EXTRA: "is on the extra board",
}
