"""Where the weeks begin, which a log does not say."""

from cwenv.audit.record import day_begins
from cwenv.model.log import DutyLog
from cwenv.model.roster import Roster
from cwenv.model.rules import RuleSet
from cwenv.support.clock import DAY, HOUR, to_minute

# A van out, or a train that runs early, may leave this long before the horizon starts.
_EARLIEST = 8 * HOUR


def possible_starts(log: DutyLog, rules: RuleSet, roster: Roster | None) -> dict[int, str]:
    """When the horizon may have started, with the likeliest first, and the reason to think so."""
    first_duty = min((row.start for row in log.rows), default=0)
    log_begins = day_begins(first_duty, rules)
    if not roster:
        return {log_begins: "the day of the first duty"}
    engineer = min(roster, key=lambda engineer: engineer.first_day)
    first_day = to_minute(engineer.first_day) + rules.day_start_hour * HOUR
    # A roster that is already running began a cycle ago, or a day ago if it has no day off.
    running = first_day + DAY * (len(engineer.days) if "O" in engineer.days else 1)
    why_running = "the roster, which was already running"
    if running == log_begins:
        return {running: why_running}

    starts = {first_day: "the roster's first day"}
    if running <= first_duty + _EARLIEST:
        starts[running] = why_running
    if first_day < log_begins:
        starts.setdefault(log_begins, "the day of the first duty")
        starts.setdefault(day_begins(first_duty + _EARLIEST, rules), "the day after the first duty")
        if first_duty < running <= first_duty + _EARLIEST:
            return {running: why_running} | starts
    return starts
