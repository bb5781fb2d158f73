"""The layout of a table of trips, in any of its shapes."""

import re
from itertools import pairwise

from cwenv.support.limits import MAX_TRIPS
from cwenv.tables.cells.text import header_key
from cwenv.tables.cells.weekdays import DAY_NAMES, heads_a_weekday
from cwenv.tables.infer import time_headers, usual, words
from cwenv.tables.infer.choosing import TimeColumns, Timing
from cwenv.tables.infer.days import choose_days, time_fields
from cwenv.tables.infer.draft import Draft, base_of
from cwenv.tables.infer.headers import Kind
from cwenv.tables.infer.headways import choose_headway_formats, choose_headways
from cwenv.tables.infer.lengths import take_lengths
from cwenv.tables.infer.time_headers import END, LENGTH, PLAIN, START, TRAIN, TimeField
from cwenv.tables.infer.times import choose_time_formats, fields_of, take_pair, take_timing
from cwenv.tables.infer.weekly import choose_day_format, choose_weekly

WORDS = ("departure", "arrival")

_ACTUAL_END = re.compile(f"{END}:actual:.*:(whole|time)")


def _choose_columns(draft: Draft) -> None:
    if not len(draft):
        return
    by_stop = _is_by_stop(draft)
    choose_days(draft, WORDS, by_stop)
    if by_stop:
        _sort_stop_times(draft)
    else:
        draft.drop("station", "sequence", "event")
    choose_headways(draft)
    choose_weekly(draft)
    columns = TimeColumns(draft, WORDS, is_log=False)
    plan = columns.counted()
    take_pair(draft, columns, plan)
    end = plan.end or Timing(END, PLAIN, plan.start.whose, role=plan.start.role)
    lengths = {n: columns.unit(n) for n in columns.actual_lengths() if n not in plan.lengths}
    take_lengths(draft, lengths, "actual_duration")
    used = list(lengths)
    for timing, word in zip((plan.start, end), WORDS, strict=True):
        take_timing(draft, actual := columns.actual_beside(timing), f"actual_{word}")
        used += [actual.main] if actual else []
        if delay := columns.delay_of(timing):
            draft.copy(delay, f"{word}_delay", "its header names a delay")
            used.append(delay)
    # An empty column of actual arrivals says that they were as planned.
    for name in list(filter(_ACTUAL_END.fullmatch, draft.cells)):
        if not draft.has(name) and not draft.has("actual_arrival"):
            draft.copy(name, "actual_arrival", "its header names the actual end")
    columns.tell_choice(plan, used)


def _is_by_stop(draft: Draft) -> bool:
    """Beside a train's two ends, a station makes stops only if one train has several in a row."""
    if "station" not in draft.cells or not draft.cells.keys() >= {"origin", "destination"}:
        return "station" in draft.cells
    trains = zip(*(draft.cells.get(n, ()) for n in ("id", "origin", "destination")), strict=False)
    rows = pairwise(zip(trains, draft.cells["station"], strict=False))
    return 3 * sum(above[0] == row[0] and above[1] != row[1] for above, row in rows) >= len(draft)


def _sort_stop_times(draft: Draft) -> None:
    """One column of times serves as arrival and departure, or as whichever its event names."""
    if lengths := [name for name in draft.cells if base_of(name) == LENGTH and draft.has(name)]:
        draft.note(f"each leg has the times of its stops, so {draft.named(*lengths)} was not used.")
    draft.drop(*lengths, "origin", "destination")
    source = next(filter(draft.has, ("time", "date")), "")
    if source and not time_fields(draft, "whole", "time"):
        draft.move(source, TimeField(START, PLAIN, TRAIN, "whole").name, "no other has times")
    timed = time_fields(draft, "whole", "time")
    if len({field.base for field in timed.values()}) != 1:
        draft.drop("event")
        return
    for name, field in timed.items():
        draft.copy(name, field._replace(base=START if field.base == END else END).name, "")


def _choose_formats(draft: Draft) -> None:
    if not len(draft):
        return
    choose_day_format(draft)
    choose_time_formats(draft, WORDS, ("valid_from", "valid_to", "week_of"))
    if draft.cells.keys() >= {"duration", "arrival"}:
        draft.choose("lengths", "only checked", "the arrival counts")
    if "headway" in draft.cells:
        choose_headway_formats(draft)
    explain_reasons(draft)


def explain_reasons(draft: Draft) -> None:
    """In a column of reasons for cancelling, any reason says yes."""
    header = header_key(draft.headers.get("cancelled", ""))
    texts = draft.values("cancelled") if re.search("reason|code", header) else []
    reasons = [text for text in texts if not words.meaning(words.CANCELLED_FLAG, text)]
    if reasons and not draft.layout.source:
        draft.explain("cancelled", reasons, lambda text: "yes")
        draft.note(f"any reason, such as {reasons[0][:40]!r}, was taken to cancel its row.")


STATUS_WORDS = {"cancelled": words.CANCELLED_FLAG, "extra": words.EXTRA_FLAG, "ran": words.FLAG}
LENGTH_FIELDS = ("duration", "duration_2", "duration_3", "duration_minutes")

TRIPS = Kind(
    "trips",
    "trips",
    {"id": usual.TRAIN, **usual.PLACES, **usual.ROW, **usual.STATUS, **usual.TIMETABLE},
    needs=(
        ["origin", "station"],
        ["destination", "station"],
        [START, "departure_time", "time", "date"],
        [END, "arrival_time", LENGTH, "duration", "station"],
    ),
    max_rows=MAX_TRIPS,
    choose_columns=_choose_columns,
    choose_formats=_choose_formats,
    words={
        "status": words.TRAIN_STATUS,
        "event": words.EVENTS,
        **STATUS_WORDS,
        **dict.fromkeys(DAY_NAMES, words.RUNS_FLAG),
    },
    other_fields=(
        *fields_of(*WORDS, "actual_departure", "actual_arrival", "near"),
        *(prefix + name for prefix in ("", "actual_") for name in LENGTH_FIELDS),
        *("departure_delay", "arrival_delay", "day_number", "cancelled_in", *DAY_NAMES),
    ),
    recognise=lambda header: (
        "runs_on" if heads_a_weekday(header) else time_headers.recognise(header)
    ),
    choices=time_headers.choices(actuals=True),
    public_name=time_headers.public_name,
    repeated=("runs_on",),
    bearing=usual.BEARS_ON_TIMES,
)
