"""Rule sets: Hours of Service and district practice, as data."""

from dataclasses import dataclass, fields
from typing import Literal

from cwenv.support import limits
from cwenv.support.errors import InputError, suggest


@dataclass(frozen=True, kw_only=True)
class RuleSet:
    """Every limit that the Board and the audit apply. The defaults are the `paper` rule set.

    Change one with `dataclasses.replace(PAPER, rest_hours=11)`.
    """

    name: str = "paper"
    max_trip_hours: float = 12
    rest_hours: float = 10
    # A week takes a whole duty by its departure; a month takes each minute as it falls.
    period: Literal["week", "month"] = "week"
    total_hours: float = 70
    vans_count: bool = False  # toward total_hours
    limbo_hours: float = 7.5
    limbo_after_hours: float = 12
    limbo_extends_rest: bool = False
    # Days in a row with a departure, or departures under streak_gap_hours after the last work.
    streak_by: Literal["days", "gaps"] = "days"
    streak_gap_hours: float = 24
    streak_limit: int = 6
    long_rest_hours: float = 48
    seventh_rest_hours: float = 72
    held_van_is_seventh: bool = False
    notice_hours: float = 3
    away_notice_hours: float = 1.5
    max_hold_hours: float = 15
    lineup_hours: float = 24
    day_start_hour: int = 7

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if field.name.endswith("_hours"):
                limits.number(field.name, value, 0, 744)
            elif field.type in (bool, str) and not isinstance(value, field.type):
                kind = "true or false" if field.type is bool else "text"
                raise InputError(f"{field.name} must be {kind}, not {value!r}.")
        for name, low, high in (("streak_limit", 1, 100), ("day_start_hour", 0, 23)):
            object.__setattr__(self, name, limits.whole(name, getattr(self, name), low, high))
        for name, known in (("period", ("week", "month")), ("streak_by", ("days", "gaps"))):
            if (value := getattr(self, name)) not in known:
                raise InputError(f"Unknown {name} {value!r}. {suggest(str(value), known)}")
        limits.number("max_trip_hours", self.max_trip_hours, 1, 48)
        limits.number("max_hold_hours", self.max_hold_hours, 1, 96)
        limits.number("notice_hours", self.notice_hours, 0, 24)
        limits.number("away_notice_hours", self.away_notice_hours, 0, self.notice_hours)
        if self.lineup_hours <= self.notice_hours:
            raise InputError("lineup_hours must be more than notice_hours.")
        if self.limbo_after_hours < self.max_trip_hours:
            raise InputError("limbo_after_hours must be at least max_trip_hours.")

    @property
    def min_hold_hours(self) -> float:
        return self.rest_hours + self.away_notice_hours


PAPER = RuleSet()
STATUTE = RuleSet(
    name="statute",
    period="month",
    total_hours=276,
    vans_count=True,
    limbo_hours=30,
    limbo_extends_rest=True,
    streak_by="gaps",
    held_van_is_seventh=True,
)
RULE_SETS = {rules.name: rules for rules in (PAPER, STATUTE)}
