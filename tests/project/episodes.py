"""Episodes under every option and policy. As a script it prints what they give."""

import json
import warnings
from pathlib import Path

import gymnasium
import numpy as np

import cwenv
import solvers
from benchmarks.mixed import mixed_board
from cwenv.replay.recording import Recorder
from cwenv.support.limits import MAX_SEED
from tests.railroad import any_legal

SAMPLES = Path(__file__).parents[1] / "data" / "formats"
QUICK = ("fifo", "random")


def _played(district, roster, trips, policy, seed):
    episode = solvers.run_episode(district, roster, trips, policy, seed=seed)
    return [list(episode.board.trips), episode.board.duties(), episode.kpis]


def _recorded(board):
    """A replay holds each engineer's bar at each trip, and FIFO's order."""
    recorder = Recorder(board, planner=None, policy="fifo", seed=0, in_sample=None)
    events = []

    def follow(_, action):
        events.extend(recorder.record(action))

    solvers.run_episode(board.district, board.roster, board.trips, on_action=follow)
    return events


def _stepped(name, **options):
    """Observations are left out: their last digit may differ, so they are always compiled."""
    envs = gymnasium.make_vec(name, 2, days=1, **options)
    random = np.random.default_rng(0)
    _, info = envs.reset(seed=0)
    seen = []
    for _ in range(25):
        _, rewards, _, _, info = envs.step(any_legal(info["action_mask"], random))
        seen.append([rewards.tolist(), info["action_mask"].tolist()])
    return seen


def outcomes():
    found = {}
    for seed in range(16):
        board = mixed_board(seed, 10)
        for policy in (*QUICK, "lookahead") if seed < 4 else QUICK:
            setting = board.district, board.roster, board.trips
            found[f"{policy} in {seed}"] = _played(*setting, policy, seed)
        if seed < 4:
            found[f"replay of {seed}"] = _recorded(board)

    month_end = {"days": 3, "start": "2026-01-30", "rules": "statute", "engineers": (4, 4)}
    for practice in (False, True):
        district = cwenv.load_district(practice=practice, **month_end)
        roster = solvers.roster_for(district, "staggered").roster
        for policy in solvers.POLICIES:
            trips = district.draw_trips(MAX_SEED)
            found[f"{policy}, {practice}"] = _played(district, roster, trips, policy, MAX_SEED)

    district = cwenv.load_district(SAMPLES / "district-v1-operations.toml")
    roster = cwenv.read_roster(SAMPLES / "roster-operations.csv")
    for policy in (*QUICK, "lookahead"):
        found[f"{policy} from a log"] = _played(district, roster, district.draw_trips(0), policy, 0)

    history = cwenv.load_district("hub", practice=True, days=7).draw_trips(1)
    learned = cwenv.load_district(trips=history, disruption="recorded")
    found["look-alikes"] = list(learned.draw_trips(2**62))
    found["Dispatch-v0"] = _stepped("cwenv/Dispatch-v0")
    found["Dispatch-v1"] = _stepped("cwenv/Dispatch-v1", practice=True)
    return json.dumps(found)


if __name__ == "__main__":
    warnings.simplefilter("ignore", cwenv.InputWarning)
    warnings.simplefilter("error", RuntimeWarning)
    print(outcomes())
