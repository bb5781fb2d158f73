"""Checking a user's roster against the planning rules."""

from collections.abc import Iterator

import numpy as np

from cwenv.district import District
from cwenv.model.planning import FORTNIGHT
from cwenv.model.roster import Engineer, Roster
from cwenv.rostering.handover import runs_into_next_day
from cwenv.rostering.names import some_of
from cwenv.rostering.patterns import days_of, too_few_days_off, too_long_a_run, turn_of
from cwenv.support.clock import HOUR


def broken_rules(district: District, roster: Roster) -> list[str]:
    """A sentence for each planning rule that a roster breaks."""
    found: dict[str, list[str]] = {}
    for engineer in roster:
        for rule in _broken_by(engineer, district, roster[0].window_minutes):
            found.setdefault(rule, []).append(engineer.name)
    if isinstance(district.engineers, tuple):
        for city, cap in zip(district.cities, district.engineers, strict=True):
            if over := [one.name for one in roster if one.home == city][cap:]:
                found[f"a cap of {cap} engineers at {city}"] = over
    elif district.engineers and (over := [one.name for one in roster][district.engineers :]):
        found[f"a cap of {district.engineers} engineers in all"] = over
    return [
        f"The roster breaks a planning rule ({rule}): {some_of(names)}."
        for rule, names in found.items()
    ]


def _broken_by(engineer: Engineer, district: District, window_minutes: int) -> Iterator[str]:
    rules = district.planning
    if engineer.window_start % HOUR:
        yield "windows start on the hour"
    if engineer.window_minutes != window_minutes:
        yield "all windows have one length"
    days = days_of(engineer.days)
    if rules.cycle:
        if turn_of(days, rules.cycle) is None:
            yield f"everyone works a turn of the {rules.cycle} cycle"
        return

    # From the day before the horizon, whose window may run into it.
    served = (district.horizon.first_day - engineer.first_day).days
    day = served + np.arange(-1, max(district.horizon.days, min(len(days), FORTNIGHT)))
    on = days[day % len(days)] & (day >= 0)
    touched = on[1:] | on[:-1] & runs_into_next_day(engineer, district.rules.day_start_hour)
    if too_long_a_run(on[1:], rules.max_days_in_a_row):
        yield f"at most {rules.max_days_in_a_row} days on in a row"
    if too_few_days_off(on[1:], rules.min_days_off):
        yield f"at least {rules.min_days_off} days off in each week"
    elif rules.whole_days_off and too_few_days_off(touched, rules.min_days_off):
        yield f"{rules.min_days_off} whole days off in each week"
