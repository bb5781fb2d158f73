"""Adds a made-up KPI and a made-up option, then opens every released sample. Run it as a script.

They are added before the rest is imported, as they would be had the source been edited.
"""

import contextlib
import io
import json
import shutil
from pathlib import Path

import numpy as np

from cwenv.config import options
from cwenv.model import kpis

SAMPLES = Path(__file__).parents[1] / "data" / "formats"
STUDY = "study --district two-city --beta 1.2 --window 12 --max-delay 2 --jobs 1 --json"
today = kpis.from_totals
heated = False

kpis.LABELS["coffees"] = "Coffees"
kpis.from_totals = lambda totals, *rest: today(totals, *rest) | {"coffees": 2 * totals.covered}
options.OPTIONS += (
    options.Option(
        "heated_vans", "switch", "", group=options.CREW, default=False, stored=lambda _: heated
    ),
)


def command(line):
    from cwtui.cli.main import main

    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        status = main(line.split())
    return status, printed.getvalue()


def as_json(line):
    status, text = command(line)
    assert status == 0, text
    return json.JSONDecoder().raw_decode(text[text.index("{") :])[0]


def opened():
    global heated
    import gymnasium

    import cwenv
    import solvers
    from cwenv.replay.reader import read_replay

    shutil.copytree(SAMPLES, ".", dirs_exist_ok=True)
    found = {"run": as_json("run --planner always --days 2 --jobs 1 --json")}

    replay = read_replay("replay-v1.jsonl")
    found["replay"] = {"whole": replay.whole, "events": len(replay), "kpis": replay.kpis}
    found["replay shown"] = command("replay replay-v1.jsonl")

    district = cwenv.load_district("district-v1.toml")
    found["district"] = options.settings_of(district)
    found["tables"] = [
        len(cwenv.load_district(trips="trips.csv").trips),
        len(cwenv.read_roster("roster.csv")),
        len(cwenv.read_duties("duties.csv")),
    ]

    district = cwenv.load_district(days=14)
    roster = solvers.plan_roster(district, "windows-weights-v1.npz").roster
    policy = "dispatch-weights-v1.npz"
    found["weights"] = solvers.run_episode(district, roster, district.draw_trips(0), policy).kpis

    episodes = np.load("episodes-v1.npz")
    env = gymnasium.make("cwenv/Dispatch-v0", days=1, engineers=(2, 2))
    env.reset(seed=int(episodes["seeds"][0]))
    rewards = [env.step(action)[1] for action in episodes["actions"]]
    found["episodes"] = bool(np.allclose(rewards, episodes["rewards"]))

    for path in sorted(Path().glob("comparison-v1*.json")):
        found[path.name] = as_json(f"compare --check {path} --policy fifo --jobs 1 --json")
    found["sizing"] = as_json(
        "size --target 50 --planner staggered --curve 12 --days 7 --episodes 5 --jobs 1 --json"
    )

    found["study"] = as_json(f"{STUDY} --instances 2 --out study-v1.csv")
    heated = True
    found["study with the option on"] = command(f"{STUDY} --instances 2 --out study-v1.csv")
    return found


if __name__ == "__main__":
    print(json.dumps(opened()))
