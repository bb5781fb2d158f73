"""What is true but may not be known yet, and the record. No policy is given this."""

from typing import NamedTuple

from cwenv.board.state.known import BoardState, Crew, PackedRoster, ShownTrip, View
from cwenv.demand.timetable import TrueTrip
from cwenv.model.costs import Pay
from cwenv.model.duties import DutyRow
from cwenv.support.jit import inlined, source_inlined
from cwenv.support.records import Array, Flag, Float, Int8, Int16, Int32, Int64, Minutes, Rows

RECORDED = -1  # in place of an absence seed: `Truth.absences` is filled already
NOTHING_DUE = 2**62
BY_TIME = -(2**30)  # the log does not name the trip, so it is the one that left at about that time
NO_SUCH_TRIP = BY_TIME - 1


class Progress:
    """How far an episode has come through its trips, news and absences."""

    due: Int64  # the least of `Truth.due`
    trips: Int32  # rows of `Truth.trips` in use
    first: Int32  # the first undecided trip of `Truth.queue`
    shown: Int32  # the place in the queue after the last trip that the line-up shows
    news: Int32  # how many changes have become known
    duties: Int32  # rows of `Truth.duties` in use
    logged: Int32  # the first of those, which are each engineer's last in the log
    log_rows: Int32  # rows of `Truth.log` in use
    gone: Int32  # trips that were due for dispatch before the start, and are not in the log
    next_sickness: Minutes  # when someone is next learned to be sick, or NEVER
    absence_seed: Int64  # or RECORDED
    leave: Float  # the chance for a week
    sickness: Float  # the chance for a day


class Account:
    """What the Board keeps on one engineer, apart from their state."""

    next_sick_day: Int32  # the first that is not known yet
    train_length: Minutes  # that their running train will really take
    run_arounds: Int32  # owed to them
    left_home: Minutes  # on their latest tour
    next_day: Int32  # the first of their days that no tour has reached
    broke: Int32  # the `Bar` of the latest rule that their rows of the log break
    broke_in: Int32  # that row of `Truth.log`


class LoggedDuty:
    """A row of the log to start from. They go by engineer, and then by time."""

    start: Minutes
    end: Minutes  # a guess, if it is `open`
    planned: Minutes  # the planned departure of the trip that it names, or BY_TIME or NO_SUCH_TRIP
    number: Int32  # that trip's `TrueTrip.number`
    engineer: Int16
    origin: Int16  # city
    destination: Int16  # city
    van: Int16  # minutes home from whichever of its ends is away
    kind: Int8  # as in `DutyRow`
    open: Flag  # the log gives it no end
    runs_on: Flag  # other duty joins it to the row before, with no rest between


class Truth(NamedTuple):
    progress: Progress
    trips: Rows[TrueTrip]
    queue: Rows[ShownTrip]  # undecided trips as they would show, however far ahead
    due: Array  # each engineer's next event, packed by `events.py`
    absences: Array  # PRESENT, LEAVE or SICK, in the order of `PackedRoster.days`
    accounts: Rows[Account]
    duties: Rows[DutyRow]  # in the order decided
    log: Rows[LoggedDuty]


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
    accounts: Array
    duties: Array
    log: Array
    pay: Array  # one `Pay` each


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
        episodes.accounts[episode],
        episodes.duties[episode],
        episodes.log[_row(episodes.log, episode)],
    )


@source_inlined
def pay_of(episodes: Episodes, episode: int) -> Pay:
    return episodes.pay[_row(episodes.pay, episode)]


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
