"""Trying each step on the same futures, so that luck cancels out."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from cwenv.board.policy import Policy
from cwenv.board.state.known import NOBODY
from cwenv.model.trips import CANCELLED
from cwenv.support.records import Array
from solvers.desk.answer import Effect, Step
from solvers.desk.candidates import Candidate
from solvers.desk.futures import Futures, settled
from solvers.desk.playing import Played, Player
from solvers.desk.situation import Situation

_MOST_STEPS = 3
_LEAST_GAIN = 0.05  # in the train's chance
_ERRORS = 2.5  # more than the usual two, since the best of several is taken
_FEWEST_FUTURES = 20  # with fewer, the noise itself is unknown
_FIRST_LOOK = 40  # futures. A step that helps in none of them is tried no further.
_NEARLY = 0.8  # of the best gain. The mildest step of its kind that gives this is offered.


def effect(after: Array, before: Array) -> Effect:
    change = after.astype(float) - before
    return Effect(float(change.mean()), float(change.std() / max(len(change) - 1, 1) ** 0.5))


def best_steps(
    known: Situation,
    futures: Futures,
    policy: Policy,
    base: Played,
    tried: Mapping[int, Sequence[Candidate]],
    tell: Callable[[float], object],
) -> dict[int, tuple[Step, ...]]:
    """For each trip, the steps that help it and the district as a whole, the best first."""
    if len(futures.counts) < _FEWEST_FUTURES and known.lateness:
        return {}
    actions = list({step.forced: 0 for steps in tried.values() for step in steps if step.forced})
    branches = Player(known, futures, policy).branch(base, actions, known.edge)
    forced = dict(zip(actions, branches, strict=True))
    best = {}
    for done, (trip, steps) in enumerate(tried.items()):
        tell(done / len(tried))
        helpful = []
        for step in steps:
            played = (
                forced[step.forced]
                if step.forced
                else _replayed(known, futures, policy, base, trip, step)
            )
            if played and (found := _judged(known, base, played, trip, step)):
                helpful.append(found)
        best[trip] = _one_of_each_kind(helpful)
    return best


def _replayed(
    known: Situation, futures: Futures, policy: Policy, base: Played, trip: int, step: Candidate
) -> Played | None:
    """A changed window or departure, which the Board must know of from the start."""
    waited = np.zeros(len(futures.counts))
    if step.not_before is not None:
        trips = futures.trips.copy()
        own = (trips["number"] == trip) & (trips["status"] != CANCELLED)
        own &= trips["actual_departure"] < step.not_before
        waited = ((step.not_before - trips["actual_departure"]) * own).sum(1)
        trips["actual_departure"][own] = step.not_before
        trips["known_at"][own] = known.at - 1
        if not known.lateness:
            trips["departure"][own] = step.not_before
        futures = settled(known, trips, futures.absences)
    player = Player(known, futures, policy, step.roster)
    first = min(_FIRST_LOOK, len(waited))
    endings = player.play(range(first))
    if Played(known, futures, endings).left[:, trip].sum() >= base.left[:first, trip].sum():
        return None
    played = Played(known, futures, endings + player.play(range(first, len(waited))))
    played.cost += waited * player.board["delay_price"]
    return played


def _judged(
    known: Situation, base: Played, played: Played, trip: int, step: Candidate
) -> Step | None:
    own = effect(played.left[:, trip], base.left[:, trip])
    cost = effect(played.cost, base.cost)
    uncovered = effect(played.uncovered, base.uncovered)
    # One that only passes the trouble on to a later train is no help.
    if own.mean > -_LEAST_GAIN or not all(part.is_gain(_ERRORS) for part in (own, uncovered, cost)):
        return None
    chances = played.left.mean(0)
    moved = abs(chances - base.left.mean(0)) >= _LEAST_GAIN - 1e-9
    return Step(
        kind=step.kind,
        words=step.words,
        engineer=None if step.engineer == NOBODY else known.everyone[step.engineer].name,
        decide_at=known.zero + step.decide_at,
        uncovered_chance=float(chances[trip]),
        uncovered=uncovered,
        cost=cost,
        chances={known.names[n]: float(chances[n]) for n in known.lineup if moved[n]},
    )


def _one_of_each_kind(steps: Sequence[Step]) -> tuple[Step, ...]:
    """The candidates of a kind come mildest first."""
    chosen = []
    for kind in dict.fromkeys(step.kind for step in steps):
        own = [step for step in steps if step.kind == kind]
        enough = _NEARLY * min(step.cost.mean for step in own)
        chosen.append(next(step for step in own if step.cost.mean <= enough))
    return tuple(sorted(chosen, key=lambda step: step.cost.mean)[:_MOST_STEPS])
