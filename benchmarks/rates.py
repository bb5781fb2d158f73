"""One side of `speed.py`. It reads the name of a measure on each line, and prints its rate.

It runs unchanged in the released commits. Rates are by processor time.
"""

import json
import sys
import time
from collections.abc import Callable
from functools import cache

import gymnasium
import numpy as np

import cwenv
import solvers

try:
    from cwenv.board.scoring import Scorer
except ImportError:  # where the first release has it
    from cwenv.scoring import Scorer

BATCH = 1024
Rate = Callable[[], float]


def spent(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def episodes(district: str, policy: str = "fifo", **options: object) -> Rate:
    """Trips a second, on the `staggered` roster."""
    loaded = cwenv.load_district(district, **options)
    roster = solvers.roster_for(loaded, "staggered").roster
    scorer = Scorer(loaded, solvers.load_policy(policy), range(300))
    return lambda: scorer.counts.sum() / spent(lambda: scorer.uncovered(roster))


def single(name: str, steps: int = 4000, **options: object) -> Rate:
    env = gymnasium.make(name, **options)
    draws = np.random.default_rng(0).random(steps).tolist()

    def run() -> None:
        _, info = env.reset(seed=0)
        for draw in draws:
            legal = info["action_mask"].nonzero()[0] if info else (0, 1)
            _, _, over, cut, info = env.step(legal[int(draw * len(legal))])
            if over or cut:
                _, info = env.reset()

    return lambda: steps / spent(run)


def vector(name: str, steps: int = 150, clock: str = "process_time", **options: object) -> Rate:
    """Drawing the random actions is not timed. `clock` names a function of `time`."""
    envs = gymnasium.make_vec(name, BATCH, **options)
    now = getattr(time, clock)
    random = np.random.default_rng(0)
    info = envs.reset(seed=0)[1]

    def rate() -> float:
        nonlocal info
        total = 0.0
        for _ in range(steps):
            masks = info.get("action_mask")
            actions = random.integers(2, size=BATCH) if masks is None else any_legal(masks, random)
            started = now()
            info = envs.step(actions)[-1]
            total += now() - started
        return steps * BATCH / total

    return rate


def any_legal(masks: np.ndarray, random: np.random.Generator) -> np.ndarray:
    rows, actions = np.divmod(np.flatnonzero(masks.view(bool)).astype(np.uint32), masks.shape[1])
    counts = np.bincount(rows)
    return actions[counts.cumsum() - 1 - (random.random(len(masks)) * counts).astype(int)]


@cache
def measure(request: str) -> Rate:
    kind, name, options = json.loads(request)
    rate = {"episodes": episodes, "single": single, "vector": vector}[kind](name, **options)
    rate()  # to compile and to warm the caches
    return rate


if __name__ == "__main__":
    for line in sys.stdin:
        print(measure(line)(), flush=True)
