"""A replay file, read a little at a time so that the app can open before it is all in."""

import gc
import os

from cwenv.replay.reader import ReplayReader, being_written
from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError
from cwtui.app.feeds.feed import Feed

_SLICE_SECONDS = 0.025
_MANY_TRIPS = 5_000


class FileFeed(Feed):
    def __init__(self, path: StrPath, *, follow: bool = False) -> None:
        super().__init__()
        self._path = path
        self._reader: ReplayReader | None = None
        self.following = follow
        self.growing = True
        self.notice = f"{'waiting for' if follow else 'reading'} {path}"

    def poll(self, seconds: float = _SLICE_SECONDS) -> None:
        if not self.growing:
            return
        if (reader := self._reader or self._open()) is None:
            return
        self._reader = reader
        try:
            caught_up = reader.read(seconds)
        except InputError:
            self.notice = "replay damaged"
            raise
        finally:
            self.replay = reader.replay
            self.growing = not reader.finished
        if self.replay is None:
            return
        if reader.finished:
            self.notice = "" if self.replay.whole else "replay cut off"
            if len(self.replay.header.trips) > _MANY_TRIPS:
                gc.freeze()  # or each full collection would walk every event, and stall a frame
        elif caught_up:
            self.notice = "following"
        else:
            share = len(self.replay.dispatches) / max(self.replay.header.trips.running, 1)
            self.notice = f"reading {share:.0%}"

    def _open(self) -> ReplayReader | None:
        """The reader, or None while a followed file is yet to appear."""
        path = being_written(self._path) if self.following else self._path
        try:
            return ReplayReader(path, follow=self.following)
        except InputError:
            if self.following and not os.path.exists(path):
                return None
            self.close()
            raise

    def close(self) -> None:
        super().close()
        if self._reader:
            self._reader.close()
