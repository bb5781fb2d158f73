"""What the desk says. Times are minutes on `Desk.clock`, and chances run from 0 to 1."""

from dataclasses import dataclass, fields
from typing import Any, Literal, NamedTuple

from cwenv.support.clock import HOUR, Clock

SOON = 12 * HOUR  # of `chance_12h`
FURTHEST_CALL = 48 * HOUR
AT_RISK = 0.1  # the chance from which a train may have nobody from the pool
RECREW_RISK = 0.3


class Effect(NamedTuple):
    """A mean change over the same futures, with its standard error."""

    mean: float
    error: float

    def is_gain(self, errors: float = 2) -> bool:
        """Whether it is a fall, and by more than the noise."""
        return self.mean < -errors * self.error - 1e-9


class Step(NamedTuple):
    """Something that the caller could do for a train, and what it would change."""

    kind: Literal["van_out", "hold", "van_home", "call", "delay", "window"]
    words: str
    engineer: str | None
    decide_at: int  # at the latest
    uncovered_chance: float  # of that train, with the step
    uncovered: Effect  # trains left by the pool, in all
    cost: Effect  # at the district's prices
    chances: dict[str, float]  # the new `uncovered_chance` of each train that it moves


class Train(NamedTuple):
    trip: str
    origin: str
    destination: str
    departs_at: int  # as the line-up shows it
    call_at: int
    engineer: str | None  # the likeliest, or None for the extra board
    engineer_chance: float
    uncovered_chance: float
    unfilled_chance: float
    relief_chance: float
    cancelled_chance: float
    steps: tuple[Step, ...] | None = None  # None if none were tried

    @property
    def may_lack_crew(self) -> bool:
        return max(self.uncovered_chance, self.unfilled_chance) >= AT_RISK

    @property
    def at_risk(self) -> bool:
        return self.may_lack_crew or self.relief_chance >= RECREW_RISK


class Call(NamedTuple):
    """A coming decision, if the line-up runs as shown."""

    kind: Literal["dispatch", "position", "return"]
    decide_at: int
    call_at: int  # when the phone rings: later, for a delayed train or a held engineer
    trip: str
    origin: str  # at a return, where the engineer has arrived
    destination: str
    action: Literal["call", "extra_board", "unfilled", "van_out", "hold", "van_home"]
    engineer: str | None
    delay_minutes: int = 0
    first_out: str | None = None
    next_out: tuple[str, ...] = ()  # the others who may go, in turn
    barred: dict[str, str] = {}  # noqa: RUF012  # why each other engineer there cannot go
    # Against calling the first out, where the policy passes them over.
    uncovered: Effect | None = None
    cost: Effect | None = None


class Engineer(NamedTuple):
    engineer: str
    home: str
    board: Literal["pool", "extra"]
    place: str  # the city where they are, or are bound for
    status: Literal["rested", "resting", "called", "train", "van", "duty", "held"]
    trip: str | None  # that they are on, or called for
    relief_chance: float  # of that train
    rested_at: int  # for one who is called or on a train, the earliest that it could be
    chance_12h: float
    chance_48h: float
    call_p10: int | None
    call_p50: int | None
    call_p90: int | None


@dataclass(frozen=True)
class Desk:
    """The next `calls`, the undecided `trains` of the line-up, and the `engineers`."""

    district: str
    now: int
    policy: str
    futures: int
    seed: int
    lateness: Literal["learned", "typical", "stated", "none"]
    basis: tuple[str, ...]  # sentences on what the futures were drawn from
    prices: dict[str, float]
    run_around_pay: float
    calls: tuple[Call, ...]
    trains: tuple[Train, ...]
    engineers: tuple[Engineer, ...]
    clock: Clock

    def as_json(self) -> dict[str, Any]:
        """What `callwindow desk --json` prints, with local ISO times."""
        names = (field.name for field in fields(self) if field.name != "clock")
        return {name: self._plain(name, getattr(self, name)) for name in names}

    def _plain(self, name: str, value: Any) -> Any:
        if hasattr(value, "_asdict"):
            return {key: self._plain(key, part) for key, part in value._asdict().items()}
        if isinstance(value, tuple):
            return [self._plain(name, part) for part in value]
        is_time = name == "now" or name.endswith("_at") or name.startswith("call_p")
        if is_time and value is not None:
            return self.clock.iso(value)
        return round(value, 4) + 0.0 if isinstance(value, float) else value
