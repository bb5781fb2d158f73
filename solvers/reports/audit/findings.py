"""The audit's result, its verdict, and what it did and did not check."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from cwenv.audit import Breach
from cwenv.audit.law.verdict import Verdict
from cwenv.audit.rows import Row
from cwenv.model.log import DutyLog
from cwenv.model.roster import Roster
from cwenv.model.rules import RuleSet
from cwenv.support.clock import WEEKDAYS, Clock, to_datetime
from cwenv.support.errors import first_few

# The checks that need more than the log: their words, and how to ask for each.
_OPTIONAL = {
    "windows": ("windows", "--roster"),
    "days_off": ("kept days off", "--keep-days-off"),
    "absences": ("absences", "--absences"),
    "links": ("links", "--links"),
    "qualifications": ("qualifications", "--crew"),
}
_OF = {"law": "the law", "agreement": "agreement", "model": "the model"}


class RuleSetUsed(NamedTuple):
    rules: RuleSet
    roster: Roster | None
    start: int
    assumed_from: str | None  # unless the start was given
    terms: Mapping[str, Any]  # the other keywords of `audit`

    def checked(self) -> list[str]:
        people = (*(self.roster or ()), *self.terms["crew"])
        made = {
            "windows": self.roster is not None,
            "days_off": self.terms["keep_days_off"],
            "absences": self.terms["absences"],
            "links": self.terms["links"],
            "qualifications": self.terms["crew"] or any(person.qualified for person in people),
        }
        return [name for name in _OPTIONAL if made[name]]


@dataclass(frozen=True)
class Findings:
    log: DutyLog
    engineers: Mapping[str, Sequence[Row]]
    terminals: Sequence[str] | None  # None if every place was taken for one
    law: Verdict
    breaches: Sequence[Breach]  # these alone decide the exit status
    apart: Sequence[Breach] = ()  # the law's, under a rule set that is looser than the law
    used: RuleSetUsed | None = None  # None for the law alone

    @property
    def doubtful(self) -> list[Breach]:
        return [breach for breach in self.law.found if breach.doubtful]

    @property
    def rules_name(self) -> str:
        return self.used.rules.name if self.used else "law"

    @property
    def scope(self) -> str:
        counts = f"Duties: {len(self.log.rows):,}. Engineers: {len(self.engineers):,}."
        return f"{counts} Rules: {self.rules_name}."

    def verdict(self) -> str:
        """One line, which never says a bare "No breach" unless all was read and all is lawful."""
        if self.breaches:
            sentences = [
                f"Breaches of {words}: {_by_rule(found)}."
                for basis, words in _OF.items()
                if (found := [breach for breach in self.breaches if breach.basis == basis])
            ]
        elif self.apart:
            sentences = [f"The {self.rules_name} rules are kept, but the law is not."]
        else:
            sentences = ["No breach in what was read." if self.log.unread else "No breach."]
        if self.apart:
            sentences.append(f"Breaches of the law, counted apart: {_by_rule(self.apart)}.")
        if doubtful := self.doubtful:
            sentences.append(f"Doubtful, and not counted: {_by_rule(doubtful)}.")
        if self.log.unread:
            sentences.append(f"Not judged: {'; '.join(self.log.unread)}.")
        return " ".join(sentences)

    def notes(self) -> Iterator[str]:
        if self.used:
            yield from self._rule_set_notes(self.used)
        yield from self._law_notes()

    def _rule_set_notes(self, used: RuleSetUsed) -> Iterator[str]:
        if used.rules.period == "week":
            source = used.assumed_from
            why = f", assumed from {source}. Set another with --start" if source else ""
            yield f"Weeks run from {weekday(used.start, self.log.clock)}{why}."
        checked = used.checked()
        if checked:
            yield f"Also checked: {', '.join(_OPTIONAL[name][0] for name in checked)}."
        if used.roster is None:
            yield "With no --roster, days off, absences and windows were not checked."
            checked += ["windows", "days_off", "absences"]
        left = [f"{what} ({how})" for name, (what, how) in _OPTIONAL.items() if name not in checked]
        if left:
            yield f"Left out: {', '.join(left)}."
        late = any(breach.rule == "break" for breach in self.breaches)
        relieved = any(row.kind == "relief" for row in self.log.rows)
        if late and used.terms["disrupted"] is None and not relieved:
            yield "Trains were taken to run to plan. If some overran, add --disruption recorded."
        if any(breach.basis != "law" for breach in self.breaches):
            yield "To check the law alone, add --law."

    def _law_notes(self) -> Iterator[str]:
        law = self.law
        if self.terminals is None:
            yield "Every place was taken for a designated terminal. Name them with --terminals."
        else:
            yield f"Designated terminals: {first_few(self.terminals, 20)}, and each one's home."
        if law.inferred_homes:
            homes = first_few([f"{name} at {home}" for name, home in law.inferred_homes.items()], 3)
            yield f"Homes were inferred: {homes}. A column of homes, or --crew, gives them."
        if uncalled := sum(row.called_at is None for row in self.log.rows):
            which = "any row" if uncalled == len(self.log.rows) else f"{uncalled:,} of the rows"
            yield f"Only recorded calls are judged by the law, and none is recorded for {which}."
        if law.overlapping:
            yield f"Minutes that two rows share count once: {_some_rows(law.overlapping)}."
        if law.displaced:
            yield (
                "A duty begins where the last did not end, and the journey between is not "
                f"judged: {_some_rows(law.displaced)}."
            )
        if not self.log.clock.zone:
            yield "No clock change was allowed for. If the log spans one, add --time-zone."
        yield (
            "All were taken as rested before the log. Emergencies and waivers are not known. "
            "This is a planning aid, and no legal record."
        )


def what_it_breaks(breach: Breach) -> str:
    basis = "doubtful" if breach.doubtful else breach.basis
    return f"{basis}, {breach.section}" if breach.section else basis


def row_ranges(numbers: Iterable[int]) -> str:
    """'2–5, 9', from numbers in order."""
    runs = groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    spans = ([number for _, number in run] for _, run in runs)
    return ", ".join(f"{span[0]}–{span[-1]}" if span[1:] else str(span[0]) for span in spans)


def weekday(minute: int, clock: Clock) -> str:
    moment = to_datetime(clock.to_wall(minute))
    return f"{WEEKDAYS[moment.weekday()]} {moment:%Y-%m-%d %H:%M}"


def _by_rule(breaches: Iterable[Breach]) -> str:
    counts = Counter(breach.rule for breach in breaches).most_common()
    return ", ".join(f"{rule} {count:,}" for rule, count in counts)


def _some_rows(rows: Sequence[Row]) -> str:
    numbers = sorted(number for row in rows for number in row.rows[:1])
    return f"row {numbers[0]}" if len(numbers) == 1 else f"rows {first_few(numbers, 8)}"
