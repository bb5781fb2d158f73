"""The layouts of absences and of changes."""

from functools import partial

from cwenv.support.clock import DAY
from cwenv.support.limits import MAX_TRIPS
from cwenv.tables.apply.absences import shown_times
from cwenv.tables.cells.clocks import is_midnight
from cwenv.tables.cells.dates import day_of, split_date
from cwenv.tables.cells.lengths import plain_number
from cwenv.tables.cells.text import header_key
from cwenv.tables.infer import people, usual, words
from cwenv.tables.infer.draft import Draft
from cwenv.tables.infer.headers import Kind
from cwenv.tables.infer.rosters import explain_windows, take_whole_windows

_REQUEST = {
    "status": "approval approved approval_status request_status request_state state",
    "cancelled": "canceled is_cancelled is_canceled revoked withdrawn deleted",
}
_REQUEST_WORDS = {"status": words.REQUEST_STATUS, "cancelled": words.CANCELLED_FLAG}


def _choose_columns(draft: Draft) -> None:
    people.choose_engineer(draft)
    for end in ("first", "last"):
        has_dates = any(split_date(text)[0] for text in draft.values(f"{end}_time")[:20])
        if f"{end}_date" not in draft.cells and (has_dates or end == "first"):
            draft.move(f"{end}_time", f"{end}_date", "no other column has the date")
    if "kind" not in draft.cells and len(draft):
        draft.note("no column 'kind' tells leave from sickness, so every row was read as leave.")
    if header_key(draft.headers["first_date"]) == "firstday":
        draft.choose("first_date", "roster day", "first_day counts days from 07:00")


def _choose_formats(draft: Draft) -> None:
    draft.choose("first_date", "calendar date", "only first_day counts days from 07:00")
    draft.choose_date_order("first_date", "last_date", "return_date")
    if "kind" in draft.cells:
        blank = f"{draft.named('kind')} is empty in {{rows}}, which was taken as leave."
        draft.tell([not cell for cell in draft.cells["kind"]], blank)
    if "last_date" in draft.cells and draft.is_open("last_date"):
        _choose_end(draft)


def _choose_end(draft: Draft) -> None:
    """An end at 00:00 is the end of the day before, unless a program gave every date a midnight."""
    times = {*shown_times(draft, "first_date"), *(ends := shown_times(draft, "last_date"))}
    has_midnights = any(time and is_midnight(time) for time in set(ends))
    named = draft.named("last_date")
    if not all(map(is_midnight, times)):
        doubt = f"an absence that ends at 00:00 under {named} does not include that date."
        draft.choose("last_date", "ends at its time", "the cells have times", doubt * has_midnights)
    elif not has_midnights:
        draft.choose("last_date", "included", "the cells are dates")
    elif any(map(str.__eq__, draft.cells["first_date"], draft.cells["last_date"])):
        draft.choose("last_date", "included", "an absence begins and ends at one midnight")
    else:
        are_dates = draft.layout.sheet or "last" in header_key(named) or _counts_both(draft)
        form, other = ("included", "ends at its time")[:: 1 if are_dates else -1]
        doubt = (
            f"every time is midnight, and the date under {named} was {'not ' * (not are_dates)}"
            f'included. If that is wrong, save a layout and set last_date = "{other}".'
        )
        draft.choose("last_date", form, "every time is midnight", doubt)


def _counts_both(draft: Draft) -> bool:
    """Whether a column of days counts the last date too."""
    day = partial(day_of, order=draft.order)
    firsts, lasts = (draft.optional(name, day, 0) for name in ("first_date", "last_date"))
    rows = zip(firsts, lasts, draft.cells.get("days", ()), strict=False)
    return any(plain_number(days) == (last - first) // DAY + 1 for first, last, days in rows)


ABSENCES = Kind(
    "absences",
    "absences",
    {
        **usual.PERSON,
        "first_date": "first_day first from from_date date_from start start_date start_day begin "
        "begins begin_date date_start starts first_day_off mark_off layoff date day",
        "last_date": "last_day last to to_date date_to end end_date end_day date_end ends "
        "until through thru last_day_off",
        "first_time": "start_time from_time time_from",
        "last_time": "end_time to_time time_to",
        "return_date": "return_day return returns returned return_to_work return_to_work_date "
        "back back_on mark_up",
        "days": "number_of_days no_of_days duration length",
        "weeks": "number_of_weeks no_of_weeks",
        "kind": "type absence absence_type leave_type leave time_off category code reason cause "
        "reason_code pay_code policy",
        **_REQUEST,
    },
    needs=(people.WHO, ["first_date", "first_time"]),
    max_rows=MAX_TRIPS,
    choose_columns=_choose_columns,
    choose_formats=_choose_formats,
    words={"kind": words.ABSENCE_KINDS, **_REQUEST_WORDS},
    padding="(of|for)?(absence|absent|leave|timeoff|layoff|markoff)",
    bearing="return|back|cancel|approv|half|hours|week|type|reason|status",
)


def _choose_change_columns(draft: Draft) -> None:
    people.choose_engineer(draft)
    take_whole_windows(draft)
    if not draft.has("window_start") and "window_hours" in draft.cells:
        draft.move("window_hours", "window", "no other column has the window")


def _choose_change_formats(draft: Draft) -> None:
    draft.choose_date_order("date", "last_date")
    explain_windows(draft)


CHANGES = Kind(
    "changes",
    "changes",
    {
        **usual.PERSON,
        **usual.WINDOW,
        "date": "day first_date from_date start_date date_from effective_date",
        "last_date": "to_date end_date date_to through",
        **_REQUEST,
    },
    needs=(people.WHO, ["date"], ["window", "window_hours", "window_start"]),
    max_rows=MAX_TRIPS,
    choose_columns=_choose_change_columns,
    choose_formats=_choose_change_formats,
    words=_REQUEST_WORDS,
    other_fields=("window",),
    padding="^new|^change[ds]?(to)?",
    bearing="cancel|approv|status|window|shift|off|swap",
)
