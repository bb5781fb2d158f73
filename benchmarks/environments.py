"""1,024 environments of `cwenv/Dispatch-v1` with `--practice`. Exits with 1 on a miss.

Each figure is the median of several turns, taken side by side. The threads are timed by the clock
on the wall, so they need two idle cores.
"""

import subprocess
import sys
from statistics import median

from targets import DISTRICTS, RELEASED, check, say

from speed import V0, V1, side

TURNS = 15
SHARES = {"raw": 0.6, "flat": 0.4}  # of the first release's v0, by observation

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


def measure(district: str) -> list[bool]:
    def rate(**options: object) -> float:
        return side(None).rate("vector", V1, district=district, practice=True, **options)

    def gain(clock: str) -> float:
        """Of two threads over one."""
        return median(rate(clock=clock, threads=2) / rate(clock=clock) for _ in range(TURNS))

    met = []
    for observation, target in SHARES.items():
        turns = [
            (side(RELEASED).rate("vector", V0, district=district), rate(observation=observation))
            for _ in range(TURNS)
        ]
        theirs, ours = (median(rates) for rates in zip(*turns, strict=True))
        share = median(now / then for then, now in turns)
        words = (
            f"{district}, {observation}: {ours:,.0f} steps a second against {theirs:,.0f} of the "
            f"first release's v0, {share:.2f} times"
        )
        if district == "two-city":
            met.append(check(share >= target, f"{words} (target {target:.2f})"))
        else:
            say(words)
    say(f"{district}: two threads, {gain('perf_counter'):.2f} times one")
    say(f"by the calling thread's own time, which leaves out waiting: {gain('thread_time'):.2f}")
    megabytes = peak_megabytes(district)
    return [*met, check(megabytes < 500, f"{district}: {megabytes:.0f} MB (target 500)")]


if __name__ == "__main__":
    verdicts = [met for district in DISTRICTS for met in measure(district)]
    sys.exit(not all(verdicts))
