"""One engineer's trains and vans as a rule set sees them, and the facts that several rules need."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from cwenv.audit.breach import Breach, Rule
from cwenv.audit.rows import VANS, Row
from cwenv.model.rules import RuleSet
from cwenv.support.clock import DAY, HOUR, Clock, minutes


@dataclass(slots=True)
class Leg:
    """A duty, read in the light of the one before it.

    A tour of duty begins with a call: for a train, or for a van out. It takes in each leg that
    follows with no rest between.
    """

    duty: Row
    before: "Leg | None"
    role: Literal["train", "recrew", "van out", "van home", "relief"]
    from_home: bool  # it begins a tour
    on_duty: int  # the minute at which its tour of duty began
    week_of: int  # the minute whose week it counts in
    call: int | None = None  # only where a tour of duty begins
    after_rest: bool = False  # a van or relief that follows a full rest away
    waited: int = 0  # minutes just before it, in the same tour of duty
    limbo: int = 0  # how many of its last minutes, with the wait, are limbo

    @property
    def relieved(self) -> int:
        return self.duty.end if self.duty.relieved_at is None else self.duty.relieved_at

    def breach(
        self, rule: Rule, detail: str, limit: int | None = None, taken: int | None = None
    ) -> Breach:
        since = (self.before or self).duty.start
        found = Breach(self.duty.engineer, self.duty.start, rule, detail)
        return found.showing(since, self.duty.end, limit, taken)


@dataclass(frozen=True)
class Record:
    """`legs` is in order of time."""

    legs: Sequence[Leg]
    home: str
    rules: RuleSet
    clock: Clock


def read_record(rows: Sequence[Row], home: str, rules: RuleSet, clock: Clock) -> Record:
    """`rows` are one engineer's, in order of time."""
    full_rest = max(1, minutes(min(rules.rest_hours, rules.max_hold_hours)))
    longest = minutes(rules.max_trip_hours)
    limbo_after = minutes(rules.limbo_after_hours)
    notice = minutes(rules.notice_hours)
    away_notice = minutes(rules.away_notice_hours)
    shortest_hold = minutes(rules.rest_hours) + away_notice
    legs = []
    before = None
    for duty, reported in _with_waits(rows, full_rest):
        from_home = duty.origin == home and duty.kind != "relief"
        gap = reported - before.duty.end if before else 0
        leg = Leg(duty, before, "train", from_home, reported, duty.start)
        since = reported
        if duty.kind not in VANS:
            leg.role = "recrew" if duty.kind == "recrew" else "train"
            sent_out = before is not None and before.role == "van out" and not from_home
            # A wait that is long enough for a rest and its call is a hold.
            fits = before is not None and duty.end - before.on_duty <= longest
            if before and sent_out and (gap < full_rest or (fits and gap < shortest_hold)):
                leg.on_duty = before.on_duty
                since -= max(0, gap)
            else:
                leg.call = reported - (notice if from_home else away_notice)
            leg.limbo = max(0, duty.end - max(leg.relieved, leg.on_duty + limbo_after))
        elif from_home:
            leg.role = "van out"
            leg.call = reported - notice
        else:
            leg.role = "relief" if duty.kind == "relief" else "van home"
            leg.after_rest = gap >= full_rest
            if before:
                leg.week_of = before.week_of
            if before and not leg.after_rest:
                leg.on_duty = before.on_duty
                since -= max(0, gap)
            if leg.role == "relief":
                leg.limbo = duty.end - since
            elif not leg.after_rest:
                leg.limbo = max(0, duty.end - max(since, leg.on_duty + limbo_after))
        leg.waited = duty.start - since
        legs.append(leg)
        before = leg
    return Record(legs, home, rules, clock)


def _with_waits(rows: Sequence[Row], full_rest: int) -> Iterator[tuple[Row, int]]:
    """Each train and van, and when the wait for it began. Other service is the law's alone.

    A wait that no duty follows puts off the release from the duty before it.
    """
    duties: list[Row] = []
    reported: list[int] = []
    wait: Row | None = None
    for row in (*rows, None):
        if row and row.kind == "service":
            continue
        if wait and (row is None or row.start - wait.end >= full_rest):
            if duties and wait.start - duties[-1].end < full_rest:
                last = duties[-1]
                relieved = last.relieved_at or last.end
                duties[-1] = last._replace(end=max(last.end, wait.end), relieved_at=relieved)
            wait = None
        if row and row.kind == "waiting":
            wait = row._replace(start=(wait or row).start)
        elif row:
            waits_from = max(wait.start, duties[-1].end if duties else 0) if wait else row.start
            reported.append(min(row.start, waits_from))
            duties.append(row)
            wait = None
    return zip(duties, reported, strict=True)


def day_begins(minute: int, rules: RuleSet) -> int:
    """The first minute of the railroad's day that holds this one."""
    return minute - (minute - rules.day_start_hour * HOUR) % DAY
