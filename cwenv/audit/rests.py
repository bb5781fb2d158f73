"""The length of a tour of duty, and the rest before it: at home, or held at the away base."""

from collections.abc import Iterator

from cwenv.audit.breach import Breach
from cwenv.audit.record import Record
from cwenv.support.clock import duration, iso, minutes


def check_trip_lengths(record: Record) -> Iterator[Breach]:
    longest = minutes(record.rules.max_trip_hours)
    for leg in record.legs:
        length = leg.duty.end - leg.on_duty
        if length > longest and leg.role in ("train", "van out"):
            what = "The trip" if leg.role == "train" else "The van out"
            if leg.call is None:
                what = "With its van out, the trip"
            detail = f"{what} takes {duration(length)}; the limit is {duration(longest)}."
            yield leg.breach("trip_length", detail)


def check_home_rests(record: Record) -> Iterator[Breach]:
    rest = minutes(record.rules.rest_hours)
    for leg in record.legs:
        before = leg.before
        if not (before and leg.from_home) or leg.call is None:
            continue
        limbo = before.limbo if record.rules.limbo_extends_rest else 0
        rested = leg.call - before.duty.end
        overlaps = leg.duty.start < before.duty.end  # a breach of its own
        if rested < rest + limbo and not overlaps:
            why = f", with {duration(limbo)} for limbo" if limbo else ""
            detail = f"{call_came(leg.call, rested)}; {duration(rest + limbo)} is owed{why}."
            yield leg.breach("rest", detail)


def check_holds(record: Record, last_departure: int) -> Iterator[Breach]:
    """`last_departure` is that of the whole log, which may stop while an engineer is held."""
    rules = record.rules
    shortest = minutes(rules.rest_hours) + minutes(rules.away_notice_hours)
    longest = minutes(rules.max_hold_hours)
    for leg in record.legs:
        if not leg.before or leg.from_home:
            continue
        held = leg.duty.start - leg.before.duty.end
        place = leg.duty.origin
        sent_for = leg.role == "train" and leg.call is None
        if held > longest and not sent_for:
            detail = f"Held {duration(held)} at {place}; the limit is {duration(longest)}."
            yield leg.breach("long_hold", detail)
        elif leg.call is not None and 0 <= held < shortest:
            yield leg.breach(
                "short_hold",
                f"Drives {duration(held)} after arriving at {place}; "
                f"rest and notice there take {duration(shortest)}.",
            )
    last = record.legs[-1].duty
    if last.destination != record.home and last_departure > last.end + longest:
        detail = (
            f"Still at {last.destination} {duration(longest)} after arriving: "
            "the log goes on, with no train or van home."
        )
        yield Breach(last.engineer, last.end + longest, "long_hold", detail)


def call_came(call: int, rested: int) -> str:
    when = "before" if rested < 0 else "after"
    return f"The call, at {iso(call)}, comes {duration(abs(rested))} {when} getting home"
