"""Running cases: the layered figure, the same roster on one Board, and on held-out trips."""

import time
from typing import NamedTuple

from cwenv.board.board import Board
from cwenv.board.policy import FIFO
from cwenv.board.scoring import Scorer
from cwenv.support.seeds import episode_seeds
from solvers.experiments.study.grid import Case, Setting
from solvers.experiments.study.store import Figures
from solvers.planners import direct, setcover
from solvers.planners.request import Request


class Batch(NamedTuple):
    """Cases that differ only in delay and van, which the first round of `setcover` ignores."""

    setting: Setting
    cases: list[Case]


def run_batch(batch: Batch) -> list[Figures]:
    setting = batch.setting
    instance = batch.cases[0].instance
    seed = episode_seeds("training", setting.seed, instance)[-1]
    trips = setting.district.draw_trips(seed)
    count = setting.held_out_episodes
    held_out = episode_seeds("evaluation", setting.seed, instance * count)[-count:]
    solved: dict[object, list[int]] = {}
    results = []
    for case in batch.cases:
        started = time.thread_time()
        district = setting.district_of(case).with_trips(trips)
        # Each instance meets a disruption of its own.
        request = Request(district, seed=seed if district.disrupted else 0)
        plan = direct.plan(request) if case.planner == "direct" else setcover.plan(request, solved)
        if plan.stopped:
            raise KeyboardInterrupt  # a hurried roster is no result
        assert plan.layered_kpis is not None
        figures = dict(plan.layered_kpis)

        board = Board(district, plan.roster, request.trips)
        FIFO.finish(board)
        figures["one_pass_undercoverage_pct"] = board.kpis()["undercoverage_pct"]
        scorer = Scorer(district, FIFO, held_out)
        share = scorer.uncovered(plan.roster).sum() / max(scorer.counts.sum(), 1)
        figures["held_out_undercoverage_pct"] = 100 * float(share)
        figures["seconds"] = round(time.thread_time() - started, 4)
        # Few enough digits that every format gives them back exactly.
        results.append({key: round(value, 10) for key, value in figures.items()})
    return results
