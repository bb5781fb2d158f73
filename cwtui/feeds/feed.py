"""What the app asks of a source of events."""

from typing import Any

from cwenv.files.replay_events import Replay


class Feed:
    """Events held in memory, which can be saved. Other feeds add theirs in `poll`."""

    following = False  # open at the newest event, and stay there

    def __init__(self) -> None:
        self.replay: Replay | None = None
        self.header: dict[str, Any] | None = None
        self.events: list[dict[str, Any]] = []
        self.growing = False
        self.notice = ""

    def poll(self) -> None:
        """Take in what has come, without waiting. Raises InputError if the source is at fault."""

    def close(self) -> None:
        self.growing = False

    def begin(self, header: dict[str, Any]) -> None:
        self.header, self.events, self.replay = header, [], Replay.of(header)

    def extend(self, events: list[dict[str, Any]]) -> None:
        assert self.replay is not None
        for event in events:
            self.replay.add(event)
        self.events += events
