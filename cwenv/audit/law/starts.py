"""Starts in a row, and the long rest at home that they earn."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from cwenv.audit.breach import Breach, Rule
from cwenv.audit.law.limits import IN_A_ROW, LONG_REST, MOST_STARTS, REST, SEVENTH_REST
from cwenv.audit.law.tours import Tour, breach
from cwenv.support.clock import Clock, duration


def in_a_row(tours: Sequence[Tour], within: int = IN_A_ROW) -> Iterator[int]:
    """Which start in a row each tour is. A van or a class is 0, and keeps no row going."""
    count = 0
    release = 0
    for tour in tours:
        if tour.is_start:
            count = count + 1 if tour.start - release < within else 1
            release = tour.release
        yield count if tour.is_start else 0


def check_starts(tours: Sequence[Tour], clock: Clock) -> list[Breach]:
    """A gap of exactly 24 h is read both ways. What only the stricter reading finds is doubtful."""
    found = _once_a_row(_check(tours, clock, IN_A_ROW), tours)
    if list(in_a_row(tours)) != list(in_a_row(tours, IN_A_ROW + 1)):
        known = {time for other in found for time in (other.time, *other.again)}
        for other in _once_a_row(_check(tours, clock, IN_A_ROW + 1), tours):
            if other.time not in known:
                found.append(other.adding("That counts starts exactly 24 h apart as in a row."))
                found[-1].doubtful = True
    return found


def _once_a_row(breaches: Iterable[Breach], tours: Sequence[Tour]) -> list[Breach]:
    """Each further start in the same row breaks the same rule, and is counted with the first."""
    rows = accumulate(count == 1 for count in in_a_row(tours))
    row_of = {tour.start: row for tour, row in zip(tours, rows, strict=True)}
    groups = defaultdict(list)
    for found in breaches:
        groups[found.rule, found.doubtful and found.time, row_of[found.time]].append(found)
    firsts = []
    for first, *later in groups.values():
        if later:
            first.again = tuple(found.time for found in later)
            first.span = (first.span[0], later[-1].span[1])
        firsts.append(
            first.adding(f"Later tours that do the same: {len(later):,}.") if later else first
        )
    return firsts


@dataclass
class _Debt:
    """A long rest that is owed."""

    since: int  # the first of the starts that earned it
    starts: int
    sixth: Tour | None  # while a seventh may still follow
    longest: int = 0  # time off at home, so far
    vanned: bool = False  # home, on its own, within 24 h of the sixth

    @property
    def owed(self) -> int:
        return LONG_REST if self.starts == MOST_STARTS else SEVENTH_REST

    def __str__(self) -> str:
        return f"{duration(self.owed)} off at home is owed after {self.starts} starts in a row"

    def breach(self, tour: Tour, rule: Rule, detail: str, *, doubtful: bool = False) -> Breach:
        found = breach(tour.rows[0], rule, "(a)(4)", detail, doubtful=doubtful)
        figures = (None, None) if doubtful and rule == "seventh" else (self.owed, self.longest)
        return found.showing(self.since, tour.release, *figures)


def _check(tours: Sequence[Tour], clock: Clock, within: int) -> Iterator[Breach]:
    debt = None
    since = 0
    before = tours[0]
    for tour, count in zip(tours, in_a_row(tours, within), strict=True):
        if debt and (before.place == before.home or tour.origin == tour.home):
            debt.longest = max(debt.longest, tour.start - before.release)
            if debt.longest >= debt.owed:
                yield from _doubts_of_the_rest(debt, before, tour, clock)
                debt = None
        if debt and tour.is_start:
            yield from _check_start(debt, tour, count)
        elif debt:
            yield from _check_other_tour(debt, tour)
        if count == 1:
            since = tour.start
        if count >= MOST_STARTS:
            starts = max(count, debt.starts if debt else 0)
            debt = _Debt(since, starts, tour if starts == MOST_STARTS else None)
        before = tour


def _check_start(debt: _Debt, tour: Tour, count: int) -> Iterator[Breach]:
    """A start that comes while a long rest is owed."""
    sixth = debt.sixth
    debt.sixth = None
    away = sixth if sixth and sixth.place != sixth.home else None
    gap = tour.start - sixth.release if sixth else 0
    if away and gap <= IN_A_ROW:
        debt.starts += 1
        doubts = {
            "comes exactly 24 h after the sixth": gap == IN_A_ROW,
            "follows a van home that may count as the seventh": debt.vanned,
            f"ends at {tour.place}, and not at home": tour.place != tour.home,
        }
        if why := " and ".join(words for words, holds in doubts.items() if holds):
            yield debt.breach(tour, "seventh", f"This seventh start {why}.", doubtful=True)
        return
    taken = f"{duration(debt.longest)} off" if debt.longest else "no time off"
    yield debt.breach(tour, "long_rest", f"Starts with {taken} at home, {tour.home}; {debt}.")
    if away and tour.origin != tour.home:
        detail = (
            f"Starts at {tour.origin} {duration(gap)} after the sixth start ended; "
            f"past {duration(IN_A_ROW)}, only a van home may follow."
        )
        yield debt.breach(tour, "seventh", detail)
    elif count > MOST_STARTS:
        detail = (
            f"This makes {count} starts in a row; the limit is {MOST_STARTS}, "
            "and one more only if the sixth ended away from home."
        )
        yield debt.breach(tour, "seventh", detail)


def _check_other_tour(debt: _Debt, tour: Tour) -> Iterator[Breach]:
    """A van or other service on its own, while a long rest is owed."""
    sixth = debt.sixth
    away = sixth is not None and sixth.place != sixth.home and tour.origin != tour.home
    soon = sixth is not None and tour.start - sixth.release <= IN_A_ROW
    if not any(row.kind == "service" for row in tour.rows):
        debt.vanned |= away and soon
    elif away and not soon and sixth and tour.origin == sixth.place:
        detail = f"Other service at {tour.origin}, where only a van home may follow; {debt}."
        yield debt.breach(tour, "seventh", detail)
    elif not away:
        detail = f"Other service comes first, so the rest must begin again after it; {debt}."
        yield debt.breach(tour, "long_rest", detail, doubtful=True)


def _doubts_of_the_rest(debt: _Debt, before: Tour, tour: Tour, clock: Clock) -> Iterator[Breach]:
    """A long rest that was taken, on the looser reading."""
    stricter = (SEVENTH_REST if debt.vanned else debt.owed) + before.extra_rest
    call = tour.rows[0].called_at
    if debt.longest < stricter:
        why = "the rest for limbo must come first"
        why = "the van home counts as a seventh start" if debt.vanned else why
        detail = f"{duration(debt.longest)} off at home; {duration(stricter)} is owed if {why}."
        found = debt.breach(tour, "long_rest", detail, doubtful=True)
        found.limit = stricter
        yield found
    elif before.place != before.home:
        detail = f"The log does not show when they got home from {before.place}; {debt}."
        yield debt.breach(tour, "long_rest", detail, doubtful=True)
    elif call is not None and REST + before.extra_rest <= call - before.release < debt.owed:
        taken = call - before.release
        detail = f"The call, at {clock.iso(call)}, comes {duration(taken)} into the rest; {debt}."
        found = debt.breach(tour, "call_in_rest", detail, doubtful=True)
        yield found.showing(*found.span, debt.owed, taken)
