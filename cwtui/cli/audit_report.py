"""What `callwindow audit` prints: the breaches, and what was and was not checked."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from cwenv.audit import Breach
from cwenv.model.duties import Duty
from cwenv.model.roster import Roster
from cwenv.model.rules import RuleSet
from cwenv.support.clock import WEEKDAYS, iso, to_datetime
from cwtui.cli.output import out, plain, print_json

# The checks that need more than the log: their words, and how to ask for each.
_OPTIONAL = {
    "windows": ("windows", "--roster"),
    "days_off": ("kept days off", "--keep-days-off"),
    "absences": ("absences", "--absences"),
    "links": ("links", "--links"),
    "qualifications": ("qualifications", "--crew"),
}


class Findings(NamedTuple):
    breaches: Sequence[Breach]
    duties: Sequence[Duty]
    rules: RuleSet
    roster: Roster | None
    start: int
    assumed_from: str | None  # unless the start was given
    terms: Mapping[str, Any]  # the other keywords of `audit`

    def checked(self) -> list[str]:
        people = (*(self.roster or ()), *self.terms["crew"])
        made = {
            "windows": self.roster is not None,
            "days_off": self.terms["keep_days_off"],
            "absences": self.terms["absences"],
            "links": self.terms["links"],
            "qualifications": self.terms["crew"] or any(one.qualified for one in people),
        }
        return [name for name in _OPTIONAL if made[name]]


def print_findings(findings: Findings, as_json: bool) -> None:
    breaches = findings.breaches
    report = {
        "rules": findings.rules.name,
        "start": iso(findings.start),
        "start_assumed": findings.assumed_from is not None,
        "windows_checked": findings.roster is not None,
        "checked": findings.checked(),
        "duties": len(findings.duties),
        "engineers": len({duty.engineer for duty in findings.duties}),
    }
    if as_json:
        listed = [breach._asdict() | {"time": iso(breach.time)} for breach in breaches]
        print_json(report | {"breaches": listed})
        return
    for breach in breaches:
        line = plain(f"{iso(breach.time)}  ") + plain(breach.engineer, "bold")
        line += plain(f"  {breach.rule}", "red") + plain(f"  {breach.detail}")
        out.print(line, soft_wrap=True)
    counts = Counter(breach.rule for breach in breaches).most_common()
    found = ", ".join(f"{rule} {count:,}" for rule, count in counts)
    verdict = f"Breaches: {found}." if breaches else "No breach."
    scope = "Duties: {duties:,}. Engineers: {engineers:,}. Rules: {rules}.".format_map(report)
    out.print(plain(verdict, "bold") + plain(f" {scope}"), soft_wrap=True)
    for sentence in _notes(findings):
        out.print(plain(sentence), soft_wrap=True)


def _notes(findings: Findings) -> Iterator[str]:
    if findings.rules.period == "week":
        source = findings.assumed_from
        why = f", assumed from {source}. Set another with --start" if source else ""
        yield f"Weeks run from {weekday(findings.start)}{why}."
    checked = findings.checked()
    if checked:
        yield f"Also checked: {', '.join(_OPTIONAL[name][0] for name in checked)}."
    if findings.roster is None:
        homes = "" if findings.terms["crew"] else "homes were inferred, and "
        yield f"With no --roster, {homes}days off, absences and windows were not checked."
        checked += ["windows", "days_off", "absences"]
    if left := [f"{one[0]} ({one[1]})" for name, one in _OPTIONAL.items() if name not in checked]:
        yield f"Left out: {', '.join(left)}."
    late = any(breach.rule == "break" for breach in findings.breaches)
    relieved = any(duty.kind == "relief" for duty in findings.duties)
    if late and findings.terms["disrupted"] is None and not relieved:
        yield "Trains were taken to run to plan. If some overran, add --disruption recorded."


def weekday(minute: int) -> str:
    moment = to_datetime(minute)
    return f"{WEEKDAYS[moment.weekday()]} {moment:%Y-%m-%d %H:%M}"
