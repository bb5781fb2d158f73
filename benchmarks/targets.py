"""What the benchmarks share. Import it first, so that BLAS keeps to one thread."""

import os
import time
from collections.abc import Callable

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

DISTRICTS = ("two-city", "three-city")
CORES = os.cpu_count() or 1


def check(met: bool, words: str) -> bool:
    print(f"{'met   ' if met else 'MISSED'} {words}", flush=True)
    return met


def say(words: str) -> None:
    print(f"       {words}", flush=True)


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started
