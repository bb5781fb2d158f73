"""Which seed an environment's reset uses."""

import inspect
from typing import Any

import gymnasium
import numpy as np
from gymnasium.vector import VectorEnv

from cwenv.support import limits


def opening_seed(env: gymnasium.Env[Any, Any] | VectorEnv, stated: int | None) -> int | None:
    """The seed of a first reset that is given none, from the keyword or the district file's `seed`.

    Member i of a vector of single environments takes `stated + i`, or all would play one episode.
    A generator that the user has put at `np_random` comes before the stated seed.
    """
    if stated is None or env.np_random_seed == -1:  # Gymnasium's mark of such a generator
        return None
    stated = limits.whole("seed", stated, 0, limits.MAX_SEED)
    place = _place_in_vector(env)
    return None if place is None else stated + place


def episode_seed(seed: int | None, generator: np.random.Generator) -> int:
    if seed is None:
        return int(generator.integers(2**60))
    # Libraries such as Minari draw seeds of 64 bits, which is one more than an episode's.
    return limits.whole("seed", seed, 0, 2**64 - 1) & limits.MAX_SEED


def _place_in_vector(env: object) -> int | None:
    """0 for an environment on its own, and None for a member whose place cannot be told.

    No vector tells its members where they stand, so this looks at who is calling.
    """
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        module = frame.f_globals.get("__name__", "")
        if module.endswith(("vector.sync_vector_env", "vec_env.dummy_vec_env")):
            members = getattr(frame.f_locals.get("self"), "envs", ())
            for place, member in enumerate(members):
                if member.unwrapped is env:
                    return place
        elif module.endswith(("vector.async_vector_env", "vec_env.subproc_vec_env")):
            return frame.f_locals.get("index")
    return 0
