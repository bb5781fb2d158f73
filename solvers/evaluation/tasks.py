"""A task on its way to a worker, and its result, error and warnings on their way back."""

import pickle
import traceback
import warnings
from collections.abc import Callable
from functools import cache
from importlib import metadata
from typing import Any

from cwenv.support.errors import InputError, InputWarning, warn


@cache
def _release() -> str:
    try:
        return metadata.version("callwindow")
    except metadata.PackageNotFoundError:
        return "unknown"


def pack(function: Callable[[Any], Any], task: Any) -> bytes:
    try:
        return pickle.dumps((_release(), pickle.dumps((function, task))))
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            f"The work cannot be sent to another process: {error}. "
            "Define your function at the top of a module, or use one job."
        ) from error


def attempt(packed: bytes) -> bytes:
    """Run a packed task, on a worker."""
    result = None
    fault: Exception | None = None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        try:
            function, task = _opened(packed)
            result = pickle.dumps(function(task))
        except (InputError, MemoryError) as error:
            fault = error
        except Exception:  # as text, since not every exception survives pickling
            fault = RuntimeError(f"A task failed on a worker.\n{traceback.format_exc()}")
    notes = [str(one.message) for one in caught if issubclass(one.category, InputWarning)]
    return pickle.dumps((result, fault, notes))


def _opened(packed: bytes) -> Any:
    release, work = pickle.loads(packed)
    if release != _release():
        raise InputError(
            f"A worker has callwindow {_release()}, but this is {release}, so their results "
            "could differ. Install the same version everywhere."
        )
    try:
        return pickle.loads(work)
    except (ImportError, AttributeError) as error:
        raise InputError(
            f"A worker cannot load its task: {error}. Put your code in a module that every "
            "worker can import, or use one job."
        ) from error


def unpack(answer: bytes) -> Any:
    result, fault, notes = pickle.loads(answer)
    for message in notes:
        warn(message)
    if fault:
        raise fault
    return pickle.loads(result)
