"""The check of a stored comparison, as a report."""

from solvers.experiments.comparison.check import Check, Verdict
from solvers.experiments.comparison.results import COST, MEASURES
from solvers.reports.blocks import Block, Cell, Notes, Report, Table
from solvers.reports.comparison import text
from solvers.reports.sides import prices_words


def check_report(check: Check) -> Report:
    comparison = check.comparison
    faults = [
        f"Failed: {verdict.roster} + {verdict.policy}. {fault}"
        for verdict in check.verdicts
        for fault in verdict.faults
    ]
    title = MEASURES[comparison.rank_by]
    worse = f"is over {check.tolerance:g} points worse"
    prices = []
    if comparison.rank_by == COST:
        title = f"Cost of a {text.sample(comparison).noun}"
        worse = f"costs more by over the price of {check.tolerance:g} points uncovered"
        prices = [prices_words(comparison.design.district)]
    header = ["Roster", "Policy", "Stored", "Now", "Change", "Verdict"]
    rows = [_checked(verdict, check.tolerance) for verdict in check.verdicts]
    answer = faults or [f"Passed: nothing {worse}, and no rule was broken."]
    blocks: list[Block] = [Table(title, header, rows, names=2), Notes(prices)]
    return Report("Stored results checked", text.stated(comparison), answer, blocks)


def _checked(verdict: Verdict, tolerance: float) -> list[object]:
    stored = verdict.stored if verdict.stored_cost is None else verdict.stored_cost
    now = verdict.now if verdict.cost is None else verdict.cost
    better = verdict.cost is None and now < stored - tolerance - 1e-9
    outcome = Cell("better" if better else "ok", tone="good")
    if verdict.faults:
        outcome = Cell("FAILED", tone="bad")
    figures = (f"{stored:,.2f}", f"{now:,.2f}", f"{now - stored:+z,.2f}")
    return [verdict.roster, verdict.policy, *figures, outcome]
