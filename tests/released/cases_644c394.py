"""What commit 644c394 gives, through its public names alone.

It was recorded with that release first on the path:

    PYTHONPATH=RELEASE:. python tests/released/cases_644c394.py > tests/data/released/644c394.json
"""

import hashlib
import json
from functools import partial
from pathlib import Path

import gymnasium
import numpy as np

import cwenv
import solvers
from tests.railroad import any_legal, random_district

DATA = Path(__file__).parents[1] / "data" / "released"
POLICIES = {name: name for name in ("fifo", "random", "lookahead", "mip")}
POLICIES["weights"] = str(DATA / "dispatch.npz")


def digest(*arrays):
    found = hashlib.sha256()
    for array in arrays:
        found.update(np.ascontiguousarray(array).tobytes())
    return found.hexdigest()[:16]


def text_digest(value):
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


def print_record(record):
    lines = [f"{json.dumps(name)}: {json.dumps(value)}" for name, value in record.items()]
    print("{\n" + ",\n".join(lines) + "\n}")


def setting(name):
    if isinstance(name, int):
        return random_district(name)
    district = cwenv.load_district(name)
    return district, solvers.plan_roster(district, "staggered").roster


def episode(name, policy):
    district, roster = setting(name)
    played = solvers.run_episode(district, roster, district.draw_trips(7), POLICIES[policy], seed=7)
    return {"duties": text_digest(played.board.duties()), "kpis": played.kpis}


def bound(name):
    district, roster = random_district(name, days=(2, 5), crew=(2, 5))
    played = solvers.run_episode(district, roster, district.draw_trips(7), "hindsight")
    return {"bound": played.bound, "uncovered": played.kpis["uncovered"]}


def look_alikes():
    history = cwenv.load_district("three-city").draw_trips(1)
    return {"trips": text_digest(list(cwenv.load_district(trips=history).draw_trips(2)))}


def planned(planner):
    planner = str(DATA / "windows.npz") if planner == "weights" else planner
    roster = solvers.plan_roster(cwenv.load_district(days=14), planner, seed=3).roster
    return {"roster": [f"{one.name} {one.home} {one.window_start} {one.days}" for one in roster]}


def stepped(env):
    """Two episodes of random legal actions, the second with no seed."""
    random = np.random.default_rng(0)
    seen = []
    rewards = []
    for seed in (5, None):
        observation, info = env.reset(seed=seed)
        over = False
        while not over:
            seen += [observation, info["action_mask"]]
            action = int(any_legal(info["action_mask"], random))
            observation, reward, over, _, info = env.step(action)
            rewards.append(reward)
        seen.append(observation)
    rounded = np.round(rewards, 9) + 0.0
    return {"observations": digest(*seen), "rewards": digest(rounded), "kpis": info["kpis"]}


def dispatch_env(name):
    district, roster = setting(name)
    return stepped(gymnasium.make("cwenv/Dispatch-v0", district=district, roster=roster))


def windows_env(name):
    return stepped(gymnasium.make("cwenv/Windows-v0", district=name, episodes=2))


def vector_env():
    envs = gymnasium.make_vec("cwenv/Dispatch-v0", 4, days=3)
    random = np.random.default_rng(0)
    observations, info = envs.reset(seed=9)
    seen = []
    for _ in range(120):
        observations, rewards, over, _, info = envs.step(any_legal(info["action_mask"], random))
        seen += [observations, np.round(rewards, 9) + 0.0, over]
    return {"steps": digest(*seen)}


SETTINGS = ["two-city", "three-city", *range(12)]
CASES = {
    **{
        f"{policy} in {name}": partial(episode, name, policy)
        for name in SETTINGS
        for policy in POLICIES
    },
    **{f"hindsight in {name}": partial(bound, name) for name in range(6)},
    **{f"Dispatch-v0 in {name}": partial(dispatch_env, name) for name in SETTINGS},
    **{f"Windows-v0 in {name}": partial(windows_env, name) for name in SETTINGS[:2]},
    **{
        f"planner {name}": partial(planned, name)
        for name in ("staggered", "setcover", "direct", "weights")
    },
    "vector Dispatch-v0": vector_env,
    "look-alike trips": look_alikes,
}

if __name__ == "__main__":
    print_record({name: case() for name, case in CASES.items()})
