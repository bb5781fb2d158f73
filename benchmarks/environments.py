"""1,024 environments of `cwenv/Dispatch-v1` with `--practice`. Exits with 1 on a miss.

Each figure is the median of several turns, taken side by side. The threads are timed by the clock
on the wall, so they need two idle cores.
"""

import os
import subprocess
import sys
from statistics import median

from targets import DISTRICTS, check, released_environment, say

from speed import Side

TURNS = 15
V0 = "cwenv/Dispatch-v0"
V1 = "cwenv/Dispatch-v1"

_PEAK_MEMORY = """
import resource, sys, gymnasium, cwenv
envs = gymnasium.make_vec("cwenv/Dispatch-v1", 1024, district=sys.argv[1], practice=True)
envs.reset(seed=0)
for _ in range(2000):  # every environment finishes an episode
    masks = envs.action_masks()
    envs.step(masks.shape[1] - 1 - masks[:, ::-1].argmax(1))
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(peak if sys.platform == "darwin" else peak * 1024)
"""


def peak_megabytes(district: str) -> float:
    """Of the whole process, once the compiled code is on disk."""
    command = [sys.executable, "-P", "-c", _PEAK_MEMORY, district]
    return int(subprocess.run(command, capture_output=True, check=True).stdout) / 1e6


def measure(district: str, released: Side, today: Side) -> list[bool]:
    def rate(**options: object) -> float:
        return today.rate("vector", V1, district=district, practice=True, **options)

    def gain(clock: str) -> float:
        """Of two threads over one."""
        return median(rate(clock=clock, threads=2) / rate(clock=clock) for _ in range(TURNS))

    turns = [(released.rate("vector", V0, district=district), rate()) for _ in range(TURNS)]
    theirs, ours = (median(rates) for rates in zip(*turns, strict=True))
    share = median(now / then for then, now in turns)
    megabytes = peak_megabytes(district)
    threads = gain("perf_counter")
    met = [
        check(
            share >= 0.6,
            f"{district}: {ours:,.0f} steps a second against {theirs:,.0f} of the released v0, "
            f"{share:.2f} times (target 0.60)",
        ),
        check(megabytes < 500, f"{district}: {megabytes:.0f} MB (target 500)"),
        check(threads >= 1.6, f"{district}: two threads, {threads:.2f} times one (target 1.60)"),
    ]
    say(f"by the calling thread's own time, which leaves out waiting: {gain('thread_time'):.2f}")
    return met


def main() -> list[bool]:
    released = Side(released_environment())
    today = Side(dict(os.environ))
    return [met for district in DISTRICTS for met in measure(district, released, today)]


if __name__ == "__main__":
    sys.exit(not all(main()))
