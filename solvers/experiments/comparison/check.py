"""Rerunning stored results, to catch a policy that got worse or broke a rule."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from cwenv.support.atomic import StrPath
from cwenv.support.errors import InputError, suggest
from solvers.experiments.comparison.results import UNCOVERED, UNFILLED, Comparison, Entry
from solvers.experiments.comparison.running import check_size, planned, run_pairs
from solvers.experiments.comparison.stored import Baselines, checked_tolerance, read_baselines
from solvers.experiments.policies import GivenPolicy, by_name
from solvers.support.progress import Progress, quiet
from solvers.support.wording import counted


class Verdict(NamedTuple):
    """The percentage of trips that an entry left uncovered then and now, and why it fails.

    Where the file ranks by unfilled jobs, the percentages are of those.
    Where the file ranks by cost, the check is on the mean cost of an episode, then and now.
    """

    roster: str
    policy: str
    stored: float
    now: float
    faults: list[str]
    stored_cost: float | None = None
    cost: float | None = None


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
    policies: Iterable[GivenPolicy] = (),
    *,
    tolerance: float | None = None,
    replan: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress = quiet,
) -> Check:
    """Rerun the comparison stored in a JSON file, and audit every episode.

    An entry fails if it leaves over `tolerance` percentage points more uncovered (by default the
    file's), or breaks a rule. Where the file ranks by cost, it fails instead if it costs more by
    over the price of that many uncovered trips. `policies` narrows the check to some of the file's.
    The stored rosters are used, unless `replan` asks their planners again.
    """
    baselines = read_baselines(path)
    tolerance = baselines.tolerance if tolerance is None else checked_tolerance(tolerance)
    named = _chosen(path, baselines, by_name(policies))
    design = baselines.design
    crews = [crew for crew in baselines.crews if any(map(crew.runs_under, named))]
    check_size(len(crews) * len(named), design)
    if replan:
        crews = [planned(design, crew, jobs, progress) for crew in crews]
    comparison = run_pairs(
        design,
        crews,
        named,
        audited=True,
        rank_by=baselines.rank_by,
        jobs=jobs,
        scheduler=scheduler,
        progress=progress,
    )
    if comparison.digest != baselines.digest:
        raise InputError(
            f"The settings in {path} no longer give the trips that its results came from, so the "
            "two cannot be compared. Write it again with `callwindow compare --out`."
        )
    verdicts = tuple(
        _verdict(comparison, entry, baselines.means[entry.roster, entry.policy], tolerance)
        for entry in comparison.entries
    )
    return Check(comparison, tolerance, verdicts)


def _verdict(
    comparison: Comparison, entry: Entry, stored: dict[str, float], tolerance: float
) -> Verdict:
    faults = list(_broken_rules(comparison, entry))
    key, word = (
        (UNFILLED, "unfilled") if comparison.rank_by == UNFILLED else (UNCOVERED, "uncovered")
    )
    verdict = Verdict(entry.roster, entry.policy, stored[key], entry.kpi(key).mean, faults)
    if comparison.rank_by == key:
        if verdict.now - verdict.stored > tolerance + 1e-9:
            faults.append(
                f"It leaves {verdict.now:.2f}% {word}, up from {verdict.stored:.2f}%; "
                f"the tolerance is {tolerance:g} points."
            )
        return verdict
    cost = entry.kpi("cost").mean
    price = comparison.district(entry).prices.uncovered
    allowed = price * entry.kpi("trips").mean * tolerance / 100
    if cost - stored["cost"] > allowed + 1e-9 * max(1, cost):
        faults.append(
            f"It costs {cost:,.2f} an episode, up from {stored['cost']:,.2f}; the tolerance is "
            f"{allowed:,.2f}, the price of {tolerance:g} points uncovered."
        )
    return verdict._replace(stored_cost=stored["cost"], cost=cost)


def _chosen(
    path: StrPath, baselines: Baselines, given: dict[str, GivenPolicy]
) -> dict[str, GivenPolicy]:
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
    if best and (beaten := best.bound_beaten_by(entry)):
        yield f"It beats the proven bound in {counted(beaten, 'episode')}, so one is wrong."
