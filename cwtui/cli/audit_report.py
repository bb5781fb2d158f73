"""What `callwindow audit` prints: a line for each breach and the verdict, or JSON."""

from collections.abc import Sequence
from typing import Any

from cwenv.audit import Breach
from cwenv.support.clock import HOUR, Clock
from cwenv.support.errors import printable
from cwtui.cli.output import out, plain, print_json
from solvers.reports.audit.findings import Findings, row_ranges, what_it_breaks

_MOST_STYLED = 1000  # lines. Styling one takes longer than finding it.


def print_findings(findings: Findings) -> None:
    groups = {
        "": findings.breaches,
        "The law, counted apart:": findings.apart,
        "Doubtful:": findings.doubtful,
    }
    for title, breaches in groups.items():
        if title and breaches:
            out.print(plain(title, "bold"))
        _print_breaches(breaches, findings.log.clock)
    out.print(plain(findings.verdict(), "bold") + plain(f" {findings.scope}"), soft_wrap=True)
    for sentence in findings.notes():
        out.print(plain(sentence), soft_wrap=True)


def _print_breaches(breaches: Sequence[Breach], clock: Clock) -> None:
    for breach in breaches:
        rows = f"row{'s' * (len(breach.rows) > 1)} {row_ranges(breach.rows)}"
        parts = (
            (f"{clock.iso(breach.time)}  ", ""),
            (breach.engineer, "bold"),
            (f"  {breach.rule}", "red" if breach.section and not breach.doubtful else "yellow"),
            (f"  {breach.detail}", ""),
            (f"  ({what_it_breaks(breach)}; {rows})", "dim"),
        )
        if len(breaches) > _MOST_STYLED:
            print(printable("".join(words for words, _ in parts)), file=out.file)
        else:
            out.print(*(plain(*part) for part in parts), sep="", soft_wrap=True)


def print_as_json(findings: Findings) -> None:
    clock = findings.log.clock
    used = findings.used
    months = [
        {
            "engineer": month.engineer,
            "month": clock.iso(month.start)[:7],
            "hours": _hours(month.worked),
            "limbo_hours": _hours(month.limbo),
            "starts_in_a_row": month.starts_in_a_row,
        }
        for month in findings.law.months
    ]
    print_json(
        {
            "rules": findings.rules_name,
            "start": used and clock.iso(used.start),
            "start_assumed": bool(used and used.assumed_from),
            "windows_checked": bool(used and used.roster is not None),
            "checked": used.checked() if used else [],
            "duties": len(findings.log.rows),
            "engineers": len(findings.engineers),
            "verdict": findings.verdict(),
            "not_judged": findings.log.unread,
            "terminals": findings.terminals,
            "notes": list(findings.notes()),
            "breaches": [_as_json(breach, clock) for breach in findings.breaches],
            "counted_apart": [_as_json(breach, clock) for breach in findings.apart],
            "doubtful": [_as_json(breach, clock) for breach in findings.doubtful],
            "months": months,
        }
    )


def _as_json(breach: Breach, clock: Clock) -> dict[str, Any]:
    return breach._asdict() | {
        "time": clock.iso(breach.time),
        "basis": breach.basis,
        "section": breach.section,
        "limit_hours": _hours(breach.limit),
        "taken_hours": _hours(breach.taken),
        "rows": breach.rows,
    }


def _hours(length: int | None) -> float | None:
    return None if length is None else round(length / HOUR, 4)
