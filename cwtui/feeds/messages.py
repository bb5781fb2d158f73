"""What the app and its worker tell each other."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from cwenv.roster import Roster

if TYPE_CHECKING:
    from cwenv.district import District


@dataclass(frozen=True)
class Job:
    """An episode to run. A `roster` is used as it is, and `planner` then only names its maker."""

    district: "District | str" = "two-city"
    planner: str | None = None
    policy: str = "fifo"
    seed: int = 0
    roster: Roster | None = None


class Choice(NamedTuple):
    """A legal action. `engineer` is None for the extra board."""

    action: int
    engineer: int | None
    delay: int = 0
    held: bool = False  # at a dispatch, is held now; at a return, is to be held


class Question(NamedTuple):
    """A decision for the user: a dispatch of `trip`, or else a return."""

    t: int
    trip: int | None
    choices: list[Choice]
