"""The words that the sheet, the page and the slips share. None of them needs colour."""

from collections.abc import Mapping
from datetime import date
from typing import TypeAlias

from solvers.experiments.posting.days import LEAVE, Line, Posting

Marks: TypeAlias = Mapping[tuple[str, date], str]  # by engineer and date: what it was before

# A workbook's footer holds 255 letters.
LEGEND = (
    "Each window is under the date that it opens. Break 21:00 is rest days from then to the next "
    "window. Until 09:00 is on call until then. A blank is in the posting before or after. "
    "*Changed since the last posting."
)

_SHORT = {"break from": "break", "on call until": "until"}


def shown(line: Line, day: date, marks: Marks) -> tuple[str, str]:
    """A cell's text, on two lines at most, and its style."""
    if (entry := line.entries.get(day)) is None:
        return "", "plain"
    if entry.window:
        text = window_words(entry.state).replace("–", "–\n")
    elif entry.caveat:
        text = f"{_SHORT.get(entry.caveat[0], entry.caveat[0])}\n{entry.caveat[1]}"
    else:
        text = entry.state.upper() if entry.state == LEAVE else entry.state
    style = "on" if entry.window else "leave" if entry.state == LEAVE else "plain"
    return (f"{text}*", f"{style} changed") if (line.engineer.name, day) in marks else (text, style)


def window_words(state: str) -> str:
    """'0600-1800' is '06:00–18:00'."""
    return f"{state[:2]}:{state[2:4]}–{state[5:7]}:{state[7:]}" if state[0].isdigit() else state


def date_words(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"


def title(posting: Posting) -> str:
    first = posting.dates[0]
    last = posting.dates[posting.days - 1]
    return f"Call windows, {date_words(first)} to {date_words(last)} {last.year}"


def issue_words(posting: Posting) -> str:
    """It tells two postings of the same dates apart."""
    zone = f" Times are those of {posting.clock.zone}." if posting.clock.zone else ""
    return f"Issued {date_words(posting.issued)} {posting.issued:%Y, %H:%M}.{zone}"


def limits(line: Line) -> str:
    qualified = line.engineer.qualified
    return f"to {', '.join(qualified)} only" if qualified else ""
