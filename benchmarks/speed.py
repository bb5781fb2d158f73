"""The Board and its environments on one core, beside CartPole-v1. Exits with 1 on a miss.

Each figure is the median of several turns, and each turn runs ours straight after its yardstick.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from statistics import median

from targets import DISTRICTS, check, say, seconds

import gymnasium
import numpy as np

import cwenv
import solvers
from cwenv.board.scoring import Scorer

TURNS, BATCH = 9, 1024
Rate = Callable[[], float]


def ratio(name: str, ours: Rate, yardstick: Rate, target: float) -> bool:
    ours(), yardstick()
    turns = [(yardstick(), ours()) for _ in range(TURNS)]
    theirs, own = (median(rates) for rates in zip(*turns, strict=True))
    share = median(rate / base for base, rate in turns)
    return check(
        share >= target,
        f"{name}: {own:,.0f} a second against {theirs:,.0f}, {share:.3g} times (target {target})",
    )


def episodes(name: str, policy: str) -> Rate:
    district = cwenv.load_district(name)
    roster = solvers.roster_for(district).roster
    scorer = Scorer(district, solvers.load_policy(policy), range(1000))
    return lambda: scorer.counts.sum() / seconds(lambda: scorer.uncovered(roster))


def single(name: str, steps: int = 20_000) -> Rate:
    env, draws = gymnasium.make(name), np.random.default_rng(0).random(steps).tolist()

    def run() -> None:
        _, info = env.reset(seed=0)
        for draw in draws:
            legal = info["action_mask"].nonzero()[0] if info else (0, 1)
            _, _, over, cut, info = env.step(legal[int(draw * len(legal))])
            if over or cut:
                _, info = env.reset()

    return lambda: steps / seconds(run)


def vector(name: str, steps: int, with_drawing: bool = False) -> Rate:
    """`with_drawing` also times the drawing of the random actions."""
    envs, random = gymnasium.make_vec(name, BATCH), np.random.default_rng(0)
    infos = [envs.reset(seed=0)[1]]

    def rate() -> float:
        spent = 0.0
        for _ in range(steps):
            started, masks = time.perf_counter(), infos[0].get("action_mask")
            actions = (
                random.integers(2, size=BATCH) if masks is None else random_legal(masks, random)
            )
            drawn = time.perf_counter()
            infos[0] = envs.step(actions)[-1]
            spent += time.perf_counter() - (started if with_drawing else drawn)
        return steps * BATCH / spent

    return rate


def random_legal(masks: np.ndarray, random: np.random.Generator) -> np.ndarray:
    rows, actions = np.divmod(np.flatnonzero(masks.view(bool)).astype(np.uint32), masks.shape[1])
    counts = np.bincount(rows)
    return actions[counts.cumsum() - 1 - (random.random(len(masks)) * counts).astype(int)]


def start_up() -> list[bool]:
    command = [sys.executable, "-m", "cwtui"]

    def run(*argv: str, **variables: str) -> float:
        return seconds(
            lambda: subprocess.run(
                [*command, *argv], env=os.environ | variables, capture_output=True, check=True
            )
        )

    answer = median(run("--help") for _ in range(5))
    with tempfile.TemporaryDirectory() as cache:
        first, second = (run("run", CALLWINDOW_CACHE_DIR=cache) for _ in range(2))
    return [
        check(answer < 0.5, f"--help answers in {answer:.2f} s (target 0.5)"),
        check(
            first - second < 30,
            f"the first run takes {first:.1f} s and the next {second:.1f} s (target 30 to compile)",
        ),
    ]


def main() -> list[bool]:
    solvers.warm_up()
    cartpole, dispatch = single("CartPole-v1"), "cwenv/Dispatch-v0"
    met = [
        ratio("vector steps", vector(dispatch, 300), vector("CartPole-v1", 1500), 0.15),
        ratio(
            "and with drawing the actions",
            vector(dispatch, 300, True),
            vector("CartPole-v1", 1500, True),
            0.15,
        ),
        check(
            (peak := resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024) < 500,
            f"peak memory so far: {peak:.0f} MB (target 500)",
        ),
        ratio("single steps", single(dispatch), cartpole, 0.5),
        ratio("fifo trips", episodes("two-city", "fifo"), cartpole, 20),
    ]
    for name in DISTRICTS:
        say(f"{name}, against fifo")
        met.append(
            ratio("lookahead trips", episodes(name, "lookahead"), episodes(name, "fifo"), 0.2)
        )
    return met + start_up()


if __name__ == "__main__":
    sys.exit(not all(main()))
