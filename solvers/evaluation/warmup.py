"""Compiling ahead of the work, and telling the user when it happens."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import TYPE_CHECKING

from numba.core import event

from cwenv.support.code_cache import cache_folder

if TYPE_CHECKING:
    from cwenv.board.policy import Policy

Tell = Callable[[str], object]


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


def warm_up(policies: "Iterable[str | Policy] | None" = None) -> None:
    """Compile the Board and these policies, or all that are built in, unless the cache has them."""
    from solvers.dispatchers.registry import POLICIES, load_policy

    _warm_up_the_board()
    distinct = {id(one): one for one in (POLICIES if policies is None else policies)}
    for policy in distinct.values():
        load_policy(policy).prepare()


@cache
def _warm_up_the_board() -> None:
    from cwenv.board.board import Board
    from cwenv.config.loading import load_district
    from solvers.planners.registry import plan_roster

    district = load_district(days=2)
    Board(district, plan_roster(district, "always").roster, district.draw_trips(0)).kpis()
