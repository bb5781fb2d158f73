"""What each engineer did, hour by hour: the stuff of the pictures in the page and the workbook."""

from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from cwenv.board.board import Board
from cwenv.model.duties import Duty
from cwenv.model.roster import Engineer
from cwenv.support.clock import DAY, Horizon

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
}


class Span(NamedTuple):
    kind: str  # a key of KINDS
    start: int
    end: int
    detail: str = ""


class Month(NamedTuple):
    engineer: Engineer
    spans: list[Span]  # in the order of drawing
    trains: int  # in the whole horizon, as are the minutes
    driving_minutes: int
    van_minutes: int
    held_minutes: int


def kinds_in(everyone: list[Month]) -> dict[str, str]:
    used = {span.kind for month in everyone for span in month.spans}
    return {kind: name for kind, name in KINDS.items() if kind in used}


def pictured(board: Board) -> Horizon:
    """Whole dates from midnight. The horizon's last day runs into one more."""
    horizon = board.district.horizon
    return Horizon(horizon.start // DAY * DAY, min(horizon.days + 1, MOST_DAYS))


def months(board: Board) -> Iterator[Month]:
    """In roster order."""
    duties: dict[str, list[Duty]] = {engineer.name: [] for engineer in board.roster}
    for duty in board.duties():
        duties[duty.engineer].append(duty)
    absent = {
        (absence.engineer, absence.first_day + timedelta(day)): absence.kind
        for absence in board.absences()
        for day in range((absence.last_day - absence.first_day).days + 1)
    }
    shown = pictured(board)
    hour = board.district.rules.day_start_hour
    for engineer in board.roster:
        spans = []
        first_opening = engineer.first_opening(hour)
        first = max(0, (shown.start - first_opening) // DAY)
        for day in range(first, (shown.end - first_opening) // DAY + 1):
            opens = first_opening + day * DAY
            closes = opens + engineer.window_minutes
            if engineer.days[day % len(engineer.days)] == "O":
                spans.append(Span("off", opens, opens + DAY))
            elif kind := absent.get((engineer.name, engineer.first_day + timedelta(day))):
                spans.append(Span("absent", opens, closes, f"({kind})"))
            else:
                spans.append(Span("window", opens, closes))
        work = list(_work(engineer, duties[engineer.name]))
        yield Month(
            engineer,
            [one for one in spans + work if one.start < shown.end and one.end > shown.start],
            trains=sum(one.kind == "train" for one in work),
            driving_minutes=_minutes(work, "train"),
            van_minutes=_minutes(work, "van", "out", "relief"),
            held_minutes=_minutes(work, "held"),
        )


def _work(engineer: Engineer, duties: list[Duty]) -> Iterator[Span]:
    away_since = None
    for duty in duties:
        if away_since is not None and duty.start > away_since:
            yield Span("held", away_since, duty.start, f"in {duty.origin}")
        kind = "out" if duty.kind == "van" and duty.origin == engineer.home else duty.kind
        detail = f"{duty.trip} {duty.origin} → {duty.destination}".strip()
        yield Span(kind, duty.start, duty.end, detail)
        away_since = None if duty.destination == engineer.home else duty.end


def _minutes(spans: list[Span], *kinds: str) -> int:
    return sum(span.end - span.start for span in spans if span.kind in kinds)
