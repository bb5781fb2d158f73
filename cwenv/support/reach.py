"""All that a compiled function can reach, found by following the names that its code uses.

numba's own cache misses an edit to a callee or a constant in another file. A digest of the reach
changes with any such edit, and with no other.
"""

import hashlib
from collections.abc import Iterator
from enum import EnumMeta
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core.types.containers import BaseTuple

_LIBRARIES = {"numba", "llvmlite", "numpy", "math"}  # their versions stand for them


def digest_of(*roots: object) -> str:
    """Of these functions, types and values, and of all that they reach."""
    found = hashlib.sha256()
    followed: set[int] = set()
    pending = list(roots)
    while pending:
        value = pending.pop()
        if isinstance(value, FunctionType):
            found.update(f"{value.__module__}.{value.__qualname__}".encode())
            if id(value) in followed or in_library(value.__module__):
                continue
            followed.add(id(value))
        label, parts = _taken_apart(value)
        found.update(f"{type(value).__name__} {label} {len(parts)}\n".encode())
        pending += parts
    return found.hexdigest()[:20]


def names_in(code: CodeType) -> Iterator[str]:
    """The globals and attributes that code names, in its inner functions too."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from names_in(constant)


def in_library(module: str) -> bool:
    return module.partition(".")[0] in _LIBRARIES


def _taken_apart(value: Any) -> tuple[object, list[Any]]:
    """What a value is in itself, and the values that it holds or names."""
    if isinstance(value, FunctionType):
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        named = _named(value.__globals__, sorted(set(names_in(value.__code__))))
        return "", [value.__code__, value.__defaults__, *cells, *named]
    if isinstance(value, CodeType):
        shape = (value.co_code, value.co_exceptiontable, value.co_names, value.co_varnames)
        return shape, list(value.co_consts)
    if isinstance(value, ModuleType):
        return value.__name__, []
    if isinstance(value, BaseTuple):  # its name leaves out the order of its fields
        return "", [getattr(value, "instance_class", None), *value.types]
    if isinstance(value, EnumMeta):
        return list(value.__members__.items()), []
    if isinstance(value, type):
        fields = getattr(value, "_fields", None)
        defaults = getattr(value, "_field_defaults", {})
        return (value.__module__, value.__qualname__, fields), list(defaults.items())
    if isinstance(value, np.ndarray):
        return (value.dtype, value.shape, value.tobytes()), []
    if isinstance(value, tuple):
        return "", [type(value), *value]
    if isinstance(value, frozenset):
        return sorted(map(repr, value)), []
    if hasattr(value, "__wrapped__"):  # a compiled function, or an intrinsic
        return getattr(value, "targetoptions", ""), [value.__wrapped__]
    return repr(value), []


def _named(scope: dict[str, Any], names: list[str], within: tuple[Any, ...] = ()) -> list[Any]:
    """The values of these names in a module, and in the modules that they lead to."""
    found: list[Any] = []
    for name in filter(scope.__contains__, names):
        value = scope[name]
        found.append((name, value))
        if isinstance(value, ModuleType) and not (in_library(value.__name__) or value in within):
            found += _named(vars(value), names, (*within, value))
    return found
