"""Playing futures out on the Board, and counting what became of them."""

from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from cwenv.board import kernels
from cwenv.board.decision import Decision
from cwenv.board.loop.play import CHOOSE, FINISH, NO_RUNS
from cwenv.board.loop.totals import cost_so_far
from cwenv.board.policy import Briefing, CompiledPolicy, Policy
from cwenv.board.state.known import DISPATCH, NOBODY, OVER, POSITION, RETURN
from cwenv.board.state.pack import pack_episodes
from cwenv.board.state.truth import copy_of_view
from cwenv.demand.timetable import NO_TRIP
from cwenv.model.duties import TRAIN, DutyRow
from cwenv.model.roster import Roster
from cwenv.model.trips import CANCELLED
from cwenv.support.jit import kernel, unchecked
from cwenv.support.records import Array, dtype_of
from solvers.desk.futures import Futures
from solvers.desk.situation import Situation

KINDS: dict[int, Literal["dispatch", "return", "position"]] = {
    DISPATCH: "dispatch",
    RETURN: "return",
    POSITION: "position",
}


class Occasion(NamedTuple):
    """A decision, named so that it can be found in any future."""

    kind: int
    trip: int  # a place in `Situation.rows`. At a Return, the one that the engineer came on.
    engineer: int = NOBODY  # who has arrived


class Ending(NamedTuple):
    cost: float
    uncovered: int
    duties: bytes  # rows of `DutyRow`, from `now` on


class Played:
    """What became of each future. `duties` are those of all, and `future` says whose each is."""

    def __init__(self, known: Situation, futures: Futures, endings: Sequence[Ending]) -> None:
        self.endings = endings
        self.cost = np.array([ending.cost for ending in endings])
        self.uncovered = np.array([ending.uncovered for ending in endings])
        dtype = dtype_of(DutyRow)
        self.duties = np.frombuffer(b"".join(ending.duties for ending in endings), dtype)
        sizes = [len(ending.duties) // dtype.itemsize for ending in endings]
        self.future = np.repeat(np.arange(len(endings)), sizes)
        trips = futures.trips[: len(endings)]
        row = self.duties["trip"]
        self._trip = np.where(row == NO_TRIP, NO_TRIP, trips["number"][self.future, row])
        # These have a row for each future, and a column for each known trip.
        self.cancelled = np.zeros((len(endings), len(known.rows)), bool)
        future, row = np.nonzero((trips["status"] == CANCELLED) & (trips["number"] != NO_TRIP))
        self.cancelled[future, trips["number"][future, row]] = True
        self.driver = self.who(TRAIN)
        by_pool = (self.driver != NOBODY) & (self.driver < len(known.roster))
        self.left = ~by_pool & ~self.cancelled

    def who(self, kind: int) -> Array:
        """The engineer who has a duty of this kind on each trip, or NOBODY."""
        found = np.full(self.cancelled.shape, NOBODY)
        own = (self.duties["kind"] == kind) & (self._trip != NO_TRIP)
        found[self.future[own], self._trip[own]] = self.duties["engineer"][own]
        return found


class Player:
    """One Board that takes up each future in turn. A `roster` may differ in its windows alone."""

    def __init__(
        self, known: Situation, futures: Futures, policy: Policy, roster: Roster | None = None
    ) -> None:
        self._known = known
        self._futures = futures
        self._policy = policy
        self._roster = roster or known.roster
        district = known.district
        # Packing the log is slow, so it is taken from the Board that has it.
        episodes = pack_episodes(district.rested(), self._roster, futures.trips[:1].copy())
        duties = episodes.duties.shape[1] + 3 * len(known.everyone)
        self.episodes = episodes = episodes._replace(
            boards=known.episodes.boards.copy(),
            log=known.episodes.log,
            duties=np.zeros((1, duties), episodes.duties.dtype),
        )
        episodes.progress["log_rows"] = episodes.log.shape[1]
        self.board = episodes.boards[0]
        self._progress = episodes.progress[0]
        self._trips = futures.trips.view(np.uint8)
        self._state = [_bytes(getattr(episodes, name)) for name in _CHANGING]
        self._move = unchecked(kernels.move)
        self._compiled = None
        if isinstance(policy, CompiledPolicy):
            self._compiled = unchecked(policy.kernel)
            self._extra = policy.extra(self.board)

    def set_up(self, future: int, job: int = kernels.SET_UP) -> None:
        episodes = self.episodes
        _bytes(episodes.trips)[:] = self._trips[future]
        episodes.absences[0] = self._futures.absences[future]
        self._progress["trips"] = self._futures.counts[future]
        self._move(episodes, 0, job, 0)

    def begin(self, future: int) -> None:
        self.set_up(future, kernels.BEGIN)
        if not self._compiled:
            district = self._known.district
            terms = self.board.copy(), district.network, self._roster, district.disruption
            self._decide = self._policy.start(Briefing(*terms, future))

    def decision(self) -> Decision:
        names = self._known.names
        numbers = self.episodes.trips[0]["number"].tolist()
        ids = [
            f"+{row}" if number == NO_TRIP else names[number] for row, number in enumerate(numbers)
        ]
        return Decision(
            copy_of_view(self.episodes, 0), self._known.district.cities, self._roster, ids
        )

    def choice(self) -> int:
        if self._compiled:
            return self._compiled(CHOOSE, self.episodes, NO_RUNS, self._extra)
        return self._decide(self.decision())

    def step(self, action: int) -> bool:
        return bool(self._move(self.episodes, 0, kernels.STEP, action))

    def occasions(self, until: int) -> Iterator[Occasion]:
        """Each decision up to a minute. The caller takes it."""
        board = self.board
        numbers = [*self.episodes.trips[0]["number"].tolist(), NO_TRIP]
        came_on = self.episodes.crews[0]["trip"]
        queue = self.episodes.queues[0]["number"]
        while (kind := int(board["kind"])) != OVER and board["now"] <= until:
            if kind == RETURN:
                engineer = int(board["returning"])
                yield Occasion(kind, numbers[came_on[engineer]], engineer)
            else:
                yield Occasion(kind, numbers[queue[self._progress["first"] + board["at_hand"]]])

    def finish(self) -> Ending:
        if self._compiled:
            self._compiled(FINISH, self.episodes, NO_RUNS, self._extra)
        while self.board["kind"] != OVER:
            self.step(self.choice())
        duties = self.episodes.duties[0, self._progress["logged"] : self._progress["duties"]]
        return Ending(
            _cost(self.episodes.boards), int(self.board["uncovered"]), _bytes(duties).tobytes()
        )

    def play(self, futures: range, tell: Callable[[float], object] | None = None) -> list[Ending]:
        endings = []
        for future in futures:
            self.begin(future)
            endings.append(self.finish())
            if tell:
                tell(future / len(futures))
        return endings

    def branch(
        self, base: Played, actions: Sequence[tuple[Occasion, int]], until: int
    ) -> list[Played]:
        """Each future with one action forced, for each action. Where it is illegal, it is not."""
        endings = [list(base.endings) for _ in actions]
        for future in range(len(base.endings) if actions else 0):
            waiting = _by_occasion(actions)
            self.begin(future)
            for occasion in self.occasions(until):
                usual = self.choice()
                for number, action in waiting.pop(occasion, ()):
                    if action != usual:
                        saved = [part.copy() for part in self._state]
                        if self.step(action):
                            endings[number][future] = self.finish()
                        for part, before in zip(self._state, saved, strict=True):
                            part[:] = before
                if not waiting:
                    break
                self.step(usual)
        return [Played(self._known, self._futures, each) for each in endings]


_CHANGING = ("boards", "crews", "days", "progress", "queues", "due", "accounts", "duties")


@kernel
def _cost_of(boards: Array) -> float:
    return cost_so_far(boards[0])


_cost = unchecked(_cost_of)


def _bytes(records: Array) -> Array:
    """NumPy copies records field by field, and bytes far faster."""
    return records.reshape(-1).view(np.uint8)


def _by_occasion(actions: Sequence[tuple[Occasion, int]]) -> dict[Occasion, list[tuple[int, int]]]:
    found: dict[Occasion, list[tuple[int, int]]] = {}
    for number, (occasion, action) in enumerate(actions):
        found.setdefault(occasion, []).append((number, action))
    return found
