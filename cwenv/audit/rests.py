"""The length of a tour of duty, and the rest before it: at home, or held at the away base."""

from collections.abc import Iterator

from cwenv.audit.breach import Breach
from cwenv.audit.record import Leg, Record
from cwenv.support.clock import duration, minutes


def check_trip_lengths(record: Record) -> Iterator[Breach]:
    longest = minutes(record.rules.max_trip_hours)
    for leg in record.legs:
        length = leg.relieved - leg.on_duty
        if length > longest and leg.role in ("train", "recrew", "van out"):
            what = "The trip" if leg.role == "train" else f"The {leg.role}"
            if leg.call is None:
                what = "With its van out, the trip"
            detail = f"{what} takes {duration(length)}; the limit is {duration(longest)}."
            found = leg.breach("trip_length", detail)
            yield found.showing(leg.on_duty, leg.duty.end, longest, length)


def check_home_rests(record: Record) -> Iterator[Breach]:
    rest = minutes(record.rules.rest_hours)
    for leg in record.legs:
        before = leg.before
        if not (before and leg.from_home) or leg.call is None:
            continue
        limbo = _limbo(before) if record.rules.limbo_extends_rest else 0
        rested = leg.call - before.duty.end
        overlaps = leg.duty.start < before.duty.end  # a breach of its own
        if rested < rest + limbo and not overlaps:
            why = f", with {duration(limbo)} for limbo" if limbo else ""
            owed = f"{duration(rest + limbo)} is owed{why}"
            detail = f"{call_came(record, leg.call, rested)}; {owed}."
            yield leg.breach("rest", detail, rest + limbo, rested)


def _limbo(leg: Leg) -> int:
    """With that of a train that was relieved before its van came."""
    train = leg.before if leg.before and leg.before.on_duty == leg.on_duty else None
    return leg.limbo + (train.limbo if train and train.role == "train" else 0)


def check_holds(record: Record, last_departure: int) -> Iterator[Breach]:
    """`last_departure` is that of the whole log, which may stop while an engineer is held."""
    rules = record.rules
    shortest = minutes(rules.rest_hours) + minutes(rules.away_notice_hours)
    longest = minutes(rules.max_hold_hours)
    for leg in record.legs:
        if not leg.before or leg.from_home:
            continue
        held = leg.on_duty - leg.before.duty.end  # below 0 inside one tour of duty
        place = leg.duty.origin
        if held > longest:
            detail = f"Held {duration(held)} at {place}; the limit is {duration(longest)}."
            yield leg.breach("long_hold", detail, longest, held)
        elif leg.call is not None and 0 <= held < shortest:
            yield leg.breach(
                "short_hold",
                f"Drives {duration(held)} after arriving at {place}; "
                f"rest and notice there take {duration(shortest)}.",
                shortest,
                held,
            )
    last = record.legs[-1].duty
    if last.destination != record.home and last_departure > last.end + longest:
        detail = (
            f"Still at {last.destination} {duration(longest)} after arriving: "
            "the log goes on, with no train or van home."
        )
        found = Breach(last.engineer, last.end + longest, "long_hold", detail)
        yield found.showing(last.start, found.time, None, None)


def call_came(record: Record, call: int, rested: int) -> str:
    when = "before" if rested < 0 else "after"
    at = record.clock.iso(call)
    return f"The call, at {at}, comes {duration(abs(rested))} {when} getting home"
