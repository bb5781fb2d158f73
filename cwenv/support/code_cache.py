"""Compiled code on disk. A file's name vouches for all that went into it, so none is ever stale."""

import os
import pickle
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from cwenv.support.atomic import writing
from cwenv.support.errors import InputError
from cwenv.support.reach import digest_of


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
            tempfile.TemporaryFile(dir=root).close()
            return root
        except OSError:
            continue
    return None


class CodeCache(NullCache):
    """A kernel's cache, with one file for each list of argument types.

    `settings` is whatever else shapes the code, and that the kernel does not reach.
    """

    def __init__(self, kernel: Any, settings: object) -> None:
        self._kernel = kernel
        self._settings = settings
        self._names: dict[object, str] = {}

    def path(self, signature: Any) -> Path | None:
        folder = cache_folder()
        if folder is None:
            return None
        if signature not in self._names:
            machine = self._kernel.targetctx.codegen().magic_tuple()
            tools = (sys.version, numba.__version__, np.__version__, numba.config.BOUNDSCHECK)
            digest = digest_of(self._kernel, self._settings, signature, machine, tools)
            self._names[signature] = f"{self._kernel.__module__}.{self._kernel.__name__}-{digest}"
        return folder / f"{self._names[signature]}.nbc"

    def holds(self, signature: Any) -> bool:
        path = self.path(signature)
        return path is not None and path.exists()

    def load_overload(self, sig: Any, target_context: Any) -> object:
        path = self.path(sig)
        if path is None or not path.exists():
            return None
        target_context.refresh()
        try:
            return CompileResult._rebuild(target_context, *pickle.loads(path.read_bytes()))  # noqa: SLF001
        except Exception:  # a damaged file costs one compile, and is then replaced
            return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        path = self.path(sig)
        if path is None or cres.library.has_dynamic_globals:  # those are this process's addresses
            return
        with suppress(InputError), writing(path) as file:  # a full disk may not stop the work
            file.write(dumps(cres._reduce()))  # noqa: SLF001
