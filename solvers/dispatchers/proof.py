"""What `hindsight` proves about an episode."""

from typing import NamedTuple


class Proof(NamedTuple):
    """The least that any dispatch could leave. None where nothing was proven."""

    uncovered: int | None = None
    cost: float | None = None
