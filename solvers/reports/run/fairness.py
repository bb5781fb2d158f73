"""What fell to each engineer, and how far apart the least and the most are."""

from collections.abc import Iterator

from cwenv.board.board import Board, tally_of, whole_state
from cwenv.model.calendar import DAY_OFF, posted_days
from cwenv.model.tally import paid
from cwenv.support.clock import HOUR, WEEKDAYS
from solvers.reports.blocks import PAGE, WORKBOOK, Block, Heading, Notes, Only, Table
from solvers.support.wording import counted

_FEW_ENGINEERS = 40  # more are folded away
_SATURDAY = WEEKDAYS.index("Sat")


def fairness(board: Board) -> Iterator[Block]:
    shares = list(_shares(board))
    if not shares:
        return
    pool = len(board.roster)
    groups = {"Pool": shares[:pool], "Extra board": shares[pool:]}
    spread = [
        [group, end, *(pick(share[key] for share in members) for key in shares[0])]
        for group, members in groups.items()
        for end, pick in (("least", min), ("most", max))
        if members
    ]
    rows = [
        [engineer.name, engineer.home, "pool" if number < pool else "extra", *share.values()]
        for number, (engineer, share) in enumerate(zip(board.everyone, shares, strict=True))
    ]
    header = ["Engineer", "Home", "Board", *shares[0]]
    each = Table("Each engineer", header, rows, sheet="Fairness", folded=len(rows) > _FEW_ENGINEERS)
    yield Heading("How evenly it fell")
    yield Table("The least and the most for one engineer", ["Of", "The", *shares[0]], spread, 2)
    yield Notes(list(_notes(board)))
    yield Only([PAGE, WORKBOOK], lambda: [each])


def _shares(board: Board) -> Iterator[dict[str, float]]:
    """For the pool, and then the extra engineers."""
    district = board.district
    start = max(district.horizon.start, district.now or 0)
    workers = tally_of(whole_state(board), 0)[1]
    posted = posted_days(board.everyone, district.rules.day_start_hour, district.clock)
    for number, (worker, days) in enumerate(zip(workers, posted, strict=False)):
        earnings = {}
        if district.pay:
            is_extra = number >= len(board.roster)
            earnings["Earnings"] = float(
                paid(worker, district.pay, district.counted_days / 7, is_extra)[0]
            )
        off = [day for day in days.between(start, district.horizon.end) if day.rostered == DAY_OFF]
        yield earnings | {
            "Trips": worker.trains,
            "Night starts": worker.night_starts,
            "Weekend days off": sum(
                day.begins >= start and day.date.weekday() >= _SATURDAY for day in off
            ),
            "Hours held away": worker.held_minutes / HOUR,
            "Run-arounds": worker.run_arounds,
        }


def _notes(board: Board) -> Iterator[str]:
    workers = tally_of(whole_state(board), 0)[1][: len(board.roster)]
    if any(engineer.window_minutes < 24 * HOUR for engineer in board.roster):
        mostly = sum(2 * worker.night_starts > worker.starts for worker in workers)
        never = sum(worker.starts > 0 == worker.night_starts for worker in workers)
        yield (
            "Fixed windows give some people every night, and others none. Here "
            f"{counted(mostly, 'engineer')} started mostly at night, and {never:,} never did."
        )
    yield (
        "A night start is from 22:00 until 06:00. Weekend days off are as posted. A run-around is "
        "counted for the engineer who was first out and passed over."
    )
