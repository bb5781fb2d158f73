"""Running the parts of a batch at once. Compiled code lets go of Python's lock."""

import os
from collections.abc import Callable, Sequence
from queue import SimpleQueue
from threading import Thread
from typing import Any

Job = Callable[[], object]


class Threads:
    """Threads that start when first needed. A copy, or a forked process, starts its own.

    A step lasts under a millisecond, so the futures of a thread pool would show in its time.
    """

    def __init__(self) -> None:
        self._inboxes: list[SimpleQueue[tuple[Job, SimpleQueue[Any]] | None]] = []
        self._process = os.getpid()

    def run(self, jobs: Sequence[Job]) -> None:
        """The first job runs in this thread. It returns when all are done."""
        if self._process != os.getpid():
            self._process = os.getpid()
            self._inboxes = []
        while len(self._inboxes) < len(jobs) - 1:
            self._inboxes.append(SimpleQueue())
            Thread(target=_serve, args=(self._inboxes[-1],), daemon=True).start()
        done: SimpleQueue[Exception | None] = SimpleQueue()
        for inbox, job in zip(self._inboxes, jobs[1:], strict=False):
            inbox.put((job, done))
        try:
            jobs[0]()
        finally:
            errors = [done.get() for _ in jobs[1:]]
        for error in filter(None, errors):
            raise error

    def close(self) -> None:
        while self._inboxes:
            self._inboxes.pop().put(None)

    __del__ = close

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Threads, ()


def _serve(inbox: "SimpleQueue[tuple[Job, SimpleQueue[Any]] | None]") -> None:
    while request := inbox.get():
        job, done = request
        try:
            job()
            done.put(None)
        except Exception as error:
            done.put(error)
        del request, job  # or a waiting thread would keep its batch alive
