"""Whether a kernel that the cache lacks is compiled, or runs as plain Python.

Compiling the Board takes as long as hundreds of months do in plain Python. Outside a small job,
everything is compiled.
"""

from collections.abc import Iterator
from contextlib import contextmanager

_SECONDS_A_KERNEL = 10.0  # past this the job was not small after all, and the kernel is compiled

_seconds_spent: dict[object, float] | None = None  # by each kernel, or None outside a small job


def _job(spent: dict[object, float] | None) -> Iterator[None]:
    global _seconds_spent
    before = _seconds_spent
    _seconds_spent = spent
    try:
        yield
    finally:
        _seconds_spent = before


@contextmanager
def small_job() -> Iterator[None]:
    """In this block, what the cache lacks runs as plain Python."""
    yield from _job({})


@contextmanager
def large_job() -> Iterator[None]:
    """A part of a small job that repays compiling. It may decorate a function."""
    yield from _job(None)


def job_is_large() -> None:
    """Compile from here to the end of the small job."""
    global _seconds_spent
    _seconds_spent = None


def may_run_plain(kernel: object) -> bool:
    return _seconds_spent is not None and _seconds_spent.get(kernel, 0) < _SECONDS_A_KERNEL


def ran_plain(kernel: object, seconds: float) -> None:
    if _seconds_spent is not None:
        _seconds_spent[kernel] = _seconds_spent.get(kernel, 0) + seconds
