"""Running one episode under a policy."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from cwenv.board.board import Board, known_state
from cwenv.board.decision import Decision
from cwenv.board.policy import CompiledPolicy, Policy, dispatcher_for
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.model.trips import Trips
from solvers.dispatchers.proof import Proof
from solvers.dispatchers.registry import load_policy


@dataclass(frozen=True)
class Episode:
    """A finished episode.

    `seconds` is the processor time spent deciding and moving the Board. `hindsight` proves one of
    two things: `bound`, the fewest trips that any dispatch leaves uncovered, or where the district
    sets prices `cost_bound`, the least `cost`. Otherwise they are None.
    """

    board: Board
    kpis: dict[str, Any]
    decisions: int
    illegal_actions: int
    seconds: float
    bound: int | None = None
    cost_bound: float | None = None


def run_episode(
    district: District,
    roster: Roster,
    trips: Trips,
    policy: str | Policy | Callable[..., Any] = "fifo",
    *,
    seed: int = 0,
    on_action: Callable[[Decision, int], object] | None = None,
) -> Episode:
    """Run the trips on one Board. `on_action` is told of each decision.

    `seed` draws the district's disruption, if the trips have none yet. The policy's own seed
    follows from it, but does not give it away.
    """
    policy = load_policy(policy)
    policy.prepare()
    board = Board(district, roster, trips, seed)
    illegal = 0
    proof = Proof()
    # Off the main thread, as on a Dask worker, the process may be running other episodes too.
    alone = threading.current_thread() is threading.main_thread()
    clock = time.process_time if alone else time.thread_time
    started = clock()
    if isinstance(policy, CompiledPolicy) and on_action is None:
        policy.finish(board)
    else:
        decide = dispatcher_for(policy, board, seed)
        proof = getattr(decide, "proof", proof)
        while not board.done:
            decision = board.decision()
            action = decide(decision)
            if on_action:
                paused = clock()
                on_action(decision, action)
                started += clock() - paused
            illegal += not board.step(action)
    seconds = clock() - started
    decisions = int(known_state(board).board.decisions)
    return Episode(board, board.kpis(), decisions, illegal, seconds, proof.uncovered, proof.cost)
