"""One roster following another: what each engineer brings along, and what changes for them."""

import math
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from cwenv.district import District
from cwenv.model.planning import FORTNIGHT, LONGEST_CYCLE, Cycle, PlanningRules
from cwenv.model.roster import Engineer, Roster
from cwenv.rostering.names import some_of
from cwenv.rostering.patterns import Carry, Days, days_of, turn_of
from cwenv.support.clock import DAY, HOUR
from cwenv.support.errors import InputError


def opens_after(engineer: Engineer, day_start_hour: int) -> int:
    """The minutes from the start of the day until the engineer's window opens."""
    return (engineer.window_start - day_start_hour * HOUR) % DAY


def runs_into_next_day(engineer: Engineer, day_start_hour: int) -> bool:
    return opens_after(engineer, day_start_hour) + engineer.window_minutes > DAY


def always_on_call(engineer: Engineer) -> bool:
    return engineer.window_minutes == DAY and "O" not in engineer.days


def days_served(engineer: Engineer, district: District) -> int:
    """Before the horizon. A roster that has not begun by then is taken to have run once."""
    served = (district.horizon.first_day - engineer.first_day).days
    return served if served > 0 else len(engineer.days)


def continued(engineer: Engineer, district: District) -> Days:
    """The engineer's pattern, as it would go on from the horizon's first day."""
    return np.roll(days_of(engineer.days), -days_served(engineer, district))


def carry_of(engineer: Engineer, district: District) -> Carry:
    """What an engineer of the previous roster brings to the horizon's first day."""
    cycle = district.planning.cycle
    if cycle and always_on_call(engineer):
        # Were those days counted, the whole crew would begin its cycle with a break.
        return Carry(
            free_from=math.ceil(opens_after(engineer, district.rules.day_start_hour) / HOUR)
        )
    days = continued(engineer, district)
    longest_run = cycle.on if cycle else district.planning.max_days_in_a_row
    countable = min(days_served(engineer, district), longest_run)
    worked = 0
    while worked < countable and days[(-1 - worked) % len(days)]:
        worked += 1

    opens = opens_after(engineer, district.rules.day_start_hour)
    if worked:
        busy_until = max(0, opens + engineer.window_minutes - DAY)
    else:  # a day off lasts until the next window would have opened
        busy_until = opens if district.keep_days_off else 0
    free_from = math.ceil(busy_until / HOUR)
    return Carry(
        worked=worked,
        spills_in=bool(worked and busy_until),
        free_from=free_from,
        turn=turn_of(days, cycle) if cycle and free_from < 24 else None,
        hour=None if always_on_call(engineer) else min(round(opens / HOUR), 23),
    )


def keeping_crew(district: District, previous: Roster) -> District:
    """The district with the previous roster's engineers at each home, unless it sizes the crew."""
    sized = district.engineers is not None or district.crew or district.beta != District.beta
    if sized or not previous:
        return district
    homes = Counter(engineer.home for engineer in previous)
    return replace(district, engineers=tuple(homes[city] for city in district.cities))


def cycle_of(roster: Roster) -> Cycle | None:
    """The cycle of which everyone works a turn, if there is one."""
    shapes = {(one.days.count("W"), one.days.count("O")) for one in roster}
    if len(shapes) != 1:
        return None
    cycle = Cycle(*shapes.pop())
    # A pattern of 14 days is an ordinary fortnight, unless its run is too long for one, as in 10-4.
    fortnight = cycle.days == FORTNIGHT and cycle.on <= PlanningRules.max_days_in_a_row
    if not (cycle.on and cycle.off) or fortnight or cycle.days > LONGEST_CYCLE:
        return None
    return cycle if all(turn_of(days_of(one.days), cycle) is not None for one in roster) else None


def day_after(roster: Roster) -> date:
    """The first day after every engineer's days have run once.

    A planner starts a cycle one cycle early, and `always` one day early, so those are added. A
    cycle then runs until it fills a fortnight.
    """
    cycle = cycle_of(roster)

    def length(engineer: Engineer) -> int:
        if cycle:
            return cycle.days * (1 + math.ceil(FORTNIGHT / cycle.days))
        return len(engineer.days) + always_on_call(engineer)

    try:
        return max(one.first_day + timedelta(length(one)) for one in roster)
    except (ValueError, OverflowError):
        raise InputError("The previous roster is empty, or ends after the year 9999.") from None


def planned_from(roster: Roster, start: date) -> bool:
    """Whether a planner would give the roster's first day to a horizon that starts then."""
    cycle = cycle_of(roster)
    early = (0, cycle.days) if cycle else (0, int(all(map(always_on_call, roster))))
    return all((start - one.first_day).days in early for one in roster)


def handover_notes(district: District, previous: Roster, roster: Roster) -> list[str]:
    """A sentence each on who leaves and who joins."""
    before = [one.name for one in previous]
    now = [one.name for one in roster]
    left = [name for name in before if name not in now]
    joined = [name for name in now if name not in before]
    mend = "" if district.crew else " Leave out --engineers and --beta to keep the crew as it was."
    found = (("Left off the new roster", left), ("New on the roster", joined))
    return [f"{what}: {some_of(names)}.{mend}" for what, names in found if names]
