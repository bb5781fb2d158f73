"""Tables with a row for each stop of a train, turned into a row for each leg between cities."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from cwenv.model.trips import CANCELLED
from cwenv.support.errors import first_few
from cwenv.tables.apply.binding import filled_down, meanings
from cwenv.tables.apply.moments import clear
from cwenv.tables.apply.status import read_status
from cwenv.tables.apply.stop_times import StopTimes
from cwenv.tables.apply.weekly import WEEKLY_FIELDS
from cwenv.tables.cells.text import CellError, is_nothing, name_key
from cwenv.tables.cells.text import name as read_name
from cwenv.tables.columns import Columns
from cwenv.tables.layout import MOMENTS

_OF_THE_TRAIN = ("id", "date", "known_at", *WEEKLY_FIELDS)

Run = list[int]  # the indexes of one train's stops, in order
Leg = tuple[int, int, int]  # those of the train's first stop, and of the leg's two ends


def legs(table: Columns, cities: Sequence[str] | None) -> Columns:
    """A leg joins two stops at `cities`, and passes any others. With none, every stop is one."""
    if not table.has("id"):
        raise table.error(
            f"{table.named('station')} gives a row for each stop, but no column says whose. Head "
            "one 'train', or name it with --column id=HEADER. For a row for each trip, head two "
            "columns 'origin' and 'destination'."
        )
    table.cells["id"] = filled_down(table.cells["id"], [""])
    _keep_together(table, _blocks(table))
    stations = table.parsed("station", read_name)
    wanted = set(map(name_key, cities or stations))
    is_city = {station: name_key(station) in wanted for station in set(stations)}
    passed = np.array([not is_city[station] for station in stations])
    events = np.array(meanings(table, "event", "both", "departure", "arrival", otherwise="both"))
    for name in [name for name in table.cells if name.removesuffix("_time") in MOMENTS]:
        # Where a train only runs through, a timetable may have 'pass' or a stroke for a time.
        worded = passed.any() and [not re.search(r"\d", cell) for cell in table.cells[name]]
        other = "departure" if "arrival" in name else "arrival"
        clear(table, [name], (passed & worded) | (events == other))
    status = read_status(table)
    times = StopTimes(table, status == CANCELLED)
    runs = list(_runs(table, times))
    _keep_together(table, runs)
    times.count_days(runs)

    found = [
        (run[0], start, end)
        for run in runs
        for start, end in pairwise(index for index in run if is_city[stations[index]])
        if stations[start] != stations[end]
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
        raise table.error(f"no train calls at two of the cities. {mend}")
    message = "read a row for each stop, and made a trip of each leg between two cities."
    if passed := sorted(station for station, kept in is_city.items() if not kept):
        message += f" Trains run through {first_few(list(map(repr, passed)), 5)}."
    elif not cities:
        message += " Every stop is a city: name those where crews change with --cities or --links."
    table.note(message)
    used = {first for first, _, _ in found}
    idle = np.zeros(len(table), np.bool_)
    idle[[index for run in runs if run[0] not in used for index in run]] = True
    table.leave_out(idle, "of trains that do not call at two cities")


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
        if "arrival" in name:
            rows.cells[name] = [cells[index] for index in ends]
            rows.other_rows[name] = [table.rows[index] for index in ends]
        elif name in _OF_THE_TRAIN:
            rows.cells[name] = [cells[index] for index in firsts]
        elif name in ("status", "cancelled", "extra", "ran"):
            rows.cells[name] = [cells[_status_stop(leg, cells, status)] for leg in found]
    for name, indexes in (("origin", starts), ("destination", ends)):
        rows.put(name, [table.cells["station"][i] for i in indexes], table.headers["station"])
    if table.has("zone"):
        zones = [table.cells["zone"][index] for index in ends]
        rows.put("arrival_zone", zones, table.headers["zone"])
    times.give_to(rows, starts, ends)
    return rows
