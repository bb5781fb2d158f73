"""Hints to the compiler. As plain Python they do nothing."""

from typing import Any

from numba.core import types
from numba.extending import lower_builtin, type_callable


def seldom_called() -> None:
    """Put first in a `not_inlined` function, it keeps that out of its callers' usual path."""


@type_callable(seldom_called)
def _gives_nothing(context: Any) -> Any:
    return lambda: types.none


@lower_builtin(seldom_called)
def _mark_cold(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    builder.function.attributes.discard("alwaysinline")  # numba hands it down from the caller
    builder.function.attributes.add("cold")
    builder.function.attributes.add("noinline")
    return context.get_dummy_value()
