"""What a Board that starts from a log has to say of it."""

from itertools import pairwise

import numpy as np

from cwenv.board.state.log import recent_rows, rows_by_engineer, where
from cwenv.board.state.truth import Episodes
from cwenv.district import District
from cwenv.model.bars import Bar
from cwenv.model.duties import TRAIN, Duty
from cwenv.model.roster import Roster
from cwenv.support.clock import minutes
from cwenv.support.errors import warn
from cwenv.support.records import Array

_BROKEN = {
    Bar.REST: "was called before they had rested",
    Bar.LONG_REST: "was called before the end of a long rest",
    Bar.BREAK: "was called before the end of a break",
    Bar.HOLD: "was held away too long",
    Bar.TRIP_LENGTH: "was on duty too long",
    Bar.HOURS: "went over the total of hours",
    Bar.LIMBO: "went over the total of limbo",
}


def logged_duties(district: District, everyone: Roster, last_rows: Array) -> list[Duty]:
    """The whole log. `last_rows` are the Board's copies, which know how running trains ended."""
    if district.log is None:
        return []
    zero = district.horizon.start
    trains = last_rows[last_rows["kind"] == TRAIN][["engineer", "start", "end"]].tolist()
    ends = {(everyone[number].name, zero + start): zero + end for number, start, end in trains}
    return [
        Duty(*row[:6], ends.get((row.engineer, row.start), row.end or row.start))
        for rows in rows_by_engineer(district.log, district.cities).values()
        for row in rows
    ]


def warn_of_start(district: District, everyone: Roster, episodes: Episodes) -> None:
    """Once for a district, though it may start many episodes."""
    if district.warned or district.starts_at is None:
        return
    district.warned.append(True)
    if gone := int(episodes.progress["gone"][0]):
        now = district.clock.iso(district.starts_at)
        trips = "1 trip was" if gone == 1 else f"{gone:,} trips were"
        mend = ""
        if district.now is None:
            sooner = district.starts_at - minutes(district.rules.notice_hours)
            mend = f" To call for the first trips here, give --now {district.clock.iso(sooner)}."
        warn(
            f"{trips} due for dispatch before {now} and not in the log, so the extra board is "
            f"taken to have them.{mend}"
        )
    if district.log is None:
        return
    rows = recent_rows(district, everyone)
    accounts = episodes.accounts[0]
    if len(broken := np.flatnonzero(accounts["broke"])):
        row = rows[accounts["broke_in"][broken[0]]][1]
        broke = _BROKEN[Bar(accounts["broke"][broken[0]])]
        more = f" The rows of {len(broken) - 1:,} more break a rule too." * (len(broken) > 1)
        warn(
            f"{where(district.log, row)}: {row.engineer!r} {broke}."
            f"{more} The Board starts all the same, and calls nobody until they have rested. "
            "`callwindow audit` lists every breach."
        )
    for (number, before), (same, row) in pairwise(rows):
        moved = before.destination and row.origin and before.destination != row.origin
        if number == same and moved and row.kind != "relief":
            warn(
                f"{where(district.log, row)}: {row.engineer!r} leaves {row.origin}, but was last "
                f"in {before.destination}. If a van took them, add its row: it counts toward rest."
            )
            break
