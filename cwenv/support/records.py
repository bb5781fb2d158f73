"""NumPy record types, declared as classes so that each field has a line, a type and a meaning.

Compiled code reads a record's fields as attributes, so the class also serves as its annotation.
"""

from collections.abc import Iterator
from functools import cache
from typing import Annotated, Any, Protocol, Self, TypeAlias, TypeVar, get_type_hints, overload

import numpy as np
from numpy.typing import NDArray

Flag: TypeAlias = Annotated[bool, np.bool_]
Int8: TypeAlias = Annotated[int, np.int8]
Int16: TypeAlias = Annotated[int, np.int16]
Int32: TypeAlias = Annotated[int, np.int32]
Int64: TypeAlias = Annotated[int, np.int64]
Float: TypeAlias = Annotated[float, np.float64]
# A time counts from the horizon's start, unless its field says otherwise.
Minutes: TypeAlias = Annotated[int, np.int32]

# Plain numbers. Compiled code mixes them freely with Python's, which NumPy's own types forbid.
Array: TypeAlias = NDArray[Any]

Row = TypeVar("Row", covariant=True)


class Rows(Protocol[Row]):
    """An array of records. A number gives a record, and a field's name gives its column."""

    @overload
    def __getitem__(self, index: NDArray[np.integer | np.bool_], /) -> "Rows[Row]": ...
    @overload
    def __getitem__(self, index: int, /) -> Row: ...
    @overload
    def __getitem__(self, index: slice, /) -> "Rows[Row]": ...
    @overload
    def __getitem__(self, index: str, /) -> Array: ...
    @overload
    def __getitem__(self, index: list[str], /) -> Array: ...
    def __setitem__(self, index: Any, value: Any, /) -> None: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Row]: ...
    def copy(self) -> Self: ...


@cache
def dtype_of(declared: type) -> np.dtype[Any]:
    """The record type with the annotated fields of a class."""
    hints = get_type_hints(declared, include_extras=True)
    fields = [(name, hint.__metadata__[0]) for name, hint in hints.items()]
    return np.dtype((np.record, np.dtype(fields, align=True)))


def new_rows(declared: type[Row], count: int) -> Rows[Row]:
    """Records that are all zero."""
    return new_table(declared, count)


def new_table(declared: type, *shape: int) -> Array:
    """Records that are all zero, with any number of axes."""
    return np.zeros(shape, dtype_of(declared))
