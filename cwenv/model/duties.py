"""What engineers did. Duties are the record of an episode: KPIs and the audit start from them."""

from typing import Literal, NamedTuple

from cwenv.support.records import Flag, Int8, Int16, Int32, Minutes

Kind = Literal["train", "van", "relief", "recrew", "waiting", "service"]


class Duty(NamedTuple):
    """One train, van, relief or recrew. `trip` is empty for a van.

    A van out is a `van` from home. A `relief` is the van home from where a train was relieved: it
    has that train's `trip`, and the away end of its link as `origin`. A `recrew` is the extra
    engineer's work on that train, from home and back. Only a user's log has the other kinds.
    """

    engineer: str
    kind: Kind
    trip: str
    origin: str
    destination: str
    start: int
    end: int


# The kinds of DutyRow, and the `Duty.kind` of each.
TRAIN, VAN_HOME, VAN_OUT, RELIEF, RECREW, OTHER_DUTY = range(6)
KIND_WORDS: tuple[Kind, ...] = ("train", "van", "van", "relief", "recrew", "service")


class DutyRow:
    """A duty as the Board records it."""

    start: Minutes
    end: Minutes  # under disruption, a train's is as planned until it really ends
    trip: Int32  # the index of the trip that it drives, follows or was sent for, or -1
    held: Minutes  # at the away base just before it
    delay: Int16  # minutes that the train waited for this engineer
    engineer: Int16  # their index in the roster
    origin: Int16  # city
    destination: Int16  # city
    kind: Int8  # from TRAIN to OTHER_DUTY
    from_home: Flag  # whether it begins a tour
