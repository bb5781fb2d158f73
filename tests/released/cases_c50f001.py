"""What commit c50f001 gives, through its public names alone.

It was recorded with that release first on the path:

    PYTHONPATH=RELEASE:. python tests/released/cases_c50f001.py > tests/data/released/c50f001.json
"""

import contextlib
import io
import json
from functools import partial

import gymnasium
import numpy as np

import cwenv
import solvers
from cwtui.cli.main import main
from tests.railroad import any_legal
from tests.released.cases_644c394 import DATA, digest, print_record, stepped, text_digest
from tests.released.settings import BUILT_IN, setting

FILES = DATA / "c50f001"
POLICIES = {
    "fifo": "fifo",
    "random": "random",
    "weights": str(FILES / "dispatch.npz"),
    "first weights": str(DATA / "dispatch.npz"),
}


def rows(table):
    return text_digest([list(row) for row in table])


def lines(roster):
    fields = ("name", "home", "first_day", "window_start", "window_minutes", "days", "qualified")
    return rows([str(getattr(engineer, field)) for field in fields] for engineer in roster)


def episode(name, policy):
    district, roster = setting(name)
    trips = district.episode_trips(7)
    played = solvers.run_episode(district, roster, trips, POLICIES[policy], seed=7)
    return {"trips": rows(trips), "duties": rows(played.board.duties()), "kpis": played.kpis}


def decisions(name):
    """All that a user's policy is shown, and why each engineer may not take the trip at hand."""
    district, roster = setting(name)
    board = cwenv.Board(district, roster, district.episode_trips(3), seed=3)
    random = np.random.default_rng(0)
    shown, masks, bars = [], [], []
    while not board.done:
        decision = board.decision()
        options = [(option.action, option.delay, option.held) for option in decision.options]
        shown.append([decision.kind, decision.now, decision.city, decision.fifo, options])
        shown.append(decision.lineup)
        masks += [decision.mask, decision.observation]
        if decision.kind == "dispatch":
            trip = list(board.trips.ids).index(decision.trip.id)
            bars.append([board.bar(random.integers(len(roster)), trip).name])
        board.step(any_legal(decision.mask, random))
    return {"shown": rows(shown), "masks and observations": digest(*masks), "bars": rows(bars)}


def dispatch_env(name, **keywords):
    district, roster = setting(name)
    env = gymnasium.make("cwenv/Dispatch-v1", district=district, roster=roster, **keywords)
    return stepped(env)


def redrawn(name):
    district, roster = setting(name)
    env = gymnasium.make("cwenv/Dispatch-v1", district=district, roster=roster).unwrapped
    random = np.random.default_rng(0)
    _, info = env.reset(seed=2)
    seen = []
    for step in range(60):
        if step == 15:
            saved = env.save_state()
        if step == 30:
            _, info = env.restore_state(saved)
            env.redraw_future(seed=1)
        observation, reward, over, _, info = env.step(any_legal(info["action_mask"], random))
        seen += [observation, np.round(reward, 9) + 0.0, np.array(env.candidates(), np.int64)]
        if over:
            break
    return {"steps": digest(*seen)}


def vector_env(name, count, steps, **keywords):
    envs = gymnasium.make_vec(name, count, **keywords)
    random = np.random.default_rng(0)
    observations, info = envs.reset(seed=9)
    seen = [observations]
    for _ in range(steps):
        observations, rewards, over, _, info = envs.step(any_legal(info["action_mask"], random))
        seen += [observations, info["action_mask"], np.round(rewards, 9) + 0.0, over]
    return {"steps": digest(*seen)}


def mixed_vector_env(mode):
    districts, rosters = map(list, zip(*map(setting, range(10)), strict=True))
    keywords = {"district": districts, "roster": rosters, "autoreset_mode": mode}
    return vector_env("cwenv/Dispatch-v1", 8, 500, **keywords)


def windows_env(name, **keywords):
    district, _ = setting(name)
    return stepped(gymnasium.make("cwenv/Windows-v1", district=district, episodes=2, **keywords))


def planned(planner, name):
    planner = str(FILES / "windows.npz") if planner == "weights" else planner
    return {"roster": lines(solvers.plan_roster(setting(name)[0], planner, seed=3).roster)}


def suite(name):
    return {"trips": [rows(district.episode_trips(1)) for district in cwenv.load_suite(name)]}


def printed(*line):
    with contextlib.redirect_stdout(io.StringIO()) as text:
        assert main([*map(str, line), "--json"]) == 0
    return json.loads(text.getvalue())


def stored_tables():
    trips = cwenv.load_district(trips=FILES / "trips.csv", disruption="recorded").trips
    rosters = [lines(cwenv.read_roster(FILES / f"roster.{end}")) for end in ("csv", "xlsx")]
    logs = [rows(cwenv.read_duties(FILES / f"duties.{end}")) for end in ("csv", "xlsx")]
    return {"trips": rows(trips), "rosters": rosters, "duties": logs}


def stored_district():
    files = ["--district", FILES / "district.toml", "--roster", FILES / "roster.xlsx"]
    return {"kpis": printed("run", *files, "--jobs", 1)}


def stored_replay():
    return {"kpis": printed("replay", FILES / "replay.jsonl.gz")}


def stored_comparison():
    checked = printed("compare", "--check", FILES / "comparison.json", "--jobs", 1)
    return {"now": [[result["now"], round(result["cost"], 6)] for result in checked["results"]]}


def stored_episodes():
    stored = np.load(FILES / "episodes.npz")
    files = {"district": FILES / "district.toml", "roster": FILES / "roster.csv"}
    env = gymnasium.make("cwenv/Dispatch-v1", **files)
    first, _ = env.reset(seed=int(stored["seeds"][0]))
    later = [env.step(action)[0] for action in stored["actions"][:-1]]
    return {"played again": np.array_equal([first, *later], stored["observations"])}


SETTINGS = [*BUILT_IN, *range(40)]
PLANNED = ["two-city in practice", "hub in practice", 1, 6]
CASES = {
    **{
        f"{policy} in {name}": partial(episode, name, policy)
        for name in SETTINGS
        for policy in POLICIES
    },
    **{f"decisions in {name}": partial(decisions, name) for name in range(20)},
    **{f"Dispatch-v1 in {name}": partial(dispatch_env, name) for name in SETTINGS},
    **{
        f"narrow look-alike Dispatch-v1 in {name}": partial(
            dispatch_env, name, look_alike=True, candidates=2, lineup_rows=11
        )
        for name in (3, 7, 11)
    },
    **{f"redrawn Dispatch-v1 in {name}": partial(redrawn, name) for name in range(8)},
    **{
        f"vector Dispatch-v1 with {mode}": partial(mixed_vector_env, mode)
        for mode in ("NextStep", "SameStep")
    },
    "vector Dispatch-v1 in the test suite": partial(
        vector_env, "cwenv/Dispatch-v1", 8, 200, suite="test"
    ),
    **{f"Windows-v1 in {name}": partial(windows_env, name) for name in ["two-city", *PLANNED, 3]},
    "dense Windows-v1": partial(windows_env, 2, dense=True),
    "vector Windows-v1": partial(
        vector_env, "cwenv/Windows-v1", 2, 80, practice=True, days=7, episodes=2
    ),
    **{
        f"planner {planner} in {name}": partial(planned, planner, name)
        for planner in ("staggered", "always", "weights")
        for name in PLANNED
    },
    **{f"suite {name}": partial(suite, name) for name in ("train", "validation", "test")},
    "stored tables": stored_tables,
    "stored district": stored_district,
    "stored replay": stored_replay,
    "stored comparison": stored_comparison,
    "stored episodes": stored_episodes,
}

if __name__ == "__main__":
    print_record({name: case() for name, case in CASES.items()})
