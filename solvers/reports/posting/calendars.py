"""Each engineer's windows as an iCalendar file (RFC 5545), for a phone or a mail program.

A client updates an event only if its UID is the same and its SEQUENCE is higher, so each file is
written on from the one that is in the folder.
"""

import hashlib
import re
import unicodedata
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event, Timezone

from cwenv.support.atomic import StrPath
from cwenv.support.clock import Clock, to_datetime
from cwenv.support.errors import first_few, printable, warn
from solvers.experiments.posting.days import LEAVE, Line, Posting

_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)
_OURS = "@callwindow"
_COMPARED = ("DTSTART", "DTEND", "SUMMARY", "LOCATION", "DESCRIPTION", "STATUS")
_KEPT_FOR = timedelta(92)  # before the first day; older events are dropped


def calendars(
    folder: StrPath, posting: Posting, cancel_others: bool
) -> Iterator[tuple[Path, bytes]]:
    """A file for each engineer, named after them.

    With `cancel_others`, also those of people at the same homes who are no longer on the roster.
    """
    paths = [Path(folder, f"{stem}.ics") for stem in _file_stems(posting)]
    for path, line in zip(paths, posting.lines, strict=True):
        name = f"Call windows of {printable(line.engineer.name)}"
        yield path, _written(name, list(_events(line, posting.clock)), _old_events(path), posting)
    ours = {path.name.casefold() for path in paths}
    homes = {printable(line.engineer.home) for line in posting.lines}
    others = []
    gone = []
    for path in sorted(Path(folder).glob("*.ics")):
        if path.name.casefold() in ours:
            continue
        old = _old_events(path) if cancel_others else {}
        if not any(event.get("LOCATION") in homes for event in old.values()):
            others.append(path.name)  # it may be the user's own, or another district's
        elif any(_is_due(event, posting) for event in old.values()):
            gone.append(path.name)
            yield path, _written(f"Call windows of {path.stem}", [], old, posting)
    if gone:
        warn(f"Cancelled the days of those who are not on this roster: {first_few(gone, 10)}.")
    if others:
        warn(f"{folder} also holds calendars that are not of this roster: {first_few(others, 10)}.")


def _file_stems(posting: Posting) -> Iterator[str]:
    """Names that stay inside the folder, and distinct on a disk that ignores case."""
    taken = set()
    for engineer, *_ in posting.lines:
        stem = re.sub(r"\W+", "-", unicodedata.normalize("NFKC", engineer.name))[:50].strip("-")
        if not stem or _WINDOWS_DEVICES.fullmatch(stem):
            stem = f"engineer-{stem}".strip("-")
        tries = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
        free = next(name for name in tries if name.casefold() not in taken)
        taken.add(free.casefold())
        yield free


def _events(line: Line, clock: Clock) -> Iterator[Event]:
    """Every day has one, or an earlier window would outlive the import."""
    engineer = line.engineer
    name = printable(engineer.name)
    owner = hashlib.sha256(ascii((engineer.name, engineer.home)).encode()).hexdigest()[:16]
    for day, entry in line.entries.items():
        # The id goes by the roster's day, as it has in every release.
        fields: dict[str, Any] = {"UID": f"{day - timedelta(line.is_early):%Y%m%d}-{owner}{_OURS}"}
        if entry.window:
            fields["DTSTART"] = _moment(clock, entry.window[0])
            fields["DTEND"] = _moment(clock, entry.window[1])
            fields |= {"SUMMARY": f"On call: {name}", "LOCATION": printable(engineer.home)}
            if engineer.qualified:
                fields["DESCRIPTION"] = printable(f"Qualified to {', '.join(engineer.qualified)}")
        else:
            words = " ".join(entry.caveat or [LEAVE if entry.state == LEAVE else "day off"])
            fields |= {"DTSTART": day, "SUMMARY": f"{words.capitalize()}: {name}"}
            fields["TRANSP"] = "TRANSPARENT"
            if entry.kept:
                ends = (f"{to_datetime(clock.to_wall(minute)):%a %H:%M}" for minute in entry.kept)
                fields["DESCRIPTION"] = f"Kept break: {' to '.join(ends)}"
        event = Event()
        for key, value in fields.items():
            event.add(key, value)
        yield event


def _moment(clock: Clock, minute: int) -> datetime:
    """With no zone, it is the district's own time, wherever the phone is."""
    if not clock.zone:
        return to_datetime(minute)
    utc = to_datetime(minute - clock.offset).replace(tzinfo=UTC)
    local = utc.astimezone(ZoneInfo(clock.zone))
    return utc if local.fold else local  # a local time that comes twice means the first


def _old_events(path: Path) -> dict[str, Any]:
    """Ours, by their ids."""
    if not path.is_file():
        return {}
    try:
        events = Calendar.from_ical(path.read_bytes()).walk("VEVENT")
        ours = {str(e["UID"]): e for e in events if str(e.get("UID")).endswith(_OURS)}
        for event in ours.values():  # a fault must show here, and not halfway through writing
            _start(event)
            int(event.get("SEQUENCE", 0))
        return ours
    except (ValueError, LookupError, TypeError, AttributeError):
        warn(f"{path} cannot be read as a calendar, so phones may not take changes to its events.")
        return {}


def _start(event: Any) -> date:
    start = event["DTSTART"].dt
    return date(start.year, start.month, start.day)


def _is_due(event: Any, posting: Posting) -> bool:
    return _start(event) >= posting.first_day and event.get("STATUS") != "CANCELLED"


def _written(name: str, events: list[Event], old: dict[str, Any], posting: Posting) -> bytes:
    """Old events of other days stay. Those of another name or home are cancelled."""
    now = datetime.now(UTC)
    owners = {str(event["UID"]).partition("-")[2] for event in events}
    latest = {uid: e for uid, e in old.items() if _start(e) >= posting.first_day - _KEPT_FOR}
    for uid, event in latest.items():
        if uid.partition("-")[2] not in owners and _is_due(event, posting):
            events.append(Event({**event, "STATUS": "CANCELLED"}))
    for event in events:
        before = latest.get(str(event["UID"]))
        if before is None or _content(before) != _content(event):
            event["SEQUENCE"] = 0 if before is None else int(before.get("SEQUENCE", 0)) + 1
            event.DTSTAMP = now
            latest[str(event["UID"])] = event
    calendar = Calendar(VERSION="2.0", PRODID="-//callwindow//Call windows//EN")
    calendar.add("X-WR-CALNAME", name)
    calendar.subcomponents = [latest[uid] for uid in sorted(latest)]
    years = [_start(event).year for event in latest.values()]
    for zone in sorted(calendar.get_used_tzids()):
        calendar.subcomponents.insert(0, _zone(zone, min(years), max(years)))
    return bytes(calendar.to_ical())


def _content(event: Any) -> list[object]:
    fields = (event.get(key, "") for key in _COMPARED)
    return [getattr(field, "dt", None) or str(field) for field in fields]


@cache
def _zone(name: str, first_year: int, last_year: int) -> Timezone:
    first = date(first_year - 1, 1, 1)
    return Timezone.from_tzid(name, first_date=first, last_date=date(last_year + 2, 1, 1))
