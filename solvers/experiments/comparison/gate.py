"""Rerunning stored results, to catch a policy that got worse or broke a rule."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError, suggest
from solvers.experiments.comparison.results import Comparison, Entry
from solvers.experiments.comparison.running import by_name, check_size, planned, run_contest
from solvers.experiments.comparison.stored import Baselines, checked_tolerance, read_baselines
from solvers.planners.request import Progress, quiet
from solvers.support.wording import counted


class Verdict(NamedTuple):
    """The percentage of trips that an entry left uncovered then and now, and why it fails."""

    roster: str
    policy: str
    stored: float
    now: float
    faults: list[str]


@dataclass(frozen=True)
class Check:
    comparison: Comparison
    tolerance: float
    verdicts: tuple[Verdict, ...]

    @property
    def passed(self) -> bool:
        return not any(verdict.faults for verdict in self.verdicts)


def check_baselines(
    path: StrPath,
    policies: Iterable[Any] = (),
    *,
    tolerance: float | None = None,
    replan: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress = quiet,
) -> Check:
    """Rerun the comparison stored in a JSON file, and audit every episode.

    An entry fails if it leaves over `tolerance` percentage points more uncovered (by default the
    file's), or breaks a rule. `policies` narrows the check to some of the file's. The stored
    rosters are used, unless `replan` asks their planners again.
    """
    baselines = read_baselines(path)
    tolerance = baselines.tolerance if tolerance is None else checked_tolerance(tolerance)
    named = _chosen(path, baselines, by_name(policies))
    contest, crews = baselines.contest, baselines.crews
    check_size(len(crews) * len(named), contest)
    if replan:
        planners = [crew.planner for crew in crews if crew.planner]
        fresh = iter(planned(contest, planners, jobs, progress))
        crews = [
            crew._replace(roster=next(fresh).roster) if crew.planner else crew for crew in crews
        ]
    comparison = run_contest(
        contest, crews, named, audited=True, jobs=jobs, scheduler=scheduler, progress=progress
    )
    if comparison.digest != baselines.digest:
        raise InputError(
            f"The settings in {path} no longer give the trips that its results came from, so the "
            "two cannot be compared. Write it again with `callwindow compare --out`."
        )
    verdicts = []
    for entry in comparison.entries:
        stored, now = baselines.uncovered[entry.roster, entry.policy], entry.kpi().mean
        faults = list(_broken_rules(comparison, entry))
        if now - stored > tolerance + 1e-9:
            faults.append(
                f"It leaves {now:.2f}% uncovered, up from {stored:.2f}%; "
                f"the tolerance is {tolerance:g} points."
            )
        verdicts.append(Verdict(entry.roster, entry.policy, stored, now, faults))
    return Check(comparison, tolerance, tuple(verdicts))


def _chosen(path: StrPath, baselines: Baselines, given: dict[str, Any]) -> dict[str, Any]:
    for name in given.keys() - baselines.policies.keys():
        raise InputError(
            f"{path} holds no results of the policy {name}. {suggest(name, baselines.policies)}"
        )
    if given:
        return given
    for name, loads in baselines.policies.items():
        if not loads:
            raise InputError(
                f"{path} holds results of {name}, which is never loaded on a file's word. Give it "
                "with --run-sb3-model (in Python, in `policies`), or choose others with --policy."
            )
    return by_name(baselines.policies)


def _broken_rules(comparison: Comparison, entry: Entry) -> Iterator[str]:
    if entry.illegal_actions:
        yield f"It chose {counted(entry.illegal_actions, 'illegal action')}."
    if entry.breaches:
        found = counted(len(entry.breaches), "broken rule")
        yield f"The audit found {found}. The first: {entry.breaches[0]}"
    best = comparison.entry(entry.roster, "hindsight")
    bounds = 0 if best is None or best.bounds is None else best.bounds
    if beaten := int((entry.episodes["uncovered"] < bounds).sum()):
        yield f"It beats the proven bound in {counted(beaten, 'episode')}, so one is wrong."
