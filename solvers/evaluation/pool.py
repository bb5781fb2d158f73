"""Running many tasks: in this process, in local processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from cwenv.support import limits
from cwenv.support.errors import InputError
from solvers.evaluation.tasks import attempt, pack, unpack

Task = TypeVar("Task")
Result = TypeVar("Result")

MAX_JOBS = 1024


def run_tasks(
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Generator[tuple[int, Result], None, None]:
    """Each task's index and `function(task)`, as they finish.

    The function must be importable, and tasks and results must pickle. A task's error or warning
    is raised here. Leaving the loop, for any reason, stops the work that is left.
    """
    tasks = list(tasks)
    jobs = min(limits.whole("jobs", jobs, 1, MAX_JOBS), len(tasks))
    if jobs == 0 or (jobs == 1 and not scheduler):
        for index, task in enumerate(tasks):
            yield index, function(task)
        return
    packed_tasks = enumerate(pack(function, task) for task in tasks)
    if scheduler:
        from solvers.evaluation.cluster import on_cluster

        answers = on_cluster(packed_tasks, scheduler)
    else:
        answers = _on_processes(packed_tasks, jobs)
    with closing(answers):
        for index, answer in answers:
            yield index, unpack(answer)


def _on_processes(
    packed_tasks: Iterator[tuple[int, bytes]], jobs: int
) -> Generator[tuple[int, bytes], None, None]:
    context = multiprocessing.get_context("spawn")  # numba and OR-Tools do not survive a fork
    workers: dict[Any, BaseProcess] = {}
    busy: dict[Any, int] = {}

    def hand_out(line: Connection) -> None:
        if numbered := next(packed_tasks, None):
            busy[line] = numbered[0]
            with suppress(OSError):  # a dead worker shows when its answer is read
                line.send_bytes(numbered[1])

    try:
        for _ in range(jobs):
            ours, theirs = context.Pipe()
            with theirs, _interrupts_held():
                worker = context.Process(target=_serve, args=(theirs,), daemon=True)
                worker.start()
                workers[ours] = worker
        for ours in workers:
            hand_out(ours)
        while busy:
            line: Any = wait(list(busy))[0]
            index = busy.pop(line)
            try:
                answer = line.recv_bytes()
            except (EOFError, OSError):
                raise _death_of(workers[line]) from None
            hand_out(line)
            yield index, answer
    finally:
        for process in workers.values():
            process.kill()
        for line, process in workers.items():
            process.join()
            line.close()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker started in this block never sees Ctrl-C, even while it is still importing."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # starting it lifts the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _death_of(worker: BaseProcess) -> InputError:
    worker.join(5)
    code = worker.exitcode or 0
    if code < 0:
        return InputError(
            f"A worker process was killed by signal {-code}, perhaps for lack of memory. "
            "Try fewer --jobs."
        )
    return InputError(
        f"A worker process ended early, with status {code}. Try --jobs 1 to see why. A Python "
        'script that uses several jobs must start them under `if __name__ == "__main__":`.'
    )


def _serve(line: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.dup2(2, 1)  # standard output belongs to the command's result
    threading.Thread(target=_follow_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            line.send_bytes(attempt(line.recv_bytes()))


def _follow_parent() -> None:
    """A parent that is killed cannot stop its workers, so they watch for its end."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
