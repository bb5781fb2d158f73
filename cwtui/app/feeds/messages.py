"""What the app and its worker tell each other."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from cwenv.model.roster import Roster

if TYPE_CHECKING:
    from cwenv.district import District

Send = Callable[[str, object], None]


@dataclass(frozen=True)
class Job:
    """An episode to run. A `roster` is used as it is, and `planner` then only names its maker.

    `options` are the keywords of `load_district` that suit any district, and `source` the others,
    which made this one. With both, it can be loaded again under changed options.
    """

    district: "District | str" = "two-city"
    planner: str | None = None
    policy: str = "fifo"
    seed: int = 0
    roster: Roster | None = None
    in_sample: bool | None = None
    jobs: int = 1
    options: dict[str, object] = field(default_factory=dict)
    source: dict[str, object] = field(default_factory=dict)


class Choice(NamedTuple):
    """A legal action. `engineer` is None for the extra board, and for sending nobody."""

    action: int
    engineer: int | None
    delay: int = 0
    hold: bool = False


class Question(NamedTuple):
    """A decision for the user."""

    kind: str  # "dispatch", "position" or "return"
    t: int
    choices: list[Choice]
    trip: int = 0  # at a return, the one that the engineer came on, or was sent for
    hold_until: int = 0  # at a return, when a hold would run out
    could_drive: int = 0  # at a position, how many could have the trip with no van out
