"""Work out the costs that ship with each task of the benchmark, or prove them again.

python benchmarks/bounds.py [TASK ...]    by default, the tasks that have none yet

A released task keeps its costs. For one that has them, this exits with 1 if FIFO's have moved, or
if `hindsight` now finds a dispatch under a bound.
"""

import json
import math
import sys
import time

from targets import check, say

from cwenv.config.tasks import TASKS
from solvers.experiments.benchmark.episodes import EPISODES, REFERENCE_FILE, play
from solvers.experiments.benchmark.results import ROUNDING
from solvers.support.json_forms import json_text


def worked_out(task: str) -> dict[str, list[float]]:
    started = time.process_time()
    fifo = [play(task, number, "fifo") for number in range(EPISODES)]
    best = [play(task, number, "hindsight") for number in range(EPISODES)]
    say(f"{task}: {time.process_time() - started:.0f} s")
    return {
        "fifo": [round(episode.kpis["cost"], 6) for episode in fifo],
        "bound": [math.floor(1000 * (episode.cost_bound or 0)) / 1000 for episode in best],
        "hindsight": [round(episode.kpis["cost"], 6) for episode in best],
    }


if __name__ == "__main__":
    shipped = json.loads(REFERENCE_FILE.read_text()) if REFERENCE_FILE.exists() else {}
    results = []
    for task in sys.argv[1:] or [task for task in TASKS if task not in shipped]:
        costs = worked_out(task)
        own = shipped.setdefault(task, costs)
        pairs = zip(own["bound"], costs["hindsight"], strict=True)
        holds = all(bound <= cost + ROUNDING for bound, cost in pairs)
        results.append(check(holds and own["fifo"] == costs["fifo"], f"the costs of {task} hold"))
        REFERENCE_FILE.write_text(json_text(shipped) + "\n")
    sys.exit(not all(results))
