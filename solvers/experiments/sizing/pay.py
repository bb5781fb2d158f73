"""The pool and extra board with the least pay that keep unfilled jobs under a target."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from cwenv.config.options import settings_of
from cwenv.district import District
from cwenv.model.roster import Roster
from cwenv.support import limits
from cwenv.support.errors import InputError
from cwenv.support.seeds import episode_seeds
from solvers.dispatchers.registry import load_policy
from solvers.evaluation.coverage import episode_count, episode_kpis
from solvers.evaluation.estimates import Estimate, estimate
from solvers.experiments.sizing.bracket import next_size
from solvers.experiments.sizing.candidates import Candidate, assured, choosing_seeds, plan_candidate
from solvers.experiments.sizing.results import call_name
from solvers.experiments.sizing.search import CURVE_EFFORT, crew_limits
from solvers.support.json_forms import by_home, roster_json
from solvers.support.progress import Progress

FORMAT = "callwindow-pay-sizing"
VERSION = 1
# Extra engineers are on call round the clock, so with no limit the least pay would have no pool.
DEFAULT_EXTRA_PCT = 30

_MOST_EPISODES = 200  # unless more are asked for: each crew needs every KPI, which is slower


class Staffing(NamedTuple):
    """A pool and an extra board. Only `assured` and `choosing_pay` choose among them."""

    district: District
    roster: Roster
    assured: float  # the percentage of trips unfilled that luck is unlikely to pass
    choosing_pay: float
    unfilled: Estimate  # on held-out episodes, as are the rest
    pay: Estimate
    kpis: dict[str, float]

    @property
    def extra(self) -> int:
        return sum(self.district.extra_counts)


class Way(NamedTuple):
    """Windows, or today's practice, with every staffing that was tried."""

    name: str
    policy: str
    tried: list[Staffing]

    def best(self, target: float) -> Staffing | None:
        enough = (crew for crew in self.tried if crew.assured <= target + 1e-9)
        return min(enough, key=lambda crew: (crew.choosing_pay, crew.assured), default=None)

    def curve(self) -> Iterator[Staffing]:
        """From the least pay up, each that leaves fewer jobs unfilled than any before it."""
        fewest = math.inf
        for crew in sorted(self.tried, key=lambda crew: (crew.choosing_pay, crew.assured)):
            if crew.assured < fewest:
                fewest = crew.assured
                yield crew


@dataclass(frozen=True)
class PaySizing:
    asked: Candidate
    target: float  # per cent of trips unfilled
    extra_pct: float
    windows: Way
    today: Way

    def as_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "version": VERSION,
            "target_unfilled_pct": self.target,
            "max_extra_pct": self.extra_pct,
            **{key: getattr(self.asked, key) for key in ("planner", "seed", "episodes")},
            "in_sample": False,
            "windows": self._way_json(self.windows),
            "today": self._way_json(self.today),
        }

    def _way_json(self, way: Way) -> dict[str, Any]:
        best = way.best(self.target)
        return {
            "name": way.name,
            "policy": way.policy,
            "best": best and _crew_json(best),
            "settings": best and settings_of(best.district),
            "kpis": best and best.kpis,
            "roster": best and roster_json(best.roster),
            "curve": [_crew_json(crew) for crew in way.curve()],
        }


def _crew_json(crew: Staffing) -> dict[str, Any]:
    return {
        "engineers": len(crew.roster),
        "by_home": by_home(crew.district, crew.roster),
        "extra_board": list(crew.district.extra_counts),
        "unfilled_pct": crew.unfilled.as_json(),
        "assured_unfilled_pct": crew.assured,
        "pay": crew.pay.as_json(),
    }


def size_by_pay(
    windows: Candidate,
    today: Candidate,
    todays_name: str | None,
    target: float,
    extra_pct: float,
    max_engineers: int | None,
    progress: Progress,
) -> PaySizing:
    """The same search for both. The extra board is at most `extra_pct` per cent of the pool."""
    target = limits.number("--max-unfilled", target, 0, 100)
    extra_pct = limits.number("--max-extra", extra_pct, 1, 1000)
    episodes = windows.episodes or _usual_episodes(windows, today)
    ways = []
    _check_rates(windows.district)
    _check_rates(today.district)
    for done, (asked, name) in enumerate([(windows, None), (today, todays_name)]):
        asked = asked._replace(episodes=episodes)
        tried = []
        for crew in _search(asked, target, extra_pct, max_engineers):
            tried.append(crew)
            share = (done + len(tried) / (len(tried) + 10)) / 2
            progress(share, f"tried {len(crew.roster)} and {crew.extra} extra")
        ways.append(Way(name or call_name(asked.window), load_policy(asked.policy).name, tried))
    return PaySizing(windows._replace(episodes=episodes), target, extra_pct, *ways)


def _usual_episodes(*ways: Candidate) -> int:
    counts = (episode_count(way.district, load_policy(way.policy), None) for way in ways)
    return min(_MOST_EPISODES, *counts)


def _check_rates(district: District) -> None:
    pay = district.pay
    if not pay or not (pay.overhead_week or (pay.guarantee_week and pay.extra_guarantee_week)):
        raise InputError(
            "With no pay for an idle engineer, more of them would cost nothing. Give --pay "
            "overhead_week=RATE, or both guarantee_week and extra_guarantee_week."
        )
    if district.extra_crew:
        raise InputError("size finds the extra board, so take the extra engineers off --crew.")


def _search(
    asked: Candidate, target: float, extra_pct: float, max_engineers: int | None
) -> Iterator[Staffing]:
    """For ever larger extra boards, close in on the smallest pool that is enough."""
    usual, most = crew_limits(asked.district, max_engineers)
    plans: dict[int, tuple[District, Roster]] = {}  # a pool's roster serves with any extra board
    step = max(1, round(usual / 12))
    size: int | None = usual
    for extra in range(0, int(most * extra_pct / 100) + 1, step):
        least = max(1, math.ceil(100 * extra / extra_pct))
        filled = {least - 1: 0.0} if least > 1 else {}  # a smaller pool is ruled out
        size = min(max(size or usual, least), most)
        while size:
            if size not in plans:
                share = replace(asked.district, extra_board=max(1, int(size * extra_pct / 100)))
                plans[size] = plan_candidate(
                    asked._replace(district=share, cap=size, effort=asked.effort * CURVE_EFFORT)
                )
            district, roster = plans[size]
            yield (crew := _scored(asked, replace(district, extra_board=extra), roster))
            filled[size] = 100 - crew.assured
            size = next_size(filled, max(100 - target, 1e-6), most)
        size = min((n for n in filled if n >= least and filled[n] >= 100 - target), default=most)
        if size == least < most:  # a larger extra board would need a larger pool too
            return


def _scored(asked: Candidate, district: District, roster: Roster) -> Staffing:
    policy = load_policy(asked.policy)
    choosing = episode_kpis(district, roster, policy, choosing_seeds(asked))
    filled = estimate(100 - choosing["unfilled_pct"])
    seeds = episode_seeds("evaluation", asked.seed, asked.episodes)
    held_out = episode_kpis(district, roster, policy, seeds)
    return Staffing(
        district=district,
        roster=roster,
        assured=100 - assured(filled, asked.episodes, district.disrupted),
        choosing_pay=float(choosing["pay"].mean()),
        unfilled=estimate(held_out["unfilled_pct"]),
        pay=estimate(held_out["pay"]),
        kpis={key: float(values.mean()) for key, values in held_out.items()},
    )
