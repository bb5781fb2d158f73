"""Compiling with numba, into a cache that can never hold stale rules."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
import platformdirs
from numba.core.caching import FunctionCache, IndexDataCacheFile

F = TypeVar("F", bound=Callable[..., Any])

_ROOT = Path(__file__).parents[2]


@cache
def sources_digest(package: str) -> str:
    """numba misses an edit to a callee or a constant in another file, so key on every source."""
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {np.__version__}".encode())
    for path in sorted((_ROOT / package).rglob("*.py")):
        digest.update(path.relative_to(_ROOT).as_posix().encode())
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def _cache_root() -> Path | None:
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
            tempfile.TemporaryFile(dir=root).close()
            return root
        except OSError:
            continue
    return None


def cache_folder(module: str) -> Path | None:
    """Where the compiled code of a module is kept, for today's sources alone."""
    root = _cache_root()
    if root is None or numba.config.DISABLE_JIT:
        return None
    folder = root / sources_digest("cwenv")
    if module.startswith("solvers"):
        folder /= sources_digest("solvers")
    return folder


class _Cache(FunctionCache):
    """numba's cache, in a folder whose name already vouches for the sources."""

    def __init__(self, function: Callable[..., object], folder: Path) -> None:
        theirs = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder)
        try:
            super().__init__(function)
        finally:
            numba.config.CACHE_DIR = theirs
        name = f"{function.__module__}.{function.__qualname__}"
        self._cache_file = IndexDataCacheFile(str(folder), name, source_stamp=0)

    def load_overload(self, *args: object) -> object:
        try:
            return super().load_overload(*args)
        except Exception:  # a damaged entry or index costs one compile, and is then replaced
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *args: object) -> None:
        with suppress(Exception):  # nor may a full disk stop the work
            super().save_overload(*args)


def _compile(function: F, **options: Any) -> Any:
    # Kernels never allocate, so numba's reference counting would be pure cost.
    compiled = numba.njit(
        function, _nrt=False, error_model="numpy", no_cfunc_wrapper=True, **options
    )
    if hasattr(compiled, "get_call_template"):
        exact = compiled.get_call_template
        compiled.get_call_template = lambda args, keywords: exact([*map(_widened, args)], keywords)
    return compiled


def _widened(argument: numba.types.Type) -> numba.types.Type:
    """Left alone, numba compiles a callee again for each constant and each width of integer."""
    argument = numba.types.unliteral(argument)
    narrow = isinstance(argument, numba.types.Integer) and argument.bitwidth < 64
    return numba.int64 if narrow else argument


def inlined(function: F) -> F:
    """Compile a function that only other compiled functions call."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


def not_inlined(function: F) -> F:
    """As `inlined`, for a function too large to copy into each caller."""
    return _compile(function, no_cpython_wrapper=True)


def source_inlined(function: F) -> F:
    """As `inlined`, but never compiled by itself.

    That spares compiling its large callees twice, and lets it return part of an array.
    """
    return _compile(function, no_cpython_wrapper=True, inline="always")


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep the result on disk."""
    compiled = _compile(function, nogil=True)
    if folder := cache_folder(function.__module__):
        with suppress(RuntimeError):  # numba found nowhere to write after all
            compiled._cache = _Cache(function, folder)
    return compiled


def unchecked(compiled: F) -> F:
    """A kernel that Python calls so often that finding its arguments' types would show.

    Every call must pass the very types of the first: they are not checked again.
    """
    if numba.config.DISABLE_JIT:
        return compiled
    entry: Any = None

    def call(*arguments: object) -> object:
        nonlocal entry
        if entry is None:
            entry = compiled.compile(tuple(map(numba.typeof, arguments)))  # type: ignore[attr-defined]
        return entry(*arguments)

    return call  # type: ignore[return-value]


# An index that is known not to be negative spares a check. It also divides fastest.
unsigned: Callable[[int], int] = int if numba.config.DISABLE_JIT else np.uint32  # type: ignore[assignment]
signed: Callable[[int], int] = int if numba.config.DISABLE_JIT else np.int64  # type: ignore[assignment]
