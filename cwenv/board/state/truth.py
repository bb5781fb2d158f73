"""What is true but may not be known yet, and the record. No policy is given this."""

from typing import NamedTuple

from cwenv.board.state.known import BoardState, Crew, PackedRoster, ShownTrip, View
from cwenv.demand.timetable import TrueTrip
from cwenv.model.duties import DutyRow
from cwenv.support.jit import inlined, source_inlined
from cwenv.support.records import Array, Float, Int32, Int64, Minutes, Rows

RECORDED = -1  # in place of an absence seed: `Truth.absences` is filled already
NOTHING_DUE = 2**62


class Progress:
    """How far an episode has come through its trips, news and absences."""

    due: Int64  # the least of `Truth.due`
    trips: Int32  # rows of `Truth.trips` in use
    first: Int32  # the first undecided trip of `Truth.queue`
    shown: Int32  # the place in the queue after the last trip that the line-up shows
    news: Int32  # how many changes have become known
    duties: Int32  # rows of `Truth.duties` in use
    next_sickness: Minutes  # when someone is next learned to be sick, or NEVER
    absence_seed: Int64  # or RECORDED
    leave: Float  # the chance for a week
    sickness: Float  # the chance for a day


class Truth(NamedTuple):
    progress: Progress
    trips: Rows[TrueTrip]
    queue: Rows[ShownTrip]  # undecided trips as they would show, however far ahead
    due: Array  # each engineer's next event, packed by `events.py`
    absences: Array  # PRESENT, LEAVE or SICK, in the order of `PackedRoster.days`
    next_sick_day: Array  # for each engineer, the first sick day that is not known yet
    duties: Rows[DutyRow]  # in the order decided


class Episodes(NamedTuple):
    """Whole episodes, known and true, with a row each along the first axis.

    An array with one row serves every episode. A row may be longer than its episode needs.
    """

    boards: Array
    crews: Array
    days: Array
    pools: Array
    qualified: Array
    progress: Array
    trips: Array
    queues: Array
    due: Array
    absences: Array
    next_sick_day: Array
    duties: Array


@inlined
def _row(array: Array, episode: int) -> int:
    return min(episode, len(array) - 1)


@source_inlined
def known_of(episodes: Episodes, episode: int) -> tuple[BoardState, Crew, PackedRoster]:
    board = episodes.boards[episode]
    roster = PackedRoster(
        episodes.days[_row(episodes.days, episode)],
        episodes.pools[_row(episodes.pools, episode)],
        episodes.qualified[_row(episodes.qualified, episode)],
    )
    return board, episodes.crews[episode][: board.engineers], roster


@source_inlined
def truth_of(episodes: Episodes, episode: int, trips_row: int) -> Truth:
    """One episode's truth. It runs on the trips of `trips_row`, which is usually its own row."""
    return Truth(
        episodes.progress[episode],
        episodes.trips[_row(episodes.trips, trips_row)],
        episodes.queues[episode],
        episodes.due[episode],
        episodes.absences[_row(episodes.absences, episode)],
        episodes.next_sick_day[_row(episodes.next_sick_day, episode)],
        episodes.duties[episode],
    )


@source_inlined
def lineup_of(truth: Truth) -> Rows[ShownTrip]:
    return truth.queue[truth.progress.first : truth.progress.shown]


def copy_of_view(episodes: Episodes, episode: int) -> View:
    """What is known of one episode now. Nothing else can be reached from the copy."""
    board = episodes.boards[episode].copy()
    progress = episodes.progress[episode]
    days = episodes.days[min(episode, len(episodes.days) - 1)]
    roster = PackedRoster(
        days.copy() if board["disrupted"] else days,  # only sickness ever changes them
        episodes.pools[min(episode, len(episodes.pools) - 1)],
        episodes.qualified[min(episode, len(episodes.qualified) - 1)],
    )
    crew = episodes.crews[episode, : board["engineers"]].copy()
    lineup = episodes.queues[episode, progress["first"] : progress["shown"]].copy()
    return View(board, crew, lineup, roster)


def copy_episode(source: Episodes, source_row: int, target: Episodes, target_row: int) -> None:
    """Make one episode a copy of another. Rows of unequal length share their first entries."""
    for original, copy in zip(source, target, strict=True):
        row = original[min(source_row, len(original) - 1)]
        shared = tuple(slice(min(sizes)) for sizes in zip(row.shape, copy.shape[1:], strict=True))
        place: tuple[int | slice, ...] = (min(target_row, len(copy) - 1), *shared)
        copy[place] = row[shared] if shared else row
