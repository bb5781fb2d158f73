"""Tables with a row for each stop of a train, turned into a row for each leg between cities."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from cwenv.model.trips import CANCELLED
from cwenv.support.errors import InputError, first_few
from cwenv.tables.columns import CellError, Columns, is_nothing, name_key
from cwenv.tables.columns import name as read_name
from cwenv.tables.headers import base_of
from cwenv.tables.shapes.stop_times import StopTimes
from cwenv.tables.status import STATUS_FIELDS, read_status
from cwenv.tables.times.fields import END, LENGTH, PLAIN, START, TRAIN, TimeField
from cwenv.tables.times.tidying import filled_down, rename, time_fields

STOP_FIELDS = {
    "station": "station_name stop_name stop location location_name timing_point place yard "
    "terminal city station_code station_id stop_id stop_code location_code tiploc",
    "sequence": "seq stop_sequence stop_seq stop_order stop_no stop_number sequence_no seq_no",
    "event": "event_type arr_dep dep_arr movement",
}

_OF_THE_TRAIN = ("id", "date", "days", "runs_on", "valid_from", "valid_to", "week_of", "known_at")

Run = list[int]  # the indexes of one train's stops, in order
Leg = tuple[int, int, int]  # those of the train's first stop, and of the leg's two ends


def is_by_stop(table: Columns) -> bool:
    """Beside a train's two ends, a station makes stops only if one train has several in a row."""
    if "station" not in table.cells:
        return False
    if "origin" not in table.cells or "destination" not in table.cells:
        return True
    trains = zip(*(table.cells.get(n, ()) for n in ("id", "origin", "destination")), strict=False)
    rows = pairwise(zip(trains, table.cells["station"], strict=False))
    moves = sum(one[0] == other[0] and one[1] != other[1] for one, other in rows)
    return 3 * moves >= len(table)


def legs(table: Columns, cities: Sequence[str] | None, order: str) -> Columns:
    """A leg joins two stops at `cities`, and passes any others. With none, every stop is one."""
    if not table.has("id"):
        raise InputError(
            f"{table.source}: {table.named('station')} gives a row for each stop, but no column "
            "says whose. Head one 'train', or name it with --column id=HEADER. For a row for "
            "each trip, head two columns 'origin' and 'destination'."
        )
    table.cells["id"] = filled_down(table.cells["id"], [not one for one in table.cells["id"]])
    _keep_together(table, _blocks(table))
    stations = table.parsed("station", read_name)
    _split_single_times(table)
    if lengths := [name for name in table.cells if base_of(name) == LENGTH and table.has(name)]:
        table.note(f"each leg has the times of its stops, so {table.named(*lengths)} was not used.")
    table.drop(*lengths, "origin", "destination")
    wanted = set(map(name_key, cities or stations))
    is_city = {station: name_key(station) in wanted for station in set(stations)}
    _clear_words(table, [not is_city[station] for station in stations])
    status = read_status(table)
    times = StopTimes(table, order, status == CANCELLED)
    runs = list(_runs(table, times))
    _keep_together(table, runs)
    times.count_days(runs)

    found = [
        (run[0], one, other)
        for run in runs
        for one, other in pairwise(index for index in run if is_city[stations[index]])
        if stations[one] != stations[other]
    ]
    _tell(table, runs, found, is_city, cities)
    return _as_rows(table, found, times, status)


def _keep_together(table: Columns, runs: list[Run]) -> None:
    """Without one faulty stop, a train would seem to run straight past it."""
    for run in runs:
        rows = [table.rows[index] for index in run]
        table.together.update(dict.fromkeys(rows, rows))


def _blocks(table: Columns) -> list[Run]:
    """The runs, as far as they can be told before any time is read."""
    stations = table.cells["station"]
    blocks: dict[str, list[Run]] = {}
    for index, train in enumerate(table.cells["id"]):
        own = blocks.setdefault(train, [])
        if not own or stations[index] == stations[own[-1][0]]:
            own.append([])
        own[-1].append(index)
    return [run for own in blocks.values() for run in own]


def _split_single_times(table: Columns) -> None:
    """One column of times serves as arrival and departure, or as whichever its event names."""
    timed = time_fields(table, "whole", "time")
    if not timed and (source := next(filter(table.has, ("time", "date")), None)):
        start = TimeField(START, PLAIN, TRAIN, "whole")
        rename(table, source, start.name)
        timed = {start.name: start}
    if len({field.base for field in timed.values()}) != 1:
        return
    events = table.optional("event", _event, "")
    for name, field in timed.items():
        cells = table.cells[name]
        for base in (START, END):
            own = [
                cell if event in ("", base) else ""
                for cell, event in zip(cells, events, strict=True)
            ]
            table.put(field._replace(base=base).name, own, table.headers[name])


def _clear_words(table: Columns, passed: list[bool]) -> None:
    """Where a train only runs through, a timetable may have 'pass' or a stroke for a time."""
    for name in time_fields(table, "whole", "time") if any(passed) else ():
        cells = zip(table.cells[name], passed, strict=True)
        table.cells[name] = [
            "" if by and not re.search(r"\d", cell) else cell for cell, by in cells
        ]


def _event(text: str) -> str:
    if re.match(r"(?i)d$|dep|orig|leave", text):
        return START
    return END if re.match(r"(?i)a$|arr|term|dest", text) else ""


def _runs(table: Columns, times: StopTimes) -> Iterator[Run]:
    """A train's number may come again, on another day or for the way back."""
    trains: dict[str, Run] = {}
    for index, train in enumerate(table.cells["id"]):
        trains.setdefault(train, []).append(index)
    places = table.parsed("sequence", _place) if table.has("sequence") else None
    for stops in trains.values():
        if places:
            yield from _by_sequence(stops, places, table.cells.get("date"))
        else:
            yield from _by_times(table, times.in_order(stops), times)


def _place(text: str) -> float:
    if not re.fullmatch(r"\d{1,9}(\.\d{1,9})?", text):
        raise CellError("is not the number of a stop. Number each train's stops 1, 2, 3.")
    return float(text)


def _by_sequence(stops: Run, places: list[float], dates: list[str] | None) -> list[Run]:
    by_date: dict[str, Run] = {}
    for index in stops:
        by_date.setdefault(dates[index] if dates else "", []).append(index)
    first = min(places[index] for index in stops)
    for runs in ([stops], list(by_date.values())):
        numbers = [{places[index] for index in run} for run in runs]
        if all(
            len(own) == len(run) and first in own for own, run in zip(numbers, runs, strict=True)
        ):
            return [sorted(run, key=places.__getitem__) for run in runs]
    runs = [stops[:1]]
    for before, index in pairwise(stops):
        if places[index] < places[before] or places[index] == places[before] == first:
            runs.append([])
        runs[-1].append(index)
    return runs


def _by_times(table: Columns, stops: Run, times: StopTimes) -> list[Run]:
    stations = table.cells["station"]
    days = table.cells.get("days", [""] * len(table))
    runs = [stops[:1]]
    for before, index in pairwise(stops):
        first = runs[-1][0]
        moved = stations[index] != stations[before]
        sets_out = times.sets_out(index) and index != stops[-1]
        again = moved and sets_out and stations[index] == stations[first]
        ended = times.ends(before) and (moved or times.is_dated(index)) and sets_out
        if again or ended or days[index] not in ("", days[first]):
            runs.append([])
        runs[-1].append(index)
    return runs


def _tell(
    table: Columns,
    runs: list[Run],
    found: list[Leg],
    is_city: dict[str, bool],
    cities: Sequence[str] | None,
) -> None:
    if not found:
        mend = "Check --cities or --links." if cities else "Give each train a row for each stop."
        raise InputError(f"{table.source}: no train calls at two of the cities. {mend}")
    message = "read a row for each stop, and made a trip of each leg between two cities."
    if passed := sorted(station for station, kept in is_city.items() if not kept):
        message += f" Trains run through {first_few([repr(one) for one in passed], 5)}."
    elif not cities:
        message += " Every stop is a city: name those where crews change with --cities or --links."
    table.note(message)
    used = {first for first, _, _ in found}
    idle = np.zeros(len(table), np.bool_)
    idle[[index for run in runs if run[0] not in used for index in run]] = True
    if idle.any():
        table.note(f"left out {table.count(idle)} of trains that do not call at two cities.")


def _status_stop(leg: Leg, cells: list[str], status: np.ndarray) -> int:
    """The stop whose status is the leg's. A word on the first stop alone is about the train."""
    first, start, end = leg
    if status[end] == CANCELLED:
        return end
    return first if is_nothing(cells[start]) else start


def _as_rows(table: Columns, found: list[Leg], times: StopTimes, status: np.ndarray) -> Columns:
    """Each leg departs as its first stop does, and arrives as its last does."""
    firsts, starts, ends = (list(column) for column in zip(*found, strict=True))
    rows = table.select(starts)
    for name, cells in table.cells.items():
        if base_of(name) == END:
            rows.cells[name] = [cells[index] for index in ends]
            rows.other_rows[name] = [table.rows[index] for index in ends]
        elif base_of(name) in _OF_THE_TRAIN:
            rows.cells[name] = [cells[index] for index in firsts]
        elif name in STATUS_FIELDS:
            rows.cells[name] = [cells[_status_stop(leg, cells, status)] for leg in found]
    for name, indexes in (("origin", starts), ("destination", ends)):
        rows.put(name, [table.cells["station"][i] for i in indexes], table.headers["station"])
    if table.has("zone"):
        zones = [table.cells["zone"][index] for index in ends]
        rows.put(times.pair[1]._replace(part="zone").name, zones, table.headers["zone"])
    times.give_to(rows, starts, ends)
    return rows
