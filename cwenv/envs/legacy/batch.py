"""What `cwenv/Dispatch-v0` shows: the whole roster, with an action for each engineer."""

from collections.abc import Mapping
from typing import Any

from cwenv.board import kernels as engine
from cwenv.board.legacy import layout
from cwenv.board.legacy.observe import Scaling, new_scaling, observe
from cwenv.board.state.known import FIRST_ENGINEER, OVER, BoardState, View
from cwenv.board.state.truth import Episodes, copy_of_view, known_of, lineup_of, truth_of
from cwenv.district import District
from cwenv.envs.batch import Batch, chosen_roster
from cwenv.envs.kernels import Part, Results, Seat, rewarded_step, step_part
from cwenv.envs.setting import Form, refuse_later_options, resolve, with_reward
from cwenv.envs.sources import PackedSources, Source
from cwenv.model.costs import Costs
from cwenv.model.roster import Roster
from cwenv.support import limits
from cwenv.support.atomic import StrPath
from cwenv.support.jit import inlined, kernel, source_inlined, unchecked
from cwenv.support.records import Array, Rows


class BatchV0(Batch):
    """Its keywords are those of `cwenv/Dispatch-v0`."""

    def __init__(
        self,
        count: int,
        district: District | StrPath = "two-city",
        *,
        roster: Roster | StrPath | None = None,
        planner: str | None = None,
        look_alike: bool = False,
        costs: Costs | Mapping[str, float] | None = None,
        strict: bool = False,
        observation: str = "flat",
        lineup_rows: int | None = None,
        seed: int | None = None,
        **options: Any,
    ) -> None:
        district, stored = resolve(district, options)
        refuse_later_options("Dispatch", district)
        district = with_reward(district, costs)
        roster = chosen_roster(district, roster, planner, stored, options)
        refuse_later_options("Dispatch", district, roster)
        rows = layout.lineup_rows(len(roster)) if lineup_rows is None else lineup_rows
        rows = limits.whole("lineup_rows", rows, 1, 10_000)
        super().__init__(
            count,
            [Source(district, roster, look_alike)],
            Form(observation, layout.shapes(len(roster), rows), -1),
            FIRST_ENGINEER + len(roster),
            strict=strict,
            seed=stored.get("seed") if seed is None else seed,
        )
        self._scaling = new_scaling(self.episodes.boards[count], rows)

    def look(self, i: int, out: Array, mask: Array) -> None:
        engine.look(*copy_of_view(self.episodes, i), self._scaling, out, mask)

    def step_one(self, action: int, out: Array, mask: Array) -> tuple[float, bool, bool]:
        return _step_one(self.episodes, self._scaling, action, out, mask)

    def step_part(self, part: Part, actions: Array, results: Results) -> None:
        _step_part(self._scaling, self.episodes, self.packed, self.seats, part, actions, results)


@unchecked
@kernel
def _step_one(
    episodes: Episodes, scaling: Scaling, action: int, out: Array, mask: Array
) -> tuple[float, bool, bool]:
    board, crew, roster = known_of(episodes, 0)
    truth = truth_of(episodes, 0, 0)
    reward, legal = rewarded_step(board, crew, roster, truth, action)
    observe(board, crew, lineup_of(truth), roster, scaling, out, mask)
    return reward, legal, board.kind == OVER


@inlined
def _on_board(scaling: Scaling, i: int, board: BoardState, action: int) -> int:
    return action


@source_inlined
def _look(scaling: Scaling, i: int, source: int, view: View, out: Array, mask: Array) -> None:
    board, crew, lineup, roster = view
    observe(board, crew, lineup, roster, scaling, out, mask)


@unchecked
@kernel
def _step_part(
    scaling: Scaling,
    episodes: Episodes,
    sources: PackedSources,
    seats: Rows[Seat],
    part: Part,
    actions: Array,
    results: Results,
) -> None:
    step_part(_on_board, _look, scaling, episodes, sources, seats, part, actions, results)
