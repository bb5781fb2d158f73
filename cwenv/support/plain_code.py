"""A kernel as plain Python, which needs no compiling and gives the same result."""

from collections.abc import Callable
from threading import Lock
from types import CellType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from cwenv.support.plain_values import as_plain, cast_to
from cwenv.support.reach import in_library, names_in

_copies: dict[FunctionType, FunctionType] = {}
_copying = Lock()  # so that no thread runs a copy that is half made


def run_plain(function: Callable[..., Any], *arguments: object) -> Any:
    with _copying:
        plain = _translated(function, ())
    with np.errstate(all="ignore"):  # random numbers overflow on purpose
        result = plain(*map(as_plain, arguments))
    return result.item() if isinstance(result, np.generic) else result


def _translated(value: Any, names: tuple[str, ...]) -> Any:
    """A value that code names. Of a module, the code needs only `names`."""
    inner = getattr(value, "__wrapped__", value)
    if isinstance(inner, FunctionType) and not in_library(inner.__module__):
        return _copies.get(inner) or _copy(inner)
    if isinstance(value, ModuleType):
        members = vars(value)
        own = {name: members[name] for name in names if name in members}
        below = tuple(name for name in names if own.get(name) is not value)
        return SimpleNamespace(**{name: _translated(own[name], below) for name in own})
    if isinstance(value, type) and issubclass(value, np.integer):
        return cast_to(value)
    return as_plain(value)


def _copy(function: FunctionType) -> FunctionType:
    """The same code, which a debugger can follow, with plain values for all that it names."""
    names = tuple(set(names_in(function.__code__)))
    scope = {"__name__": function.__module__}
    cells = [
        CellType(_translated(cell.cell_contents, names)) for cell in function.__closure__ or ()
    ]
    copy = FunctionType(function.__code__, scope, None, function.__defaults__, tuple(cells))
    _copies[function] = copy
    for name in filter(function.__globals__.__contains__, names):
        scope[name] = _translated(function.__globals__[name], names)
    return copy
