"""Work in a row, and the long rest that it earns."""

from collections.abc import Iterator

from cwenv.audit.breach import Breach
from cwenv.audit.record import Record, day_begins
from cwenv.audit.rests import call_came
from cwenv.model.duties import Duty
from cwenv.model.rules import RuleSet
from cwenv.support.clock import DAY, duration, minutes


def check_streaks(record: Record) -> Iterator[Breach]:
    rules, limit = record.rules, record.rules.streak_limit
    unit = "days" if rules.streak_by == "days" else "departures"
    streak = earned_by = owed = 0
    last_train: Duty | None = None
    for before, duty in record.steps():
        from_home = duty.kind == "train" and duty.origin == record.home
        if before and from_home and earned_by:
            rested = record.call(duty) - before.end
            if rested >= owed:
                streak = earned_by = owed = 0
            else:
                detail = (
                    f"{call_came(record.call(duty), rested)}; "
                    f"{duration(owed)} is owed after {earned_by} {unit} in a row."
                )
                yield Breach(duty.engineer, duty.start, "long_rest", detail)

        if duty.kind == "train":
            so_far = streak
            if streak and last_train and before:
                streak = _continued(streak, last_train, before, duty, rules)
            else:
                streak = 1
            last_train = duty
            if streak > max(so_far, limit + (duty.destination == record.home)):
                detail = (
                    f"This train makes {streak} {unit} in a row; "
                    f"the limit is {limit}, and one more only to drive home."
                )
                yield Breach(duty.engineer, duty.start, "seventh", detail)
        elif rules.held_van_is_seventh and streak == limit and before:
            streak += record.was_held(before, duty)

        if streak >= limit:
            hours = rules.long_rest_hours if streak == limit else rules.seventh_rest_hours
            earned_by, owed = max(earned_by, streak), max(owed, minutes(hours))


def _continued(streak: int, last_train: Duty, last_duty: Duty, train: Duty, rules: RuleSet) -> int:
    """The streak once `train` has departed."""
    if rules.streak_by == "gaps":
        return streak + 1 if train.start - last_duty.end < minutes(rules.streak_gap_hours) else 1
    days_later = (day_begins(train.start, rules) - day_begins(last_train.start, rules)) // DAY
    return streak + days_later if days_later <= 1 else 1
