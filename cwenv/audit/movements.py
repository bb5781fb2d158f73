"""Where an engineer may be: in one place at a time, out from home and back to it."""

from collections.abc import Iterator

from cwenv.audit.breach import Breach, Rule
from cwenv.audit.record import Record
from cwenv.support.clock import duration, iso


def check_movements(record: Record) -> Iterator[Breach]:
    home = record.home
    busy_until = record.duties[0].start
    for before, duty in record.steps():
        found: dict[Rule, str] = {}
        journey = f"The {duty.kind} runs from {duty.origin} to {duty.destination}"
        if duty.start < busy_until:
            found["overlap"] = (
                f"The {duty.kind} leaves {duration(busy_until - duty.start)} before "
                f"an earlier duty ends, at {iso(busy_until)}."
            )
        if before and duty.origin != before.destination:
            found["place"] = f"{journey}, but the last duty ended at {before.destination}."
        if duty.kind == "van":
            if duty.destination != home or duty.origin == home:
                found["van"] = f"{journey}, but a van only takes an engineer home, to {home}."
        elif (duty.origin == home) == (duty.destination == home):
            found["route"] = f"{journey}, which is neither out from home, {home}, nor back to it."
        yield from (Breach(duty.engineer, duty.start, *each) for each in found.items())
        busy_until = max(busy_until, duty.end)
