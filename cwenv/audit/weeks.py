"""Where the weeks begin, which a log does not say."""

from collections.abc import Sequence

from cwenv.audit.record import day_begins
from cwenv.model.duties import Duty
from cwenv.model.roster import Roster
from cwenv.model.rules import RuleSet
from cwenv.support.clock import DAY, HOUR, to_minute

# A van out, or a train that runs early, may leave this long before the horizon starts.
_EARLIEST = 8 * HOUR


def possible_starts(duties: Sequence[Duty], rules: RuleSet, roster: Roster | None) -> list[int]:
    """When the horizon may have started, with the likeliest first."""
    first_duty = min((duty.start for duty in duties), default=0)
    latest = first_duty + _EARLIEST
    starts = [day_begins(first_duty, rules), day_begins(latest, rules)]
    if roster:
        engineer = min(roster, key=lambda one: one.first_day)
        first_day = to_minute(engineer.first_day) + rules.day_start_hour * HOUR
        # A roster that is already running began a cycle ago, or a day ago if it has no day off.
        lead = len(engineer.days) if "O" in engineer.days else 1
        running = first_day + lead * DAY
        starts = [first_day, *([running] if running <= latest else []), *starts]
    return list(dict.fromkeys(starts))
