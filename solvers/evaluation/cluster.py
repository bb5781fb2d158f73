"""Running packed tasks on a Dask cluster."""

import logging
import time
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any

from cwenv.support.errors import InputError, warn
from solvers.evaluation.tasks import attempt

_CONNECT_SECONDS = 10
_PATIENCE_SECONDS = 5
_POLL_SECONDS = 0.02
_IN_FLIGHT = 2_000


def on_cluster(
    packed_tasks: Iterator[tuple[int, bytes]], address: str
) -> Generator[tuple[int, bytes], None, None]:
    """Each task's answer. The scheduler runs the tasks of a lost worker again."""
    client = _connect(address)
    from distributed import KilledWorker

    pending: dict[Any, int] = {}
    next_look = time.monotonic() + _PATIENCE_SECONDS
    try:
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
                if not client.nthreads():
                    warn(f"The cluster at {address} has no workers. Waiting; Ctrl-C stops.")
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
