"""Rosters that spread start hours and days off evenly, and look at no trips."""

import math
from dataclasses import replace
from datetime import timedelta

import numpy as np

from cwenv.model.roster import Roster
from cwenv.rostering.patterns import Days, turns
from cwenv.rostering.staffing import Shift, Staffing
from cwenv.support.clock import DAY


def staggered(staffing: Staffing) -> list[Shift]:
    """Start times spread round the clock, and days off through the week or the cycle.

    Those who carry on from a previous roster keep their start and days, as far as the rules allow.
    """
    shifts = []
    for places in staffing.groups():
        for order, place in enumerate(places):
            hour = 24 * order // len(places) if place.carry.hour is None else place.carry.hour
            hours = staffing.hours(place.carry)
            hour = min(max(hour, hours[0]), hours[-1])
            days = staffing.previous_days(place.name)
            if days is None or not staffing.allows(hour, days, place.carry):
                days = _even_days(staffing, order, hour)
            if not staffing.allows(hour, days, place.carry):
                choices = staffing.fullest(hour, place.carry)
                days = choices[(choices != days).sum(1).argmin()]
            shifts.append(Shift(place.home, hour, days, place.name))
    return shifts


def round_the_clock(staffing: Staffing) -> Roster:
    """Today's practice: on call for 24 h on every day, or on every day on of the cycle."""
    if staffing.rules.cycle:
        return staffing.roster(staggered(staffing), DAY)
    every_day = np.ones(staffing.pattern_days, bool)
    shifts = [
        Shift(place.home, min(place.carry.free_from, 23), every_day, place.name)
        for place in staffing.all_places()
    ]
    roster = staffing.roster(shifts, DAY)
    if staffing.follows:
        return roster
    # It is running already, so the calls for the horizon's first trains find a window.
    day_before = staffing.first_day - timedelta(1)
    return Roster(tuple(replace(engineer, first_day=day_before) for engineer in roster))


def _even_days(staffing: Staffing, order: int, hour: int) -> Days:
    """Neighbours on the clock take their days off one after the other."""
    rules = staffing.rules
    if cycle := rules.cycle:
        # Once the breaks have come full circle they move on a day, so that every turn is used.
        circle = cycle.days // math.gcd(cycle.days, cycle.off)
        return np.asarray(turns(cycle)[(order * cycle.off + order // circle) % cycle.days])
    off = max(rules.min_days_off, 1)
    days = (np.arange(staffing.pattern_days) - order * off) % 7 >= off
    if rules.spills(hour):
        days &= np.roll(days, -1)
    return days
