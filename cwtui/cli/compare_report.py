"""What `callwindow compare` prints."""

from cwtui.cli.figures import print_answer, print_notes, print_table
from cwtui.cli.output import out, plain, print_json
from solvers.experiments.comparison.gate import Check, Verdict
from solvers.experiments.comparison.results import Comparison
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
    if out.is_terminal:  # the top has scrolled away by now
        out.print(plain(f"\n{answer[0]}", "bold"))


def print_check(check: Check, as_json: bool) -> None:
    if as_json:
        verdicts = [verdict._asdict() for verdict in check.verdicts]
        print_json({"passed": check.passed, "tolerance": check.tolerance, "results": verdicts})
        return
    out.print(plain(text.subtitle(check.comparison), "bold"))
    header = ["Roster", "Policy", "Stored", "Now", "Change", "Verdict"]
    rows = [_row(verdict, check.tolerance) for verdict in check.verdicts]
    print_table(Table("Uncovered trips, %", header, rows, names=2))
    faults = [
        f"Failed: {verdict.roster} + {verdict.policy}. {fault}"
        for verdict in check.verdicts
        for fault in verdict.faults
    ]
    passed = f"Passed: nothing is over {check.tolerance:g} points worse, and no rule was broken."
    print_notes(faults or [passed])


def _row(verdict: Verdict, tolerance: float) -> list[Cell]:
    change = verdict.now - verdict.stored
    passed = Cell("better" if change < -tolerance - 1e-9 else "ok", tone="good")
    figures = (f"{verdict.stored:.2f}", f"{verdict.now:.2f}", f"{change:+z.2f}")
    cells = [Cell(word) for word in (verdict.roster, verdict.policy, *figures)]
    return [*cells, Cell("FAILED", tone="bad") if verdict.faults else passed]
