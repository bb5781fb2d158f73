"""An engineer's own days: each is the 24 h from when its window opens, or would have."""

from collections.abc import Iterable
from datetime import date, timedelta

from cwenv.model.disruption import Absence
from cwenv.model.roster import Engineer
from cwenv.model.rules import RuleSet
from cwenv.support.clock import DAY, HOUR, to_minute
from cwenv.support.limits import MAX_DAYS


class Days:
    """Days are numbered from 0 on the engineer's `first_day`."""

    def __init__(self, engineer: Engineer, absences: Iterable[Absence], rules: RuleSet) -> None:
        self.engineer = engineer
        self._first_opening = to_minute(engineer.first_day) + engineer.window_start
        if engineer.window_start < rules.day_start_hour * HOUR:
            self._first_opening += DAY  # late in its day, on the next calendar date
        self._absent: dict[str, list[range]] = {"leave": [], "sick": []}
        for absence in absences:
            first = (absence.first_day - engineer.first_day).days
            last = (absence.last_day - engineer.first_day).days
            self._absent[absence.kind].append(range(first, last + 1))

    def holding(self, minute: int) -> int:
        return (minute - self._first_opening) // DAY

    def begins(self, day: int) -> int:
        return self._first_opening + day * DAY

    def date(self, day: int) -> date:
        return self.engineer.first_day + timedelta(day)

    def is_off(self, day: int) -> bool:
        pattern = self.engineer.days
        return day >= 0 and pattern[day % len(pattern)] == "O"

    def is_absent(self, day: int, kind: str) -> bool:
        for days in self._absent[kind]:  # noqa: SIM110 - any() takes twice as long
            if day in days:
                return True
        return False

    def is_kept(self, day: int) -> bool:
        """Leave is kept like a day off. Sickness is not."""
        return self.is_off(day) or self.is_absent(day, "leave")

    def kept_from(self, day: int) -> int:
        """How many kept days follow one another from this one on."""
        return next((n for n in range(MAX_DAYS) if not self.is_kept(day + n)), MAX_DAYS)
