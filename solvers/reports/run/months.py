"""What each engineer did, hour by hour: the stuff of the pictures in the page and the workbook."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from cwenv.board.board import Board
from cwenv.model.calendar import DAY_OFF, DAY_ON, PostedDay, by_date, posted_days
from cwenv.model.duties import Duty
from cwenv.model.roster import Engineer
from cwenv.support.clock import DAY, HOUR, WEEK, Horizon

MOST_DAYS = 42

# Each kind of span with its name, in the order of drawing: a later one covers an earlier one.
KINDS = {
    "off": "Day off",
    "window": "On call",
    "changed": "Changed window",
    "absent": "Absent",
    "held": "Held away",
    "van": "Deadhead home",
    "out": "Deadhead out",
    "train": "Train",
    "relief": "Deadhead after recrew",
    "other": "Recrew or other duty",
}


class Span(NamedTuple):
    kind: str  # a key of KINDS
    start: int
    end: int
    detail: str = ""
    logged: bool = False


class Month(NamedTuple):
    engineer: Engineer
    spans: list[Span]  # in the order of drawing, and by the clocks on the wall
    trains: int  # from the start to the horizon's end, as are the minutes
    driving_minutes: int
    van_minutes: int
    held_minutes: int


def kinds_in(everyone: list[Month]) -> dict[str, str]:
    used = {span.kind for month in everyone for span in month.spans}
    return {kind: name for kind, name in KINDS.items() if kind in used}


def pictured(board: Board) -> Horizon:
    """Whole dates from midnight. The horizon's last day runs into one more.

    Of too long a horizon, they begin a week before the Board does, if they can.
    """
    horizon = board.district.horizon
    days = min(horizon.days + 1, MOST_DAYS)
    start = min((board.district.now or horizon.start) - WEEK, horizon.end - (days - 1) * DAY)
    return Horizon(max(start, horizon.start) // DAY * DAY, days)


def months(board: Board) -> Iterator[Month]:
    """In roster order, and then the extra engineers."""
    district = board.district
    hour = district.rules.day_start_hour
    everyone = {engineer.name: engineer for engineer in board.everyone}
    duties = defaultdict(list)
    for duty in board.duties():
        duties[duty.engineer].append(duty)
    absences: dict[str, dict[date, str]] = defaultdict(dict)
    for absence in board.absences():  # each is of one day
        dated = by_date(absence, everyone[absence.engineer], hour)
        absences[absence.engineer][dated.first_day] = absence.kind
    logged = {(row.engineer, row.start) for row in (district.log.rows if district.log else ())}
    shown = pictured(board)
    wall = district.clock.to_wall
    posted = posted_days(board.everyone, hour, district.clock)
    for engineer, days in zip(board.everyone, posted, strict=True):
        rostered = _days(days.between(shown.start - HOUR, shown.end), absences[engineer.name])
        work = list(_work(engineer, duties[engineer.name], logged, district.starts_at))
        new = [span for span in work if not span.logged]
        spans = (
            span._replace(start=wall(span.start), end=wall(span.end)) for span in (*rostered, *work)
        )
        yield Month(
            engineer,
            [span for span in spans if span.start < shown.end and span.end > shown.start],
            trains=sum(span.kind == "train" for span in new),
            driving_minutes=_minutes(new, "train"),
            van_minutes=_minutes(new, "van", "out", "relief"),
            held_minutes=_minutes(new, "held"),
        )


def _days(days: Iterable[PostedDay], absent: dict[date, str]) -> Iterator[Span]:
    for day in days:
        if day.rostered == DAY_OFF:
            yield Span("off", day.begins, day.ends, "(changed)" if day.changed else "")
        elif day.rostered == DAY_ON and day.date in absent:
            yield Span("absent", day.begins, day.closes, f"({absent[day.date]})")
        elif day.rostered == DAY_ON:
            yield Span("changed" if day.changed else "window", day.begins, day.closes)


def _work(
    engineer: Engineer, duties: list[Duty], logged: set[tuple[str, int]], now: int | None
) -> Iterator[Span]:
    away_since = None
    for duty in duties:
        if away_since is not None and duty.start > away_since:
            cut = away_since if now is None else min(max(now, away_since), duty.start)
            for start, end, past in ((away_since, cut, True), (cut, duty.start, False)):
                if start < end:
                    yield Span("held", start, end, f"in {duty.origin}", past)
        kind: str = duty.kind if duty.kind in KINDS else "other"
        if kind == "van" and duty.origin == engineer.home:
            kind = "out"
        detail = f"{duty.trip} {duty.origin} → {duty.destination}".strip(" →")
        yield Span(kind, duty.start, duty.end, detail, (engineer.name, duty.start) in logged)
        if kind != "other":
            away_since = None if duty.destination == engineer.home else duty.end
        elif away_since is not None:
            away_since = duty.end


def _minutes(spans: list[Span], *kinds: str) -> int:
    return sum(span.end - span.start for span in spans if span.kind in kinds)
