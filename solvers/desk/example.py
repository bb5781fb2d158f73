"""A made-up day at the desk, with the three exports that a railroad would have."""

from dataclasses import replace
from pathlib import Path

from cwenv.board.board import Board
from cwenv.board.policy import FIFO
from cwenv.district import District
from cwenv.model.log import DutyLog
from cwenv.model.roster import Roster
from cwenv.support.atomic import StrPath
from cwenv.support.clock import DAY, HOUR
from cwenv.support.errors import InputError
from cwenv.tables.rosters import write_roster
from cwenv.tables.trips import write_trips
from cwenv.tables.writing import write_table
from solvers.desk.forecast import present
from solvers.desk.situation import Situation

_INTO_THE_MONTH = 18 * DAY + 7 * HOUR


def month_under_fifo(district: District, roster: Roster, seed: int) -> District:
    """The district with the whole log of the episode of a seed."""
    board = Board(district.rested(), roster, district.episode_trips(seed))
    FIFO.finish(board)
    return replace(district, log=DutyLog.of(board.duties(), district.clock))


def example(district: District, roster: Roster, seed: int) -> Situation:
    """That episode, stopped at the district's `now`, or in the middle of the month."""
    horizon = district.horizon
    usual = horizon.start + min(_INTO_THE_MONTH, horizon.days * DAY // 4 * 3)
    now = present(district, district.now or usual)
    return Situation(month_under_fifo(district, roster, seed), roster, now, seed)


def write_exports(folder: StrPath, known: Situation) -> list[Path]:
    paths = [Path(folder, f"{name}.csv") for name in ("roster", "log", "lineup")]
    for path in filter(Path.exists, paths):
        raise InputError(f"{path} exists, and the example would replace it. Choose a new folder.")
    clock = known.district.clock
    rows = [
        (*row[:5], clock.iso(row.start), "" if row.end is None else clock.iso(row.end))
        for row in sorted(known.log.rows, key=lambda row: row.start)
    ]
    write_roster(paths[0], known.roster)
    write_table(
        paths[1], ("engineer", "kind", "trip", "origin", "destination", "start", "end"), rows
    )
    write_trips(paths[2], known.trips, clock=clock)
    return paths
