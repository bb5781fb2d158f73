"""The length of a trip, and the rest before it: at home, or held at the away base."""

from collections.abc import Iterator

from cwenv.audit.breach import Breach
from cwenv.audit.record import Record
from cwenv.support.clock import duration, iso, minutes


def check_trip_lengths(record: Record) -> Iterator[Breach]:
    longest = minutes(record.rules.max_trip_hours)
    for duty in record.duties:
        if duty.kind == "train" and (length := duty.end - duty.start) > longest:
            detail = f"The trip takes {duration(length)}; the limit is {duration(longest)}."
            yield Breach(duty.engineer, duty.start, "trip_length", detail)


def check_home_rests(record: Record) -> Iterator[Breach]:
    rules = record.rules
    limbo = 0
    for before, duty in record.steps():
        if before and duty.kind == "train" and duty.origin == record.home:
            owed = minutes(rules.rest_hours) + limbo
            rested = record.call(duty) - before.end
            if rested < owed and duty.start >= before.end:  # an overlap is a breach of its own
                why = f", with {duration(limbo)} for limbo" if limbo else ""
                detail = f"{call_came(record.call(duty), rested)}; {duration(owed)} is owed{why}."
                yield Breach(duty.engineer, duty.start, "rest", detail)
        limbo = record.limbo(before, duty) if rules.limbo_extends_rest else 0


def check_holds(record: Record, last_departure: int) -> Iterator[Breach]:
    """`last_departure` is that of the whole log, which may stop while an engineer is held."""
    rules = record.rules
    shortest = minutes(rules.rest_hours) + minutes(rules.away_notice_hours)
    longest = minutes(rules.max_hold_hours)
    for before, duty in record.steps():
        if not before or duty.origin == record.home:
            continue
        held = duty.start - before.end
        if held > longest:
            detail = f"Held {duration(held)} at {duty.origin}; the limit is {duration(longest)}."
            yield Breach(duty.engineer, duty.start, "long_hold", detail)
        elif duty.kind == "train" and 0 <= held < shortest:
            detail = (
                f"Drives {duration(held)} after arriving at {duty.origin}; "
                f"rest and notice there take {duration(shortest)}."
            )
            yield Breach(duty.engineer, duty.start, "short_hold", detail)
    last = record.duties[-1]
    if last.destination != record.home and last_departure > last.end + longest:
        detail = (
            f"Still at {last.destination} {duration(longest)} after arriving: "
            "the log goes on, with no train or van home."
        )
        yield Breach(last.engineer, last.end + longest, "long_hold", detail)


def call_came(call: int, rested: int) -> str:
    when = "before" if rested < 0 else "after"
    return f"The call, at {iso(call)}, comes {duration(abs(rested))} {when} getting home"
