"""The order of a list."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

Item = TypeVar("Item")
SortKey = float | str | tuple[float, ...]


class Order:
    """One of a few named orders, or its reverse."""

    def __init__(self, *names: str) -> None:
        self._names = names
        self.name = names[0]
        self.reversed = False

    @property
    def label(self) -> str:
        return f"{self.name}, reversed" if self.reversed else self.name

    @property
    def is_usual(self) -> bool:
        return self.label == self._names[0]

    def take_next(self) -> None:
        self.name = self._names[(self._names.index(self.name) + 1) % len(self._names)]
        self.reversed = False

    def reverse(self) -> None:
        self.reversed = not self.reversed

    def sort(
        self, items: Iterable[Item], keys: Mapping[str, Callable[[Item], SortKey]]
    ) -> list[Item]:
        """An order that has no key leaves the items as they come."""
        found = sorted(items, key=keys[self.name]) if self.name in keys else list(items)
        return found[::-1] if self.reversed else found
