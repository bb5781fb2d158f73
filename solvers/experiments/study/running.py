"""Finishing a study: the cases that its file lacks, saved as they come."""

import time
from collections import defaultdict
from contextlib import closing

from cwenv.support.atomic import StrPath
from solvers.evaluation.pool import run_tasks
from solvers.experiments.study.cases import Batch, run_batch
from solvers.experiments.study.grid import Case, Grid
from solvers.experiments.study.store import Results, write_results
from solvers.support.progress import Progress, quiet

# The file is always rewritten whole. Waiting this many times as long as that took keeps it cheap.
_WAIT_PER_WRITE = 30


def finish_study(
    grid: Grid,
    results: Results,
    path: StrPath,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress = quiet,
) -> None:
    """Add the missing cases to `results` and to the file, which is saved however this ends."""
    groups: dict[Case, list[Case]] = defaultdict(list)
    # Instance by instance, so that the share done tells the time left.
    for case in sorted(grid, key=lambda case: case.instance):
        if case not in results:
            groups[case._replace(max_delay=0, van_home=False)].append(case)
    batches = [Batch(grid.settings[key.district], cases) for key, cases in groups.items()]
    saved = len(results)
    due = 0.0  # when the file is next written
    try:
        with closing(run_tasks(run_batch, batches, jobs=jobs, scheduler=scheduler)) as answers:
            for index, figures in answers:
                results.update(zip(batches[index].cases, figures, strict=True))
                progress(len(results) / len(grid), f"{len(results):,} of {len(grid):,} cases")
                if time.monotonic() >= due:
                    started = time.thread_time()
                    write_results(path, grid, results)
                    saved = len(results)
                    due = time.monotonic() + _WAIT_PER_WRITE * (time.thread_time() - started)
    finally:
        if len(results) > saved:
            write_results(path, grid, results)
