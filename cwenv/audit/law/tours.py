"""Tours of duty as the law counts them: which minutes are duty, which limbo, and which time off."""

from collections.abc import Container, Iterator, Sequence
from typing import Literal, NamedTuple

from cwenv.audit.breach import Breach, Rule
from cwenv.audit.law.limits import INTERIM_RELEASE, MOST_DUTY, REST
from cwenv.audit.rows import TRAIN_WORK, VANS, Row


class Spell(NamedTuple):
    """A row's minutes, or those of the gap before it."""

    start: int
    end: int
    counts_as: Literal["duty", "limbo", "other", "release"]  # other: in a tour with no train work
    row: Row


class Tour:
    """All that lies between two full rests. It is a start if it has train work."""

    def __init__(self, rows: Sequence[Row], terminals: Container[str], home: str) -> None:
        self.rows = rows
        self.home = rows[0].home or home
        self.is_start = any(row.kind in TRAIN_WORK for row in rows)
        self.start = rows[0].start
        self.origin = rows[0].origin
        self.release = self.start
        self.place = self.origin  # of the release
        self.duty = 0
        self.limbo = 0
        self.spells: list[Spell] = []
        self._count(terminals)
        self.extra_rest = max(0, self.duty + self.limbo - MOST_DUTY)

    def _count(self, terminals: Container[str]) -> None:
        # Whatever comes before the last of the work leads to it, and so is duty.
        work = (row for row in self.rows if row.kind != "waiting" and row.kind not in VANS)
        relieved = max((row.relieved_at or row.end for row in work), default=self.start)
        before = self.rows[0]
        for row in self.rows:
            if row.start > self.release:
                if not self.is_start or self._is_released(before, row, relieved, terminals):
                    self._add(row.start, "release", row)
                else:
                    self._add(row.start, "duty" if row.start <= relieved else "limbo", row)
            if row.end >= self.release:
                self.place = row.destination
                before = row
            if self.is_start:
                self._add(min(row.end, relieved), "duty", row)
            self._add(row.end, "limbo" if self.is_start else "other", row)

    def _is_released(self, before: Row, row: Row, relieved: int, terminals: Container[str]) -> bool:
        """Whether the gap before a row is an interim release."""
        awaits_van = row.start > relieved and before.kind not in VANS and row.origin != self.home
        long_enough = row.start - before.end >= INTERIM_RELEASE
        return long_enough and not awaits_van and _at_terminal(before, row, terminals, self.home)

    def _add(
        self, end: int, counts_as: Literal["duty", "limbo", "other", "release"], row: Row
    ) -> None:
        """Minutes that two rows share count once."""
        if end <= self.release:
            return
        if counts_as == "duty":
            self.duty += end - self.release
        elif counts_as == "limbo":
            self.limbo += end - self.release
        self.spells.append(Spell(self.release, end, counts_as, row))
        self.release = end


def read_tours(rows: Sequence[Row], terminals: Container[str], home: str) -> Iterator[Tour]:
    """`rows` are one engineer's, in order of time. `home` serves where they state none."""
    first = 0
    before = rows[0]
    for number, row in enumerate(rows):
        off = row.start - before.end
        if off >= INTERIM_RELEASE:
            at_terminal = _at_terminal(before, row, terminals, row.home or home)
            if off >= REST:
                ends = at_terminal or "service" in (before.kind, row.kind)
            else:
                # A tour that has had its 12 h cannot go on, so this is a rest that was cut short.
                ends = at_terminal and row.kind in TRAIN_WORK
                ends = ends and _is_spent(Tour(rows[first:number], terminals, home))
            if ends:
                yield Tour(rows[first:number], terminals, home)
                first = number
        if row.end >= before.end:
            before = row
    yield Tour(rows[first:], terminals, home)


def _is_spent(tour: Tour) -> bool:
    return tour.duty + tour.limbo >= MOST_DUTY


def _at_terminal(before: Row, row: Row, terminals: Container[str], home: str) -> bool:
    """Where the two rows name two places, the log lacks a journey, and either place will do."""
    places = (before.destination, row.origin)
    return places[0] in terminals or places[1] in terminals or home in places


def breach(row: Row, rule: Rule, clause: str, detail: str, *, doubtful: bool = False) -> Breach:
    found = Breach(row.engineer, row.start, rule, detail)
    found.section = f"49 U.S.C. 21103{clause}"
    found.doubtful = doubtful
    return found
