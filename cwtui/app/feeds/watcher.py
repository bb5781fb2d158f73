"""Forecasting again whenever a file changes, or the clock moves on."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from threading import Thread

from cwenv.support.errors import InputError
from cwtui.app.feeds.desk_source import Source
from solvers.desk.answer import Desk

Tell = Callable[[float, str], object]
Load = Callable[[Tell], tuple[Desk, list[str]]]

_SETTLING_SECONDS = 0.5  # for which the files must stay as they are


class Watcher(Source):
    """The first forecast is made at once, so that bad input stops the command."""

    def __init__(self, load: Load, files: Sequence[Path], follows_clock: bool, tell: Tell) -> None:
        super().__init__()
        self._load = load
        self._files = files
        self._follows_clock = follows_clock
        self._seen = self._read = self._stamps()
        self._seen_at = 0.0
        self._good = [path.read_bytes() for path in files]
        self._thread = Thread()
        self.desk, self.warnings = load(tell)

    def _stamps(self) -> list[object]:
        stamps: list[object] = [int(time.time() // 60)] * self._follows_clock
        for path in self._files:
            try:
                status = path.stat()
                stamps.append((status.st_mtime_ns, status.st_size))
            except OSError:
                stamps.append(None)
        return stamps

    def poll(self) -> None:
        if (stamps := self._stamps()) != self._seen:
            self._seen = stamps
            self._seen_at = time.monotonic()
        elif stamps != self._read and time.monotonic() - self._seen_at >= _SETTLING_SECONDS:
            self._start(wary=True)

    def reload(self) -> None:
        self._start(wary=False)

    def _start(self, *, wary: bool) -> None:
        if not self._thread.is_alive():
            self._read = self._stamps()
            self.activity = "reading"
            self._thread = Thread(target=self._forecast, args=(wary,), daemon=True)
            self._thread.start()

    def _forecast(self, wary: bool) -> None:
        try:
            contents = [path.read_bytes() for path in self._files]
            for path, new, old in zip(self._files, contents, self._good, strict=True):
                if wary and _is_cut_short(new, old):
                    raise InputError(f"{path.name} looks half-written. Press r to read it anyway.")
            found = self._load(self._tell)
            if contents == [path.read_bytes() for path in self._files]:  # or it is read again
                self.desk, self.warnings = found
                self._good = contents
                self.fault = ""
        except OSError as error:
            self.fault = f"{error.filename}: {error.strerror}."
        except Exception as error:  # whatever a torn file may cause, the last view must stay
            self.fault = str(error) if isinstance(error, InputError) else repr(error)
        self.activity = ""

    def _tell(self, share: float, words: str) -> None:
        self.activity = f"{words}, {share:.0%}"


def _is_cut_short(new: bytes, old: bytes) -> bool:
    """Such a file may well read without an error. It stops in a row, or is the old one's start."""
    stops_in_a_row = old.endswith(b"\n") and not new.endswith(b"\n")
    return stops_in_a_row or (len(new) < len(old) and old.startswith(new))
