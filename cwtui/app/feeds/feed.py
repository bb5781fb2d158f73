"""What the app asks of a source of events."""

import marshal
import zlib
from collections.abc import Iterator
from typing import Any

from cwenv.replay.events import Replay


class Feed:
    """Events held in memory, which can be saved. Other feeds add theirs in `poll`."""

    following = False  # open at the newest event, and stay there

    def __init__(self) -> None:
        self.replay: Replay | None = None
        self.header: dict[str, Any] | None = None
        self.growing = False
        self.notice = ""
        self.warnings: list[str] = []  # the app takes each out as it shows it
        self._batches: list[bytes] = []  # as dicts, a year's events would fill the memory

    @property
    def activity(self) -> str:
        """What to tell the user of the source just now."""
        return self.notice

    def poll(self) -> None:
        """Take in what has come, without waiting. Raises InputError if the source is at fault."""

    def close(self) -> None:
        self.growing = False

    def begin(self, header: dict[str, Any]) -> None:
        self.header = header
        self.replay = Replay.of(header)
        self._batches = []

    def extend(self, events: list[dict[str, Any]]) -> None:
        assert self.replay is not None
        for event in events:
            self.replay.add(event)
        self._batches.append(zlib.compress(marshal.dumps(events), 1))

    def events(self) -> Iterator[dict[str, Any]]:
        for batch in self._batches:
            yield from marshal.loads(zlib.decompress(batch))

    def drop_last_batch(self) -> None:
        assert self.header is not None
        self._batches.pop()
        self.replay = Replay.of(self.header, self.events())
