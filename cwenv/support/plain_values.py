"""Arrays and records as compiled code sees them, for the same code run as plain Python.

Compiled code widens a whole number as it reads it, and cuts it to fit as it stores it. NumPy's own
scalars would overflow in between, and their flags would not add up. So these give Python's numbers.
"""

import ctypes
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np

from cwenv.support.records import Array

# Python has nothing that wraps as the one does, or rounds as the other.
_LEFT_TO_NUMPY = (np.uint64, np.float32)


def as_plain(value: Any) -> Any:
    """An argument or a constant. An array or a record still stands on the same memory."""
    if isinstance(value, np.ndarray):
        return _Records(value) if value.dtype.names else _Numbers(value)
    if isinstance(value, np.void):
        return _structure(value.dtype).from_address(np.asarray(value).ctypes.data)
    if isinstance(value, np.generic):
        return value if isinstance(value, _LEFT_TO_NUMPY) else value.item()
    if isinstance(value, tuple):
        return tuple.__new__(type(value), map(as_plain, value))
    return value


def cast_to(kind: type) -> Callable[[Any], Any]:
    """What `kind(number)` does in compiled code, where no number is too large or too small."""
    cell = np.ctypeslib.as_ctypes_type(np.dtype(kind))
    if kind is np.uint64:
        return lambda number: np.uint64(cell(int(number)).value)
    return lambda number: cell(int(number)).value


class _Numbers:
    __slots__ = ("array",)

    def __init__(self, array: Array) -> None:
        self.array = array

    def __getattr__(self, name: str) -> Any:
        return getattr(self.array, name)

    def __len__(self) -> int:
        return len(self.array)

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self.array)))

    def __getitem__(self, index: Any) -> Any:
        return as_plain(self.array[index])

    def __setitem__(self, index: Any, value: Any) -> None:
        if isinstance(value, _Numbers):
            value = value.array
        try:
            self.array[index] = value
        except OverflowError:
            self.array[index] = cast_to(self.array.dtype.type)(value)


class _Records(_Numbers):
    __slots__ = ("_places", "_structure")

    def __init__(self, array: Array) -> None:
        self.array = array
        self._structure = _structure(array.dtype)
        first = array.ctypes.data
        step = array.strides[0] or 1
        self._places = range(first, first + step * len(array), step)

    def __getitem__(self, index: Any) -> Any:
        if self.array.ndim == 1 and type(index) is int:
            return self._structure.from_address(self._places[index])
        return as_plain(self.array[index])

    def __setitem__(self, index: Any, value: Any) -> None:
        if isinstance(value, ctypes.Structure):
            value = np.frombuffer(memoryview(value).cast("B"), self.array.dtype)[0]
        super().__setitem__(index, value)


@cache
def _structure(dtype: np.dtype[Any]) -> type[ctypes.Structure]:
    """ctypes reads and stores a field as compiled code does, and far sooner than NumPy."""
    members: dict[str, Any] = {"_fields_": []}
    for name in dtype.names or ():
        kind = dtype[name].type
        stored = f"_{name}" if kind in _LEFT_TO_NUMPY else name
        members["_fields_"].append((stored, np.ctypeslib.as_ctypes_type(dtype[name])))
        if stored != name:
            members[name] = _numpy_field(stored, kind)
    structure = type("Record", (ctypes.Structure,), members)
    assert ctypes.sizeof(structure) == dtype.itemsize, "declare a record through `dtype_of`"
    return structure


def _numpy_field(stored: str, kind: type) -> property:
    return property(
        lambda record: kind(getattr(record, stored)),
        lambda record, value: setattr(record, stored, value),
    )
