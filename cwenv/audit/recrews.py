"""A recrew: an extra engineer goes out from home to bring in a train that has stopped."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from cwenv.audit.breach import Breach
from cwenv.audit.record import Leg, Record
from cwenv.audit.rows import Row
from cwenv.support.clock import duration, minutes


def check_recrews(
    records: Collection[Record], qualified: Mapping[str, Collection[tuple[str, ...]]]
) -> Iterator[Breach]:
    """Each takes a train that was relieved, and no train is taken twice."""
    stopped: dict[str, list[Row]] = defaultdict(list)
    recrews = []
    for record in records:
        for leg in record.legs:
            if leg.role == "relief" and leg.before:
                stopped[leg.before.duty.trip].append(leg.before.duty)
            elif leg.role == "recrew":
                recrews.append((leg, record))
    for leg, record in sorted(recrews, key=lambda recrew: recrew[0].duty.start):
        waiting = stopped[leg.duty.trip]
        earlier = (train for train in waiting if train.end <= leg.duty.start)
        if train := max(earlier, key=lambda train: train.end, default=None):
            waiting.remove(train)
            yield from _check_recrew(leg, record, train, qualified[leg.duty.engineer])
        else:
            yield leg.breach("relief", f"No train {leg.duty.trip} had stopped for this recrew.")


def _check_recrew(
    leg: Leg, record: Record, train: Row, qualified: Collection[tuple[str, ...]]
) -> Iterator[Breach]:
    notice = minutes(record.rules.notice_hours)
    waited = leg.duty.start - train.end
    if waited < notice:
        detail = f"Starts {duration(waited)} after the train stopped; notice is {duration(notice)}."
        yield leg.breach("relief", detail)
    link = f"{train.trip} runs from {train.origin} to {train.destination}"
    away = train.destination if train.origin == record.home else train.origin
    if record.home not in (train.origin, train.destination):
        yield leg.breach("route", f"{link}, and neither is their home, {record.home}.")
    elif any(away not in cities for cities in qualified):
        yield leg.breach("qualified", f"{link}, but they are not qualified for {away}.")
