"""Plain MaskablePPO, trained by the tutorial's own code. Exits with 1 on a miss.

python benchmarks/ppo.py FOLDER [PART ...] [--seeds N]

It needs the train extra. Models that are already in the folder are used as they are. The episodes
are held-out, and the same for the model and for what it is held against.
"""

import argparse
import json
import pickle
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
from stable_baselines3.common.vec_env import VecNormalize

import cwenv
import solvers
from cwenv.support.seeds import episode_seeds
from solvers.evaluation.estimates import estimate, share_pct

EPISODES = 200
# The tutorial's settings were chosen on the episodes of seed 0, so these are of another.
SEEDS = episode_seeds("evaluation", 1, EPISODES)
TUTORIAL = Path(__file__).resolve().parents[1] / "docs" / "tutorial.md"

_SHORTER = {"STEPS = 9_000_000": "STEPS = 4_000_000"}
_SUITE = _SHORTER | {"where = .*": 'where = {"suite": "train"}'}
_NORMALISED = {
    "model = ": "envs = VecNormalize(envs, gamma=0.98)\nmodel = ",
    r"\Z": 'envs.save("scales.pkl")',
}
# What each part changes in the tutorial's code.
PARTS = {
    "tutorial": {},
    "suite": _SUITE | _NORMALISED,
    "raw": _SHORTER | {"lineup_rows=0": 'observation="raw"'},
    "windows": {},
}

Agent = Callable[[np.ndarray, np.ndarray], np.ndarray]
Kpis = dict[str, np.ndarray]


def trained(folder: Path, part: str, seed: int) -> tuple[MaskablePPO, float]:
    """The model, and the processor time that it took to train."""
    folder.mkdir(parents=True, exist_ok=True)
    record = folder / "seconds.json"
    name = "windows.zip" if part == "windows" else "ppo.zip"
    if not record.exists():
        blocks = re.findall(r"```python\n(.*?)```", TUTORIAL.read_text("utf-8"), re.DOTALL)
        code = next(block for block in blocks if f'.save("{name}")' in block)
        for old, new in (PARTS[part] | {"seed=0": f"seed={seed}"}).items():
            code, count = re.subn(old, new, code)
            assert count, f"The tutorial has no {old}."
        started = time.process_time()
        with chdir(folder), open("log.txt", "w", buffering=1) as log, redirect_stdout(log):
            exec(code, {"VecNormalize": VecNormalize})
        record.write_text(json.dumps(time.process_time() - started))
    return MaskablePPO.load(folder / name, device="cpu"), json.loads(record.read_text())


def fifo(observations: np.ndarray, masks: np.ndarray) -> np.ndarray:
    acts = observations[:, cwenv.V1_FIELDS["decision"].index("fifo_acts")] > 0
    call_or_hold = np.where(masks[:, cwenv.VAN], cwenv.HOLD, cwenv.FIRST_ENGINEER)
    return np.where(acts, call_or_hold, masks.argmax(1))


def played(agent: Agent, **keywords: Any) -> Kpis:
    """The KPIs of each environment's first episode."""
    envs: Any = gymnasium.make_vec("cwenv/Dispatch-v1", EPISODES, candidates=4, **keywords)
    observations, infos = envs.reset(seed=SEEDS)
    kpis = {key: np.zeros(EPISODES) for key in ("undercoverage_pct", "days_off_kept_pct", "cost")}
    going = np.ones(EPISODES, bool)
    while going.any():
        actions = np.zeros(EPISODES, int)
        actions[going] = agent(observations[going], infos["action_mask"][going])
        observations, _, over, _, infos = envs.step(actions)
        if (ended := over & going).any():
            for key, values in kpis.items():
                values[ended] = infos["kpis"][key][ended]
        going &= ~over
    return kpis


def against_fifo(agent: Agent, part: str, **keywords: Any) -> tuple[Any, Any, float, str]:
    """How many percent fewer uncovered and less cost, the days off kept, and all that in words."""
    seen: dict[str, Any] = {"observation": "raw"} if part == "raw" else {"lineup_rows": 0}
    theirs = played(fifo, lineup_rows=0, **keywords)
    ours = played(agent, **seen, **keywords)
    fewer, cheaper = (
        share_pct(theirs[key] - ours[key], theirs[key]) for key in ("undercoverage_pct", "cost")
    )
    kept = ours["days_off_kept_pct"].mean()
    words = (
        f"{fewer.percent()} fewer uncovered, {cheaper.percent()} less cost, "
        f"{kept:.1f}% of days off kept against {theirs['days_off_kept_pct'].mean():.1f}%"
    )
    return fewer, cheaper, kept, words


def measure_dispatch(agent: Agent, part: str) -> list[bool]:
    met = []
    for name in DISTRICTS if part in ("tutorial", "raw") else ():
        roster = solvers.roster_for(cwenv.load_district(name), "robust").roster
        priced = {"district": name, "costs": {"day_off": 3}}
        fewer, _, kept, words = against_fifo(agent, part, roster=roster, **priced)
        if part == "tutorial":
            met.append(check(fewer.mean >= 25 and kept >= 95, f"{name}: {words} (targets 25, 95)"))
        else:
            say(f"{name}: {words}")
        roster = solvers.roster_for(cwenv.load_district(name, practice=True), "robust").roster
        say(f"--practice: {against_fifo(agent, part, roster=roster, practice=True, **priced)[-1]}")
    _, cheaper, _, words = against_fifo(agent, part, suite="test")
    if part == "suite":
        return [check(cheaper.low > 0, f"the test suite, which it never met: {words}")]
    say(f"the test suite, which it never met: {words}")
    return met


def measure_windows(path: Path) -> list[bool]:
    district = cwenv.load_district()
    months = [district.draw_trips(seed) for seed in SEEDS]
    rosters = (cwenv.read_roster(path), solvers.roster_for(district, "staggered").roster)
    shares = [
        [solvers.run_episode(district, roster, trips).kpis["undercoverage_pct"] for trips in months]
        for roster in rosters
    ]
    lead = estimate(np.subtract(shares[1], shares[0]))
    words = (
        f"{np.mean(shares[0]):.2f}% uncovered by {len(rosters[0])} engineers, against staggered's "
        f"{np.mean(shares[1]):.2f}% by {len(rosters[1])}: a lead of {lead.percent()}"
    )
    return [check(lead.low > 0, words)]


def measure(folder: Path, part: str, seed: int) -> list[bool]:
    folder /= f"{part}-{seed}"
    model, seconds = trained(folder, part, seed)
    steps = f"{part}, seed {seed}: {model.num_timesteps:,} steps"
    quick = check(seconds <= 600, f"{steps} in {seconds:.0f} s on one core (target 600)")
    if part == "windows":
        return [quick, *measure_windows(folder / "roster.csv")]
    scales = pickle.loads((folder / "scales.pkl").read_bytes()) if part == "suite" else None

    def agent(observations: np.ndarray, masks: np.ndarray) -> np.ndarray:
        seen = scales.normalize_obs(observations) if scales else observations
        return model.predict(seen, action_masks=masks, deterministic=True)[0]

    return [quick, *measure_dispatch(agent, part)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="*", default=list(PARTS), help=", ".join(PARTS))
    parser.add_argument("--seeds", type=int, default=1)
    args = parser.parse_args()
    torch.set_num_threads(1)
    runs = [(part, seed) for part in args.parts for seed in range(args.seeds)]
    results = [met for run in runs for met in measure(args.folder.resolve(), *run)]
    sys.exit(not all(results))
