"""Work in a row, and the long rest that it earns."""

from collections.abc import Iterator

from cwenv.audit.breach import Breach
from cwenv.audit.record import Leg, Record, day_begins
from cwenv.audit.rests import call_came
from cwenv.model.rules import RuleSet
from cwenv.support.clock import DAY, duration, minutes


def check_streaks(record: Record) -> Iterator[Breach]:
    """Each tour of duty counts once, from when it begins: with its van out, if it has one."""
    rules = record.rules
    limit = rules.streak_limit
    unit = "days" if rules.streak_by == "days" else "departures"
    streak = 0
    earned_by = 0  # the streak for which a long rest is owed
    owed = 0
    for leg in record.legs:
        if earned_by and leg.from_home and leg.before and leg.call is not None:
            rested = leg.call - leg.before.duty.end
            if rested >= owed:
                streak = earned_by = owed = 0
            else:
                yield leg.breach(
                    "long_rest",
                    f"{call_came(record, leg.call, rested)}; "
                    f"{duration(owed)} is owed after {earned_by} {unit} in a row.",
                    owed,
                    rested,
                )

        if leg.call is not None:
            so_far = streak
            streak = _continued(streak, leg, rules)
            drives_home = leg.duty.destination == record.home and not leg.from_home
            if streak > max(so_far, limit + drives_home):
                yield leg.breach(
                    "seventh",
                    f"This {leg.role} makes {streak} {unit} in a row; "
                    f"the limit is {limit}, and one more only to drive home.",
                )
        elif leg.after_rest and rules.held_van_is_seventh and streak == limit:
            streak += 1

        if streak >= limit:
            hours = rules.long_rest_hours if streak == limit else rules.seventh_rest_hours
            earned_by = max(earned_by, streak)
            owed = max(owed, minutes(hours))


def _continued(streak: int, leg: Leg, rules: RuleSet) -> int:
    """The streak once this leg has begun a tour of duty."""
    before = leg.before
    if not (streak and before):
        return 1
    if rules.streak_by == "gaps":
        gap = leg.duty.start - before.duty.end
        return streak + 1 if gap < minutes(rules.streak_gap_hours) else 1
    while before.call is None and before.before:
        before = before.before
    days_later = (day_begins(leg.duty.start, rules) - day_begins(before.duty.start, rules)) // DAY
    return streak + days_later if days_later <= 1 else 1
