"""A task's fixed episodes, and the costs that ship for them."""

import zlib
from functools import cache
from pathlib import Path

import msgspec

from cwenv.config.suites import scored_districts
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.support.seeds import episode_seeds
from solvers.dispatchers.registry import load_policy
from solvers.evaluation.episodes import Episode, run_episode
from solvers.experiments.policies import GivenPolicy
from solvers.planners.registry import roster_for

EPISODES = 24  # of each task
REFERENCE_FILE = Path(__file__).with_name("reference.json")


class Reference(msgspec.Struct, frozen=True):
    """A cost for each episode of a task. `benchmarks/bounds.py` works them out."""

    fifo: list[float]
    bound: list[float]  # no dispatch costs less, even with the future known
    hindsight: list[float]  # of the best dispatch that was found with the future known

    def first(self, episodes: int) -> "Reference":
        return Reference(*(costs[:episodes] for costs in msgspec.structs.astuple(self)))


@cache
def references() -> dict[str, Reference]:
    return msgspec.json.decode(REFERENCE_FILE.read_bytes(), type=dict[str, Reference])


def play(task: str, number: int, policy: GivenPolicy) -> Episode:
    """One episode of a task. Its districts take turns, and no reset moves on to its seed."""
    crewed = _crewed(task)
    district, roster = crewed[number % len(crewed)]
    seed = episode_seeds("evaluation", zlib.crc32(task.encode()), number + 1)[number]
    trips = district.new_sampler().trips(seed)  # a worker's threads share the district
    return run_episode(district, roster, trips, load_policy(policy), seed=seed)


@cache
def _crewed(task: str) -> list[tuple[District, Roster]]:
    districts = scored_districts(task)
    return [(district, roster_for(district, "staggered").roster) for district in districts]
