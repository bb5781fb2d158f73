"""One engineer's duties, and the few facts about them that several rules need."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from cwenv.model.duties import Duty
from cwenv.model.rules import RuleSet
from cwenv.support.clock import HOUR, minutes


@dataclass(frozen=True)
class Record:
    """`duties` is in order of time, and not empty."""

    duties: Sequence[Duty]
    home: str
    rules: RuleSet

    def steps(self) -> Iterator[tuple[Duty | None, Duty]]:
        """Each duty, after the one before it."""
        return zip([None, *self.duties], self.duties, strict=False)

    def call(self, train: Duty) -> int:
        at_home = train.origin == self.home
        notice = self.rules.notice_hours if at_home else self.rules.away_notice_hours
        return train.start - minutes(notice)

    def was_held(self, train: Duty, van: Duty) -> bool:
        """Whether the van follows a hold. A wait too short to rest in is still the train's tour."""
        shortest = minutes(min(self.rules.rest_hours, self.rules.max_hold_hours))
        return van.start - train.end >= max(1, shortest)

    def limbo(self, before: Duty | None, duty: Duty) -> int:
        """How many of the duty's last minutes are limbo."""
        if not before or (before.kind, duty.kind) != ("train", "van"):
            return 0
        if self.was_held(before, duty):
            return 0
        begins = max(duty.start, before.start + minutes(self.rules.limbo_after_hours))
        return max(0, duty.end - begins)


def day_begins(minute: int, rules: RuleSet) -> int:
    """The first minute of the railroad's day that holds this one."""
    return minute - (minute - rules.day_start_hour * HOUR) % (24 * HOUR)


def likely_home(duties: Sequence[Duty], rules: RuleSet) -> str:
    """The city that behaves most as a home does, so that one odd duty cannot move it."""
    votes: Counter[str] = Counter()
    first = duties[0]
    votes[first.origin if first.kind == "train" else first.destination] += 3
    votes[duties[-1].destination] += 1
    for duty in duties:
        votes.update({duty.origin: 2, duty.destination: 2})
        votes[duty.destination] += 2 * (duty.kind == "van")
    for before, duty in pairwise(duties):
        stayed = duty.start - before.end > minutes(rules.max_hold_hours)
        votes[duty.origin] += 2 * (stayed and duty.kind == "train")
    return votes.most_common(1)[0][0]
