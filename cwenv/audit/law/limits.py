"""The statute's figures, in minutes. No rule set changes them."""

from cwenv.model.rules import RuleSet
from cwenv.support.clock import HOUR, minutes

MOST_DUTY = 12 * HOUR
LAST_DUTY = 24 * HOUR  # after the tour began
REST = 10 * HOUR
INTERIM_RELEASE = 4 * HOUR
MONTH_HOURS = 276 * HOUR
MONTH_LIMBO = 30 * HOUR
IN_A_ROW = 24 * HOUR  # from a release to the next start
MOST_STARTS = 6
LONG_REST = 48 * HOUR
SEVENTH_REST = 72 * HOUR


def keeps_the_law(rules: RuleSet) -> bool:
    """Whether a rule set is nowhere looser than the statute."""
    return (
        (rules.period, rules.streak_by) == ("month", "gaps")
        and rules.vans_count
        and rules.limbo_extends_rest
        and rules.streak_limit <= MOST_STARTS
        and minutes(rules.limbo_after_hours) <= MOST_DUTY
        and minutes(rules.total_hours) <= MONTH_HOURS
        and minutes(rules.limbo_hours) <= MONTH_LIMBO
        and minutes(rules.rest_hours) >= REST
        and minutes(rules.streak_gap_hours) >= IN_A_ROW
        and minutes(rules.long_rest_hours) >= LONG_REST
        and minutes(rules.seventh_rest_hours) >= SEVENTH_REST
        # A shorter hold is a wait for the van. After a longer one, a seventh start is too late.
        and REST <= minutes(rules.max_hold_hours) <= IN_A_ROW
    )
