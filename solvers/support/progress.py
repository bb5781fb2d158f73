"""How long work tells of its progress."""

from collections.abc import Callable

# Told the share of the work that is done, and a few words on it.
Progress = Callable[[float, str], object]


def quiet(share: float, note: str) -> None:
    """Progress that no one watches."""
