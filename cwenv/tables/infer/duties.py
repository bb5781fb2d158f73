"""The layout of a duty log."""

import re
from functools import partial

from cwenv.support.limits import MAX_TRIPS
from cwenv.tables.cells.text import name_key
from cwenv.tables.infer import people, time_headers, usual, words
from cwenv.tables.infer.choosing import Pair, TimeColumns, Timing
from cwenv.tables.infer.days import choose_days
from cwenv.tables.infer.draft import Draft
from cwenv.tables.infer.headers import Kind
from cwenv.tables.infer.time_headers import ACTUAL, DUTY, END, PLAIN, PLANNED, RELIEVED, START
from cwenv.tables.infer.times import choose_time_formats, fields_of, take_pair, take_timing
from cwenv.tables.infer.trips import LENGTH_FIELDS, STATUS_WORDS, explain_reasons

WORDS = ("start", "end")


def _choose_columns(draft: Draft) -> None:
    people.choose_engineer(draft, is_log=True)
    if not len(draft):
        return
    choose_days(draft, WORDS)
    columns = TimeColumns(draft, WORDS, is_log=True)
    pair = columns.counted()
    take_pair(draft, columns, pair)
    relieved = next((t for t in columns.timings if t.whose == RELIEVED and t is not pair.end), None)
    take_timing(draft, relieved, "relieved_at")
    _take_other_times(draft, columns, pair)
    columns.tell_choice(pair, [relieved.main] if relieved else [])
    end = pair.end
    if end and pair.lengths:
        of_train = pair.start.whose == time_headers.TRAIN and end.whose != DUTY
        if of_train or any(map(columns.is_time_on_duty, pair.lengths)):
            draft.fallbacks["lengths"] = "count if longer"
    if end and (end.family == ACTUAL or (end.family, end.whose) == (PLAIN, DUTY)):
        draft.choose("cancelled_duties", "count if they have an end", "the ends are as worked")
    lengths = [text for text in draft.values("deadhead") if re.search(r"\d", text)]
    if not all(words.meaning(words.FLAG, text) for text in lengths):
        draft.note(f"did not use {draft.named('deadhead')}. Give each van a row of its own.")
        draft.drop("deadhead")
    elif not draft.cells.keys() & {"kind", "deadhead"}:
        vans = [text for text in draft.values("trip") if re.fullmatch(words.VAN, text.lower())]
        draft.explain("trip", vans, lambda text: "van")
        lack = f"{draft.named('trip')} names a van" if vans else "no column tells trains from vans"
        mend = "If a column has the kinds, give --column kind=HEADER."
        draft.note(f"{lack}, so every {'other ' * bool(vans)}row was read as a train. {mend}")


def _take_other_times(draft: Draft, columns: TimeColumns, pair: Pair) -> None:
    """The train's own times, the plan for a blank, and other times that a duty must hold."""

    def beside(timing: Timing | None) -> list[Timing]:
        return [
            other
            for other in columns.timings
            if timing
            and other is not timing
            and (other.base, other.role) == (timing.base, timing.role)
            if other.whose != RELIEVED and not time_headers.is_estimate(draft.headers[other.main])
        ]

    ends = (pair.start, pair.end)
    moving = [next((time for time in beside(own) if time.whose != DUTY), None) for own in ends]
    if pair.start.whose != DUTY or None in moving:
        moving = []
    for timing, name in zip(moving, ("departure", "arrival"), strict=False):
        take_timing(draft, timing, name)
    for own, word in zip((pair.start, pair.end), WORDS, strict=True):
        # A train goes on without one who was relieved.
        if own and not own.named and own.whose != RELIEVED:
            for number, other in enumerate([t for t in beside(own) if t not in moving][:2], 2):
                take_timing(draft, other, f"{word}_{number}")
        if own and own.role == ACTUAL:
            take_timing(draft, columns.best(own.base, PLANNED), f"planned_{word}")


def _choose_formats(draft: Draft) -> None:
    people.explain_open_lines(draft)
    if not len(draft):
        return
    choose_time_formats(draft, WORDS)
    if draft.cells.keys() >= {"duration", "end"}:
        form = draft.fallbacks.get("lengths", "only checked")
        draft.choose("lengths", form, "hours on duty count, and any others are a check")
    explain_reasons(draft)
    # Some logs call a train a service, as against a van.
    meant = {text: words.meaning(words.DUTY_KINDS, text) for text in draft.values("kind")}
    services = [text for text in meant if name_key(text) == "service"]
    if services and "train" not in meant.values():
        rows = draft.select([i for i, kind in enumerate(draft.cells["kind"]) if kind in services])
        if rows.has("trip") or rows.cells["origin"] != rows.cells["destination"]:
            draft.explain("kind", services, lambda text: "train")


DUTIES = Kind(
    "duties",
    "duties",
    {
        **usual.PERSON,
        "kind": "duty_kind duty_type activity activity_type type service_type trip_type duty mode",
        "deadhead": "is_deadhead deadhead_flag dh van",
        "trip": usual.TRAIN,
        "home": "home_terminal home_base home_city home_station home_depot home_yard crew_base",
        "craft": usual.CRAFT,
        "called_at": "called call call_time call_at time_called called_time time_of_call notified "
        "notified_at call_date_time call_received",
        "called_at_date": "call_date called_date date_called",
        **usual.PLACES,
        **usual.ROW,
        **usual.STATUS,
    },
    needs=(
        people.WHO,
        ["origin"],
        ["destination"],
        [START, "start", "start_time", "time", "date"],
        [END, "end", "end_time", time_headers.LENGTH, "duration"],
    ),
    max_rows=2 * MAX_TRIPS,  # each train may have its van
    choose_columns=_choose_columns,
    choose_formats=_choose_formats,
    words={
        "kind": words.DUTY_KINDS,
        "status": words.DUTY_STATUS,
        "deadhead": words.FLAG | {"yes": f"{words.FLAG['yes']}|{words.VAN}"},
        "craft": words.CRAFTS,
        **STATUS_WORDS,
    },
    other_fields=(
        *fields_of(
            *(form.format(word) for form in ("{}", "{}_2", "{}_3", "planned_{}") for word in WORDS)
        ),
        *fields_of("departure", "arrival", "relieved_at", "near"),
        *(*LENGTH_FIELDS, "cancelled_in"),
    ),
    recognise=partial(time_headers.recognise, in_log=True),
    choices=time_headers.choices(WORDS) | {"relieved_at": f"{END}:{PLAIN}:{RELIEVED}:whole"},
    public_name=partial(time_headers.public_name, words=WORDS, actual=""),
    bearing=f"{usual.BEARS_ON_TIMES}|wait|van|taxi|rest|call|relie|other service|commingl|prep"
    "|dispos|brief",
)
