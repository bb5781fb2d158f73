"""A benchmark's results as a report."""

from collections.abc import Iterator

from cwenv.config.tasks import TASKS
from solvers.experiments.benchmark.episodes import EPISODES
from solvers.experiments.benchmark.results import Benchmark
from solvers.experiments.benchmark.statistics import Score
from solvers.reports.blocks import Block, Cell, Notes, Report, Table
from solvers.reports.plots import Bars, Plots, Series
from solvers.support.wording import counted

_ALL = "all"
_COLUMNS = {
    "cost": "Cost",
    "extra_jobs_pct": "Jobs, %",
    "days_off_kept_pct": "Days off kept, %",
    "decision_us": "A decision, µs",
}
_NOTES = (
    "An episode scores 0 at FIFO's cost, and 1 at a bound that no dispatch can beat. A score is "
    "the mean of the middle half of those, with its 95% bootstrap interval.",
    "Best known is each episode's cheapest dispatch, here or with the future known. What it lacks "
    "of 1 may be the bound's slack.",
    "Jobs are the uncovered trips and the reliefs that go to the extra board, against all trips.",
)


def benchmark_report(results: Benchmark) -> Report:
    ranked = sorted(results.policies, key=lambda policy: -results.score(policy).iqm)
    return Report(
        "Benchmark",
        f"{counted(len(results.tasks), 'task')}, with {counted(results.episodes, 'episode')} each",
        list(_answer(results, ranked)),
        list(_blocks(results, ranked)),
        json=results.as_json,
        records=lambda: [
            {"policy": policy, "task": task or _ALL, "runs": len(results.policies[policy])}
            | results.score(policy, task)._asdict()
            | _means(results, policy, task)
            for policy in ranked
            for task in (*results.tasks, None)
        ],
    )


def _answer(results: Benchmark, ranked: list[str]) -> Iterator[str]:
    best = next((policy for policy in ranked if policy != "hindsight"), "hindsight")
    score = _cell(results.score(best))
    lead = f"Best: {best}, which" if len(ranked) > 1 else best
    yield f"{lead} scores {score.words} {score.aside}, from 0 at FIFO to 1 at the bound."
    if results.episodes < EPISODES or results.tasks.keys() != TASKS.keys():
        yield "This is part of the benchmark, so it does not compare with scores of the whole."
    if "hindsight" in ranked:
        yield "hindsight sees the future, so it is no policy that a railroad could use."
    for policy in ranked:
        if illegal := int(results.values(policy, None, "illegal_actions").sum()):
            yield f"{policy} gave {counted(illegal, 'illegal action')}."


def _blocks(results: Benchmark, ranked: list[str]) -> Iterator[Block]:
    def row(policy: str, task: str | None) -> list[object]:
        means = _means(results, policy, task).values()
        shown = [Cell(mean, text=f"{mean:,.1f}") for mean in means]
        return [policy, _cell(results.score(policy, task)), *shown]

    rows: list[list[object]] = []
    for task in results.tasks:
        rows += [[task, *row(policy, task)] for policy in ranked]
        rows.append([task, "best known", _cell(results.best_known(task)), *[None] * len(_COLUMNS)])
    header = ["Policy", "Score", *_COLUMNS.values()]
    yield Table("By task", ["Task", *header], rows, names=2)
    overall = [[*row(policy, None), len(results.policies[policy])] for policy in ranked]
    yield Table("All tasks", [*header, "Runs"], overall)
    series = []
    for policy in ranked:
        iqm, low, high = zip(*(results.score(policy, task) for task in results.tasks), strict=True)
        series.append(Series(policy, list(results.tasks), iqm, low, high))
    yield Plots([Bars("Score by task", series, "0 at FIFO, 1 at the bound")])
    yield Notes(_NOTES)


def _means(results: Benchmark, policy: str, task: str | None) -> dict[str, float]:
    def mean(key: str) -> float:
        return float(results.values(policy, task, key).mean())

    each = 1e6 * mean("seconds") / max(1, mean("decisions"))
    return {key: each if key == "decision_us" else mean(key) for key in _COLUMNS}


def _cell(score: Score) -> Cell:
    return Cell(score.iqm, f"({score.low:z.2f} to {score.high:z.2f})")
