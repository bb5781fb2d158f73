"""The length of a tour, the rest after it, and calls during that rest."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise

from cwenv.audit.breach import Breach
from cwenv.audit.law.limits import INTERIM_RELEASE, LAST_DUTY, MOST_DUTY, REST
from cwenv.audit.law.tours import Spell, Tour, breach
from cwenv.support.clock import Clock, duration

_NAMES = {"van": "a van", "relief": "a van", "waiting": "waiting", "service": "other service"}


def check_length(tour: Tour, clock: Clock) -> Iterator[Breach]:
    if tour.duty <= MOST_DUTY and tour.release - tour.start <= LAST_DUTY:
        return
    on_duty = [spell for spell in tour.spells if spell.counts_as == "duty"]
    begun = f"The tour from {clock.iso(tour.start)}"
    if tour.duty > MOST_DUTY:
        so_far = 0
        for spell in on_duty:
            so_far += spell.end - spell.start
            if so_far > MOST_DUTY:
                break
        detail = f"{begun} takes {duration(tour.duty)} of duty; the limit is {duration(MOST_DUTY)}."
        found = breach(spell.row, "trip_length", "(a)(2)", detail + _why(tour))
        yield found.showing(tour.start, tour.release, MOST_DUTY, tour.duty)
    elif late := [spell for spell in on_duty if spell.end > tour.start + LAST_DUTY]:
        lasted = late[-1].end - tour.start
        detail = (
            f"{begun} has duty until {duration(lasted)} after it began; "
            f"the limit is {duration(LAST_DUTY)}."
        )
        found = breach(late[0].row, "trip_length", "(a)(3)", detail + _why(tour))
        yield found.showing(tour.start, tour.release, LAST_DUTY, lasted)


def _why(tour: Tour) -> str:
    """What a reader who adds up the trains would miss."""
    counted: dict[str, int] = {}
    for spell in tour.spells:
        if spell.counts_as == "duty" and (name := _name(spell)):
            counted[name] = counted.get(name, 0) + spell.end - spell.start
    parts = " and ".join(f"{duration(length)} of {name}" for name, length in counted.items())
    words = f" Duty includes {parts}." if parts else ""
    releases = [spell.end - spell.start for spell in tour.spells if spell.counts_as == "release"]
    if releases:
        words += f" {duration(max(releases))} off is no rest of {duration(REST)}, and ends no tour."
    return words


def _name(spell: Spell) -> str | None:
    if spell.start >= spell.row.start:
        return _NAMES.get(spell.row.kind)
    if spell.end - spell.start < INTERIM_RELEASE:
        return f"breaks under {duration(INTERIM_RELEASE)}"
    return f"a break at {spell.row.origin}, which is no designated terminal"


def check_rests(tours: Sequence[Tour]) -> Iterator[Breach]:
    for before, tour in pairwise(tours):
        owed = REST + before.extra_rest
        taken = tour.start - before.release
        if taken < owed:
            detail = f"Reports {duration(taken)} after the release; {_owed(before)}."
            found = breach(tour.rows[0], "rest", "(a)(3)" if taken < REST else "(c)(4)", detail)
            yield found.showing(before.start, tour.release, owed, taken)


def check_calls(tours: Sequence[Tour], clock: Clock) -> Iterator[Breach]:
    """A call may come in any earlier rest, and not only in the one before its own row."""
    releases = [tour.release for tour in tours]
    for tour in tours:
        for call, row in {row.called_at: row for row in reversed(tour.rows)}.items():
            if call is None:
                continue
            if call > tour.start:
                yield from _check_interim_call(tour, call, clock)
                continue
            number = bisect_left(releases, call)
            if not number or call > tours[number].start:
                continue
            before = tours[number - 1]
            owed = REST + before.extra_rest
            taken = call - before.release
            # Between two classes, say, the law asks for no rest.
            if taken < owed and (before.is_start or tours[number].is_start):
                detail = (
                    f"The call, at {clock.iso(call)}, comes {duration(taken)} after the release; "
                    f"{_owed(before)}, with no call."
                )
                found = breach(row, "call_in_rest", "(e)", detail)
                yield found.showing(before.start, row.end, owed, taken)


def _check_interim_call(tour: Tour, call: int, clock: Clock) -> Iterator[Breach]:
    for start, end, counts_as, row in tour.spells:
        undisturbed = max(call - start, end - call)
        disturbed = counts_as == "release" and start < call < end and undisturbed < INTERIM_RELEASE
        if disturbed and tour.duty <= MOST_DUTY < tour.duty + end - start:
            detail = (
                f"The call, at {clock.iso(call)}, leaves {duration(undisturbed)} of an interim "
                f"release undisturbed. If it needs {duration(INTERIM_RELEASE)}, the tour takes "
                f"{duration(tour.duty + end - start)} of duty."
            )
            found = breach(row, "call_in_rest", "(e)", detail, doubtful=True)
            yield found.showing(tour.start, tour.release, INTERIM_RELEASE, undisturbed)


def _owed(tour: Tour) -> str:
    words = f"{duration(REST + tour.extra_rest)} of rest is owed"
    if tour.limbo and tour.extra_rest:
        return f"{words} after {duration(tour.duty)} of duty and {duration(tour.limbo)} of limbo"
    return f"{words} after {duration(tour.duty)} of duty" if tour.duty >= MOST_DUTY else words
