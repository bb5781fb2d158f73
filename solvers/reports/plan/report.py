"""A plan as a report and as JSON."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from cwenv.config.options import settings_of
from cwenv.demand.model import History
from cwenv.district import District
from cwenv.rostering.bidding import Bids
from cwenv.rostering.staffing import Staffing
from solvers.evaluation.estimates import Estimate
from solvers.planners.request import Plan
from solvers.reports.blocks import Notes, Report
from solvers.reports.common import LOOK_ALIKES, crew_words
from solvers.reports.plan.calendar import calendar
from solvers.reports.plan.wishes import wishes_json, wishes_notes, wishes_table
from solvers.reports.sample import Sample
from solvers.reports.settings import setting
from solvers.reports.sides import TERMS, outcome
from solvers.support.json_forms import by_home, roster_json
from solvers.support.wording import counted


class Outlook(NamedTuple):
    """`seen` holds the KPIs on one Board of the trips that the planner saw, if it saw any."""

    policy: str
    episodes: int
    held_out: Estimate  # per cent uncovered
    means: dict[str, float]  # of every KPI, on the same episodes
    seen: dict[str, Any] | None


def plan_report(
    district: District, plan: Plan, outlook: Outlook | None, how: Mapping[str, object]
) -> Report:
    outcomes = Bids(Staffing(district)).outcomes(plan.roster)
    blocks = [
        *calendar(district, plan.roster),
        wishes_table(outcomes),
        Notes(list(wishes_notes(district, outcomes, plan.wishes))),
        Notes([TERMS] if outlook else []),
    ]
    answer = list(_answer(district, plan, outlook))
    return Report("The planned roster", setting(district, how), answer, blocks)


def _answer(district: District, plan: Plan, outlook: Outlook | None) -> Iterator[str]:
    yield f"Roster by {plan.planner}: {crew_words(district, plan.roster)}."
    if outlook:
        sample = Sample(outlook.episodes, district.horizon.days)
        yield (
            f"On trips that it was not planned on: {sample.percent(outlook.held_out)} uncovered "
            f"with {outlook.policy}. {sample.interval_note()}"
        )
        yield from outcome(district, outlook.means, plan.roster)
        if isinstance(district.demand, History):
            yield LOOK_ALIKES
    if not plan.in_sample:
        yield "The roster was not fitted to one set of trips."
    elif outlook and outlook.seen:
        yield (
            f"On the {counted(outlook.seen['trips'], 'trip')} that it was planned on: "
            f"{outlook.seen['undercoverage_pct']:.2f}% uncovered on one Board."
        )
    else:
        yield "The roster was fitted to one set of trips."
    if plan.layered_kpis:
        layered = plan.layered_kpis["undercoverage_pct"]
        planned = ", with trains as planned" if district.disrupted else ""
        yield f"Layered: {layered:.2f}% uncovered, counted in rounds as in the paper{planned}."


def plan_json(district: District, plan: Plan, outlook: Outlook | None) -> dict[str, object]:
    outcomes = Bids(Staffing(district)).outcomes(plan.roster)
    return {
        "planner": plan.planner,
        "engineers": len(plan.roster),
        "by_home": by_home(district, plan.roster),
        "stopped": plan.stopped,
        "in_sample": plan.in_sample,
        "layered_kpis": plan.layered_kpis,
        "in_sample_kpis": outlook and outlook.seen,
        "policy": outlook and outlook.policy,
        "held_out_episodes": outlook and outlook.episodes,
        "held_out_undercoverage_pct": outlook and outlook.held_out.as_json(),
        "held_out_kpis": outlook and outlook.means,
        "settings": settings_of(district),
        "wishes": wishes_json(outcomes),
        "wish_trade": plan.wishes and plan.wishes._asdict(),
        "roster": roster_json(plan.roster),
    }
