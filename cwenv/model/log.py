"""A railroad's own duty log, with all that it may hold beside the Board's duties."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from cwenv.model.duties import Duty, Kind
from cwenv.support.clock import NO_ZONE, Clock

LogKind = Kind


class LogRow(NamedTuple):
    """It begins with the fields of a `Duty`."""

    engineer: str
    kind: LogKind
    trip: str
    origin: str
    destination: str
    start: int
    end: int | None  # the release. None for a train that has not arrived.
    rows: tuple[int, ...] = ()  # in the file: two for a duty that was split at midnight
    called_at: int | None = None
    relieved_at: int | None = None  # where duty ended before the release
    home: str | None = None


@dataclass(frozen=True)
class DutyLog:
    """`rows` are in the file's order, and their minutes are on `clock`."""

    rows: tuple[LogRow, ...]
    source: str = "the log"  # what messages call it
    unread: tuple[str, ...] = ()  # a phrase for each part of the file that may hold more duty
    clock: Clock = NO_ZONE

    @classmethod
    def of(cls, duties: Iterable[Duty | LogRow], clock: Clock = NO_ZONE) -> "DutyLog":
        return cls(tuple(LogRow(*duty) for duty in duties), clock=clock)
