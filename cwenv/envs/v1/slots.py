"""Sets of times in the next 31 hours, as the bits of one number: bit s is s half-hours from now.

One machine instruction then compares an engineer with every trip of a lane.
"""

from cwenv.board.rules.windows import begins, by_pattern, day_holding, day_of
from cwenv.board.state.known import EngineerState, PackedRoster
from cwenv.support.clock import DAY, HOUR
from cwenv.support.hints import seldom_called
from cwenv.support.jit import inlined, not_inlined, signed, unsigned

SLOT = 30  # minutes
SLOTS = 62
ALL = (1 << SLOTS) - 1

_SLOTS_A_DAY = DAY // SLOT


@inlined
def _count_before(minutes: int) -> int:
    return signed(unsigned(min(max(minutes, 0), SLOTS * SLOT) + SLOT - 1) // unsigned(SLOT))


@inlined
def nearest(minutes: int) -> int:
    """A length of time, in whole slots."""
    return _count_before(minutes - SLOT // 2)


@inlined
def before(minutes: int) -> int:
    """The slots less than this many minutes from now."""
    return (1 << _count_before(minutes)) - 1


@inlined
def between(first: int, last: int) -> int:
    """Both are minutes from now, and included."""
    return before(last + 1) & ~before(first)


@inlined
def later(slots: int, by: int) -> int:
    """Each slot, `by` slots on."""
    return (slots & (ALL >> by)) << by


@inlined
def with_delays(slots: int, max_delay: int) -> int:
    """From when an engineer can depart, to when a trip that waits for them may be due."""
    while max_delay > 0:
        slots |= slots >> (HOUR // SLOT)
        max_delay -= HOUR
    return slots


@inlined
def earliest(slots: int) -> int:
    """The first slot alone, or none."""
    return slots & -slots


@inlined
def size(slots: int) -> int:
    """The compiler turns this loop into one instruction."""
    count = 0
    while slots:
        slots &= slots - 1
        count += 1
    return count


@not_inlined
def _on_dated_call(engineer: EngineerState, roster: PackedRoster, now: int) -> int:
    seldom_called()
    today = day_holding(engineer, roster, now)[0]
    found = 0
    for number in range(today, today + 4):
        day = day_of(engineer, roster, number)
        first = -((now - begins(engineer, roster, number)) // SLOT)
        window = before(day.window) * day.open
        found |= later(window, min(first, SLOTS)) if first >= 0 else window >> min(-first, SLOTS)
    return found


@inlined
def on_call(engineer: EngineerState, roster: PackedRoster, now: int) -> int:
    """The slots that lie in the engineer's windows, as far as is known."""
    if engineer.dated:
        return _on_dated_call(engineer, roster, now)
    today, since_opening = by_pattern(engineer, now)
    window = before(engineer.window)
    next_start = _count_before(DAY - since_opening)
    present = window >> (_SLOTS_A_DAY - next_start)
    following = later(window, next_start)
    third = later(following, _SLOTS_A_DAY)
    return (
        present * day_of(engineer, roster, today).open
        | following * day_of(engineer, roster, today + 1).open
        | third * day_of(engineer, roster, today + 2).open
    )
