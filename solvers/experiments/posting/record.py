"""What a posting stores so that the next can be compared with it. Sheets and pages carry it."""

import html
import json
import re
from datetime import date, datetime
from typing import Annotated, NamedTuple

import msgspec

from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError
from cwenv.tables.decoding import read_bytes
from cwenv.tables.pages.sheets import sheets
from cwenv.tables.pages.splits import MAX_TABLE_BYTES
from solvers.experiments.posting.days import LEAVE, OFF, Posting

FORMAT = "callwindow-posting"
VERSION = 1
SHEET = "Stored posting"
NOT_LISTED = "not on the roster"

_State = Annotated[str, msgspec.Meta(pattern=rf"^([0-9]{{4}}-[0-9]{{4}}|{OFF}|{LEAVE})\Z")]


class RecordedLine(msgspec.Struct):
    engineer: str
    home: str
    dates: dict[date, _State]


class Record(msgspec.Struct):
    format: str
    version: int
    issued: datetime
    first_day: date
    days: int
    engineers: list[RecordedLine]


class Difference(NamedTuple):
    engineer: str
    home: str
    date: date
    was: str
    now: str


def record_of(posting: Posting) -> Record:
    lines = [
        RecordedLine(who.name, who.home, {day: entry.state for day, entry in entries.items()})
        for who, entries, *_ in posting.lines
    ]
    issued = posting.issued.replace(second=0, microsecond=0)
    return Record(FORMAT, VERSION, issued, posting.first_day, posting.days, lines)


def record_text(posting: Posting) -> str:
    """JSON in ASCII. A workbook would take _x0041_ for a letter, so no name may spell that."""
    return json.dumps(msgspec.to_builtins(record_of(posting))).replace("_x", r"\u005fx")


def read_record(path: StrPath) -> Record | None:
    """That of a workbook, a page or a JSON file, or None if the file is no posting."""
    data = read_bytes(path, MAX_TABLE_BYTES)
    text = data.decode("utf-8-sig", errors="replace")
    if data.startswith(b"PK\x03\x04"):
        rows = (row for sheet in sheets(data, path) if sheet.name == SHEET for row in sheet.rows())
        text = "".join(row[0][1:-1] for row in rows if row)  # each piece stands between bars
    elif found := re.search(f'<meta name="{FORMAT}" content="([^"]*)"', text):
        text = html.unescape(found[1])
    if not re.search(rf'"format":\s*"{FORMAT}"', text):
        return None
    try:
        if (version := msgspec.json.decode(text, type=dict).get("version")) != VERSION:
            raise InputError(f"{path} is a posting of version {version!r}. Upgrade callwindow.")
        return msgspec.json.decode(text, type=Record)
    except msgspec.DecodeError as error:
        raise InputError(f"{path} holds a damaged posting: {error}. Use another copy.") from None


def differences(last: Record, new: Record) -> list[Difference]:
    """On the dates that both have. One who joins, leaves or moves home differs in each window."""
    before, after = (
        {(line.engineer, line.home): line.dates for line in record.engineers}
        for record in (last, new)
    )
    found = []
    for who in after | before:
        was = before.get(who, {})
        now = after.get(who, {})
        if was and now:
            days = [day for day in now if was.get(day, now[day]) != now[day]]
        else:
            other = new if was else last
            windows = (day for day, state in (was or now).items() if state not in (OFF, LEAVE))
            days = [day for day in windows if 0 <= (day - other.first_day).days < other.days]
        found += [
            Difference(*who, day, was.get(day, NOT_LISTED), now.get(day, NOT_LISTED))
            for day in days
        ]
    return found
