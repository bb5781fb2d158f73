"""The study in the terminal: the paper's tables first, so that the overview stays on screen."""

from cwtui.cli.figures import print_notes, print_table
from cwtui.cli.output import out, plain
from solvers.experiments.study.summary import Summary
from solvers.reports.study import tables


def print_study(summary: Summary) -> None:
    for group in summary.groups():
        if group["beta"] == summary.main_beta:
            print_table(tables.means(summary, group, tables.HEADLINE))
            if effects := summary.effects_of(**group):
                print_table(tables.p_values(effects))
    for factor in ("beta", "planner"):
        for effect in summary.effects_of(factor=factor):
            print_table(tables.effect(effect, tables.HEADLINE))
    print_table(tables.sides(summary))
    print_table(tables.overview(summary))
    if gaps := tables.gaps_to_paper(summary):
        out.print(plain("\nOur layered figure less the paper's, row by row, in points", "bold"))
        for gap in gaps:
            out.print(plain(f"  {gap}"))
    print_notes([*tables.legend(summary), tables.scope(summary)])
