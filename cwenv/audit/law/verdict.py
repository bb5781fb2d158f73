"""Check a whole log against the law."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from cwenv.audit.breach import Breach
from cwenv.audit.law import duty, totals
from cwenv.audit.law.starts import check_starts
from cwenv.audit.law.tours import read_tours
from cwenv.audit.rows import (
    Duties,
    Row,
    as_log,
    by_engineer,
    likely_home,
    listed_homes,
    stated_home,
    with_rows,
)
from cwenv.model.crew import Person
from cwenv.model.roster import Roster
from cwenv.model.rules import STATUTE
from cwenv.support.clock import Clock


def audit_law(
    duties: Duties,
    *,
    terminals: Iterable[str] | None = None,
    roster: Roster | None = None,
    crew: Iterable[Person] = (),
    doubtful: bool = False,
) -> list[Breach]:
    """Every breach of 49 U.S.C. 21103 that a log shows, by time.

    - `duties` is a log from `read_log`, which has its time zone, or a list of duties.
    - `terminals` are the designated terminals. By default every place is one. A home always is.
    - `roster` or `crew` give homes. Without them, homes are the log's own, or are inferred.
    - With `doubtful`, the list also has what only the stricter of two readings forbids.
    """
    log = as_log(duties)
    verdict = judge(by_engineer(log), log.clock, terminals, listed_homes(roster, crew))
    return [breach for breach in verdict.found if doubtful or not breach.doubtful]


@dataclass
class Verdict:
    """What the law says of a log, and what had to be assumed."""

    found: list[Breach] = field(default_factory=list)  # the doubtful too
    months: list[totals.Month] = field(default_factory=list)
    inferred_homes: dict[str, str] = field(default_factory=dict)
    overlapping: list[Row] = field(default_factory=list)  # they begin before the last row ends
    displaced: list[Row] = field(default_factory=list)  # they begin where the last row did not end


def judge(
    engineers: Mapping[str, Sequence[Row]],
    clock: Clock,
    terminals: Iterable[str] | None,
    homes: Mapping[str, str],
) -> Verdict:
    if terminals is None:
        terminals = {row.origin for rows in engineers.values() for row in rows}
    designated = set(terminals.split(",") if isinstance(terminals, str) else terminals)
    verdict = Verdict()
    for name, rows in engineers.items():
        if home := homes.get(name):
            rows = [row._replace(home=None) if row.home else row for row in rows]
        elif not (home := stated_home(rows)):
            home = verdict.inferred_homes[name] = likely_home(rows, STATUTE)
        tours = list(read_tours(rows, designated, home))
        months = totals.add_up(tours, clock)
        for tour in tours:
            verdict.found += duty.check_length(tour, clock)
        verdict.found += duty.check_rests(tours)
        verdict.found += duty.check_calls(tours, clock)
        verdict.found += check_starts(tours, clock)
        for month in months:
            verdict.found += totals.check_month(month, clock)
        verdict.months += months
        verdict.overlapping += (row for before, row in pairwise(rows) if row.start < before.end)
        journeys = (row for row in rows if row.kind not in ("service", "waiting"))
        verdict.displaced += (
            row
            for before, row in pairwise(journeys)
            if row.origin != before.destination and row.kind != "relief"
        )
    verdict.found = with_rows(verdict.found, engineers)
    return verdict
