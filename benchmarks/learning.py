"""Training again from three seeds, and plain MaskablePPO beside it. Needs the train extra.

python benchmarks/learning.py FOLDER    weights that are already in the folder are used as they are
"""

import json
import sys
import time
from pathlib import Path

from targets import CORES, DISTRICTS, check, say

import numpy as np

import cwenv
import solvers

SEEDS = (0, 1, 2)
PPO_STEPS = 6_000_000


def trained(folder: Path, kind: str) -> tuple[list[str], bool]:
    paths, slowest = [folder / f"{kind}-{seed}.npz" for seed in SEEDS], 0.0
    for seed, path in zip(SEEDS, paths, strict=True):
        if not path.exists():
            solvers.train(kind, path, seed=seed)
        slowest = max(slowest, json.loads(np.load(path)["header"].tobytes())["seconds"])
    return [*map(str, paths)], check(
        slowest < 1800, f"{kind} trains in at most {slowest:.0f} s on one core"
    )


def plain_ppo(folder: Path) -> solvers.SavedModel:
    """On the very roster that it is judged on, which favours it."""
    import torch
    from sb3_contrib import MaskablePPO

    if not (path := folder / "ppo.zip").exists():
        torch.set_num_threads(1)
        roster = solvers.roster_for(cwenv.load_district()).roster
        envs, started = solvers.make_sb3_env(256, roster=roster), time.process_time()
        model = MaskablePPO(
            "MlpPolicy",
            envs,
            n_steps=64,
            batch_size=1024,
            n_epochs=3,
            gamma=0.95,
            gae_lambda=0.9,
            learning_rate=lambda left: 0.001 * left,
            seed=0,
        )
        model.learn(PPO_STEPS).save(path)
        say(f"MaskablePPO: {PPO_STEPS:,} steps in {time.process_time() - started:.0f} s")
    return solvers.SavedModel(path)


def show(found: solvers.Comparison) -> None:
    for entry in found.entries:
        share = entry.kpi().percent()
        say(f"{Path(entry.roster).name} with {Path(entry.policy).name}: {share}")


def main(folder: Path) -> list[bool]:
    folder.mkdir(exist_ok=True)
    model = plain_ppo(folder)
    (dispatchers, quick), (planners, quick_too) = (
        trained(folder, kind) for kind in ("dispatch", "windows")
    )
    for name in DISTRICTS:
        print(name)
        district = cwenv.load_district(name)
        policies = ["fifo", *dispatchers, *[model] * (name == "two-city")]
        show(solvers.compare(district, ["robust"], policies, episodes=200, jobs=CORES))
        show(solvers.compare(district, planners, episodes=500))
    return [quick, quick_too]


if __name__ == "__main__":
    solvers.warm_up()
    sys.exit(not all(main(Path(sys.argv[1]))))
