"""Each engineer's windows as an iCalendar file (RFC 5545), for a phone or a mail program."""

import hashlib
import re
import unicodedata
from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from cwenv.model.roster import Engineer, Roster
from cwenv.support.atomic import StrPath, check_writable, write_text
from cwenv.support.clock import DAY, NO_ZONE, Clock, Horizon, to_datetime
from cwenv.support.errors import first_few, printable, warn
from cwenv.tables.roster_sheet import DayToPost, days_to_post, posted_horizon, weekday_and_time

_LINE_OCTETS = 75
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def write_calendars(
    folder: StrPath,
    roster: Roster,
    horizon: Horizon,
    day_start_hour: int,
    *,
    kept_breaks: bool = False,
    clock: Clock = NO_ZONE,
) -> list[Path]:
    """Write a file for each engineer, named after them, and return the paths in roster order."""
    horizon = posted_horizon(roster, horizon)
    paths = [Path(folder, f"{stem}.ics") for stem in _file_stems(roster)]
    for path in paths:  # so that one locked file does not leave a mix of two rosters
        check_writable(path)
    everyone = days_to_post(roster, horizon, day_start_hour, kept_breaks, clock)
    for path, (engineer, days) in zip(paths, everyone, strict=True):
        write_text(path, "".join(map(_folded, _lines(engineer, days, horizon, clock))))
    _warn_of_others(Path(folder), paths)
    return paths


def _warn_of_others(folder: Path, written: list[Path]) -> None:
    """One who has left could be sent old windows. The files may be the user's own, so they stay."""
    ours = {path.name.casefold() for path in written}
    others = sorted(path.name for path in folder.glob("*.ics") if path.name.casefold() not in ours)
    if others:
        warn(f"{folder} also holds calendars that are not of this roster: {first_few(others, 10)}.")


def _file_stems(roster: Roster) -> Iterator[str]:
    """Names that stay inside the folder, and distinct on a disk that ignores case."""
    taken = set()
    for engineer in roster:
        stem = re.sub(r"\W+", "-", unicodedata.normalize("NFKC", engineer.name))[:50].strip("-")
        if not stem or _WINDOWS_DEVICES.fullmatch(stem):
            stem = f"engineer-{stem}".strip("-")
        tries = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
        free = next(name for name in tries if name.casefold() not in taken)
        taken.add(free.casefold())
        yield free


def _lines(
    engineer: Engineer, days: list[DayToPost], horizon: Horizon, clock: Clock
) -> Iterator[str]:
    # The same engineer and day keep their id, so importing a new roster replaces the old window.
    owner = hashlib.sha256(ascii((engineer.name, engineer.home)).encode()).hexdigest()[:16]
    made = f"{datetime.now(UTC):%Y%m%dT%H%M%SZ}"
    name = _text(engineer.name)
    yield from ("BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//callwindow//Call windows//EN")
    yield f"X-WR-CALNAME:Call windows of {name}"
    # Every day has an event, or an earlier roster's "Day off" would outlive the import.
    for number, day in enumerate(days):
        key = f"{to_datetime(horizon.start + number * DAY):%Y%m%d}"
        yield from ("BEGIN:VEVENT", f"UID:{key}-{owner}@callwindow", f"DTSTAMP:{made}")
        if day.window:
            # With no zone, the times are those of the district's clock, wherever it hangs.
            form = "%Y%m%dT%H%M%S" + "Z" * bool(clock.zone)
            opens, closes = (f"{to_datetime(at - clock.offset):{form}}" for at in day.window)
            yield from (f"DTSTART:{opens}", f"DTEND:{closes}", f"SUMMARY:On call: {name}")
            yield f"LOCATION:{_text(engineer.home)}"
            if engineer.qualified:
                yield f"DESCRIPTION:Qualified to {_text(', '.join(engineer.qualified))}"
        else:
            words = " ".join(day.caveat or ["day off"]).capitalize()
            yield from (f"DTSTART;VALUE=DATE:{day.date:%Y%m%d}", f"SUMMARY:{words}: {name}")
            yield "TRANSP:TRANSPARENT"
            if day.kept:
                ends = (weekday_and_time(clock.to_wall(minute)) for minute in day.kept)
                yield f"DESCRIPTION:Kept break: {' to '.join(ends)}"
        yield "END:VEVENT"
    yield "END:VCALENDAR"


def _text(text: str) -> str:
    return re.sub(r"([\\;,])", r"\\\1", printable(text))


def _folded(line: str) -> str:
    """The line in pieces of at most 75 octets, never split inside a character."""
    if len(line.encode()) <= _LINE_OCTETS:
        return line + "\r\n"
    pieces = [""]
    for character in line:
        if len((pieces[-1] + character).encode()) > _LINE_OCTETS:
            pieces.append(" ")
        pieces[-1] += character
    return "\r\n".join(pieces) + "\r\n"
