"""An episode that solvers run in a process of their own, which can be ended at any time."""

import os
import pickle
import signal
import subprocess
import sys
import time
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import Any

from cwenv.support.errors import InputError
from cwtui.app.feeds.feed import Feed
from cwtui.app.feeds.messages import Job

_SLICE_SECONDS = 0.025


class Live(Feed):
    mode = "watch"

    def __init__(self, job: Job) -> None:
        super().__init__()
        self.job = job
        self.settled: Job | None = None  # the job with its district loaded and its roster made
        self.growing = True
        self.notice = "starting"
        self._compiling = ""
        self._inbox: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        self._outbox: SimpleQueue[object] = SimpleQueue()
        # -P keeps a stray random.py in the user's folder from shadowing a module. A session of
        # its own keeps the worker off the terminal, and lets one signal end all that it starts.
        self._worker = subprocess.Popen(
            [sys.executable, "-P", "-m", "cwtui.app.feeds.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self.send(self.mode, job)
        for relay in (self._listen, self._speak):
            Thread(target=relay, daemon=True).start()

    @property
    def activity(self) -> str:
        return self._compiling or self.notice

    def send(self, kind: str, value: object = None) -> None:
        self._outbox.put((kind, value))

    def _speak(self) -> None:
        assert self._worker.stdin
        with suppress(OSError), self._worker.stdin as pipe:
            while (message := self._outbox.get()) is not None:
                pickle.dump(message, pipe)
                pipe.flush()

    def _listen(self) -> None:
        assert self._worker.stdout
        with suppress(EOFError, OSError, pickle.UnpicklingError), self._worker.stdout as pipe:
            while True:
                self._inbox.put(pickle.load(pipe))
        self._inbox.put(("error", "The solver stopped before the run was over."))

    def poll(self) -> None:
        deadline = time.monotonic() + _SLICE_SECONDS
        while self.growing and not self._inbox.empty() and time.monotonic() < deadline:
            try:
                self.receive(*self._inbox.get())
            except InputError:
                self.close()
                self.notice = "the solver stopped"
                raise

    def receive(self, kind: str, value: Any) -> None:
        if kind == "notice":
            self.notice = value
        elif kind == "compiling":
            self._compiling = value
        elif kind == "warning":
            self.warnings.append(value)
        elif kind == "settled":
            self.settled = value
        elif kind == "header":
            self.begin(value)
        elif kind == "events":
            self.extend(value)
        elif kind == "done":
            self.notice = ""
            self.close()
        elif kind == "error":
            raise InputError(value)

    def close(self) -> None:
        super().close()
        self._compiling = ""
        self._outbox.put(None)
        if self._worker.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                if sys.platform == "win32":
                    self._worker.kill()
                else:
                    os.killpg(self._worker.pid, signal.SIGKILL)
            self._worker.wait()
