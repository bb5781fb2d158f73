"""Who can be called, and when."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from cwenv.support import limits
from cwenv.support.clock import DAY, HOUR, to_minute
from cwenv.support.errors import InputError


@dataclass(frozen=True)
class Engineer:
    """One row of a roster.

    `window_start` is minutes after midnight. `days` holds `W` for on and `O` for off, and repeats
    from `first_day`. `qualified` names the neighbours that they may drive to and from; if it is
    empty, they may drive to all.
    """

    name: str
    home: str
    first_day: date
    window_start: int
    window_minutes: int
    days: str
    qualified: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        names = (self.qualified,) if isinstance(self.qualified, str) else self.qualified
        object.__setattr__(self, "qualified", tuple(name for name in names if name))
        limits.whole(f"The window start of {self.name!r} in minutes", self.window_start, 0, DAY - 1)
        limits.whole(f"The window of {self.name!r} in minutes", self.window_minutes, 1, DAY)
        if not self.days or self.days.strip("WO") or len(self.days) > limits.MAX_DAYS:
            raise InputError(
                f"The days of {self.name!r} must be 1 to {limits.MAX_DAYS:,} letters, "
                f"W for on and O for off, not {self.days[:40]!r}."
            )

    def first_opening(self, day_start_hour: int) -> int:
        """When the window of `first_day` opens, were that day on."""
        day_start = day_start_hour * HOUR
        return to_minute(self.first_day) + day_start + (self.window_start - day_start) % DAY

    def windows(self, start: int, end: int, day_start_hour: int) -> Iterator[tuple[int, int]]:
        """The opening and closing minute of each window that overlaps `start` to `end`."""
        first = self.first_opening(day_start_hour)
        day = max(0, (start - first - self.window_minutes) // DAY + 1)
        while (opens := first + day * DAY) < end:
            if self.days[day % len(self.days)] == "W":
                yield opens, opens + self.window_minutes
            day += 1


class Change(NamedTuple):
    """Another window, or with no `window_start` a day off, on the date on which it would open."""

    engineer: str
    date: date
    window_start: int | None = None  # minutes after midnight
    window_minutes: int = 0


@dataclass(frozen=True)
class Roster:
    """Engineers in roster order, which breaks the Board's last ties.

    `changes` override their patterns on single dates. Of two for one date, the later holds.
    """

    engineers: tuple[Engineer, ...]
    changes: tuple[Change, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "engineers", tuple(self.engineers))
        object.__setattr__(self, "changes", tuple(self.changes))
        limits.whole("The number of engineers", len(self), 0, limits.MAX_ENGINEERS)
        for name, count in Counter(engineer.name for engineer in self).items():
            if count > 1:
                raise InputError(f"Engineer {name!r} is on the roster twice. Rename one.")
        for change in self.changes:
            if change.window_start is not None:
                what = f"The window of {change.engineer!r} on {change.date}"
                limits.whole(f"{what}: its start in minutes", change.window_start, 0, DAY - 1)
                limits.whole(f"{what} in minutes", change.window_minutes, 1, DAY)

    def __len__(self) -> int:
        return len(self.engineers)

    def __iter__(self) -> Iterator[Engineer]:
        return iter(self.engineers)

    def __getitem__(self, index: int) -> Engineer:
        return self.engineers[index]


def has_days_off(roster: Roster) -> bool:
    """With none, the KPI has them all kept, which a reader would take for good news."""
    changed_to_off = any(change.window_start is None for change in roster.changes)
    return changed_to_off or any("O" in engineer.days for engineer in roster)
