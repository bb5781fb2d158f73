"""Short ways to write a duty log, in hours from a Monday morning."""

from datetime import date, datetime
from itertools import count

import pytest

from cwenv.audit import audit
from cwenv.model.duties import Duty
from cwenv.model.roster import Engineer, Roster
from cwenv.model.rules import PAPER, STATUTE
from cwenv.support.clock import to_minute

MONDAY = to_minute(datetime(2026, 1, 5, 7))
MINUTE = 1 / 60
both = pytest.mark.parametrize("rules", [PAPER, STATUTE], ids=lambda rules: rules.name)
_numbers = count(1)


def at(hours):
    """Hours after Monday 2026-01-05 07:00."""
    return MONDAY + round(hours * 60)


def train(start, length, lane="AB", who="Ann"):
    return Duty(who, "train", f"T{next(_numbers)}", *lane, at(start), at(start + length))


def van(start, length=3, lane="BA", who="Ann"):
    return Duty(who, "van", "", *lane, at(start), at(start + length))


def sent(start, length=4, wait=0):
    """A van out of 3 h, and the train home."""
    return [van(start, lane="AB"), train(start + 3 + wait, length, "BA")]


def relieved(start, length=12, lane="AB", wait=0):
    stopped = train(start, length, lane)
    return [stopped, van(start + length + wait)._replace(kind="relief", trip=stopped.trip)]


def tour(start, length=4, van_hours=3):
    """A train out, and the van home on arrival."""
    return [train(start, length), van(start + length, van_hours)]


def tours(starts, length=4, van_hours=3):
    return [duty for start in starts for duty in tour(start, length, van_hours)]


def daily(days, length=4, van_hours=3):
    return tours(range(0, 24 * days, 24), length, van_hours)


def ann(opens=7, hours=24, days="W", first_day=date(2026, 1, 4)):
    return Roster((Engineer("Ann", "A", first_day, opens * 60, hours * 60, days),))


def broken(duties, rules=PAPER, roster=None, start=MONDAY, **options):
    return [breach.rule for breach in audit(duties, rules, roster=roster, start=start, **options)]
