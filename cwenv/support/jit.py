"""Compiling with numba, into a cache that can never hold stale rules."""

import time
from collections.abc import Callable
from functools import partial, wraps
from typing import Any, TypeVar

import numba
import numpy as np

from cwenv.support.code_cache import CodeCache
from cwenv.support.plain_code import run_plain
from cwenv.support.small_jobs import may_run_plain, ran_plain

F = TypeVar("F", bound=Callable[..., Any])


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
    """Compile a function that Python calls, and keep the result on disk.

    In a small job, and always with NUMBA_DISABLE_JIT, it runs as plain Python instead.
    """
    if numba.config.DISABLE_JIT:
        return wraps(function)(partial(run_plain, function))  # type: ignore[return-value]
    compiled = _compile(function, nogil=True)
    compiled._cache = CodeCache(compiled, settings=_compile)
    compiled._compile_for_args = _plain_when_small(compiled)
    return compiled


def _plain_when_small(compiled: Any) -> Callable[..., Any]:
    """numba asks this for what to call whenever it has no code at hand for the arguments."""
    load_or_compile = compiled._compile_for_args
    plain = False  # found once, since finding it takes longer than most calls

    def timed(*arguments: object) -> object:
        started = time.process_time()
        result = run_plain(compiled, *arguments)
        ran_plain(compiled, time.process_time() - started)
        return result

    def choose(*arguments: object) -> Callable[..., Any]:
        nonlocal plain
        if not may_run_plain(compiled):
            return load_or_compile(*arguments)
        if not plain:
            signature = tuple(map(numba.typeof, arguments))
            # Plain Python cannot round single precision just as compiled code does.
            plain = "float32" not in str(signature) and not compiled._cache.holds(signature)
        return timed if plain else load_or_compile(*arguments)

    return choose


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
unsigned: Callable[[int], int] = np.uint32  # type: ignore[assignment]
signed: Callable[[int], int] = np.int64  # type: ignore[assignment]
