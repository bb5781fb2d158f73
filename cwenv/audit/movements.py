"""Where an engineer may be: in one place at a time, out from home and back to it."""

from collections.abc import Collection, Iterator, Set

from cwenv.audit.breach import Breach
from cwenv.audit.record import Leg, Record
from cwenv.audit.rows import Row
from cwenv.support.clock import duration, minutes


def check_movements(record: Record, vans_out: bool) -> Iterator[Breach]:
    home = record.home
    busy_until = record.legs[0].duty.start
    for leg in record.legs:
        duty = leg.duty
        if duty.start < busy_until:
            yield leg.breach(
                "overlap",
                f"The {duty.kind} leaves {duration(busy_until - duty.start)} before "
                f"an earlier duty ends, at {record.clock.iso(busy_until)}.",
            )
        busy_until = max(busy_until, duty.end)

        # A relief leaves from wherever the train stopped.
        was_at = leg.before.duty.destination if leg.before else duty.origin
        if duty.origin != was_at and leg.role != "relief":
            yield leg.breach("place", f"{_journey(duty)}, but the last duty ended at {was_at}.")

        ends_home = duty.destination == home
        if leg.role == "van out" and not vans_out:
            yield leg.breach("van", f"{_journey(duty)}, but vans out are not allowed here.")
        elif leg.role == "recrew":
            if not (leg.from_home and ends_home):
                yield leg.breach("route", f"{_journey(duty)}, and not from home, {home}, and back.")
        elif leg.from_home == ends_home:
            yield leg.breach(
                "route" if leg.role == "train" else "van",
                f"{_journey(duty)}, which is neither out from home, {home}, nor back to it.",
            )


def check_reliefs(record: Record, allowed: bool) -> Iterator[Breach]:
    limit = minutes(record.rules.max_trip_hours)
    for leg in record.legs:
        if leg.role == "relief" and (fault := _relief_fault(leg, limit, allowed)):
            yield leg.breach("relief", fault)


def _relief_fault(relief: Leg, limit: int, allowed: bool) -> str | None:
    train = relief.before
    if not allowed:
        return "A train is relieved, but with no disruption every train runs to plan."
    if train is None:  # the log begins here
        return None
    if train.role != "train":
        return f"The relief follows a {train.role}, and not a train."
    if relief.duty.trip and train.duty.trip and relief.duty.trip != train.duty.trip:
        return f"The relief is of {relief.duty.trip}, but they were on {train.duty.trip}."
    on_duty = train.duty.end - train.on_duty
    if on_duty < limit:
        return (
            f"The train is relieved after {duration(on_duty)} on duty; "
            f"relief comes at {duration(limit)}."
        )
    return None


def check_links(record: Record, links: Set[tuple[str, str]]) -> Iterator[Breach]:
    """`links` holds each link both ways."""
    for leg in record.legs:
        lane = (leg.duty.origin, leg.duty.destination)
        if leg.role not in ("relief", "recrew") and lane not in links:
            yield leg.breach("link", f"{_journey(leg.duty)}, but no link joins the two.")


def check_qualifications(record: Record, qualified: Collection[str]) -> Iterator[Breach]:
    """`qualified` names the neighbours that the engineer may drive to and from."""
    for leg in record.legs:
        away = leg.duty.destination if leg.from_home else leg.duty.origin
        if leg.role == "train" and away not in qualified:
            yield leg.breach(
                "qualified",
                f"{_journey(leg.duty)}, but they are qualified only for {', '.join(qualified)}.",
            )


def _journey(duty: Row) -> str:
    return f"The {duty.kind} runs from {duty.origin} to {duty.destination}"
