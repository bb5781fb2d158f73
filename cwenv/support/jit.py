"""Compiling with numba, into a cache that can never hold stale rules."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np

from cwenv.support.code_cache import CodeCache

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
    """Compile a function that Python calls, and keep the result on disk."""
    compiled = _compile(function, nogil=True)
    if not numba.config.DISABLE_JIT:
        compiled._cache = CodeCache(compiled, settings=_compile)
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
