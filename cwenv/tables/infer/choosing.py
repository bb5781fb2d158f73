"""Which times count, where a table has several. The plan is never paired with what happened."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from cwenv.tables.cells.clocks import is_midnight, same_time
from cwenv.tables.cells.dates import split_date
from cwenv.tables.cells.text import header_key, is_nothing
from cwenv.tables.infer import time_headers as fields
from cwenv.tables.infer.draft import Draft
from cwenv.tables.infer.time_headers import (
    ACTUAL,
    DUTY,
    EITHER,
    END,
    LENGTH,
    NAMED,
    NAMED_ACTUAL,
    PLAIN,
    PLANNED,
    RELIEVED,
    START,
    TIME_ON_DUTY,
    TRAIN,
    TimeField,
    time_field,
)

_SPARE = "spare"  # neither the plan nor what happened, as an estimate beside both
# Reporting and release come first, since a trip is the whole tour of duty.
_IN_TRIPS = (DUTY, TRAIN, EITHER, RELIEVED)
_IN_LOGS = (DUTY, EITHER, RELIEVED, TRAIN)


@dataclass
class Timing:
    """The columns that together tell one moment of each row."""

    base: str  # START or END
    family: str  # as its header says
    whose: str
    parts: dict[str, str] = field(default_factory=dict)  # the field of each part that it has
    role: str = PLAIN  # PLANNED, ACTUAL or _SPARE, once the other columns have been seen
    named: bool = False
    lent: set[str] = field(default_factory=set)  # the parts that other timings may have too

    @property
    def main(self) -> str:
        """The field with the time of day, or nothing."""
        return self.parts.get("whole") or self.parts.get("time", "")


class Pair(NamedTuple):
    """A start, and an end or some lengths, or both."""

    start: Timing
    end: Timing | None
    lengths: list[str]

    @property
    def fields(self) -> list[str]:
        return [self.start.main, *([self.end.main] if self.end else self.lengths[:1])]


class TimeColumns:
    """A table's timings, each with its role. `words` are the table's own for the two ends."""

    def __init__(self, draft: Draft, words: tuple[str, str], is_log: bool) -> None:
        self._draft = draft
        self.words = words
        self.is_log = is_log
        self._lengths: dict[str, TimeField] = {}
        self._delays: list[str] = []
        groups = self._grouped()
        self.timings = [time for time in groups if time.main]
        ranks = _IN_LOGS if is_log else _IN_TRIPS
        self.timings.sort(key=lambda time: (not time.named, ranks.index(time.whose)))
        self._give_roles()
        self._lend([time for time in groups if not time.main])

    def counted(self) -> Pair:
        """The times that count: of trips the plan, and of a log what happened."""
        roles = [ACTUAL, PLANNED] if self.is_log else [PLANNED, ACTUAL]
        named = {t.base: t for t in self.timings if t.named and t.family != NAMED_ACTUAL}
        if named:
            roles = [(named.get(START) or named[END]).role, *roles]
        for role in roles:
            start = named.get(START) or self.best(START, role)
            end = named.get(END) or self.best(END, role)
            lengths = self.lengths(role)
            if start and (end or lengths):
                by_length = lengths and lengths[0] in self._draft.chosen and END not in named
                pair = Pair(start, None if by_length else end, lengths)
                return pair if named or by_length else self._unmixed(pair)
        return self._mixed_pair()

    def _unmixed(self, pair: Pair) -> Pair:
        """Refuse a pair that may be half plan, or that passes over what a log says happened."""
        draft = self._draft
        start, end, _ = pair
        actual_start = self.best(START, ACTUAL)
        actual_end = self.best(END, ACTUAL)
        self._refuse_out_before_in(pair)
        if start.role == ACTUAL:
            self._refuse_planned_reporting(pair)
            return pair
        if self.is_log and (lengths := self.actual_lengths()):
            return Pair(start, None, lengths)
        if self.is_log and actual_end:
            if any(name.startswith(f"{START}:{ACTUAL}") for name in draft.cells):
                return Pair(start, actual_end, [])  # an empty actual start means as planned
            raise draft.error(
                f"{draft.named(actual_end.main)} has no actual start beside it. "
                f"Add one. If each duty began as planned, give {self._options(start, actual_end)}."
            )
        if self.is_log and actual_start:
            raise draft.error(
                f"{draft.named(actual_start.main)} has no actual end beside it, "
                "and a planned end could hide a long tour. Add a column 'actual_end'."
            )
        if end and {start.family, end.family} == {PLANNED, PLAIN}:
            plain = end if end.family == PLAIN else start
            actuals = (actual_start or start, actual_end or end)
            if bool(actual_start) != bool(actual_end) and plain in actuals:
                raise draft.error(
                    f"{draft.named(plain.main)} may be planned or actual. If "
                    f"planned, give {self._options(start, end)}. "
                    f"If actual, give {self._options(*actuals)}."
                )
        return pair

    def _refuse_out_before_in(self, pair: Pair) -> None:
        """An engineer clocks in and then out, but a train goes out and then comes in."""
        draft = self._draft
        start, end, _ = pair
        if not end or draft.places.get(end.main, 0) >= draft.places.get(start.main, 0):
            return
        if re.fullmatch("(time|actual)?out(time)?", header_key(draft.headers[end.main])):
            raise draft.error(
                f"{draft.named(end.main)} may be the start or the end. If the start, give "
                f"{self._options(end, start)}. If the end, give {self._options(start, end)}."
            )

    def _refuse_planned_reporting(self, pair: Pair) -> None:
        """The train's own times leave out the hours on duty before it moved."""
        start, end, _ = pair
        plan = self.best(START, PLANNED)
        if self.is_log and end and start.whose == TRAIN and plan and plan.whose == DUTY:
            raise self._draft.error(
                f"{self._draft.named(plan.main)} has no actual time on duty "
                "beside it, and the train's times could hide a long tour. Add a column "
                f"'actual_on_duty'. If each duty began as planned, give {self._options(plan, end)}."
            )

    def _options(self, start: Timing, end: Timing) -> str:
        """The options that choose these times, ready to copy."""
        return " ".join(map(self._draft.option, self.words, (start.main, end.main)))

    def best(self, base: str, role: str) -> Timing | None:
        return next((time for time in self.timings if (time.base, time.role) == (base, role)), None)

    def lengths(self, role: str) -> list[str]:
        """The lengths that go with times of this role, the likeliest first."""
        ranks = {NAMED: 0, role: 1, PLAIN: 2}
        fit = {name: kind for name, kind in self._lengths.items() if kind.family in ranks}
        fit = {name: kind for name, kind in fit.items() if kind.family == NAMED} or fit
        return sorted(fit, key=lambda name: (ranks[fit[name].family], fit[name].whose != DUTY))

    def actual_beside(self, planned: Timing) -> Timing | None:
        """What happened at the same moment of the tour: reporting is never set against leaving."""
        found = [time for time in self.timings if (time.base, time.role) == (planned.base, ACTUAL)]
        alike = [t for t in found if t.named or (t.whose == DUTY) == (planned.whose == DUTY)]
        return alike[0] if alike and planned.role != ACTUAL else None

    def delay_of(self, planned: Timing) -> str:
        """The column of minutes by which this time was missed, or nothing."""
        found = (name for name in self._delays if name.startswith(planned.base))
        return "" if planned.role == ACTUAL else next(found, "")

    def actual_lengths(self) -> list[str]:
        return [name for name, kind in self._lengths.items() if kind.family == ACTUAL]

    def tell_choice(self, pair: Pair, used: list[str]) -> None:
        """Say which columns were read, where there were others. `used` ones are told of apart."""
        draft = self._draft
        ends = [pair.start, *([pair.end] if pair.end else [])]
        if delays := [name for name in self._delays if name not in used]:
            draft.note(f"did not add {draft.named(*delays)} to the times.")
        if all(time.named for time in ends) and (pair.end or pair.lengths[0] in draft.chosen):
            return
        others = [time for time in self.timings if time not in ends and draft.has(time.main)]
        unused = [t.main for t in others] + [n for n in self._lengths if n not in pair.lengths]
        unused = [name for name in unused if name not in used]
        read = f"read the times from {draft.named(*pair.fields)}"
        if unused:
            mend = self._other_choice(pair, unused)
            draft.note(f"{read}, not from {draft.named(*unused)}.{mend}")
        elif len({(time.family, time.whose == DUTY) for time in ends}) > 1:
            draft.note(f"{read}. Check that they belong together.")
        elif self.is_log and pair.start.role == PLANNED:
            draft.note(f"{read}, which are planned. An audit should have the actual times.")

    def _other_choice(self, pair: Pair, unused: list[str]) -> str:
        """Only a pair of one role is offered, and never for a log, where the times are settled."""
        others = [t for t in self.timings if t.main in unused and t.role == pair.start.role]
        if self.is_log or not others or not pair.end:
            return ""
        start = next((time for time in others if time.base == START), pair.start)
        end = next((time for time in others if time.base == END), pair.end)
        return f" To change that, give {self._options(start, end)}."

    def _mixed_pair(self) -> Pair:
        draft = self._draft
        start = next((time for time in self.timings if time.base == START), None)
        end = next((time for time in self.timings if time.base == END), None)
        lengths = list(self._lengths)
        if not start or not (end or lengths):
            word = self.words[bool(start)]
            raise draft.error(
                f"the table has no {word} time. "
                f"Add a column {word!r}{', or a length' if start else ''}, or fill it in."
            )
        if end and {start.family, end.family} == {PLANNED, ACTUAL}:
            raise draft.error(
                f"{draft.named(start.main, end.main)} are one planned time and "
                "one actual, which give no true length. Add the column that is missing, or pair "
                f"them all the same with {draft.option(self.words[1], end.main)}."
            )
        return Pair(start, end, lengths)

    def _grouped(self) -> list[Timing]:
        draft = self._draft
        groups: dict[tuple[str, str, str], Timing] = {}
        filled = {
            name: spec for name in filter(draft.has, draft.cells) if (spec := time_field(name))
        }
        if all(field.base == START for field in filled.values()):  # no train may have arrived yet
            filled |= {n: f for n in draft.cells if (f := time_field(n)) and f.base == END}
        if TIME_ON_DUTY in filled and self._is_length(filled):
            filled[TIME_ON_DUTY] = TimeField(LENGTH, PLAIN, DUTY, "")
        for name, spec in sorted(filled.items(), key=lambda item: item[0] in draft.chosen):
            if spec.base == LENGTH:
                self._lengths[name] = spec
                continue
            if spec.part == "delay":
                self._delays.insert(0, name)
                continue
            key = self._group_of(name, spec, groups)
            timing = groups.setdefault(key, Timing(*key))
            if name in draft.chosen and spec.part in ("whole", "time") and spec.whose != RELIEVED:
                self._name(timing, spec)
            timing.parts[spec.part] = name
        seconds = list(self._second_times(groups.values())) if self.is_log else []
        timed = [timing for timing in groups.values() if timing.base == START and timing.main]
        if draft.has("time") and len(timed) == 1 and "time" not in timed[0].parts:
            timed[0].parts["time"] = "time"
        elif draft.has("time") and not timed:
            groups[START, "", ""] = Timing(START, PLAIN, EITHER, {"time": "time"})
        elif draft.has("time"):
            draft.note(f"did not use {draft.named('time')}.")
        return self._with_dates_as_times([*groups.values(), *seconds])

    def _group_of(
        self, name: str, spec: TimeField, groups: dict[tuple[str, str, str], Timing]
    ) -> tuple[str, str, str]:
        """A column that the user named joins those of its header, or else of its field."""
        if spec.family != NAMED or spec.part not in ("whole", "time"):
            return spec[:3]
        own = time_field(fields.recognise(self._draft.headers[name], self.is_log) or "")
        fellows = [key for key, timing in groups.items() if timing.named and key[0] == spec.base]
        fellows = [key for key in fellows if key[1] != NAMED_ACTUAL]
        if own and own.base == spec.base and not fellows:
            return own[:3]
        plain = [key for key in groups if key[:2] == (spec.base, PLAIN) and key[2] != DUTY]
        return (*fellows, *plain, (spec.base, PLAIN, TRAIN))[0]

    def _name(self, timing: Timing, spec: TimeField) -> None:
        """Beside a time that the user named, a whole moment can only give the date."""
        timing.named = True
        whole = timing.parts.get("whole")
        if spec.part == "time" and whole and whole not in self._draft.chosen:
            del timing.parts["whole"]
            if _has_dates(self._draft, whole):
                timing.parts.setdefault("date", whole)

    def _is_length(self, filled: dict[str, TimeField]) -> bool:
        """'Time on duty' is a length where another column tells when the duty begins."""
        draft = self._draft
        clocks = {name: spec for name, spec in filled.items() if spec.part in ("whole", "time")}
        starts = [
            name
            for name, spec in clocks.items()
            if spec.base == START and name != TIME_ON_DUTY and _has_times(draft, name)
        ]
        if reports := [name for name in starts if filled[name][1:3] == (PLAIN, DUTY)]:
            return _differ(draft, reports[0], TIME_ON_DUTY)
        return bool(starts) and all(spec[:3] != (END, PLAIN, DUTY) for spec in filled.values())

    def _second_times(self, groups: Iterable[Timing]) -> Iterator[Timing]:
        """'Off duty' and 'Release time' are two moments if they differ, and not parts of one."""
        draft = self._draft
        for time in groups:
            whole = time.parts.get("whole")
            clock = time.parts.get("time")
            if time.whose != DUTY or time.named or not whole or not clock:
                continue
            is_rest = header_key(draft.headers[clock]) == "timeoffduty"
            if not is_rest and _differ(draft, whole, clock):
                parts = {part: name for part, name in time.parts.items() if part != "whole"}
                del time.parts["time"]
                yield Timing(time.base, time.family, DUTY, parts)

    def _with_dates_as_times(self, groups: list[Timing]) -> list[Timing]:
        """A column of dates may hold the times too, where no other does."""
        draft = self._draft
        if draft.has("date") and not any(time.base == START and time.main for time in groups):
            groups.append(Timing(START, PLAIN, EITHER, {"date": "date"}))
        for base in (START, END):
            if not any(time.base == base and time.main for time in groups):
                for time in groups:
                    if time.base == base and _has_times(draft, time.parts.get("date", "")):
                        time.parts["whole"] = time.parts.pop("date")
        return groups

    def _give_roles(self) -> None:
        """A plain header takes the role that its neighbours leave open."""
        for on_duty in (False, True):
            kin = [time for time in self.timings if (time.whose == DUTY) == on_duty]
            has = {(time.base, time.family) for time in kin}
            beside_plan = any({(base, PLAIN), (base, PLANNED)} <= has for base in (START, END))
            for time in kin:
                if time.family != PLAIN:
                    time.role = PLANNED if time.family == PLANNED else ACTUAL
                elif (time.base, ACTUAL) in has or (time.base, NAMED_ACTUAL) in has:
                    time.role = _SPARE if (time.base, PLANNED) in has else PLANNED
                elif beside_plan and fields.is_estimate(self._draft.headers[time.main]):
                    time.role = _SPARE
                else:
                    time.role = ACTUAL if beside_plan or self.is_log else PLANNED

    def _lend(self, lenders: list[Timing]) -> None:
        """A date, an offset or a zone with no time beside it serves the times of its end."""
        draft = self._draft
        own = {part: name for part, name in (("date", "date"), ("zone", "zone")) if draft.has(name)}
        lenders.append(Timing(START, PLAIN, EITHER, own))
        lenders.append(Timing(END, PLAIN, EITHER, {"zone": "zone"} if "zone" in own else {}))
        for timing in self.timings:
            for lender in sorted(lenders, key=lambda time: time.family not in (NAMED, timing.role)):
                is_actual = lender.family in (ACTUAL, NAMED_ACTUAL)
                if lender.base != timing.base or (is_actual and timing.role != ACTUAL):
                    continue
                for part, name in lender.parts.items():
                    if part not in timing.parts or lender.family == NAMED:
                        timing.parts[part] = name
                        timing.lent |= set() if is_actual else {part}

    def unit(self, name: str) -> str:
        return self._lengths[name].part

    def is_time_on_duty(self, name: str) -> bool:
        return self._lengths[name].whose == DUTY or self._lengths[name].family == ACTUAL


def _differ(draft: Draft, own: str, other: str) -> bool:
    """Whether two columns show different times of day in some row."""
    clocks = ([split_date(cell)[1] for cell in draft.cells[name]] for name in (own, other))
    return any(
        first != second and not same_time(first, second)
        for first, second in set(zip(*clocks, strict=True))
        if not (is_midnight(first) or is_nothing(first) or is_nothing(second))
    )


def _has_dates(draft: Draft, name: str) -> bool:
    return any(split_date(cell)[0] for cell in draft.cells[name][:100])


def _has_times(draft: Draft, name: str) -> bool:
    return any(not is_midnight(split_date(cell)[1]) for cell in draft.cells.get(name, ())[:500])
