"""From the futures as they were played to each train's and each engineer's chances."""

from collections.abc import Iterator

import numpy as np

from cwenv.board.policy import FIFO
from cwenv.board.state.known import HOME, NOBODY
from cwenv.model.duties import RECREW, RELIEF
from cwenv.support.records import Array
from solvers.desk.answer import FURTHEST_CALL, SOON, Engineer, Train
from solvers.desk.futures import Futures
from solvers.desk.playing import Played, Player
from solvers.desk.situation import Situation

BAND = (0.1, 0.5, 0.9)


def waits(known: Situation, played: Played) -> Array:
    """In each future, the minutes until each engineer's next call from home, or infinity."""
    found = np.full((len(played.cost), len(known.everyone)), np.inf)
    calls = played.duties["from_home"]
    duties = played.duties[calls]
    wait = duties["start"] - known.notice - known.at
    np.minimum.at(found, (played.future[calls], duties["engineer"]), wait)
    return found


def bands(wait: Array) -> Array:
    """A row for each share of BAND. It is infinite past the furthest call that is forecast."""
    points = np.sort(wait, 0)[np.ceil(np.array(BAND) * len(wait) - 1e-9).astype(int) - 1]
    return np.where(points > FURTHEST_CALL, np.inf, points)


def trains(known: Situation, played: Played) -> dict[int, Train]:
    cities = known.district.cities
    relieved = played.who(RELIEF) != NOBODY
    unfilled = (played.driver == NOBODY) & ~played.cancelled
    unfilled |= relieved & (played.who(RECREW) == NOBODY)
    unfilled &= known.district.has_extra_board
    pool = len(known.roster)
    found = {}
    for number in known.lineup:
        trip = known.rows[number]
        left = played.left[:, number]
        drivers = played.driver[~left & ~played.cancelled[:, number], number]
        counts = np.append(np.bincount(drivers, minlength=pool), left.sum())
        likeliest = int(counts.argmax())
        departs = known.zero + int(trip.actual_departure)
        found[number] = Train(
            trip=known.names[number],
            origin=cities[trip.origin],
            destination=cities[trip.destination],
            departs_at=departs,
            call_at=departs - known.notice,
            engineer=known.roster[likeliest].name if likeliest < pool and counts.any() else None,
            engineer_chance=float(counts[likeliest] / len(left)),
            uncovered_chance=float(left.mean()),
            unfilled_chance=float(unfilled[:, number].mean()),
            relief_chance=float(relieved[:, number].mean()),
            cancelled_chance=float(played.cancelled[:, number].mean()),
        )
    return found


def engineers(known: Situation, futures: Futures, played: Played) -> Iterator[Engineer]:
    wait = waits(known, played)
    band = bands(wait)
    relieved = (played.who(RELIEF) != NOBODY).mean(0)
    player = Player(known, futures, FIFO)
    player.set_up(0)
    board = player.board
    last_kinds = {row.engineer: row.kind for row in known.log.rows}
    for number, state in enumerate(player.episodes.crews[0]):
        engineer = known.everyone[number]
        trip = known.drivers.index(number) if number in known.drivers else None
        rested = state.rested_at if state.place == HOME else state.arrives + board.rest
        if trip is not None and state.running:
            quickest = futures.trips["actual_length"][futures.trips["number"] == trip].min()
            stops = min(state.departs + quickest, state.on_duty + board.max_trip)
            rested = max(stops, known.at) + board.rest
        status = "rested" if rested <= known.at else "resting"
        if state.departs > known.at:
            status = "called"
        elif trip is not None:
            status = "train"
        elif state.arrives > known.at:
            status = "van" if last_kinds[engineer.name] in ("van", "relief") else "duty"
        elif state.place != HOME:
            status = "held"
        early, middle, late = (None if np.isinf(p) else known.now + int(p) for p in band[:, number])
        yield Engineer(
            engineer=engineer.name,
            home=engineer.home,
            board="pool" if number < len(known.roster) else "extra",
            place=known.district.cities[state.city],
            status=status,  # type: ignore[arg-type]
            trip=None if trip is None else known.names[trip],
            relief_chance=0.0 if trip is None else float(relieved[trip]),
            rested_at=known.zero + int(rested) if state.duty != NOBODY else known.now,
            chance_12h=float((wait[:, number] < SOON).mean()),
            chance_48h=float((wait[:, number] <= FURTHEST_CALL).mean()),
            call_p10=early,
            call_p50=middle,
            call_p90=late,
        )
