"""An engineer's own days: one to each date, from when its window opens, or would have."""

from collections.abc import Iterable
from datetime import date

from cwenv.model.disruption import Absence, DatedAbsence
from cwenv.model.roster import Change, Engineer
from cwenv.model.rules import RuleSet
from cwenv.support.clock import DAY, HOUR, Clock, to_minute
from cwenv.support.limits import MAX_DAYS


class Days:
    """A day has the number of its date, from 0 on 1970-01-01, and lasts until the next begins."""

    def __init__(
        self,
        engineer: Engineer,
        changes: Iterable[Change],
        absences: Iterable[Absence],
        rules: RuleSet,
        clock: Clock,
    ) -> None:
        self.engineer = engineer
        self._clock = clock
        # A window that opens late in its roster day opens on the next date.
        late = engineer.window_start < rules.day_start_hour * HOUR
        self.first = _number(engineer.first_day) + late
        self._changes = {_number(change.date): change for change in changes}
        self._absent: dict[str, list[range]] = {"leave": [], "sick": []}
        for absence in absences:
            shift = 0 if isinstance(absence, DatedAbsence) else late
            dates = range(_number(absence.first_day) + shift, _number(absence.last_day) + shift + 1)
            self._absent[absence.kind].append(dates)

    def window(self, day: int) -> tuple[int, int] | None:
        """When the posted window opens and closes, whether or not they are absent."""
        change = self._changes.get(day)
        if change and change.window_start is not None:
            start = change.window_start
            length = change.window_minutes
        elif day < self.first or self.is_off(day):
            return None
        else:
            start = self.engineer.window_start
            length = self.engineer.window_minutes
        opens = self._at(day, start)
        return opens, (self._at(day + 1, start) if length == DAY else opens + length)

    def begins(self, day: int) -> int:
        if window := self.window(day):
            return window[0]
        usual = self._at(day, self.engineer.window_start)
        before = self.window(day - 1)
        changed = day in self._changes or day - 1 in self._changes
        return max(usual, before[1]) if before and changed else usual

    def holding(self, minute: int) -> int:
        day = self._clock.to_wall(minute) // DAY
        while minute < self.begins(day):
            day -= 1
        return day

    def is_off(self, day: int) -> bool:
        if change := self._changes.get(day):
            return change.window_start is None
        pattern = self.engineer.days
        return day >= self.first and pattern[(day - self.first) % len(pattern)] == "O"

    def is_absent(self, day: int, kind: str) -> bool:
        for days in self._absent[kind]:  # noqa: SIM110 - any() takes twice as long
            if day in days:
                return True
        return False

    def is_kept(self, day: int) -> bool:
        """Leave is kept like a day off. Sickness is not."""
        return self.is_off(day) or self.is_absent(day, "leave")

    def break_from(self, day: int) -> int:
        """The minutes until the next day that is not kept begins."""
        kept = next((n for n in range(MAX_DAYS) if not self.is_kept(day + n)), MAX_DAYS)
        return self.begins(day + kept) - self.begins(day)

    def _at(self, day: int, time_of_day: int) -> int:
        return self._clock.from_wall(day * DAY + time_of_day)


def _number(day: date) -> int:
    return to_minute(day) // DAY
