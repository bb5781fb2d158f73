"""One engineer's duties, and the facts about each that several rules need."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from cwenv.audit.breach import Breach, Rule
from cwenv.model.duties import Duty
from cwenv.model.rules import RuleSet
from cwenv.support.clock import DAY, HOUR, minutes


@dataclass(slots=True)
class Leg:
    """A duty, read in the light of the one before it.

    A tour of duty begins with a call: for a train, or for a van out. It takes in each leg that
    follows with no rest between.
    """

    duty: Duty
    before: "Leg | None"
    role: Literal["train", "van out", "van home", "relief"]
    from_home: bool  # it begins a tour
    on_duty: int  # the minute at which its tour of duty began
    week_of: int  # the minute whose week it counts in
    call: int | None = None  # only where a tour of duty begins
    after_rest: bool = False  # a van or relief that follows a full rest away
    waited: int = 0  # minutes since the leg before, in the same tour of duty
    limbo: int = 0  # how many of its last minutes, with the wait, are limbo

    def breach(self, rule: Rule, detail: str) -> Breach:
        return Breach(self.duty.engineer, self.duty.start, rule, detail)


@dataclass(frozen=True)
class Record:
    """`legs` is in order of time, and not empty."""

    legs: Sequence[Leg]
    home: str
    rules: RuleSet


def read_record(duties: Sequence[Duty], home: str, rules: RuleSet) -> Record:
    """`duties` are one engineer's, in order of time."""
    full_rest = max(1, minutes(min(rules.rest_hours, rules.max_hold_hours)))
    longest = minutes(rules.max_trip_hours)
    limbo_after = minutes(rules.limbo_after_hours)
    notice = minutes(rules.notice_hours)
    away_notice = minutes(rules.away_notice_hours)
    shortest_hold = minutes(rules.rest_hours) + away_notice
    legs = []
    before = None
    for duty in duties:
        start = duty.start
        from_home = duty.origin == home and duty.kind != "relief"
        gap = start - before.duty.end if before else 0
        leg = Leg(duty, before, "train", from_home, on_duty=start, week_of=start)
        if duty.kind == "train":
            sent_out = before is not None and before.role == "van out" and not from_home
            # A wait that is long enough for a rest and its call is a hold.
            fits = before is not None and duty.end - before.on_duty <= longest
            if before and sent_out and (gap < full_rest or (fits and gap < shortest_hold)):
                leg.on_duty = before.on_duty
                leg.waited = max(0, gap)
            else:
                leg.call = start - (notice if from_home else away_notice)
        elif from_home:
            leg.role = "van out"
            leg.call = start - notice
        else:
            leg.role = "relief" if duty.kind == "relief" else "van home"
            leg.after_rest = gap >= full_rest
            if before:
                leg.week_of = before.week_of
            if before and not leg.after_rest:
                leg.on_duty = before.on_duty
                leg.waited = max(0, gap)
            limbo_from = start - leg.waited
            if leg.role == "van home":
                limbo_from = max(limbo_from, leg.on_duty + limbo_after)
            if leg.role == "relief" or not leg.after_rest:
                leg.limbo = max(0, duty.end - limbo_from)
        legs.append(leg)
        before = leg
    return Record(legs, home, rules)


def day_begins(minute: int, rules: RuleSet) -> int:
    """The first minute of the railroad's day that holds this one."""
    return minute - (minute - rules.day_start_hour * HOUR) % DAY


def likely_home(duties: Sequence[Duty], rules: RuleSet) -> str:
    """The city that behaves most as a home does, so that one odd duty cannot move it."""
    longest_hold = minutes(rules.max_hold_hours)
    rest = minutes(rules.rest_hours)
    votes: Counter[str] = Counter()
    first = duties[0]
    if first.kind == "train":
        votes[first.origin] += 3
    votes[duties[-1].destination] += 2 if first.kind != "train" else 1
    for duty in duties:
        votes[duty.origin] += 2
        votes[duty.destination] += 2
    for before, duty in pairwise(duties):
        gap = duty.start - before.end
        if gap > longest_hold and duty.kind != "relief":
            votes[duty.origin] += 2  # nobody stays so long away
        if duty.kind == "relief":
            votes[duty.destination] += 4
        elif gap < rest and "van" in (before.kind, duty.kind):
            votes[before.origin] += 4  # one tour of duty with a van in it starts from home
        elif duty.kind == "van" and gap == longest_hold:
            votes[duty.destination] += 2
    return votes.most_common(1)[0][0]
