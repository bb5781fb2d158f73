"""Running packed tasks on a Dask cluster."""

import logging
import math
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any

from cwenv.support.errors import InputError, first_few, warn
from solvers.evaluation.tasks import attempt
from solvers.support.wording import counted

_CONNECT_SECONDS = 10
_PATIENCE_SECONDS = 5
_POLL_SECONDS = 0.02
_IN_FLIGHT = 2_000
_INSTALL = "Install this version of callwindow for the scheduler and every worker."


def on_cluster(
    packed_tasks: Iterator[tuple[int, bytes]], address: str
) -> Generator[tuple[int, bytes], None, None]:
    """Each task's answer. The scheduler runs the tasks of a lost worker again."""
    client = _connect(address)
    from distributed import KilledWorker

    pending: dict[Any, int] = {}
    checked: set[str] = set()
    try:
        _check_scheduler(client, address)
        _wait_for_a_worker(client, address)
        _check_workers(client, checked)
        next_look = time.monotonic() + _PATIENCE_SECONDS
        while True:
            for index, packed in islice(packed_tasks, _IN_FLIGHT - len(pending)):
                pending[client.submit(attempt, packed, pure=False, priority=-index)] = index
            if not pending:
                return
            time.sleep(_POLL_SECONDS)
            for future in [future for future in pending if future.done()]:
                yield pending.pop(future), future.result()
            if time.monotonic() > next_look:
                next_look = time.monotonic() + _PATIENCE_SECONDS
                _check_workers(client, checked)
                if not client.nthreads():
                    _tell_of_no_workers(address)
    except KilledWorker as error:
        raise InputError(
            f"One task killed several workers of {address}, perhaps for lack of memory. "
            "See the workers' logs."
        ) from error
    except (CancelledError, OSError, RuntimeError, ImportError) as error:
        raise InputError(
            f"The cluster at {address} failed: {str(error) or type(error).__name__}\n"
            "Check that its scheduler is up, and that every worker has callwindow installed."
        ) from error
    finally:
        _close(client)


def _probe() -> Callable[[], tuple[str, str]]:
    """A function that gives a machine's name, and why it cannot load our tasks if it cannot.

    It is nested so that Dask sends its code, and not a name that only callwindow could find.
    """

    def probe() -> tuple[str, str]:
        import importlib
        import socket

        try:
            importlib.import_module("solvers.evaluation.tasks")
        except Exception as error:
            return socket.gethostname(), f"{type(error).__name__}: {error}"
        return socket.gethostname(), ""

    return probe


def _check_scheduler(client: Any, address: str) -> None:
    """It unpickles each task before it hands it on."""
    machine, fault = client.run_on_scheduler(_probe())
    if fault:
        raise InputError(
            f"The scheduler at {address}, on the machine {machine}, cannot load callwindow "
            f"({fault}). {_INSTALL}"
        )


def _check_workers(client: Any, checked: set[str]) -> None:
    """Those not yet `checked`. One that cannot load its task would die without a word."""
    new = [worker for worker in client.nthreads() if worker not in checked]
    answers = client.run(_probe(), workers=new, on_error="ignore") if new else {}
    checked.update(answers)
    lacking = {worker: answer for worker, answer in sorted(answers.items()) if answer[1]}
    if lacking:
        named = [f"{worker} on the machine {machine}" for worker, (machine, _) in lacking.items()]
        fault = next(iter(lacking.values()))[1]
        raise InputError(
            f"{counted(len(lacking), 'worker')} cannot load callwindow ({fault}): "
            f"{first_few(named, 5)}. {_INSTALL}"
        )


def _wait_for_a_worker(client: Any, address: str) -> None:
    tell_at = time.monotonic() + _PATIENCE_SECONDS
    while not client.nthreads():
        if time.monotonic() > tell_at:
            tell_at = math.inf
            _tell_of_no_workers(address)
        time.sleep(10 * _POLL_SECONDS)


def _tell_of_no_workers(address: str) -> None:
    warn(f"The cluster at {address} has no workers. Waiting; Ctrl-C stops.")


def _close(client: Any) -> None:
    """Quietly, since Dask logs a traceback if it was trying to reconnect."""
    log = logging.getLogger("distributed.client")
    was, log.disabled = log.disabled, True
    try:
        client.close()
    finally:
        log.disabled = was


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install it with: pip install 'callwindow[cluster]'"
        ) from None
    scheme, _, place = address.rpartition("://")
    host, _, port = place.rpartition(":")
    if scheme not in ("", "tcp", "tls") or not host or not port.isdecimal() or int(port) > 65535:
        raise InputError(f"--scheduler must be like tcp://127.0.0.1:8786, not {address!r}.")
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"Cannot reach a Dask scheduler at {address}: {error}. "
            "Start one with `dask scheduler`, or leave --scheduler out."
        ) from error
