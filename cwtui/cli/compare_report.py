"""What `callwindow compare` prints."""

from cwtui.cli.figures import print_answer, print_notes, print_table, repeat_answer
from cwtui.cli.output import out, plain, print_json
from solvers.experiments.comparison.check import Check, Verdict
from solvers.experiments.comparison.results import COST, Comparison
from solvers.experiments.comparison.stored import comparison_json
from solvers.reports.common import Table
from solvers.reports.comparison import text
from solvers.reports.pages import Cell
from solvers.support.json_forms import json_text


def print_comparison(comparison: Comparison, tolerance: float, as_json: bool) -> None:
    if as_json:
        print(json_text(comparison_json(comparison, tolerance)), file=out.file)
        return
    answer = list(text.answer(comparison))
    print_answer(answer)
    out.print(plain(f"\n{text.subtitle(comparison)}"))
    for make in (text.ranking, text.sides, text.every_kpi):
        print_table(make(comparison))
    print_notes(text.notes(comparison))
    repeat_answer(answer)


def print_check(check: Check, as_json: bool) -> None:
    if as_json:
        verdicts = [verdict._asdict() for verdict in check.verdicts]
        print_json({"passed": check.passed, "tolerance": check.tolerance, "results": verdicts})
        return
    out.print(plain(text.subtitle(check.comparison), "bold"))
    header = ["Roster", "Policy", "Stored", "Now", "Change", "Verdict"]
    rows = [_row(verdict, check.tolerance) for verdict in check.verdicts]
    by_cost = check.comparison.rank_by == COST
    print_table(Table("Cost of an episode" if by_cost else "Uncovered trips, %", header, rows, 2))
    faults = [
        f"Failed: {verdict.roster} + {verdict.policy}. {fault}"
        for verdict in check.verdicts
        for fault in verdict.faults
    ]
    worse = f"is over {check.tolerance:g} points worse"
    if by_cost:
        worse = f"costs more by over the price of {check.tolerance:g} points uncovered"
    print_notes(faults or [f"Passed: nothing {worse}, and no rule was broken."])


def _row(verdict: Verdict, tolerance: float) -> list[Cell]:
    stored = verdict.stored if verdict.stored_cost is None else verdict.stored_cost
    now = verdict.now if verdict.cost is None else verdict.cost
    better = verdict.cost is None and now < stored - tolerance - 1e-9
    outcome = Cell("better" if better else "ok", tone="good")
    if verdict.faults:
        outcome = Cell("FAILED", tone="bad")
    figures = (f"{stored:,.2f}", f"{now:,.2f}", f"{now - stored:+z,.2f}")
    return [*map(Cell, (verdict.roster, verdict.policy, *figures)), outcome]
