"""Compiling ahead of the work, or only where it pays, and telling the user when it happens."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import TYPE_CHECKING

from numba.core import event

from cwenv.support.code_cache import cache_folder
from cwenv.support.small_jobs import job_is_large, large_job

if TYPE_CHECKING:
    from cwenv.board.policy import Policy
    from cwenv.district import District

Tell = Callable[[str], object]

# In trips times engineers: what FIFO does in some five seconds of plain Python.
_MOST_PLAIN_WORK = 400_000
_WORK_OF_LOOKING_AHEAD = 20  # against FIFO's
_LOOKING_AHEAD = ("lookahead", "mip", "hindsight")


class _Compilations(event.Listener):
    """numba reports only what it really compiles, and not what it finds in the cache."""

    def __init__(self) -> None:
        self.tell: Tell | None = None
        self._depth = 0  # a function's callees are compiled within its own compilation

    def on_start(self, _event: event.Event) -> None:
        self._depth += 1
        if self.tell and self._depth == 1:
            kept = cache_folder() is not None
            self.tell("compiling, which later runs will skip" if kept else "compiling")

    def on_end(self, _event: event.Event) -> None:
        self._depth -= 1
        if self.tell and self._depth == 0:
            self.tell("")


@cache
def _compilations() -> _Compilations:
    listener = _Compilations()
    event.register("numba:compile", listener)
    return listener


def on_compiling(tell: Tell | None) -> None:
    """From now on, `tell` gets a few words as each compilation begins, and "" as it ends."""
    _compilations().tell = tell


def size_up(district: "District", engineers: int, policy: str | None = None) -> None:
    """End a small job's plain Python if one episode is enough to repay compiling."""
    trips = district.expected_trips if district.trips is None else len(district.trips)
    work = trips * engineers
    if work * (_WORK_OF_LOOKING_AHEAD if policy in _LOOKING_AHEAD else 1) > _MOST_PLAIN_WORK:
        job_is_large()


def planning(district: "District", planner: str) -> AbstractContextManager[None]:
    """The block in which a small job gets its roster. A search runs thousands of episodes."""
    from solvers.planners.registry import shipped

    size_up(district, sum(district.caps))
    searching = planner == "robust" and not shipped(district, planner)
    return large_job() if searching else nullcontext()


def warm_up(policies: "Iterable[str | Policy] | None" = None) -> None:
    """Compile the Board and these policies, or all that are built in, unless the cache has them."""
    from solvers.dispatchers.registry import POLICIES, load_policy

    _warm_up_the_board()
    distinct = {id(policy): policy for policy in (POLICIES if policies is None else policies)}
    for policy in distinct.values():
        load_policy(policy).prepare()


@cache
def _warm_up_the_board() -> None:
    from cwenv.board.board import Board
    from cwenv.config.loading import load_district
    from solvers.planners.registry import plan_roster

    district = load_district(days=2)
    Board(district, plan_roster(district, "always").roster, district.draw_trips(0)).kpis()
