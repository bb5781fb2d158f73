"""Plain MaskablePPO as the tutorial trains it, from three seeds. Exits with 1 on a miss.

python benchmarks/ppo.py FOLDER    models that are already in the folder are used as they are

It needs the train extra. The episodes are held-out, and the same for the model and for `fifo`.
"""

import json
import re
import sys
import time
from collections.abc import Callable
from contextlib import chdir, redirect_stdout
from pathlib import Path
from typing import Any

from targets import DISTRICTS, check, say

import gymnasium
import numpy as np
import torch
from sb3_contrib import MaskablePPO

import cwenv
from cwenv.support.seeds import episode_seeds
from solvers.evaluation.estimates import share_pct

SEEDS = (0, 1, 2)
EPISODES = 200
TUTORIAL = Path(__file__).resolve().parents[1] / "docs" / "tutorial.md"

Agent = Callable[[np.ndarray, np.ndarray], np.ndarray]


def trained(folder: Path, seed: int) -> tuple[MaskablePPO, float]:
    """The model, and the processor time that the tutorial's own code took to train it."""
    folder.mkdir(parents=True, exist_ok=True)
    record = folder / "seconds.json"
    if not record.exists():
        code = re.findall(r"```python\n(.*?)```", TUTORIAL.read_text("utf-8"), re.DOTALL)[0]
        started = time.process_time()
        with chdir(folder), open("log.txt", "w") as log, redirect_stdout(log):
            exec(code.replace("seed=0", f"seed={seed}"), {})
        record.write_text(json.dumps(time.process_time() - started))
    return MaskablePPO.load(folder / "ppo.zip", device="cpu"), json.loads(record.read_text())


def fifo(observations: np.ndarray, masks: np.ndarray) -> np.ndarray:
    acts = observations[:, cwenv.V1_FIELDS["decision"].index("fifo_acts")] > 0
    call_or_hold = np.where(masks[:, cwenv.VAN], cwenv.HOLD, cwenv.FIRST_ENGINEER)
    return np.where(acts, call_or_hold, masks.argmax(1))


def uncovered(envs: Any, agent: Agent) -> np.ndarray:
    """The percentage in each environment's first episode."""
    observations, infos = envs.reset(seed=episode_seeds("evaluation", 0, EPISODES))
    shares = np.full(EPISODES, np.nan)
    while (going := np.isnan(shares)).any():
        actions = np.zeros(EPISODES, int)
        actions[going] = agent(observations[going], infos["action_mask"][going])
        observations, _, over, _, infos = envs.step(actions)
        if (ended := over & going).any():
            shares[ended] = infos["kpis"]["undercoverage_pct"][ended]
    return shares


def against_fifo(model: MaskablePPO, **keywords: Any) -> tuple[Any, str]:
    """How many percent fewer trips the model leaves uncovered, and that in words."""
    envs = gymnasium.make_vec("cwenv/Dispatch-v1", EPISODES, **keywords)
    theirs = uncovered(envs, fifo)
    ours = uncovered(
        envs, lambda seen, masks: model.predict(seen, action_masks=masks, deterministic=True)[0]
    )
    fewer = share_pct(theirs - ours, theirs)
    return fewer, f"{ours.mean():.2f}% against {theirs.mean():.2f}%, {fewer.percent()} fewer"


def measure(folder: Path, seed: int) -> list[bool]:
    model, seconds = trained(folder / f"seed-{seed}", seed)
    steps = f"seed {seed}: {model.num_timesteps:,} steps"
    met = [check(seconds <= 600, f"{steps} in {seconds:.0f} s on one core (target 600)")]
    for name in DISTRICTS:
        fewer, words = against_fifo(model, district=name, planner="robust")
        met.append(check(fewer.mean >= 25, f"{name}: {words} (target 25)"))
        _, words = against_fifo(model, district=name, planner="robust", practice=True)
        say(f"with --practice: {words}")
    fewer, words = against_fifo(model, suite="test")
    return [*met, check(fewer.low > 0, f"the test suite, which it never met: {words}")]


if __name__ == "__main__":
    torch.set_num_threads(1)
    results = [met for seed in SEEDS for met in measure(Path(sys.argv[1]).resolve(), seed)]
    sys.exit(not all(results))
