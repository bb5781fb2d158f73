"""What the app and its worker tell each other."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from cwenv.model.roster import Roster

if TYPE_CHECKING:
    from cwenv.district import District

Send = Callable[[str, object], None]


@dataclass(frozen=True)
class Job:
    """An episode to run. A `roster` is used as it is, and `planner` then only names its maker.

    `options` are for `load_district`, where the district is given by name.
    """

    district: "District | str" = "two-city"
    planner: str | None = None
    policy: str = "fifo"
    seed: int = 0
    roster: Roster | None = None
    in_sample: bool | None = None
    jobs: int = 1
    options: dict[str, Any] = field(default_factory=dict)


class Choice(NamedTuple):
    """A legal action. `engineer` is None for the extra board."""

    action: int
    engineer: int | None
    delay: int = 0
    hold: bool = False


class Question(NamedTuple):
    """A decision for the user: a dispatch of `trip`, or else a return."""

    t: int
    trip: int | None
    choices: list[Choice]
