"""Whether a table of trips is a weekly timetable, and which columns give its days and season."""

from cwenv.support.clock import DAY, WEEKDAYS
from cwenv.support.errors import InputError
from cwenv.tables.apply.binding import translated
from cwenv.tables.apply.weekly import WEEKLY_FIELDS, day_numbers, days_of_rows, weekday
from cwenv.tables.cells import dates, weekdays
from cwenv.tables.cells.weekdays import DAY_NAMES
from cwenv.tables.infer.days import has_dates, time_fields
from cwenv.tables.infer.draft import Draft, base_of
from cwenv.tables.infer.time_headers import EITHER, END, START
from cwenv.tables.infer.words import RUNS_FLAG, meaning


def choose_weekly(draft: Draft) -> None:
    days = _day_columns(draft)
    stated = list(filter(draft.has, ("valid_from", "valid_to")))
    if draft.has("day_number") or not (days or stated):
        draft.drop(*WEEKLY_FIELDS)
        return
    dated = time_fields(draft, "whole", "time", "date")
    draft.choose_date_order(*dated, "date", *stated, "week_of")
    if days and draft.has("week_of") and not stated and not has_dates(draft):
        draft.note(
            f"each row runs for the 7 days from its date under {draft.named('week_of')}. To go on "
            f"after them, give {draft.option('valid_from', 'week_of')}."
        )
        return
    if stated and draft.has("week_of"):
        draft.note(f"did not use {draft.named('week_of')}.")
    draft.drop("week_of")
    season = _season(draft, days, stated)
    if not season and (has_dates(draft) or not days):
        _check_weekdays(draft, days)
        draft.drop(*WEEKLY_FIELDS)
        return
    for field, name in season.items():
        if name != field:
            draft.move(name, field, "beside days of running, it bounds the season")
    if not days:
        draft.note("no column gives the days of running, so each train runs every day.")
    elif days == ["days"]:
        _tell_first_day(draft)


def _day_columns(draft: Draft) -> list[str]:
    """The days of running are in a column for each weekday, in one column, or in the times."""
    marks = [name for name in draft.cells if base_of(name) == "runs_on"]
    if len(marks) > 7:
        raise draft.error(f"it has {len(marks)} columns of weekdays. Keep one week.")
    if any(map(draft.has, marks)) and (len(marks) > 2 or len(draft.headers[marks[0]]) > 1):
        if draft.has("days"):
            draft.note(f"read the days from {draft.named(*marks)}, not {draft.named('days')}.")
        draft.drop("days")
        days = weekdays.weekdays_across([draft.headers[mark] for mark in marks])
        names = [DAY_NAMES[day] for day in days]
        for mark, name in zip(marks, names, strict=True):
            draft.copy(mark, name, "its header is a weekday")
            words = {text: meaning(RUNS_FLAG, text) for text in draft.values(name)}
            draft.cells[name] = translated(draft.cells[name], words)
        return names
    if not draft.has("days"):
        draft.drop("days")
        starts = [] if has_dates(draft) else time_fields(draft, "whole", "time", base=START)
        for name in [n for n in starts if weekdays.weekday_in(draft.cells[n][0]) is not None][:1]:
            draft.take("days", draft.layout.columns[name], "each departure names its weekday")
            draft.choose("days", "in the time", "no other column has days or dates")
    choose_day_format(draft)
    return ["days"] * ("days" in draft.cells)


def choose_day_format(draft: Draft) -> None:
    if "days" in draft.cells:
        texts = draft.values("days")
        are_flags = not any(text.strip("01") for text in texts) and any(t[2:] for t in texts)
        first = "Sunday" if weekdays.begins_on_sunday(draft.headers["days"]) else "Monday"
        why = "figures count from Monday, unless the header begins on Sunday"
        draft.choose("days", f"{'flags ' * are_flags}from {first}", why)


def _tell_first_day(draft: Draft) -> None:
    for text in filter(weekdays.in_figures, draft.values("days")):
        try:
            days = weekdays.running_days(text, draft.format("days"))
        except ValueError:
            return  # its row will be refused
        if days != weekdays.EVERY_DAY:
            named = " ".join(WEEKDAYS[day] for day in sorted(days)) or "no day"
            draft.note(
                f"under {draft.named('days')} the week was taken to start on "
                f"{draft.format('days').split()[-1]}, so {text!r} is {named}. "
                "If that is wrong, write the days by name."
            )
            return


def _season(draft: Draft, days: list[str], stated: list[str]) -> dict[str, str]:
    """The candidates for the first and the last day of running. Either may be missing."""
    own = {f.base: name for name, f in time_fields(draft, "date").items() if f.whose == EITHER}
    first = "valid_from" if "valid_from" in stated else own.get(START, "")
    last = "valid_to" if "valid_to" in stated else own.get(END, "")
    if has_dates(draft, first) or not (stated or first):
        if stated:
            draft.note(f"each row has its own date, so {draft.named(*stated)} was not used.")
        return {}
    season = {field: name for field, name in (("valid_from", first), ("valid_to", last)) if name}
    try:
        firsts = day_numbers(draft, first)
        gaps = (day_numbers(draft, last) if last else firsts) - firsts
        running = [] if stated else days_of_rows(draft)
    except InputError:
        return season if stated or last else {}
    # 'From date' and 'To date' that are never over a day apart are no season.
    if not days and first and last and set(gaps) <= {0, 1} and "valid_to" not in draft.chosen:
        draft.note(f"read {draft.named(first, last)} as the dates of each trip's two ends.")
        draft.copy(first, "date", "the last date is never over a day later")
        return {}
    # The days may only say on which weekday each row's start date falls.
    own_days = [runs == {weekday(day)} for runs, day in zip(running, firsts.tolist(), strict=False)]
    return {} if 2 * sum(own_days) > len(draft) and (abs(gaps) < 7).all() else season


def _check_weekdays(draft: Draft, days: list[str]) -> None:
    """Beside a date for each row, days of the week can only agree with it or not."""
    if not days:
        return
    fields = filter(draft.has, ("date", *time_fields(draft, "date", "whole", base=START)))
    try:
        running = days_of_rows(draft)
        source = next(name for name in fields if dates.split_date(draft.cells[name][0])[0])
        texts = [dates.split_date(cell)[0] for cell in draft.cells[source]]
        midnights = draft.parsed(source, lambda text: dates.midnight(text, draft.order), texts)
    except (InputError, StopIteration):
        draft.note(f"each row has its own date, so {draft.named(*days)} was not used.")
        return
    if any(len(runs) > 1 for runs in running):
        draft.note(
            f"each row has its own date and was read once, so {draft.named(*days)} was not used. "
            f"If the trains run weekly from that date, give {draft.option('valid_from', source)}."
        )
        return
    odd = [weekday(day // DAY) not in runs for day, runs in zip(midnights, running, strict=True)]
    draft.tell(
        odd, f"{draft.named(*days)} does not agree with the date, which counts, in {{rows}}."
    )
