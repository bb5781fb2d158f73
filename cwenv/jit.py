"""Compiling with numba, into a cache that can never hold stale rules."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
import platformdirs
from numba.core.caching import FunctionCache

F = TypeVar("F", bound=Callable[..., Any])

_ROOT = Path(__file__).parent.parent


@cache
def sources_digest(package: str) -> str:
    """numba misses an edit to a callee or a constant in another file, so key on them all."""
    digest = hashlib.sha256(f"{_ROOT} {sys.version} {numba.__version__} {np.__version__}".encode())
    constants = ("bars.py", "clock.py", "kpis.py", "state.py", "layout.py", "jit.py")
    for path in sorted((_ROOT / package).rglob("*.py")):
        source = path.read_bytes()
        if b"cwenv.jit import" in source or path.name in constants:
            digest.update(source)
    return digest.hexdigest()[:16]


@cache
def cache_folder() -> Path | None:
    """The first writable place for compiled code, if there is one."""
    uid = os.getuid() if hasattr(os, "getuid") else 0
    chosen = os.environ.get("CALLWINDOW_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    places: list[Callable[[], Path]] = [
        lambda: Path(chosen or platformdirs.user_cache_dir(), "callwindow"),
        lambda: Path(tempfile.gettempdir(), f"callwindow-{uid}"),
    ]
    for place in places:
        try:
            root = place()
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            if root.stat().st_uid != uid:  # the cache is code: never load another user's
                continue
            folder = root / sources_digest("cwenv")
            folder.mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
        except OSError:
            continue
    return None


class _Cache(FunctionCache):
    def load_overload(self, *args: Any) -> Any:
        try:
            return super().load_overload(*args)
        except Exception:  # a damaged entry only costs a compile
            return None

    def save_overload(self, *args: Any) -> None:
        try:
            super().save_overload(*args)
        except Exception:  # nor may a full disk stop the work
            return


def _compile(function: F, **options: Any) -> Any:
    # Kernels never allocate, so numba's reference counting would be pure cost.
    return numba.njit(function, _nrt=False, error_model="numpy", no_cfunc_wrapper=True, **options)


def inner(function: F) -> F:
    """Compile a function that only other compiled functions call."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


def routine(function: F) -> F:
    """As `inner`, for a function too large to copy into each caller."""
    return _compile(function, no_cpython_wrapper=True)


def pasted(function: F) -> F:
    """As `inner`, but never compiled by itself, which spares compiling its large callees twice."""
    return _compile(function, no_cpython_wrapper=True, inline="always")


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep the result on disk."""
    compiled = _compile(function, nogil=True)
    if not numba.config.DISABLE_JIT and (folder := cache_folder()):
        if function.__module__.startswith("solvers."):
            folder /= sources_digest("solvers")
        theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            compiled._cache = _Cache(function)
        except RuntimeError:  # numba found nowhere to write after all
            pass
        finally:
            numba.config.CACHE_DIR = theirs
    return compiled
